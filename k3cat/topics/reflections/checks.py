"""The checks of Vinberg's chambers."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from k3cat.computations.certificates import invariants, norms, products, rank, times
from k3cat.engine.verification.checks import Check, Row, is_numbered, unless
from k3cat.topics.reflections.tables import VINBERG_RUNS

_BONDS: dict[int | Fraction, str] = {1: "3", 2: "4", 3: "6", 4: "parallel"}  # by 4 cos^2


def _chamber(row: Row) -> Iterator[str]:
    gram, roots = row.json("gram"), [wall.json("root") for wall in row["walls"]]
    yield from row.wrong(roots=len(roots))
    yield from unless(is_numbered(row["walls"]), "a root is missing")
    cartan, allowed = products(gram, roots), row.json("norms")
    on_centre = products(gram, roots, [row.json("centre"), row.json("control")])
    for i, (wall, form) in enumerate(zip(row["walls"], times(roots, gram), strict=True)):
        norm = cartan[i][i]
        is_allowed = norm < 0 and (norm in allowed or -norm in allowed)
        if not is_allowed or any(2 * x % norm for x in form) or invariants([roots[i]]):
            yield f"root {i + 1} is no primitive root of an allowed norm"
            return
        yield from wall.wrong(norm=norm, height=Fraction(on_centre[i][0] ** 2, -norm))
        yield from unless(on_centre[i][1] >= 0, f"root {i + 1} is negative on the control vector")
    pairs = [(i, j) for i, j in combinations(range(len(roots)), 2) if cartan[i][j]]
    yield from unless(all(cartan[i][j] > 0 for i, j in pairs), "two walls make an obtuse angle")
    edges = [
        (
            i + 1,
            j + 1,
            _BONDS.get(
                Fraction(4 * cartan[i][j] ** 2, cartan[i][i] * cartan[j][j]), "ultraparallel"
            ),
        )
        for i, j in pairs
    ]
    if [(e["first"], e["second"], e["bond"]) for e in row["edges"]] != edges * row["is_complete"]:
        yield "the Coxeter diagram is not that of the roots"
    if row["has_finite_volume"]:
        yield from unless(rank(roots) == len(gram), "the roots are too few for a finite volume")
        cusps = row.json("cusps")
        if any(norms(gram, cusps)) or any(x < 0 for r in products(gram, cusps, roots) for x in r):
            yield "a cusp is not an isotropic vector in the chamber"


CHECKS = [
    Check(
        "vinberg",
        VINBERG_RUNS,
        _chamber,
        children={
            "walls": "SELECT * FROM vinberg_roots WHERE run = :label ORDER BY position",
            "edges": "SELECT * FROM vinberg_edges WHERE run = :label ORDER BY first, second",
        },
    ),
]
