"""The roots of a hyperbolic lattice for any set of norms, and the first mirror on a path.

A root is a primitive vector r of negative norm with 2 (r, x) / (r, r) integral for every x, so the
roots of one norm lie in one sublattice.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from math import gcd, isqrt, prod

from flint import fmpz

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.separating import first_crossed, points_along, primitive_vector
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.lattices.matrices import (
    Matrix,
    hermite_form,
    identity,
    primitive,
    product,
    restricted,
    scaled,
    scaled_inverse,
    transposed,
)
from k3cat.computations.native import _kernels
from k3cat.errors import InputError

MAX_NORMS = 4096
MAX_EXPONENT_DIGITS = 40


def possible_norms(gram: Matrix) -> list[int]:
    """The negative divisors of twice the exponent of the discriminant group, up to scale."""
    unscaled, scale = primitive(gram)
    exponent = scaled_inverse(unscaled)[1]
    if exponent >= 10**MAX_EXPONENT_DIGITS:
        raise InputError(
            f"the exponent of the discriminant group is past the limit of {MAX_EXPONENT_DIGITS} "
            "digits; name the norms of the roots"
        )
    factors = fmpz(2 * exponent).factor()
    if prod(e + 1 for _, e in factors) > MAX_NORMS:
        raise InputError(f"roots could have more than {MAX_NORMS} norms; name those that you want")
    norms = [-scale]
    for p, e in factors:
        norms = [norm * int(p) ** i for norm in norms for i in range(e + 1)]
    return sorted(norms, reverse=True)


def _reflecting_sublattice(gram: Matrix, norm: int) -> Matrix | None:
    """Where the roots of a norm lie; None if divisibility shows that there are none."""
    n = len(gram)
    inverse, d = scaled_inverse(hermite_form(scaled(identity(n), -norm) + scaled(gram, 2)))
    basis, divisor = primitive([[x * -norm // d for x in row] for row in transposed(inverse)])
    block = restricted(gram, basis)
    every_norm = gcd(*(x if i == j else 2 * x for i in range(n) for j, x in enumerate(block[i])))
    return basis if divisor == 1 and norm % every_norm == 0 else None


class Mirrors:
    def __init__(self, gram: Matrix, norms: Iterable[int]) -> None:
        self.gram = gram
        self.sublattices: dict[int, Matrix] = {}
        for norm in norms:
            checkpoint()
            if basis := _reflecting_sublattice(gram, norm):
                self.sublattices[norm] = basis

    def through(self, point: Vector) -> Matrix:
        """The roots of both signs orthogonal to a vector of positive norm."""
        roots = []
        for norm, basis in self.sublattices.items():
            form = times(times(point, self.gram), transposed(basis))
            slices = _kernels.Slices(restricted(self.gram, basis), [form])
            roots += product(slices.vectors([0], norm, norm), basis)
        return [r for r in roots if gcd(*r) == 1]

    def first_on(self, path: Iterable[Vector]) -> Matrix:
        """The roots of the first point on a mirror, on a geodesic through points of positive norm.

        Mirrors through the first point of the path are left out. Roots are positive there.
        """
        bases = dict(self.sublattices)
        for leg in pairwise(path):
            for u, v in pairwise(points_along(self.gram, *leg)):
                checkpoint()
                roots = []
                for norm, basis in bases.items():
                    found, bases[norm] = _kernels.crossing_vectors(self.gram, basis, u, v, norm)
                    roots += [r for r in found if gcd(*r) == 1]
                if roots:
                    near, far = product([u, v], self.gram)
                    first = first_crossed(self.gram, roots, u, v)[0]
                    form = combination(dot(first, near), far, -dot(first, far), near)
                    return [r for r in roots if not dot(r, form)]
        return []

    def towards_cusp(self, start: Vector, cusp: Vector) -> Matrix:
        """`first_on` for the whole ray to an isotropic vector."""
        far = -min(self.sublattices, default=-1) * pairing(self.gram, start, cusp)
        return self.first_on([start, combination(1, start, far, cusp)])

    def towards(self, start: Vector, outside: Vector, legs: int) -> Matrix:
        """`first_on` for a ray aimed at a vector of negative norm, to a length that `legs` sets."""
        return self.first_on(chain([start], self._approach(start, outside, legs)))

    def _approach(self, start: Vector, outside: Vector, legs: int) -> Iterator[Vector]:
        (c, b), (_, a) = restricted(self.gram, [start, outside])
        for leg in range(legs):
            # Just short of the positive zero of a t^2 + 2 b t + c, and 64 times nearer each time.
            weight = isqrt((b * b - a * c) << 12 * leg) + (b << 6 * leg) - 1
            if weight > 0:
                yield primitive_vector(combination(-a << 6 * leg, start, weight, outside))
