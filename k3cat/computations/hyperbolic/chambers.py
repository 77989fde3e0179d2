"""The walls, the stabiliser and the congruence class of a chamber.

These do the work of Algorithms 3.17 to 3.19 and 5.11 of Shimada, An algorithm to compute
automorphism groups of K3 surfaces. As in its Remark 6.8, groups are found before the walls are.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.slices import Vector, dot, pairing
from k3cat.computations.hyperbolic.tessellation import Tessellation
from k3cat.computations.lattices.finite_groups import inverse, spanning
from k3cat.computations.lattices.matrices import Matrix, identity, product, transposed
from k3cat.computations.native import _kernels


@dataclass(frozen=True)
class Subgroup:
    """The group G: the isometries that pass the `test`, if any, and permute the `markings`.

    A marking lists vectors of S, each modulo its number in `moduli`. The default is all of O+(S).
    """

    markings: list[Matrix]
    moduli: list[int]
    test: Callable[[Matrix], bool] | None = None

    def __contains__(self, g: Matrix) -> bool:
        images = zip(product(self.markings[0], g), self.moduli, strict=True)
        marked = [[x % d for x in v] for v, d in images] in self.markings
        return marked and (self.test is None or self.test(g))


@dataclass(frozen=True)
class Shape:
    """A chamber with its stabiliser in G.

    The description is the form, the centre and a marking in a canonical basis, so it is equal for
    congruent chambers. If the descriptions are equal, the chambers are congruent just when G holds
    the map from one of the `frames` (bases of S) of the one to the first of the other. Without a
    test in G there is one frame, and G always holds that map.
    """

    description: Matrix
    frames: list[tuple[Matrix, Matrix]]  # each with its inverse
    order: int
    generators: list[Matrix]


@dataclass(frozen=True)
class WallOrbit:
    """`vector` is primitive in S*, and `normal` in S. `beyond` is None for a (-2)-wall."""

    vector: Vector
    normal: Vector
    size: int
    norm: Fraction
    degree: Fraction
    beyond: Matrix | None


def shape_of(tessellation: Tessellation, group: Subgroup, chamber: Matrix) -> Shape:
    vectors, centre = tessellation.characteristic_vectors(chamber), tessellation.centre(chamber)
    frame, dual, description, order, generators = _kernels.canonical_cone(
        tessellation.dual, vectors, centre, group.markings, group.moduli
    )
    back = transposed(dual)
    if not group.test:
        return Shape(description, [(frame, back)], order, generators)
    cosets, generators = _intersection(generators, group.test, len(frame))
    order //= len(cosets)
    if len(generators) > 2:
        base = spanning(tessellation.normals(vectors))
        generators = _kernels.few_generators(generators, order, base)
    frames = [(product(frame, t), product(inverse(t), back)) for t in cosets]
    return Shape(description, frames, order, generators)


def _intersection(
    generators: list[Matrix], test: Callable[[Matrix], bool], rank: int
) -> tuple[list[Matrix], list[Matrix]]:
    """For the subgroup K that passes the test: a t in each coset t K, and Schreier's generators."""
    one = identity(rank)
    cosets, inverses, found = [one], [one], []
    for t in cosets:
        for g in generators:
            checkpoint()
            x = product(g, t)
            k = next(filter(test, (product(back, x) for back in inverses)), None)
            if k is None:
                cosets.append(x)
                inverses.append(inverse(x))
            elif k != one and k not in found:
                found.append(k)
    return cosets, found


def wall_orbits(tessellation: Tessellation, shape: Shape, chamber: Matrix) -> list[WallOrbit]:
    """With one exact linear program for each orbit of inequalities. The (-2)-walls come first."""
    vectors = tessellation.inequalities(chamber)
    normals = tessellation.normals(vectors)
    sizes = Counter(_kernels.pair_orbits(normals, shape.generators))
    are_walls = _kernels.are_extreme(product(vectors, transposed(shape.frames[0][0])), list(sizes))
    centre, orbits = tessellation.centre(chamber), []
    for (i, size), is_wall in zip(sizes.items(), are_walls, strict=True):
        v = vectors[i]
        if is_wall and (norm := tessellation.norm(v)) < 0:
            is_root = pairing(tessellation.gram, normals[i], normals[i]) == -2
            degree = Fraction(dot(v, centre), tessellation.scale * len(chamber))
            beyond = None if is_root else tessellation.adjacent(chamber, v)
            orbits.append(WallOrbit(v, normals[i], size, norm, degree, beyond))
    return sorted(orbits, key=lambda o: (o.beyond is not None, o.norm, o.degree, o.size))
