"""Short and close vectors, theta series and orbits, in a positive definite lattice."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product as words

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.lattices.matrices import (
    Matrix,
    Rational,
    cleared,
    over,
    product,
    reduced,
    scaled_inverse,
)
from k3cat.computations.lattices.operations import Form
from k3cat.computations.native import _kernels
from k3cat.errors import InputError, OverBudget

MAX_LISTED = 10**6
MAX_COUNTED = 10**10
MAX_CLASSES = 2**24
THETA_PAIRS = 2**17


def _check_count(reduced_gram: Matrix, bound: int, limit: int) -> None:
    """Refuse, before any is listed, a ball whose volume promises far too many vectors."""
    for k, minor in enumerate(_kernels.leading_minors(reduced_gram)):
        ball = k / 2 * (math.log(math.pi) + math.log(max(bound, 1))) - math.lgamma(k / 2 + 1)
        if ball - math.log(minor) / 2 > math.log(limit):
            raise OverBudget(f"the bound admits more than {limit} vectors")


def vectors_by_norm(gram: Matrix, low: int, high: int) -> dict[int, Matrix]:
    """Of each pair with norm from `low` to `high`, the vector with positive leading entry."""
    _check_count(reduced(gram)[1], high, MAX_COUNTED)
    return _kernels.vectors_by_norm(gram, low, high)


def shell(gram: Matrix, norm: Rational) -> Matrix:
    """Of each pair of exactly this norm, the vector with positive leading entry; sorted."""
    if norm.denominator > 1:
        return []
    return sorted(vectors_by_norm(gram, int(norm), int(norm)).get(int(norm), []))


def close_vectors(
    form: Form, centre: list[Rational], bound: Rational | None, offset: Rational
) -> dict[Rational, Matrix]:
    """By N(x - centre) + offset, the x within `bound` for `form.gram`, or else the closest."""
    (shift,), d = cleared([[-x for x in centre]])
    scaled_bound = None if bound is None else math.floor(bound * d * d)
    found: dict[Rational, Matrix] = {}
    for norm, x in _kernels.coset_vectors(form.gram, shift, d, scaled_bound, True):
        value = Fraction(norm, d * d * form.denominator) + offset
        found.setdefault(over(value.numerator, value.denominator), []).append(x)
    return found


def theta_series(gram: Matrix, bound: int) -> dict[int, int]:
    """The number of vectors of each norm that occurs up to `bound`."""
    gram = reduced(gram)[1]
    _check_count(gram, bound, MAX_COUNTED)
    return _with_signs(_kernels.count_vectors(gram, bound, 2**62)[1]) if bound >= 0 else {}


def short_theta_series(gram: Matrix) -> tuple[dict[int, int], int]:
    """The series and its precision: mostly twice the minimum; less if that has too many vectors."""
    bound = max(2 * _kernels.minimum(gram), 8 if len(gram) <= 16 else 0)
    precision, pairs = _kernels.count_vectors(gram, bound, THETA_PAIRS)
    return _with_signs(pairs), precision


def _with_signs(pairs: dict[int, int]) -> dict[int, int]:
    return {0: 1} | {norm: 2 * count for norm, count in pairs.items()}


def minimum_and_kissing_number(gram: Matrix) -> tuple[int, int]:
    ((minimum, pairs),) = _kernels.count_vectors(gram, gram[0][0], 0)[1].items()
    return minimum, 2 * pairs


def _check_classes(n: int, modulus: int, limit: int) -> None:
    if modulus < 2:
        raise InputError("the modulus must be at least 2")
    if modulus > limit or modulus**n > limit:
        raise InputError(f"{modulus}^{n} classes are past the limit of {limit}")


def _shortest_in_class(gram: Matrix, residue: list[int], modulus: int) -> tuple[int, list[int]]:
    checkpoint()
    ((norm, x),) = _kernels.coset_vectors(gram, residue, modulus, None, False)
    return norm, [modulus * a + b for a, b in zip(x, residue, strict=True)]


def shortest_representatives(gram: Matrix, modulus: int) -> dict[int, Matrix]:
    """By norm, one shortest vector from each class of L / modulus L."""
    _check_classes(len(gram), modulus, MAX_LISTED)
    basis, gram = reduced(gram)
    found: dict[int, Matrix] = {}
    for residue in words(range(modulus), repeat=len(gram)):
        opposite = tuple(-x % modulus for x in residue)
        if residue <= opposite:
            norm, v = _shortest_in_class(gram, list(residue), modulus)
            found.setdefault(norm, []).extend([v] if residue == opposite else [v, [-x for x in v]])
    return {norm: product(found[norm], basis) for norm in sorted(found)}


def class_minima(gram: Matrix, modulus: int) -> dict[int, int]:
    """How many classes of L / modulus L have each minimum. One is searched in each orbit."""
    _check_classes(len(gram), modulus, MAX_CLASSES)
    gram = reduced(gram)[1]
    counts: Counter[int] = Counter()
    for residue, size in _kernels.residue_orbits(automorphism_group(gram)[1], modulus):
        counts[_shortest_in_class(gram, residue, modulus)[0]] += size
    return dict(sorted(counts.items()))


def pair_orbits(pairs: Matrix, generators: list[Matrix]) -> list[tuple[list[int], int]]:
    """The first vector and the size of each orbit on an invariant set, by ascending size.

    The group must hold -1, so each orbit is made of pairs; sizes count vectors.
    """
    sizes = Counter(_kernels.pair_orbits(pairs, generators))
    return sorted(((pairs[i], 2 * size) for i, size in sizes.items()), key=lambda o: (o[1], o[0]))


def orbit(gram: Matrix, vector: list[int]) -> Matrix:
    """All images of a vector under the automorphism group, sorted."""
    basis, gram = reduced(gram)
    generators = automorphism_group(gram)[1]
    frontier = product([vector], scaled_inverse(basis)[0])
    seen = {tuple(frontier[0])}
    while frontier:
        checkpoint()
        images = {tuple(v) for g in generators for v in product(frontier, g)} - seen
        seen |= images
        if len(seen) > MAX_LISTED or len(seen) * len(gram) > 32 * MAX_LISTED:
            raise OverBudget(f"the orbit has more than {len(seen) - 1} vectors")
        frontier = [list(v) for v in images]
    return sorted(product([list(v) for v in seen], basis))
