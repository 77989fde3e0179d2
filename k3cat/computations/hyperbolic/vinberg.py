"""Vinberg's algorithm: the walls of a chamber of a reflection group of a hyperbolic lattice.

Roots are tried by ascending height (r, c)^2 / |(r, r)| for a centre c, and one is a wall if it
meets all earlier walls non-negatively (Vinberg, Some arithmetical discrete groups in Lobachevskii
spaces, 1975). That takes time exponential in the distance of a wall. So when it stalls, rays are
followed from the centre through the gaps that are left: the first mirror on a ray is a wall.
"""

import heapq
import random
from collections.abc import Iterator
from fractions import Fraction
from math import gcd, isqrt

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.mirrors import Mirrors
from k3cat.computations.hyperbolic.positive import beside_cusp, inward, least_with
from k3cat.computations.hyperbolic.separating import primitive_vector, root_system, simple_roots
from k3cat.computations.hyperbolic.slices import (
    DominantSlices,
    Vector,
    combination,
    dot,
    pairing,
    times,
)
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    determinant,
    product,
    restricted,
)
from k3cat.computations.native import _kernels

# Each fruitless round doubles the effort of the next, and the search ends after this many.
ROUNDS = 8
_RAYS = 16


def height(gram: Matrix, root: Vector, centre: Vector) -> Fraction:
    return Fraction(pairing(gram, root, centre) ** 2, -pairing(gram, root, root))


def coxeter_diagram(gram: Matrix, roots: Matrix) -> list[tuple[int, int, int | str]]:
    """(i, j, m) for walls at the angle pi / m < pi / 2; or m is "parallel" or "ultraparallel"."""
    names: dict[int, int | str] = {1: 3, 2: 4, 3: 6, 4: "parallel"}
    products = restricted(gram, roots) if roots else []
    return [
        (i, j, names.get(4 * row[j] ** 2 // (row[i] * products[j][j]), "ultraparallel"))
        for i, row in enumerate(products)
        for j in range(i + 1, len(roots))
        if row[j]
    ]


class Vinberg:
    """The search for the walls of one chamber whose closure holds `control`.

    Of the roots orthogonal to `control`, `direction` and then the coordinates choose the positive
    ones. `walls` holds every wall of height below `searched`, and perhaps others, at all times.
    """

    def __init__(self, mirrors: Mirrors, control: Vector, direction: Vector | None = None) -> None:
        self._mirrors, self.gram = mirrors, mirrors.gram
        self._guides = [control, *([direction] if direction else [])]
        self.centre = control if pairing(self.gram, control, control) else self._beside(control)
        through = mirrors.through(self.centre)
        self._corner = simple_roots(root_system(self.gram, through, *self._guides))
        self._step = inward(self.gram, self._corner) if self._corner else [0] * len(control)
        self.walls = list(self._corner)
        self.searched = Fraction(0)
        self.complete = False
        # If the volume is finite: the number of vertices, and the cusps.
        self.skeleton: tuple[int, Matrix] | None = None
        self._gaps: Matrix = []
        self._inside, self._random = self.centre, random.Random(0)

    def _beside(self, cusp: Vector) -> Vector:
        start = beside_cusp(self.gram, cusp)

        def sees_cusp(multiple: int) -> bool:
            return not self._mirrors.towards_cusp(combination(1, start, multiple, cusp), cusp)

        return combination(1, start, least_with(sees_cusp, 0), cusp)

    def resume(self, walls: Matrix, searched: Fraction) -> None:
        self.walls += [r for r in walls if r not in self._corner]
        self.searched = searched

    def sorted_walls(self) -> Matrix:
        """By height over the control vector and then over the centre, with short roots first."""
        return sorted(
            self.walls,
            key=lambda r: (
                height(self.gram, r, self._guides[0]),
                height(self.gram, r, self.centre),
                -pairing(self.gram, r, r),
                [-x for x in r],
            ),
        )

    def steps(self, max_roots: int, max_height: Fraction | None = None) -> Iterator[None]:
        """Search until `complete`, more than `max_roots` walls, `max_height`, or the last round."""
        self._test()
        if self.complete:
            return
        shells = _Shells(self._mirrors, self.centre, self._corner, self.searched)
        effort = 1
        while not self.complete and len(self.walls) <= max_roots and effort < 2**ROUNDS:
            if max_height is not None and shells.height > max_height:
                return
            # A shell costs about the (rank - 2)th power of its number.
            max_shells = 3 + (16 * effort) ** (1 / max(1, len(self.gram) - 2))
            if max_height is not None or shells.taken < max_shells * len(self._mirrors.sublattices):
                self._by_height(shells, max_roots)
            elif not self._by_rays(effort, max_roots):
                effort *= 2
            yield

    def _by_height(self, shells: "_Shells", max_roots: int) -> None:
        room = max_roots + 1 - len(self.walls)
        found = shells.take(self.walls[len(self._corner) :], room)
        self.walls += found
        if len(found) < room:
            self.searched = shells.height
        if found:
            self._test()

    def _by_rays(self, effort: int, max_roots: int) -> bool:
        """Through the widest gaps, where the lowest of the missing walls are."""
        before = len(self.walls)
        for gap in sorted(self._gaps, key=lambda v: height(self.gram, v, self.centre))[:_RAYS]:
            form = times(gap, self.gram)
            if len(self.walls) <= max_roots and all(dot(r, form) >= 0 for r in self.walls[before:]):
                self._admit(
                    self._mirrors.towards(self.centre, self._random_point_in(gap), 8 * effort)
                )
        if len(self.walls) > before:
            self._test()
        return len(self.walls) > before

    def _random_point_in(self, gap: Vector) -> Vector:
        """A vector well within the gap: the ray to its corner may be an axis that meets no wall."""
        gram, inside = self.gram, self._inside
        (c, b), (_, a) = restricted(gram, [inside, gap])
        v = primitive_vector(combination(2 * (isqrt(b * b - a * c) + b + 1), gap, -a, inside))
        if not (across := annihilator(product([inside, gap], gram))):
            return v
        noise = times([self._random.randint(-9, 9) for _ in across], across)
        slacks = [(dot(form, v), dot(form, noise)) for form in product(self.walls, gram)]
        step = min((Fraction(x, -y) for x, y in slacks if y < 0), default=Fraction(1)) / 2
        return primitive_vector(combination(step.denominator, v, step.numerator, noise))

    def _admit(self, roots: Matrix) -> None:
        """Of the positive roots through a point of the chamber, a lowest is simple."""
        near, step = product([self.centre, self._step], self.gram)
        if roots:
            self.walls.append(min(roots, key=lambda r: (dot(r, near), dot(r, step), r)))

    def _test(self) -> None:
        checkpoint()
        gram, det = self.gram, -determinant(self.gram)
        if len(gram) == 2 and isqrt(det) ** 2 == det:
            self._finish_on_a_line(isqrt(det))
        forms = product(self.walls, gram)
        multiple = max(
            [1, *(-dot(f, self._step) // d + 1 for f in forms if (d := dot(f, self.centre)))]
        )
        inside = combination(multiple, self.centre, 1, self._step)
        while pairing(gram, inside, inside) <= 0:
            inside = combination(2, inside, -1, self._step)
        self._inside = inside
        vertices, cusps, self._gaps = _kernels.walk_edges(gram, forms, inside, _RAYS + len(forms))
        if not self._gaps:
            self.skeleton = vertices, sorted(cusps)
        self.complete |= not self._gaps or not self._mirrors.sublattices

    def _finish_on_a_line(self, root: int) -> None:
        """Both ends of this hyperbolic line are cusps, and each half has at most one wall."""
        (a, b), (_, c) = self.gram
        for cusp in ([-b + root, a], [-b - root, a]) if a else ([1, 0], [-c, 2 * b]):
            if pairing(self.gram, cusp, self.centre) < 0:
                cusp = [-x for x in cusp]
            if all(pairing(self.gram, r, cusp) >= 0 for r in self.walls):
                self._admit(self._mirrors.towards_cusp(self.centre, cusp))
        self.complete = True


class _Shells:
    """The roots of one norm and one product with the centre at a time, by ascending height."""

    def __init__(self, mirrors: Mirrors, centre: Vector, corner: Matrix, start: Fraction) -> None:
        self._bases, self.taken = mirrors.sublattices, 0
        self._slices, self._steps = {}, {}
        self._queue: list[tuple[Fraction, int, int]] = []
        for norm, basis in self._bases.items():
            self._slices[norm] = DominantSlices(mirrors.gram, basis, centre, corner)
            self._steps[norm] = step = gcd(*self._slices[norm].forms([centre])[0])
            self._push(norm, max(1, isqrt(int(start * -norm)) // step) * step)
        while self.height < start:
            self._pop()

    def _push(self, norm: int, degree: int) -> None:
        heapq.heappush(self._queue, (Fraction(degree**2, -norm), norm, degree))

    def _pop(self) -> tuple[int, int]:
        _, norm, degree = heapq.heappop(self._queue)
        self._push(norm, degree + self._steps[norm])
        return norm, degree

    @property
    def height(self) -> Fraction:
        return self._queue[0][0]

    def take(self, walls: Matrix, limit: int) -> Matrix:
        """The new walls in the next shell, or `limit` of them."""
        checkpoint()
        self.taken += 1
        norm, degree = self._pop()
        slices, asked = self._slices[norm], limit
        while True:
            found = slices.vectors(degree, norm, slices.forms(walls), asked)
            roots = [r for r in product(found, self._bases[norm]) if gcd(*r) == 1]
            if len(found) < asked or len(roots) >= limit:
                return roots[:limit]
            asked *= 2
