"""The images of a fundamental domain in the hyperbolic plane, each with the length of its word."""

import heapq
import math

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.discs import DiscModel
from k3cat.computations.hyperbolic.polygons import Region
from k3cat.computations.hyperbolic.separating import primitive_vector
from k3cat.computations.hyperbolic.slices import Vector, pairing, times
from k3cat.computations.lattices.finite_groups import inverse
from k3cat.computations.lattices.matrices import Matrix, identity, product
from k3cat.errors import InputError

_SMALLEST = 0.006  # the width of a tile that is still drawn, in a disc of radius 1


def central_point(gram: Matrix, points: Matrix) -> Vector:
    """A central point. Each gets the weight that puts it in the plane tangent at the last guess."""
    mean = [sum(column) for column in zip(*points, strict=True)]
    for _ in range(30):
        degrees = [pairing(gram, p, mean) for p in points]
        unit = max(degrees) << 20
        mean = times([unit // degree for degree in degrees], points)
    return primitive_vector(mean)


def tile_width(disc: DiscModel, points: Matrix) -> float:
    first, *others = map(disc.point, points)
    return max(abs(z - first) for z in others)


def tiles_to_depth(region: Region, depth: int, most: int) -> list[tuple[Matrix, int]]:
    letters = [*region.generators, *map(inverse, region.generators)]
    tiles, seen = [(identity(3), 0)], {str(identity(3))}
    for g, length in tiles:
        for h in (product(letter, g) for letter in letters if length < depth):
            if str(h) not in seen:
                seen.add(str(h))
                tiles.append((h, length + 1))
        if len(tiles) > most:
            raise InputError(f"depth {depth} gives more than the limit of {most} tiles")
    return tiles


def visible_tiles(region: Region, disc: DiscModel, most: int) -> list[tuple[Matrix, int]]:
    """The widest first, until they are too small to see."""
    corners = [side.start for side in region.sides]
    queue, seen = [(-math.inf, 0, identity(3))], {str(identity(3))}
    tiles: list[tuple[Matrix, int]] = []
    while queue and len(tiles) < most:
        checkpoint()
        _, length, g = heapq.heappop(queue)
        tiles.append((g, length))
        for h in (product(move, g) for move in region.moves):
            if str(h) not in seen:
                seen.add(str(h))
                if (width := tile_width(disc, product(corners, h))) > _SMALLEST:
                    heapq.heappush(queue, (-width, length + 1, h))
    return tiles
