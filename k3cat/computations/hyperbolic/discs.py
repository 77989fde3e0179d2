"""The hyperbolic plane of a lattice of rank 3, as the disc of Poincaré or of Klein."""

import cmath
import math

from k3cat.computations.hyperbolic.polygons import cross
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.lattices.matrices import Matrix, identity, product


def _ratio(x: int, norm: int, t: int, unit: int) -> float:
    """(x / sqrt |norm|) / (t / sqrt unit), for integers of any length."""
    return math.sqrt(x * x * unit / (t * t * abs(norm))) * (1 if (x > 0) == (t > 0) else -1)


class DiscModel:
    """`centre` goes to 0, and the ray from it to `towards` runs along the positive real axis."""

    def __init__(self, gram: Matrix, centre: Vector, towards: Matrix, poincare: bool) -> None:
        """The first vector of `towards` that is no multiple of the centre is used."""
        self._gram, self._poincare = gram, poincare
        unit = pairing(gram, centre, centre)
        aim = next(v for v in towards + identity(3) if any(cross(v, centre)))
        right = combination(pairing(gram, aim, centre), centre, -unit, aim)
        forms = product([centre, right], gram)
        # With this sign the sides of a polygon run clockwise, and the picture is Shimada's (9.1).
        up = cross(*forms)
        up = up if dot(cross(centre, right), up) < 0 else [-x for x in up]
        self._forms = [*forms, times(up, gram)]
        self._norms = [
            dot(v, form) for v, form in zip((centre, right, up), self._forms, strict=True)
        ]

    def klein(self, v: Vector) -> complex:
        (t, x, y), (unit, right, up) = (dot(v, form) for form in self._forms), self._norms
        return complex(_ratio(x, right, t, unit), _ratio(y, up, t, unit))

    def point(self, v: Vector) -> complex:
        if not self._poincare:
            return self.klein(v)
        depth = pairing(self._gram, v, v) * self._norms[0] / dot(v, self._forms[0]) ** 2
        return self.klein(v) / (1 + math.sqrt(depth))

    def _turn(self, u: Vector, v: Vector) -> float:
        """The angle by which the picture of the segment turns to the left."""
        p, q = self.point(u), self.point(v)
        # Moving p to 0 straightens the segment, and shows its direction at p.
        return 2 * cmath.phase(1 - p.conjugate() * q) if self._poincare else 0.0

    def middle(self, u: Vector, v: Vector) -> tuple[complex, complex]:
        """The midpoint of the picture of a segment, and its chord."""
        p, q = self.point(u), self.point(v)
        return (p + q) / 2 - 0.5j * (q - p) * math.tan(self._turn(u, v) / 4), q - p
