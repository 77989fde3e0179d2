"""The checks of double planes, fibrations, frames and geometric generators."""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from flint import fmpq, fmpq_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.certificates import (
    Matrix,
    determinant,
    has_order,
    product,
    products,
    root_determinant,
    root_rank,
    section_height,
    times,
    word_matrix,
)
from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.mass import mass
from k3cat.computations.k3.frames import frame_genus
from k3cat.digits import read_fraction
from k3cat.engine.verification.checks import Check, Row, is_numbered, unless
from k3cat.topics.k3.checks.classes import (
    ON_MEMBER,
    SURFACE,
    are_curves,
    automorphism_faults,
    on_surfaces,
)
from k3cat.topics.k3.tables.maps import K3_DOUBLE_PLANES, K3_FIBRATIONS, K3_FRAME_GENERA


def _span_type(row: Row, curves: Matrix, root_type: str) -> bool:
    """Whether they are curves that span a lattice of the rank and determinant of the type."""
    found = len(curves), abs(determinant(products(row.json("gram"), curves)))
    return are_curves(row, curves) and found == (root_rank(root_type), root_determinant(root_type))


def _is_pencil(row: Row, f: list[int], z: list[int]) -> bool:
    return products(row.json("gram"), [f, z]) == [[0, 1], [1, -2]] and are_curves(row, [z])


def _double_plane(row: Row) -> Iterator[str]:
    gram, h, curves = row.json("gram"), row.json("polarization"), row.json("curves")
    yield from unless(product(gram, h, h) == 2, "the polarization does not have square 2")
    if not _span_type(row, curves, row["root_type"]) or any(map(any, products(gram, curves, [h]))):
        yield "the curves are not contracted, or not of root_type"
    yield from row.wrong(base_point_free=row.has("involution"))
    if row.has("involution"):
        g = row.json("involution")
        yield from automorphism_faults(row, g, "the involution", [h])
        if not has_order(g, 2 if len(gram) > 1 else 1) and len(curves) + 1 < len(gram):
            yield "the involution does not have order 2"
        yield from unless(
            sorted(times(curves, g)) == sorted(curves), "it does not permute the curves"
        )
    else:
        f, z = row.json("fibre"), row.json("section")
        if not _is_pencil(row, f, z) or times([[2, 1]], [f, z]) != [h]:
            yield "the polarization is not twice the fibre plus the section"


def _mordell_weil(row: Row, gram: Matrix) -> Iterator[str]:
    """The formulas of Shioda and Tate."""
    heights = [
        [fmpq(*read_fraction(x).as_integer_ratio()) for x in r] for r in row.json("height_gram")
    ]
    if not len(heights) == row["mordell_weil_rank"] == len(gram) - 2 - root_rank(row["root_type"]):
        yield "the ranks of the fibres and of the sections do not add up"
    regulator = fmpq_mat(heights).det() if heights else 1
    torsion = prod(row.json("torsion"))
    if regulator * root_determinant(row["root_type"]) != abs(determinant(gram)) * torsion**2:
        yield "the heights, the torsion and the fibres do not give the discriminant"


def _fibration(row: Row) -> Iterator[str]:
    gram, f, z = row.json("gram"), row.json("fibre"), row.json("zero_section")
    yield from unless(_is_pencil(row, f, z), "the fibre and the zero section do not span U")
    yield from _mordell_weil(row, gram)
    yield from automorphism_faults(row, row.json("inversion"), "the inversion", [f, z])
    simple = []
    for fibre in row["fibres"]:
        first, *rest = components = fibre.json("components")
        simple += rest
        if (
            times([fibre.json("multiplicities")], components) != [f]
            or products(gram, [z], components) != [[1] + [0] * len(rest)]
            or not (are_curves(row, [first]) and _span_type(row, rest, fibre["root_type"]))
        ):
            yield f"the components of fibre {fibre['position']} do not make up a fibre of its type"
    yield from unless(_span_type(row, simple, row["root_type"]), "the fibres are not of root_type")
    generators = [section for section in row["sections"] if section.has("generator")]
    torsion, heights = row.json("torsion"), row.json("height_gram")
    expected = [(d, "0") for d in torsion] + [(None, r[i]) for i, r in enumerate(heights)]
    if [(section["element_order"], section["height"]) for section in generators] != expected:
        yield "the generators do not have the orders and heights of the group"
    for section in row["sections"]:
        checkpoint()
        curve, g = section.json("curve"), section.json("translation")
        yield from automorphism_faults(row, g, "a translation", [f])
        if times([z], g) != [curve] or not has_order(g, section["element_order"]):
            yield "a translation has another section or another order"
        yield from section.wrong(height=section_height(gram, [f, z, *simple], curve))


def _frames(row: Row) -> Iterator[str]:
    gram, frames = row.json("gram"), row["list"]
    genus = frame_genus(gram) if len(gram) > 2 else None
    total = mass(genus) if genus else Fraction(len(gram) == 2 and determinant(gram) == -1)
    found = sum((1 / frame.fraction("aut_order") for frame in frames), Fraction(0))
    yield from row.wrong(
        frames=len(frames), mass=total, mass_found=found, is_complete=found == total
    )
    yield from unless(
        len({frame["lattice"] for frame in frames}) == len(frames), "a frame is repeated"
    )
    for frame in frames:
        checkpoint()
        problems = list(_mordell_weil(frame, gram))
        if genus and genus_of(frame.json("frame_gram")) != genus:
            problems.append("it lies in another genus")
        if frame["own_order"] not in (None, frame["aut_order"]):
            problems.append("it has another aut_order in lattices")
        if frame.has("fibre") and product(gram, frame.json("fibre"), frame.json("fibre")):
            problems.append("its fibre is not isotropic")
        yield from (f"frame {frame['position']}: {problem}" for problem in problems)


def _generators(row: Row) -> Iterator[str]:
    n = len(row.json("gram"))
    old = {r["generator"]: r.json("matrix") for r in row["old"]}
    new = {r["position"]: r.json("matrix") for r in row["new"]}
    yield from unless(
        is_numbered(row["new"]) and is_numbered(row["words"], "generator"), "a row is missing"
    )
    for r in row["new"]:
        checkpoint()
        g, what = r.json("matrix"), f"generator {r['position']}"
        kept = ["polarization", "fibre", *["zero_section"] * (r["kind"] == "inversion")]
        yield from automorphism_faults(row, g, what, (r.json(x) for x in kept if r.has(x)))
        yield from unless(word_matrix(r.json("word"), old, n) == g, f"{what} is not its word")
        yield from unless(has_order(g, r["element_order"]), f"{what} has another order")
        if r.has("section") and times([r.json("zero_section")], g) != [r.json("section")]:
            yield f"{what} is not the translation by its section"
    others = {r["position"] for r in row["new"] if r["kind"] == "other"}
    for r in row["words"]:
        checkpoint()
        if word_matrix(r.json("word"), new, n) != old[r["generator"]]:
            yield f"generator {r['generator']} of the run is not its word"
        yield from r.wrong(is_geometric=others.isdisjoint(map(abs, r.json("word"))))


CHECKS = [
    on_surfaces("k3-double-planes", K3_DOUBLE_PLANES, _double_plane, batch=16),
    on_surfaces(
        "k3-fibrations",
        K3_FIBRATIONS,
        _fibration,
        fibres="SELECT * FROM k3_reducible_fibres WHERE fibration = :label",
        sections="SELECT * FROM k3_sections WHERE fibration = :label ORDER BY generator",
    ),
    on_surfaces(
        "k3-frames",
        K3_FRAME_GENERA,
        _frames,
        list="""SELECT f.*, l.gram AS frame_gram, l.aut_order AS own_order FROM k3_frames AS f
                LEFT JOIN lattices AS l ON l.label = f.lattice
                WHERE surface = :surface ORDER BY position""",
    ),
    Check(
        "k3-generators",
        f"""SELECT r.label AS key, r.surface, {SURFACE} FROM k3_runs AS r
            JOIN k3_surfaces AS s ON s.label = r.surface
            WHERE r.label IN (SELECT run FROM k3_geometric_generators)""",
        _generators,
        ON_MEMBER,
        {
            "old": "SELECT generator, matrix FROM k3_generators WHERE run = :key",
            "new": "SELECT * FROM k3_geometric_generators WHERE run = :key ORDER BY position",
            "words": "SELECT * FROM k3_geometric_words WHERE run = :key ORDER BY generator",
        },
    ),
]
