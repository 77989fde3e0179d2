"""Curves and nef classes of the six-cusp sextic, one nef test, and the reflective lattices.

Everything runs in this process on one core, so the times are CPU times.
"""

import json
import os
import random
import resource
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from targets import report

import k3cat
from k3cat.computations.hyperbolic.separating import reflected
from k3cat.topics.k3.examples import EXAMPLES

# Shimada, Computational tools in the study of K3 surfaces, Example 7.1 and Table 5.1.
CURVES = {0: 12, 2: 17, 6: 492, 8: 720, 10: 492, 12: 8292, 14: 8730}
ORBITS = {2: 1, 4: 3, 6: 7, 8: 11, 10: 29, 12: 34}


def sextic(catalog: k3cat.Catalog) -> None:
    start, h = time.process_time(), [1] + [0] * 12
    surface = catalog.k3_surface(**EXAMPLES["k3-six-cusp-sextic"].members[0].surface)
    curves = catalog.k3_curves(surface, 14, h)
    orbits = catalog.k3_nef_classes(surface, 2, 12, h).orbits
    report(
        "six-cusp sextic: curves to degree 14, and Table 5.1", time.process_time() - start, "s", 20
    )
    assert {degree: n for degree, n in curves.counts.items() if n} == CURVES
    assert Counter(orbit.degree for orbit in orbits) == ORBITS

    rng = random.Random(0)
    nef = [orbit.representative for orbit in orbits]
    mirrored = [reflected(surface.gram, v, rng.choice(curves.curves[:521])) for v in nef]
    times = []
    for v, w in zip(nef * 2, nef + mirrored, strict=True):
        start = time.process_time()
        assert bool(catalog.k3_is_nef(surface, w)) == (v == w)
        times.append(1000 * (time.process_time() - start))
    report(f"a nef test, median of {len(times)}", statistics.median(times), "ms", 10)
    report("a nef test, the slowest", max(times), "ms", 10)
    start = time.process_time()
    assert all(catalog.k3_class(surface, v).nef for v in nef)
    each = 1000 * (time.process_time() - start) / len(nef)
    report("`k3_class`: all four tests of a class, and its row", each, "ms")


def reflective(catalog: k3cat.Catalog) -> None:
    if not (folder := os.environ.get("K3CAT_OUTSIDE_DATA")):
        print("the reflective lattices are skipped: K3CAT_OUTSIDE_DATA is not set")
        return
    records = list(map(json.loads, Path(folder, "reflective.jsonl").read_text().splitlines()))
    start = time.process_time()
    for record in records:
        chamber = catalog.vinberg(record["gram"], all_reflections=True)
        assert (chamber.finite_volume, len(chamber.roots)) == (True, record["n_simple_roots"])
    report(
        f"Vinberg's algorithm on {len(records)} reflective lattices",
        time.process_time() - start,
        "s",
        300,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sextic(k3cat.Catalog(Path(scratch, "catalog.db")))
        reflective(k3cat.Catalog(Path(scratch, "catalog.db")))
    report("memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", 2000)
