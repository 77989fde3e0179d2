"""The checks of Vinberg's chambers and of Voronoi's cones."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.engine.verification.checks import (
    Kind,
    Row,
    Unchecked,
    invariants,
    is_numbered,
    norms,
    products,
    rank,
    times,
    unless,
)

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


def _cone(row: Row) -> Iterator[str]:
    pairs, facets = row.json("minimal_vectors"), row["list"]
    if pairs is None:
        yield Unchecked("its form has no minimal_vectors: fill that column first")
        return
    rays = [[x * y for i, x in enumerate(v) for y in v[: i + 1]] for v in pairs]
    yield from row.wrong(
        dimension=len(pairs[0]),
        rays=len(pairs),
        orbits=len(facets),
        facets=sum(facet["size"] for facet in facets),
    )
    if row.has("own_order"):
        yield from row.wrong(aut_order=row.integer("own_order"))
    all_rays = fmpz_mat(rays)
    for facet in facets:
        checkpoint()
        bits, place = int(facet["incidence"], 16), f"facet {facet['incidence']}"
        on_it = [ray for i, ray in enumerate(rays) if bits >> i & 1]
        normals, nullity = fmpz_mat(on_it).nullspace()
        heights = (all_rays * fmpz_mat([r[:1] for r in normals.tolist()])).entries()
        sides = [height > 0 for height in heights if height]
        if nullity != 1 or len(set(sides)) != 1 or len(sides) + bits.bit_count() != len(rays):
            yield f"{place} is no facet of the cone"
        if facet["rays"] != len(on_it) or facet["size"] < 1 or row["aut_order"] % facet["size"]:
            yield f"{place} has another number of rays or another size"
        if (
            facet["rank"] != row["dimension"]
            or facet["is_perfect"] == 0
            or (facet.has("kissing_number") and facet["kissing_number"] <= 2 * len(on_it))
        ):
            yield f"{place} cannot lead to its neighbour"


KINDS = [
    Kind(
        "vinberg",
        "SELECT label AS key, * FROM vinberg_runs",
        _chamber,
        children={
            "walls": "SELECT * FROM vinberg_roots WHERE run = :label ORDER BY position",
            "edges": "SELECT * FROM vinberg_edges WHERE run = :label ORDER BY first, second",
        },
    ),
    Kind(
        "voronoi-cones",
        """SELECT form AS key, c.*, minimal_vectors, l.aut_order AS own_order
           FROM voronoi_cones AS c JOIN lattices AS l ON label = form""",
        _cone,
        "form IN (SELECT label FROM collection_members WHERE collection = :collection)",
        {
            "list": """SELECT f.*, rank, is_perfect, kissing_number FROM voronoi_facets AS f
                       LEFT JOIN lattices ON label = neighbour WHERE form = :form"""
        },
    ),
]
