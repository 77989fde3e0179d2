"""Vectors of given norm and given products with fixed vectors.

These are Algorithms 2.1 and 2.2 of Shimada, An algorithm to compute automorphism groups of K3
surfaces. A slice is a coset of a definite lattice, which is reduced once for all slices.
"""

from collections.abc import Sequence
from math import ceil, floor
from operator import mul

from k3cat.computations.lattices.finite_groups import spanning
from k3cat.computations.lattices.matrices import (
    Matrix,
    Rational,
    cleared,
    negated,
    over,
    product,
    restricted,
    scaled_inverse,
    signature,
    transposed,
)
from k3cat.computations.native import _kernels

Vector = list[int]


def dot(u: Sequence[int], v: Sequence[int]) -> int:
    return sum(map(mul, u, v))


def times(v: Vector, m: Matrix) -> Vector:
    return product([v], m)[0]


def pairing(gram: Matrix, u: Vector, v: Vector) -> int:
    return dot(times(u, gram), v)


def combination(a: int, u: Vector, b: int, v: Vector) -> Vector:
    return [a * x + b * y for x, y in zip(u, v, strict=True)]


def with_products(
    gram: Matrix, classes: Matrix, numbers: Vector, denominator: int
) -> list[Rational] | None:
    """The vector that meets classes of full rank in `numbers` / `denominator`, if there is one."""
    basis = spanning(classes)
    inverse, d = scaled_inverse(transposed(product(basis, gram)))
    v = times([numbers[classes.index(row)] for row in basis], inverse)
    if times(times(v, gram), transposed(classes)) != [d * x for x in numbers]:
        return None
    return [over(x, d * denominator) for x in v]


class Slices:
    """The vectors of a lattice, or of its dual, by their products with independent vectors.

    The orthogonal complement of `fixed` must be definite. With `dual`, results are in the dual
    basis: they are the products with the basis of the lattice. `fixed` is never in the dual basis.
    """

    def __init__(
        self, gram: Matrix, fixed: Sequence[Sequence[Rational]], *, dual: bool = False
    ) -> None:
        rows, self._denominator = cleared(fixed)
        form, self._scale = scaled_inverse(gram) if dual else (gram, 1)
        spanned = signature(restricted(gram, rows))[0] if rows else 0
        if signature(gram)[0] > spanned:
            form, self._scale = negated(form), -self._scale
        self._kernel = _kernels.Slices(form, rows if dual else product(rows, gram))

    def vectors(self, products: Sequence[Rational], norm: Rational) -> Matrix:
        """Those of one norm, sorted."""
        return self.between(products, norm, norm)

    def between(self, products: Sequence[Rational], low: Rational, high: Rational) -> Matrix:
        """Those with norm from `low` to `high`, sorted."""
        values = [x * self._denominator for x in products]
        if any(x.denominator != 1 for x in values):
            return []
        least, most = sorted((low * self._scale, high * self._scale))
        return self._kernel.vectors(list(map(int, values)), ceil(least), floor(most))


class DominantSlices:
    """The vectors that meet some simple roots non-negatively, by their product with `control`.

    The lattice is hyperbolic, `control` has positive norm, and the roots are orthogonal to it.
    Vectors and obstacles are in the coordinates of `basis`, which spans a sublattice of full rank.
    """

    def __init__(self, gram: Matrix, basis: Matrix, control: Vector, simple: Matrix) -> None:
        fixed = [control, *simple]
        inverse, scale = scaled_inverse(restricted(gram, fixed))
        back, index = scaled_inverse(basis)
        self._corners, self._scale = product(product(inverse, fixed), back), scale * index
        self._to_forms = product(gram, transposed(basis))
        self._kernel = _kernels.Slices(restricted(gram, basis), self.forms(fixed))

    def forms(self, vectors: Matrix) -> Matrix:
        """Vectors of the whole lattice, as obstacles."""
        return product(vectors, self._to_forms)

    def vectors(self, degree: int, norm: int, obstacles: Matrix, limit: int) -> Matrix:
        """At most `limit` of them that also meet the obstacles non-negatively, sorted."""
        return self._kernel.dominant(self._corners, self._scale, degree, norm, obstacles, limit)
