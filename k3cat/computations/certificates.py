"""The mathematics of `verify`. It rests on FLINT, and shares no code with what it checks."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from math import prod
from operator import mul

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat

from k3cat.computations.budget import checkpoint

Matrix = list[list[int]]
_PRIME = 2**31 - 1


def as_lists(m: fmpz_mat) -> Matrix:
    return [list(map(int, row)) for row in m.tolist()]


def times(rows: Matrix, *matrices: Matrix) -> Matrix:
    return as_lists(reduce(mul, map(fmpz_mat, matrices), fmpz_mat(rows))) if rows else []


def products(gram: Matrix, first: Matrix, second: Matrix | None = None) -> Matrix:
    """Of each of the first vectors with each of the second, which by default are the same."""
    second = first if second is None else second
    if not (first and second):
        return [[] for _ in first]
    return as_lists(fmpz_mat(first) * fmpz_mat(gram) * fmpz_mat(second).transpose())


def product(gram: Matrix, u: list[int], v: list[int]) -> int:
    return products(gram, [u], [v])[0][0]


def norms(gram: Matrix, vectors: Matrix) -> list[int]:
    return [sum(map(mul, v, w)) for v, w in zip(vectors, times(vectors, gram), strict=True)]


def determinant(m: Matrix) -> int:
    return int(fmpz_mat(m).det()) if m else 1


def rank(rows: Matrix) -> int:
    return int(fmpz_mat(rows).rank()) if rows else 0


def signature(gram: Matrix) -> list[int]:
    """By Descartes' rule of signs, which is exact for a symmetric matrix."""
    signs = [c > 0 for c in fmpz_mat(gram).charpoly().coeffs() if c]
    positive = sum(a != b for a, b in pairwise(signs))
    return [positive, len(gram) - positive]


def invariants(rows: Matrix) -> list[int]:
    """The Smith invariants other than 1. There are none if the rows are a primitive basis."""
    if not rows:
        return []
    smith = fmpz_mat(rows).snf()
    diagonal = (int(smith[i, i]) if i < smith.ncols() else 0 for i in range(len(rows)))
    return [d for d in diagonal if d != 1]


def is_isometry(gram: Matrix, g: Matrix) -> bool:
    return len(g) == len(gram) and products(gram, g) == gram


def has_order(g: Matrix, order: int | None) -> bool:
    """With None for an infinite one."""
    m = fmpz_mat(g)
    if order is None:
        return not all(f.is_cyclotomic() and k == 1 for f, k in m.minpoly().factor()[1])
    if not 0 < order < 10**6:
        return False
    return bool((m**order).is_one()) and not any(
        (m ** (order // int(p))).is_one() for p, _ in fmpz(order).factor()
    )


def word_matrix(word: Sequence[int], letters: Mapping[int, Matrix], n: int) -> Matrix:
    """-k is the inverse of the letter k."""
    result = fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])
    for k in word:
        g = fmpz_mat(letters[abs(k)])
        result *= g if k > 0 else fmpq_mat(g).inv().numer_denom()[0]
    return as_lists(result)


def root_components(root_type: str) -> list[tuple[str, int]]:
    """The letter and the rank of each."""
    terms = re.findall(r"([0-9]{0,3})([ADE])([0-9]+)", root_type)
    return [(letter, int(n)) for copies, letter, n in terms for _ in range(int(copies or 1))]


def root_rank(root_type: str) -> int:
    return sum(n for _, n in root_components(root_type))


def root_determinant(root_type: str) -> int:
    return prod({"A": n + 1, "D": 4, "E": 9 - n}[x] for x, n in root_components(root_type))


def perfection_rank(pairs: Matrix) -> int:
    def squares(vectors: Matrix) -> Matrix:
        return [[x * y for i, x in enumerate(v) for y in v[: i + 1]] for v in vectors]

    n = len(pairs[0])
    most = min(len(pairs), n * (n + 1) // 2)
    sample = squares(pairs[:: max(1, len(pairs) // (4 * most))])
    # Neither a sample nor a reduction can raise a rank.
    return most if nmod_mat(sample, _PRIME).rank() == most else rank(squares(pairs))


def root_count(root_type: str) -> int:
    def count(letter: str, n: int) -> int:
        return {"A": n * (n + 1), "D": 2 * n * (n - 1)}.get(letter) or {6: 72, 7: 126, 8: 240}[n]

    return sum(count(letter, n) for letter, n in root_components(root_type))


def orbit(v: list[int], generators: list[Matrix], limit: int) -> set[tuple[int, ...]]:
    """Or a part of it that is larger than the limit."""
    seen, frontier = {tuple(v)}, [v]
    while frontier and len(seen) <= limit:
        checkpoint()
        new = {tuple(w) for g in generators for w in times(frontier, g)} - seen
        seen, frontier = seen | new, list(map(list, new))
    return seen


def section_height(gram: Matrix, trivial: Matrix, curve: list[int]) -> Fraction:
    """Minus the square of its projection away from the trivial lattice."""
    whole, part = (determinant(products(gram, rows)) for rows in ([*trivial, curve], trivial))
    return Fraction(-whole, part)
