"""Borcherds' method from the command line, on two cores. The values are checked as well.

The peer, OSCAR, needs Julia, so it is not run. With --quick the two longest cases are left out.
"""

import json
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from commands import measured
from targets import report

from k3cat import Catalog, Progress
from k3cat.topics.k3.examples import EXAMPLES, Member

# Shimada, An algorithm to compute automorphism groups of K3 surfaces, Sections 10.3 to 10.5: the
# chambers, and upper bounds on the generators and the orbits of curves. Then our target.
LONG_CASES = [(1098, 767, 347, 120), (2051, 1098, 154, 600), (4539, 3308, 705, 180)]


def aut(db: Path, member: Member, automatic: bool = False) -> tuple[dict, float, float]:
    """The result, the seconds and the peak megabytes."""
    command = ["k3", "aut"]
    for name, value in {**member.surface, **({} if automatic else member.run)}.items():
        if value is not None:
            command += [f"--{name.replace('_', '-')}", str(value)]
    output, seconds, megabytes = measured(db, *command)
    return json.loads(output), seconds, megabytes


class Clock(Progress):
    """The time at which each round ends."""

    def __init__(self) -> None:
        self.marks: list[tuple[int, float]] = []

    def update(self, done: int) -> None:
        self.marks.append((done, time.perf_counter()))


def flatness(db: Path, member: Member) -> None:
    """By the wall crossed, since chambers far from the first need not have as many."""
    catalog, clock = Catalog(db), Clock()
    surface = catalog.k3_surface(**member.surface)
    run = catalog.k3_automorphisms(surface, **member.run, jobs=2, progress=clock)
    ends = [next(m for m in clock.marks if 10 * m[0] >= k * run.chambers) for k in (1, 4, 7, 10)]
    query = """SELECT count(neighbour) AS n FROM k3_wall_orbits
               WHERE run = ? AND chamber > ? AND chamber <= ?"""
    paces = []
    for (a, start), (b, end) in pairwise(ends):
        paces.append(1000 * (end - start) / catalog.sql(query, [run.label, a, b])[0]["n"])
        pace = 1000 * (end - start) / (b - a)
        print(f"  chambers {a + 1} to {b}: {pace:.1f} ms each, {paces[-1]:.2f} ms a wall")
    report("its time for a wall, late / early", paces[-1] / paces[0], "", 1.25)


def main() -> None:
    members = {name: collection.members for name, collection in EXAMPLES.items()}
    singular, is_quick = members["k3-singular"], "--quick" in sys.argv
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "catalog.db")
        times = [
            aut(db, m, auto)[1] for m in members["k3-elliptic-rank3"] for auto in (False, True)
        ]
        report("the slowest `U+<-2k>`, -2k from -4 to -30", max(times), "s", 2)
        run, seconds, _ = aut(db, members["k3-six-cusp-sextic"][0])
        assert (run["chambers"], run["curve_orbits"]) == (7, 1)
        report(f"the six-cusp sextic: {len(run['generators'])} generators", seconds, "s", 20)
        runs = [aut(db, member) for member in singular[:8] + members["k3-supersingular-3"]]
        assert {run["chambers"] for run, _, _ in runs} == {1}
        report(
            "the slowest singular surface with one chamber", max(r[1] for r in runs[:8]), "s", 20
        )
        report("characteristic 3", runs[8][1], "s", 20)
        cases = list(zip(singular[8:], LONG_CASES, strict=True))[: 1 if is_quick else 3]
        for member, (chambers, generators, curves, target) in cases:
            run, seconds, memory = aut(db, member)
            assert run["chambers"] == chambers
            assert len(run["generators"]) <= generators
            assert run["curve_orbits"] <= curves
            found = f"{len(run['generators'])} generators, curve orbits: {run['curve_orbits']}"
            report(f"{member.name}: {chambers} chambers, {found}", seconds, "s", target)
        report("memory of the last", memory, "MB", 4000)
        flatness(Path(folder, "again.db"), member)


if __name__ == "__main__":
    main()
