"""The checks of lattices, and of their collections."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, pairwise

from flint import fmpq_mat, fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.certificates import (
    Matrix,
    determinant,
    invariants,
    is_isometry,
    norms,
    perfection_rank,
    products,
    rank,
    root_count,
    signature,
    times,
)
from k3cat.computations.labels import MATRIX, identify, identify_as_matrix
from k3cat.computations.lattices.group_orders import generated_order
from k3cat.computations.radicals import parse_radical
from k3cat.digits import from_text, to_text
from k3cat.engine.catalog_file import Work
from k3cat.engine.verification.checks import Check, Row, Unchecked, unless
from k3cat.schema.codecs import approximate
from k3cat.topics.lattices.tables import LATTICES

_DEFINITE_ONLY = "minimum aut_order root_type is_perfect is_semistable theta_series"


def _lattice(row: Row) -> Iterator[str]:
    gram: Matrix = row.json("gram")
    n, det = len(gram), determinant(gram)
    if not det or gram != [list(column) for column in zip(*gram, strict=True)]:
        yield "gram is not symmetric and nondegenerate"
        return
    yield from unless(label_fits(row["label"], n, det), "the label has another rank or determinant")
    inverse, exponent = fmpq_mat(fmpz_mat(gram)).inv().numer_denom()
    yield from row.wrong(
        rank=n,
        det=det,
        signature=(signs := signature(gram)),
        is_even=all(gram[i][i] % 2 == 0 for i in range(n)),
        level=int(exponent) * (2 if any(inverse[i, i] % 2 for i in range(n)) else 1),
        discriminant_group=invariants(gram),
    )
    if row.has("content") and abs(row.integer("content")) != math.gcd(*chain(*gram)):
        yield "content is wrong"
    yield from row.wrong_companions("det", "aut_order", "content")
    if 0 not in signs:
        stored = [name for name in _DEFINITE_ONLY.split() if row.has(name)]
        yield from (f"{name} is stored for an indefinite lattice" for name in stored)
        return
    if signs[1]:
        gram = [[-x for x in r] for r in gram]
    yield from _minimal_vectors(row, gram)
    yield from _series(row, n)
    yield from _filtration(row, gram)
    yield from _group(row, gram)


def label_fits(label: str, n: int, det: int) -> bool:
    digits = to_text(abs(det))
    digits = digits if len(digits) <= 24 else f"{digits[:8]}e{len(digits) - 8}"
    return label.startswith(f"{n}-{'m' * (det < 0)}{digits}-")


def _minimal_vectors(row: Row, gram: Matrix) -> Iterator[str]:
    if not row.has("minimal_vectors", "minimum"):
        if row.has("minimum") or row.has("kissing_number"):
            yield Unchecked("the minimum has no minimal_vectors as its witness")
        return
    pairs, minimum, n = row.json("minimal_vectors"), row.integer("minimum"), len(gram)
    yield from unless(set(norms(gram, pairs)) == {minimum}, "a minimal vector has another norm")
    yield from unless(0 < minimum <= min(gram[i][i] for i in range(n)), "minimum is too large")
    is_listed = all(u < v for u, v in pairwise([[0] * n, *pairs]))
    yield from unless(is_listed, "the minimal vectors are not distinct pairs in order")
    yield from row.wrong(kissing_number=2 * len(pairs))
    if row.has("perfection_rank"):
        found = perfection_rank(pairs)
        yield from row.wrong(perfection_rank=found, is_perfect=found == n * (n + 1) // 2)
    if row.has("is_perfect", "is_eutactic"):
        yield from row.wrong(is_extreme=bool(row["is_perfect"] and row["is_eutactic"]))
    if row.has("minimal_vector_orbits") and sum(row.json("minimal_vector_orbits")) != 2 * len(
        pairs
    ):
        yield "minimal_vector_orbits does not add up to the kissing number"
    yield from _densities(row, n, Fraction(minimum**n, determinant(gram)))
    if row.has("aut_generators"):
        keys = set(map(tuple, pairs))
        for g in row.json("aut_generators"):
            checkpoint()
            images = times(pairs[:2000], g)
            if not all(tuple(v) in keys or tuple(-x for x in v) in keys for v in images):
                yield "a generator does not permute the minimal vectors"
                return


def _densities(row: Row, n: int, power: Fraction) -> Iterator[str]:
    """`power` is the Hermite invariant to the power n."""
    ball = Fraction(1 + n % 2)  # the volume of the unit ball, without its power of pi
    for k in range(2 + n % 2, n + 1, 2):
        ball *= Fraction(2, k)
    for name, exponent, value, pi_power in (
        ("hermite_invariant", n, power, 0),
        ("center_density", 2, power / 4**n, 0),
        ("density", 2, ball**2 * power / 4**n, n // 2),
    ):
        if row.has(name):
            x = parse_radical(row[name])
            if exponent % x.index or (x.base ** (exponent // x.index), x.pi_power) != (
                value,
                pi_power,
            ):
                yield f"{name} is wrong"
            elif row[f"{name}_approx"] != approximate(x):
                yield f"{name}_approx is not {name}"


def _series(row: Row, n: int) -> Iterator[str]:
    """Counts of vectors have no witness, but must agree with each other."""
    counts, precision = {0: 1}, 0
    if row.has("minimum", "kissing_number"):
        precision = row.integer("minimum")
        counts[precision] = row["kissing_number"]
    if row.has("theta_series"):
        series, reach = dict(row.json("theta_series")), row.integer("theta_precision")
        shared = min(reach, precision)
        if [t for t in series.items() if t[0] <= shared] != [
            t for t in counts.items() if t[0] <= shared
        ]:
            yield "theta_series disagrees with the minimal vectors"
        if reach >= precision:
            counts, precision = series, reach
    if row.has("root_type") and precision >= 2 and root_count(row["root_type"]) != counts.get(2, 0):
        yield "root_type has another number of roots than the lattice"
    if row.has("component_ranks"):
        ranks = row.json("component_ranks")
        yield from unless(sum(ranks) == n, "component_ranks does not add up to the rank")
        yield from row.wrong(is_irreducible=len(ranks) == 1)


def _filtration(row: Row, gram: Matrix) -> Iterator[str]:
    if not row.has("canonical_filtration"):
        if row.has("is_semistable"):
            yield Unchecked("is_semistable has no canonical_filtration as its witness")
        return
    members = row.json("canonical_filtration")
    vertices = [(len(basis), determinant(products(gram, basis))) for basis in members]
    if vertices != [(k, from_text(det)) for k, det in row.json("canonical_polygon")]:
        yield "canonical_polygon does not have the determinants of the filtration"
    is_chain = all(len(a) < len(b) == rank(a + b) for a, b in pairwise(members))
    if any(map(invariants, members)) or len(members[-1]) != len(gram) or not is_chain:
        yield "canonical_filtration is not a chain of primitive sublattices up to the lattice"
        return
    steps = [(m - k, Fraction(e, d)) for (k, d), (m, e) in pairwise([(0, 1), *vertices])]
    if any(d**m >= e**k for (k, d), (m, e) in pairwise(steps)):
        yield "the slopes of the filtration do not increase"
    yield from row.wrong(is_semistable=len(members) == 1)
    # The polygon lies on or below every sublattice, and these are at hand.
    for k in range(1, len(gram)):
        minor = determinant([r[:k] for r in gram[:k]])
        for (start, d), (width, ratio) in zip([(0, 1), *vertices], steps, strict=False):
            if start < k <= start + width and Fraction(minor, d) ** width < ratio ** (k - start):
                yield f"the first {k} basis vectors span a sublattice below the polygon"
                return


def _group(row: Row, gram: Matrix) -> Iterator[str]:
    if not row.has("aut_order", "aut_generators"):
        if row.has("aut_order"):
            yield Unchecked("aut_order has no aut_generators as its witness")
        return
    generators, order = row.json("aut_generators"), row.integer("aut_order")
    if not all(is_isometry(gram, g) for g in generators):
        yield "a generator does not preserve the form"
        return
    base = sorted(range(len(gram)), key=lambda i: gram[i][i])
    if (found := generated_order(generators, base, order)) != order:
        yield f"the generators give {'more' if found > order else 'fewer'} elements than aut_order"


def _label(row: Row) -> Iterator[str]:
    labelled = identify_as_matrix if row["identified_by"] == MATRIX else identify
    yield from unless(labelled(row.json("gram")).label == row["label"], "the label is wrong")


def _collection(work: Work, row: Row) -> Iterator[str]:
    members = row["members"]
    if gone := [member["label"] for member in members if member["is_gone"]]:
        yield f"its member {gone[0]} has no row"
        return
    for member in (member for member in members if member.has("given_gram")):
        if invariants(member.json("given_gram")) != invariants(member.json("gram")):
            yield f"the matrix given for {member['label']} is of another lattice"
    known = work.file.registry.find_collection(row["name"], lambda: work.reader)
    if known and known.size and row["is_complete"]:
        count = known.members.count(work.reader, collection=known.name)
        if count != known.size:
            yield f"it is called complete with {count} members, and not {known.size}"


def collection_check(function: Callable[[Work, Row], Iterator[str]], **children: str) -> Check:
    rows = "SELECT name AS key, * FROM collections"
    return Check("collections", rows, function, "name = :collection", children, reads_file=True)


CHECKS = [
    Check("lattices", LATTICES, _lattice, batch=32),
    Check("lattices-recomputed", LATTICES, _label, batch=8, recomputes=True),
    collection_check(
        _collection,
        members="""SELECT label, gram IS NULL AS is_gone, given_gram, gram FROM collection_members
                   LEFT JOIN lattices USING (label) WHERE collection = :name""",
    ),
]
