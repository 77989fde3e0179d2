"""Perfection and eutaxy (Martinet, Perfect lattices in Euclidean spaces, Chapter 3).

In both functions, `pairs` holds one of each pair of minimal vectors of a positive definite form.
"""

from flint import nmod_mat

from k3cat.computations.lattices.isometries import orbit_leaders
from k3cat.computations.lattices.matrices import Matrix, scaled_inverse
from k3cat.computations.native import _kernels

_SMALL_RANK = 12
_MAX_ENTRIES = 2**22


def perfection_rank(pairs: Matrix) -> int:
    """The dimension of the span of the matrices v^T v. It is n(n+1)/2 for a perfect form."""
    n = len(pairs[0])
    dimension = n * (n + 1) // 2
    # In high rank the entries of an elimination grow, and modular methods win.
    sample = pairs[:: max(1, len(pairs) // (2 * dimension))]
    if n > _SMALL_RANK and len(sample) * dimension <= _MAX_ENTRIES:
        squares = [[x * y for i, x in enumerate(v) for y in v[: i + 1]] for v in sample]
        if nmod_mat(squares, 2**31 - 1).rank() == min(dimension, len(pairs)):
            return min(dimension, len(pairs))  # reduction can only lower a rank
    return _kernels.perfection_rank(pairs)


def is_eutactic(gram: Matrix, pairs: Matrix) -> bool:
    """Whether the inverse of `gram` is a sum of the v^T v with strictly positive coefficients."""
    inverse = scaled_inverse(gram)[0]
    is_large = len(pairs) > len(gram) * (len(gram) + 1)
    if (is_large or len(gram) > _SMALL_RANK) and _kernels.is_positive_combination(
        inverse, pairs, [0] * len(pairs)
    ):
        return True
    classes = list(range(len(pairs)))
    if is_large:
        # A solution can be averaged over the group, which shrinks a large linear program.
        numbers: dict[int, int] = {}
        classes = [numbers.setdefault(i, len(numbers)) for i in orbit_leaders(gram, pairs)]
    return _kernels.is_positive_combination(inverse, pairs, classes)
