"""The orbits of the group on the walls of the nef cone, which are the smooth rational curves.

A wall of the nef cone is convex, and is tiled by (-2)-walls of chambers. So two of those belong to
one orbit of curves exactly if a chain of neighbouring tiles joins them, up to the group. From a
tile, its neighbour across an edge is found by walking round that edge, from chamber to chamber.
"""

import random
from collections.abc import Iterator
from functools import cache

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.domain import Domain
from k3cat.computations.hyperbolic.slices import Vector, dot, times
from k3cat.computations.lattices.finite_groups import Point
from k3cat.computations.lattices.matrices import Matrix, product
from k3cat.errors import OutOfTime

Tile = tuple[int, int]  # the number of a chamber, and the index of an orbit of its (-2)-walls


class _Edges:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        rng = random.Random(0)
        # Three coordinates rule out nearly every vector that is not in a given plane.
        self._projection = [[rng.randrange(1000) for _ in range(3)] for _ in domain.gram]
        self._crossable = cache(self._find_crossable)

    def _find_crossable(self, number: int) -> list[tuple[Point, Vector, int]]:
        """The walls that are not (-2)-walls, each with its projection and its norm."""
        orbits, gram = self._domain.chambers[number].orbits, self._domain.gram
        norms = [dot(times(wall.normal, gram), wall.normal) for wall in orbits]
        found = [(v, i) for v, (i, _) in self._domain.walls(number).items() if orbits[i].neighbour]
        images = product([list(v) for v, _ in found], self._projection)
        return [(v, image, norms[i]) for (v, i), image in zip(found, images, strict=True)]

    def neighbours(self, tile: Tile) -> Iterator[Tile]:
        """All of them, and perhaps other tiles of the same curve."""
        root = self._domain.chambers[tile[0]].orbits[tile[1]].normal
        form = times(root, self._domain.gram)
        for normal, _, norm in self._crossable(tile[0]):
            if dot(form, normal) ** 2 < -2 * norm and (end := self._round(tile[0], root, normal)):
                yield end

    def _round(self, number: int, root: Vector, normal: Point | None) -> Tile | None:
        while normal:
            checkpoint()
            number, plane = self._domain.cross(number, normal, [root, list(normal)])
            root = plane[0]
            if found := self._domain.walls(number).get(tuple(root)):
                return number, found[0]
            normal = self._other_wall(number, plane)
        return None

    def _other_wall(self, number: int, plane: Matrix) -> Point | None:
        (a, b, c), (d, e, f) = product(plane, self._projection)
        x, y, z = b * f - c * e, c * d - a * f, a * e - b * d
        entered = tuple(-entry for entry in plane[1])
        for normal, (p, q, r), _ in self._crossable(number):
            is_likely = p * x + q * y + r * z == 0 and normal != entered
            if is_likely and fmpz_mat([*plane, list(normal)]).rank() == 2:
                return normal
        return None


class _Classes:
    """A partition of the tiles, and in each class those whose neighbours are not yet known."""

    def __init__(self, tiles: list[Tile]) -> None:
        self._parents = {tile: tile for tile in tiles}
        self.waiting = {tile: [tile] for tile in tiles}

    def leader(self, tile: Tile) -> Tile:
        while (parent := self._parents[tile]) != tile:
            self._parents[tile], tile = self._parents[parent], parent
        return tile

    def join(self, a: Tile, b: Tile) -> None:
        a, b = sorted((self.leader(a), self.leader(b)))
        if a != b:
            self._parents[b] = a
            self.waiting.setdefault(a, []).extend(self.waiting.pop(b, []))


def curve_orbits(domain: Domain) -> tuple[list[list[Tile]], bool]:
    """The tiles of a complete run by orbit, and whether no two of the lists can be one orbit.

    That is so unless the time budget runs out.
    """
    chambers = domain.chambers
    tiles = [
        (n, i) for n in chambers for i, wall in enumerate(chambers[n].orbits) if not wall.neighbour
    ]
    classes, edges, is_exact = _Classes(tiles), _Edges(domain), True
    seen: dict[Point, Tile] = {}
    try:
        for number, chamber in chambers.items():
            for normal, (index, _) in domain.walls(number).items():
                if not chamber.orbits[index].neighbour:
                    classes.join(seen.setdefault(normal, (number, index)), (number, index))
        # A class whose tiles have all been visited is an orbit, so the last needs no visit.
        while len(classes.waiting) > 1:
            leader = min(classes.waiting, key=lambda tile: len(classes.waiting[tile]))
            if not classes.waiting[leader]:
                del classes.waiting[leader]
                continue
            for tile in edges.neighbours(classes.waiting[leader].pop()):
                classes.join(leader, tile)
    except OutOfTime:
        is_exact = False
    orbits: dict[Tile, list[Tile]] = {}
    for tile in tiles:
        orbits.setdefault(classes.leader(tile), []).append(tile)
    return list(orbits.values()), is_exact
