"""The checks of K3 surfaces, and of the classes, isometries and lists of curves on them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from k3cat.computations.certificates import (
    Matrix,
    determinant,
    has_order,
    invariants,
    is_isometry,
    norms,
    orbit,
    product,
    products,
    root_rank,
    signature,
    times,
)
from k3cat.computations.k3.surface import is_consistent
from k3cat.engine.verification.checks import Check, Row, is_numbered, unless
from k3cat.schema.declarations import Table
from k3cat.topics.k3.jobs.surfaces import surface_of
from k3cat.topics.k3.tables.classes import K3_CLASSES, K3_ISOMETRIES, K3_POLARIZATIONS
from k3cat.topics.k3.tables.runs import K3_SURFACES

_LOWEST_CURVES = 100  # every curve and nef class is tested against so many
ON_MEMBER = "surface IN (SELECT surface FROM k3_collection_members WHERE collection = :collection)"
# The columns of a surface that the checks on it need, for a join with it as s.
SURFACE = "s.gram, s.ample, s.period_condition"


def on_surfaces(
    name: str,
    table: Table,
    function: Callable[[Row], Iterable[str]],
    batch: int = 1,
    **children: str,
) -> Check:
    """The check of a table whose rows lie on a surface."""
    key = " || ' ' || ".join(f"t.{column}" for column in table.key)
    rows = f"""SELECT {key} AS key, t.*, {SURFACE} FROM {table.name} AS t
               JOIN k3_surfaces AS s ON s.label = t.surface"""
    return Check(name, rows, function, ON_MEMBER, children, batch)


def meets_period(row: Row, g: Matrix) -> bool:
    period = row.json("period_condition")

    def reduced(vectors: Matrix) -> Matrix:
        return [[x % d for x in v] for v, d in zip(vectors, period["orders"], strict=True)]

    return reduced(times(period["vectors"], g)) in map(reduced, period["images"])


def automorphism_faults(
    row: Row, g: Matrix, what: str, fixed: Iterable[list[int]]
) -> Iterator[str]:
    if not is_isometry(row.json("gram"), g):
        yield f"{what} does not preserve the form"
    elif not meets_period(row, g):
        yield f"{what} does not meet the period condition"
    elif any(times([v], g) != [v] for v in fixed):
        yield f"{what} moves a class that it must keep"


def are_curves(row: Row, vectors: Matrix) -> bool:
    """What can be seen of that: they are effective roots, and meet each other properly."""
    gram = row.json("gram")
    degrees = products(gram, vectors, [row.json("ample")])
    return all(d > 0 for (d,) in degrees) and all(
        x == -2 if i == j else x >= 0
        for i, line in enumerate(products(gram, vectors))
        for j, x in enumerate(line)
    )


def _surface(row: Row) -> Iterator[str]:
    gram, ample = row.json("gram"), row.json("ample")
    n = len(gram)
    is_even = all(gram[i][i] % 2 == 0 for i in range(n))
    yield from unless(is_even and signature(gram) == [1, n - 1], "gram is not even and hyperbolic")
    yield from unless(product(gram, ample, ample) > 0, "the ample class has no positive square")
    yield from row.wrong(picard_number=n, discriminant=abs(determinant(gram)))
    yield from unless(
        is_consistent(surface_of(K3_SURFACES.decoded(row))), "the row does not belong to its label"
    )
    actions = {str(images) for images in row.json("period_condition")["images"]}
    if row["period_order"] != len(actions) * row["kernel_order"] and row["period"] == "singular":
        yield "period_order is not kernel_order times the number of actions"
    if row.has("transcendental") and invariants(row.json("transcendental")) != invariants(gram):
        yield "the transcendental lattice has another discriminant group"


def _objections(row: Row, *tests: str) -> Iterator[str]:
    if set(row.json("objections")) != {name for name in tests if not row[name]}:
        yield "the answers are not those that the objections support"


def _class(row: Row) -> Iterator[str]:
    gram, v = row.json("gram"), row.json("coordinates")
    square, degree = product(gram, v, v), product(gram, v, row.json("ample"))
    yield from row.wrong(square=square, degree=degree)
    yield from _objections(row, "is_nef", "is_ample", "is_curve", "is_fibre")
    for name, is_possible in (
        ("is_nef", square >= 0 and degree >= 0),
        ("is_ample", square > 0 and row["is_nef"]),
        ("is_curve", square == -2 and degree > 0),
        ("is_fibre", square == 0 and row["is_nef"] and not invariants([v])),
    ):
        yield from unless(is_possible or not row[name], f"{name} is wrong")
    if row["is_fibre"]:
        yield from row.wrong(has_section=not invariants(times([v], gram)))
    for name, objection in row.json("objections").items():
        if "smooth rational curve" in objection["reason"]:
            met = product(gram, v, witness := objection["witness"])
            if not are_curves(row, [witness]) or met > (0 if name == "is_ample" else -1):
                yield f"the witness against {name} is none"


def _isometry(row: Row) -> Iterator[str]:
    gram, g = row.json("gram"), row.json("matrix")
    if not is_isometry(gram, g):
        yield "the matrix does not preserve the form"
        return
    yield from unless(has_order(g, row["element_order"]), "element_order is wrong")
    yield from row.wrong(
        has_finite_order=row.has("element_order"), meets_period_condition=meets_period(row, g)
    )
    yield from _objections(row, "preserves_nef_cone", "meets_period_condition")
    ample = row.json("ample")
    if objection := row.json("objections").get("preserves_nef_cone"):
        witness = objection["witness"]
        is_effective = witness == ample or are_curves(row, [witness])
        if not is_effective or product(gram, times([ample], g)[0], witness) >= 0:
            yield "the witness against preserves_nef_cone is none"


def _curves(row: Row) -> Iterator[str]:
    gram, h = row.json("gram"), row.json("coordinates")
    yield from row.wrong(square=product(gram, h, h))
    curves = [curve.json("curve") for curve in row["curves"]]
    degrees = [curve["degree"] for curve in row["curves"]]
    yield from unless(set(norms(gram, curves)) <= {-2}, "a curve does not have square -2")
    found = products(gram, curves, [h, row.json("ample")])
    if [d for d, a in found if a > 0] != degrees or max(degrees, default=0) > row["curves_up_to"]:
        yield "a curve has another degree"
    places = [k for count in Counter(degrees).values() for k in range(1, count + 1)]
    if places != [c["position"] for c in row["curves"]] or len(set(map(tuple, curves))) < len(
        curves
    ):
        yield "a curve is missing or repeated"
    yield from unless(degrees.count(0) == root_rank(row["root_type"]), "root_type has another rank")
    for i, line in enumerate(products(gram, curves[:_LOWEST_CURVES], curves)):
        if any(x < 0 for x in line[i + 1 :]):
            yield "a curve is reducible: it is negative on an earlier one"
            return


def _nef_classes(row: Row) -> Iterator[str]:
    gram, h, generators = row.json("gram"), row.json("coordinates"), row.json("group_generators")
    if not all(is_isometry(gram, g) and times([h], g) == [h] for g in generators):
        yield "a generator does not keep the form and the polarization"
        return
    curves, seen = [curve.json("curve") for curve in row["curves"]], set()
    for degree in {o["degree"] for o in row["orbits"]}:
        if not is_numbered([o for o in row["orbits"] if o["degree"] == degree]):
            yield f"an orbit of degree {degree} is missing"
    for o in row["orbits"]:
        v, place = o.json("representative"), f"orbit {o['position']} of degree {o['degree']}"
        if products(gram, [v], [v, h]) != [[row.integer("square"), o["degree"]]]:
            yield f"{place}: its square or its degree is wrong"
        if any(x < 0 for x in products(gram, [v], curves)[0]):
            yield f"{place}: it is negative on a curve"
        members = orbit(v, generators, o.integer("size"))
        if len(members) != o.integer("size") or min(members) != tuple(v) or tuple(v) in seen:
            yield f"{place}: its size or its representative is wrong"
        if row.has("group_order") and row.integer("group_order") % len(members):
            yield f"{place}: its size does not divide group_order"
        seen.add(tuple(v))


def _wall_classes(row: Row) -> Iterator[str]:
    orbits = {o["orbit"]: o for o in row["orbits"]}
    listed = sorted(k for c in row["classes"] for k in c.json("wall_orbits"))
    if listed != sorted(orbits) or not is_numbered(row["classes"]):
        yield "the classes do not share out the orbits of walls"
        return
    h = [[x] for x in row.json("coordinates")]
    for c in row["classes"]:
        members = [orbits[k] for k in c.json("wall_orbits")]
        data = {(o["norm"], o["degree"], times([o.json("dual_vector")], h)[0][0]) for o in members}
        yield from unless(len(data) == 1, "a class has walls of different norms or degrees")
        yield from c.wrong(
            size=sum(o["size"] for o in members),
            polarization_degree=data.pop()[2],
            neighbours=sorted({o["neighbour"] for o in members} - {None}),
        )


_CURVES = "SELECT * FROM k3_curves WHERE polarization = :{} ORDER BY degree, position"
CHECKS = [
    Check("k3-surfaces", K3_SURFACES, _surface, batch=16),
    on_surfaces("k3-classes", K3_CLASSES, _class, batch=64),
    on_surfaces("k3-isometries", K3_ISOMETRIES, _isometry, batch=64),
    on_surfaces("k3-curves", K3_POLARIZATIONS, _curves, curves=_CURVES.format("label")),
    Check(
        "k3-nef-classes",
        f"""SELECT l.label AS key, l.*, p.surface, p.coordinates, {SURFACE} FROM k3_nef_lists AS l
            JOIN k3_polarizations AS p ON p.label = l.polarization
            JOIN k3_surfaces AS s ON s.label = p.surface""",
        _nef_classes,
        ON_MEMBER,
        {
            "orbits": "SELECT * FROM k3_nef_orbits WHERE list = :label ORDER BY degree, position",
            "curves": f"{_CURVES.format('polarization')} LIMIT {_LOWEST_CURVES}",
        },
    ),
    Check(
        "k3-wall-classes",
        """SELECT DISTINCT run || ' chamber ' || chamber AS key, run, nef_list, chamber, surface,
                  coordinates
           FROM k3_wall_classes JOIN k3_nef_lists AS l ON l.label = nef_list
           JOIN k3_polarizations AS p ON p.label = l.polarization""",
        _wall_classes,
        ON_MEMBER,
        {
            "classes": """SELECT * FROM k3_wall_classes WHERE (run, nef_list, chamber) =
                          (:run, :nef_list, :chamber) ORDER BY position""",
            "orbits": "SELECT * FROM k3_wall_orbits WHERE (run, chamber) = (:run, :chamber)",
        },
        batch=16,
    ),
]
