"""Exact polygons of finite area in the hyperbolic plane of a lattice of rank 3.

Points are primitive vectors of the closed positive cone.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, count

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.domain import Domain
from k3cat.computations.hyperbolic.separating import primitive_vector, reflected
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, times
from k3cat.computations.lattices.finite_groups import inverse, orbit_words
from k3cat.computations.lattices.matrices import Matrix, identity, product


@dataclass(frozen=True)
class Side:
    """All run the same way round. A `thick` one is a (-2)-wall; `letter` is its generator."""

    start: Vector
    end: Vector
    thick: bool = False
    letter: int | None = None


@dataclass(frozen=True)
class Region:
    """A fundamental domain: its numbered convex `cells`, and the loops of its `boundary`.

    Every tile that shares a side with it is its image under a product of at most three `moves`.
    """

    gram: Matrix
    cells: dict[int, list[Side]]
    boundary: list[list[Side]]
    generators: list[Matrix]
    moves: list[Matrix]

    @property
    def sides(self) -> list[Side]:
        """Those of all loops of the boundary."""
        return [side for loop in self.boundary for side in loop]


_Marks = tuple[bool, int | None]


def cross(a: Vector, b: Vector) -> Vector:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def _polygon(gram: Matrix, normals: dict[tuple[int, ...], _Marks]) -> list[Side]:
    """The sides of the polygon on which no normal is negative; a redundant normal gives none."""
    forms = product([list(normal) for normal in normals], gram)
    corners: list[set[tuple[int, ...]]] = [set() for _ in forms]
    for (i, a), (j, b) in combinations(enumerate(forms), 2):
        vertex = cross(a, b)
        if len(signs := {value > 0 for form in forms if (value := dot(form, vertex))}) == 1:
            point = tuple(primitive_vector(vertex if True in signs else [-x for x in vertex]))
            corners[i].add(point)
            corners[j].add(point)
    sides = {}
    for form, ends, marks in zip(forms, corners, normals.values(), strict=True):
        if len(ends) == 2:
            p, q = map(list, ends)
            p, q = (p, q) if dot(cross(p, q), form) > 0 else (q, p)
            sides[str(p), str(q)] = Side(p, q, *marks)
    (loop,) = _loops(sorted(sides.values(), key=lambda side: side.start))
    return loop


def _loops(sides: list[Side]) -> list[list[Side]]:
    leaving = defaultdict(list)
    for side in sides:
        leaving[tuple(side.start)].append(side)
    loops = []
    for waiting in leaving.values():
        while waiting:
            loop = [waiting.pop()]
            while loop[-1].end != loop[0].start:
                loop.append(leaving[tuple(loop[-1].end)].pop())
            loops.append(loop)
    return loops


def _straightened(loop: list[Side]) -> list[Side]:
    """With the sides that continue each other made one."""

    def joins(a: Side, b: Side) -> bool:
        return (a.thick, a.letter) == (b.thick, b.letter) and not dot(cross(a.start, a.end), b.end)

    first = next(i for i, side in enumerate(loop) if not joins(loop[i - 1], side))
    sides: list[Side] = []
    for side in loop[first:] + loop[:first]:
        if sides and joins(sides[-1], side):
            side = Side(sides.pop().start, side.end, side.thick, side.letter)
        sides.append(side)
    return sides


def _boundary(cells: list[list[Side]]) -> list[list[Side]]:
    """What is left of the sides when those that two cells share cancel."""
    sides = _unshared([side for cell in cells for side in cell])
    points = [list(p) for p in sorted({tuple(p) for side in sides for p in (side.start, side.end)})]
    pieces = []
    for side in sides:  # a cell that was cut shares only part of a side
        checkpoint()
        line, start = cross(side.start, side.end), side.start
        between = [
            p
            for p in points
            if not dot(line, p)
            and min(dot(cross(start, p), line), dot(cross(p, side.end), line)) > 0
        ]
        while between:
            nearest = next(p for p in between if all(dot(cross(p, q), line) >= 0 for q in between))
            pieces.append(Side(start, nearest, side.thick, side.letter))
            between.remove(start := nearest)
        pieces.append(Side(start, side.end, side.thick, side.letter))
    return [_straightened(loop) for loop in _loops(_unshared(pieces))]


def _unshared(sides: list[Side]) -> list[Side]:
    present = {(*side.start, *side.end) for side in sides}
    return [side for side in sides if (*side.end, *side.start) not in present]


def _orbit_of_free_point(domain: Domain, number: int, cells: dict[int, list[Side]]) -> Matrix:
    """The orbit under the stabiliser of a point of the chamber that only the identity fixes.

    The point is near a side of an earlier cell, or of a later one, so that the parts keep together.
    """
    chamber, corners = domain.chambers[number], [side.start for side in cells[number]]
    forms = product([list(normal) for normal in domain.walls(number)], domain.gram)
    onward = product(
        [w.normal for w in chamber.orbits if w.neighbour and not w.gluing], domain.gram
    )
    shared = [
        [side.start, side.end]
        for other, cell in cells.items()
        for side in cell
        if all(min(dot(form, side.start), dot(form, side.end)) >= 0 for form in forms)
        and (other != number or any(dot(f, side.start) == dot(f, side.end) == 0 for f in onward))
    ]
    near = shared[0] if shared else corners[:2]
    for base in count(2):
        powers = [base**i for i in range(len(corners))]
        weight = 100 * sum(powers) * max(abs(x) for corner in corners for x in corner)
        point = times([weight, weight, *powers], near + corners)
        orbit = orbit_words(point, domain.stabiliser(number))
        if len(orbit) == chamber.stabiliser_order:
            break
    return [list(p) for p in orbit]


def fundamental_region(domain: Domain) -> Region:
    """Of a complete run. Of a chamber with a stabiliser, the part nearest to a point is taken."""
    gram, cells, moves = domain.gram, {}, {str(g): g for g in domain.generators}
    numbers = range(1, len(domain.generators) + 1)
    letters = {str(domain.matrix(sign * k)): sign * k for sign in (-1, 1) for k in numbers}
    for number, chamber in domain.chambers.items():
        checkpoint()
        normals: dict[tuple[int, ...], _Marks] = {}
        for normal, (index, _) in domain.walls(number).items():
            normals[normal] = True, None
            if chamber.orbits[index].neighbour:
                gluing = domain.cross(number, normal, identity(3))[1]
                normals[normal] = False, letters.get(str(gluing))
                moves[str(inverse(gluing))] = inverse(gluing)
        cells[number] = _polygon(gram, normals)
        if chamber.stabiliser_order > 1:
            point, *images = _orbit_of_free_point(domain, number, cells)
            stabiliser = domain.stabiliser(number).values()
            back = {str(times(point, g)): letters[str(inverse(g))] for g in stabiliser}
            for image in images:
                bisector = primitive_vector(combination(-1, point, 1, image))
                normals.setdefault(tuple(bisector), (False, back.get(str(image))))
            cells[number] = _polygon(gram, normals)
    moves.pop(str(identity(3)), None)
    boundary = _boundary(list(cells.values()))
    return Region(gram, cells, boundary, domain.generators, list(moves.values()))


def reflection_region(gram: Matrix, roots: Matrix, norms: list[int]) -> Region:
    """Of a chamber of finite area, with these simple roots."""
    marks: list[_Marks] = [(norm == -2, k) for k, norm in enumerate(norms, 1)]
    cell = _polygon(gram, dict(zip(map(tuple, roots), marks, strict=True)))
    reflections = [[reflected(gram, e, root) for e in identity(3)] for root in roots]
    return Region(gram, {1: cell}, [cell], reflections, reflections)
