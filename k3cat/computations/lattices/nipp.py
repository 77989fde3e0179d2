"""The conventions of Nipp's tables of quadratic forms."""

from itertools import combinations

from k3cat.computations.lattices.matrices import Matrix, determinant


def nipp_places(n: int) -> list[tuple[int, int]]:
    """The order of Nipp's coefficients: f11, ..., fnn, then f12, f13, f23, f14, ..."""
    return [(i, i) for i in range(n)] + sorted(combinations(range(n), 2), key=lambda p: p[::-1])


def nipp_discriminant(gram: Matrix) -> int:
    return determinant(gram) // (2 if len(gram) % 2 else 1)
