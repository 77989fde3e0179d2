"""The main job beside PARI's qfauto."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peer
from commands import K3CAT, measured
from targets import report

from k3cat import Catalog
from k3cat.computations.lattices.isometries import automorphism_group


def latency(*arguments: str | Path) -> float:
    """The median of seven runs of a command."""
    times = []
    for _ in range(7):
        start = time.perf_counter()
        subprocess.run([K3CAT, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "catalog.db")
        _, fill, memory = measured(db, "fill", "perfect-forms-dim8")
        rows = Catalog(db).sql("SELECT label, gram FROM lattices")
        grams = [json.loads(row["gram"]) for row in rows]
        timings = peer.fastest([peer.Call("qfauto", gram) for gram in grams])
        pari, expected = sum(t.seconds for t in timings), [t.value for t in timings]
        start = time.perf_counter()
        orders = [automorphism_group(gram)[0] for gram in grams]
        groups = time.perf_counter() - start
        if orders != expected:
            sys.exit("k3cat and PARI disagree on a group order")
        report(f"`qfauto` on the {len(grams)} forms", pari, "s")
        report("the whole dimension-8 fill", fill, "s")
        report("the fill / `qfauto`", fill / pari, "", 4)
        report("the same, as a goal for tuning", fill / pari, "", 1)
        report("the groups alone, on one core", groups, "s")
        report("`qfauto` / the groups", pari / groups, "", 5, at_least=True)
        report("the same, as a goal for tuning", pari / groups, "", 20, at_least=True)
        report("memory of all processes", memory, "MB", 1000)
        report("the file", db.stat().st_size / 1e6, "MB")
        report("a second `fill`", latency("fill", "perfect-forms-dim8", "--db", db), "s", 2)
        report("`k3cat --help`", latency("--help"), "s", 0.3)
        report("`show` of a stored label", latency("show", rows[-1]["label"], "--db", db), "s", 0.5)
        report("`show` of a stored name", latency("show", "A8^2", "--db", db), "s", 0.7)


if __name__ == "__main__":
    main()
