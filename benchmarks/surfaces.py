"""Invariants and parametrizations of surfaces, on one core. Each answer is checked as well.

The surfaces are those of ../surfaces/cases.json beside $K3CAT_OUTSIDE_DATA, or else the collection
classical-surfaces. There is no peer: Magma alone has the whole algorithm.
"""

import json
import os
import resource
import statistics
import sys
import time
from pathlib import Path

from targets import report

import k3cat
from k3cat.loaders.classical_surfaces import CLASSICAL

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.topics.surfaces.tools import check, moved


def cases() -> list[dict]:
    if not (folder := os.environ.get("K3CAT_OUTSIDE_DATA")):
        return [{"name": name, "equation": equation} for name, equation in CLASSICAL.items()]
    found = json.loads((Path(folder).parent / "surfaces" / "cases.json").read_text())
    return found["cases"] if isinstance(found, dict) else found


def timed(case: dict) -> tuple[float, float]:
    """The CPU seconds for the invariants, and for everything."""
    surface, start = case["equation"], time.process_time()
    invariants = {
        "p_g": k3cat.geometric_genus(surface),
        "p_a": k3cat.arithmetic_genus(surface),
        "P_2": k3cat.plurigenus(surface, 2),
        "rational": k3cat.is_rational(surface),
    }
    middle, found = time.process_time(), None
    assert all(case.get(key, value) == value for key, value in invariants.items()), case["name"]
    try:
        found, outcome = k3cat.parametrize(surface), "not rational"
    except k3cat.OverBudget as error:
        outcome = f"OVER BUDGET: {error}"
    end = time.process_time()
    if found:
        check(surface, found)
        outcome = f"{'proper' if found.proper else 'improper'}, over {found.field or 'Q'}"
    print(f"{case['name']:<36}{middle - start:6.2f} s{end - start:7.2f} s  {outcome}", flush=True)
    return middle - start, end - start


def main() -> None:
    """With a number as its argument, the coordinates are changed at random from that seed."""
    for example in ("3.4", "5.1", "5.2"):
        name = f"Schicho {example}"
        report(f"Schicho's Example {example}", timed({"name": name, "equation": name})[1], "s", 10)
    surfaces = cases()
    for seed in sys.argv[1:]:
        surfaces = [case | {"equation": moved(case["equation"], int(seed))} for case in surfaces]
    invariants, whole = zip(*map(timed, surfaces), strict=True)
    report(f"invariants of {len(surfaces)} surfaces", sum(invariants), "s", 120)
    report("the median surface, with its parametrization", statistics.median(whole), "s", 2)
    report("memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", 2000)


if __name__ == "__main__":
    main()
