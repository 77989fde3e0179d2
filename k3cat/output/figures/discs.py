"""The hyperbolic plane of a lattice of rank 3, as the disc of Poincaré or of Klein."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise

from matplotlib.path import Path

from k3cat.computations.hyperbolic.polygons import cross
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.lattices.matrices import Matrix, identity, product

_Step = tuple[int, complex]


def _ratio(x: int, norm: int, t: int, unit: int) -> float:
    """(x / sqrt |norm|) / (t / sqrt unit), for integers of any length."""
    return math.sqrt(x * x * unit / (t * t * abs(norm))) * (1 if (x > 0) == (t > 0) else -1)


class Disc:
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

    def _segment(self, u: Vector, v: Vector) -> list[_Step]:
        p, q, turn = self.point(u), self.point(v), self._turn(u, v)
        if abs(turn * (q - p)) < 1e-5:
            return [(int(Path.LINETO), q)]
        middle = self.middle(u, v)[0]
        arcs = [(p, q, turn)] if abs(turn) < 1 else [(p, middle, turn / 2), (middle, q, turn / 2)]
        steps = []
        for a, b, angle in arcs:
            handle, tilt = (b - a) / (3 * math.cos(angle / 4) ** 2), cmath.exp(0.5j * angle)
            steps += [(int(Path.CURVE4), z) for z in (a + handle / tilt, b - handle * tilt, b)]
        return steps

    def path(self, chains: Iterable[Matrix]) -> Path:
        """Geodesic segments through the points of each chain."""
        steps: list[_Step] = []
        for chain in chains:
            steps.append((int(Path.MOVETO), self.point(chain[0])))
            for u, v in pairwise(chain):
                steps += self._segment(u, v)
            if chain[0] == chain[-1]:
                steps.append((int(Path.CLOSEPOLY), 0j))
        return Path([(z.real, z.imag) for _, z in steps] or [(0, 0)], [c for c, _ in steps] or None)
