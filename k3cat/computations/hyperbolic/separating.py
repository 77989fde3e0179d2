"""Roots orthogonal to a vector of a hyperbolic lattice, and roots that separate two vectors.

Reference: Shimada, Computational tools in the study of K3 surfaces, Sections 4 and 5. Vectors are
integral; scale rational ones first. A root has norm -2 unless another is given.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import gcd

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.lattices.matrices import Matrix, identity, negated, product, transposed
from k3cat.computations.lattices.roots import RootComponent, components
from k3cat.computations.native import _kernels

_KEPT_ROOTS = 100


def primitive_vector(v: Vector) -> Vector:
    divisor = gcd(*v)
    return [x // divisor for x in v]


def reflected(gram: Matrix, v: Vector, root: Vector) -> Vector:
    return combination(1, v, -2 * pairing(gram, v, root) // pairing(gram, root, root), root)


def orthogonal_roots(gram: Matrix, *vectors: Vector, norm: int = -2) -> Matrix:
    """The roots of both signs orthogonal to independent vectors that span a positive one."""
    slices = _kernels.Slices(gram, product(list(vectors), gram))
    return slices.vectors([0] * len(vectors), norm, norm)


def root_system(gram: Matrix, roots: Matrix, *guides: Vector) -> list[RootComponent]:
    """The components and simple roots of a finite root system, given with both signs.

    A root is positive if the first that is not zero of its products with the guides, and then of
    its coordinates, is positive.
    """
    forms, zero = product(list(guides), gram), [0] * (len(guides) + len(gram))
    return components(negated(gram), [r for r in roots if [dot(r, f) for f in forms] + r > zero])


def simple_roots(system: list[RootComponent]) -> Matrix:
    return [r for component in system for r in component.simple_roots]


def points_along(gram: Matrix, u: Vector, v: Vector) -> Iterator[Vector]:
    """Points of the segment from u to v, both included, at hyperbolic distances below about 1."""
    near, far, across = pairing(gram, u, u), pairing(gram, v, v), pairing(gram, u, v)
    yield u
    if across * across > 2 * near * far:
        # Multiplying t by 8 moves u + t v by at most (log 8) / 2; outside this range, far less.
        first, last = near.bit_length() - across.bit_length(), (across // far).bit_length()
        for k in range(first, last, 3):
            yield combination(1 << max(-k, 0), u, 1 << max(k, 0), v)
    yield v


def _crossings(gram: Matrix, u: Vector, v: Vector, norm: int) -> Iterator[Matrix]:
    """The separating roots in batches from u to v, so the work is linear in the distance."""
    if not pairing(gram, v, v):
        # No mirror that separates u from the cusp v crosses beyond this point.
        v = combination(1, u, -norm * pairing(gram, u, v), v)
    basis, far = identity(len(gram)), times(v, gram)
    for a, b in pairwise(points_along(gram, u, v)):
        checkpoint()
        roots, basis = _kernels.crossing_vectors(gram, basis, a, b, norm)
        yield [r for r in roots if dot(r, far)]


def first_crossed(gram: Matrix, roots: Matrix, u: Vector, v: Vector) -> Matrix:
    """Roots with (r, u) > 0 >= (r, v), in the order in which they cross from u to v.

    Those that cross at one point come by (r, u), so that the first of them is simple.
    """
    near, far = product([u, v], gram)
    return sorted(roots, key=lambda r: (Fraction(dot(r, far), dot(r, near)), dot(r, near), r))


def separating_roots(gram: Matrix, u: Vector, v: Vector, norm: int = -2) -> Matrix:
    """The roots with (r, u) > 0 > (r, v), in the order in which they cross from u to v.

    u has positive norm, and v is a nonzero vector of the closure of its cone.
    """
    return first_crossed(gram, [r for rs in _crossings(gram, u, v, norm) for r in rs], u, v)


def first_separating_root(gram: Matrix, u: Vector, v: Vector) -> Vector | None:
    """The first of the separating roots: a wall of the chamber of u, if u is on no mirror."""
    roots = next(filter(None, _crossings(gram, u, v, -2)), None)
    return first_crossed(gram, roots, u, v)[0] if roots else None


def into_chamber(gram: Matrix, u: Vector, v: Vector) -> Vector:
    """The image of v under (-2)-reflections that no root separates from u."""
    roots: Matrix = []
    while batch := next(filter(None, _crossings(gram, u, v, -2)), None):
        # Any root that is positive on u and negative on v brings v nearer, so keep those at hand.
        roots = roots[-_KEPT_ROOTS:] + batch[:_KEPT_ROOTS]
        forms = transposed(product(roots, gram))
        while (least := min(values := times(v, forms))) < 0:
            checkpoint()
            v = combination(1, v, least, roots[values.index(least)])
    return v
