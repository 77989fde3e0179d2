"""Geodesic segments in the disc of Poincaré or of Klein, as paths to draw."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise

from matplotlib.path import Path

from k3cat.computations.hyperbolic.discs import DiscModel
from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.lattices.matrices import Matrix

_Step = tuple[int, complex]


class Disc(DiscModel):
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
