"""The chambers that the mirrors of a unimodular lattice L cut out in a primitive sublattice S.

Reference: Shimada, An algorithm to compute automorphism groups of K3 surfaces, Section 5. A vector
of the dual of S is written by its products with the basis of S, and likewise for the complement R.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, isqrt

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.separating import primitive_vector
from k3cat.computations.hyperbolic.slices import Vector, dot, pairing, times
from k3cat.computations.hyperbolic.weyl_vectors import total
from k3cat.computations.k3.periods import Discriminant
from k3cat.computations.lattices.finite_groups import spanning
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    negated,
    product,
    reduced,
    restricted,
    scaled_inverse,
    transposed,
)
from k3cat.computations.native import _kernels
from k3cat.errors import InputError


@dataclass(frozen=True)
class Embedding:
    """The basis of S as `rows` in the lattice L with the Gram matrix `ambient`."""

    ambient: Matrix
    rows: Matrix

    def complement(self) -> Matrix:
        """A reduced basis of R."""
        basis = annihilator(product(self.rows, self.ambient))
        return basis and product(reduced(negated(restricted(self.ambient, basis)))[0], basis)

    def complement_gram(self) -> Matrix:
        basis = self.complement()
        return basis and restricted(self.ambient, basis)


def check_finitely_many_walls(weyl: Vector, complement_forms: Matrix) -> None:
    """What condition [SG2] is for: in rank 26, the Weyl vector must not lie in S."""
    if len(weyl) == 26 and not any(dot(weyl, form) for form in complement_forms):
        raise InputError(
            "the complement has no roots and lies in the Leech lattice, so a chamber has "
            "infinitely many walls: choose another"
        )


class _Mirrors:
    """Those of one embedding. A root of L that cuts S is a vector of S* of norm -2 or more, glued
    to one of the finitely many vectors of R* of norm more than -2."""

    def __init__(
        self, embedding: Embedding, weyl: Vector, dual: Matrix, discriminant: Discriminant
    ) -> None:
        self._ambient, self._dual, self._discriminant = embedding.ambient, dual, discriminant
        complement = embedding.complement()
        self._forms = product(complement, self._ambient)
        self.to_s = transposed(product(embedding.rows, self._ambient))
        self._back, self._scale = scaled_inverse(transposed(transposed(self.to_s) + self._forms))
        self._glue = {self._class([0] * len(embedding.rows)): (1, [0] * len(complement))}
        self._dominant = {0: [[0] * len(complement)]}  # by norm
        if complement and len(embedding.rows) > 1:
            self._tabulate(complement, weyl)

    def _class(self, v: Vector) -> tuple[int, ...]:
        generators = zip(self._discriminant.vectors, self._discriminant.orders, strict=True)
        return tuple(dot(v, generator) % order for generator, order in generators)

    def _tabulate(self, complement: Matrix, weyl: Vector) -> None:
        positive = negated(restricted(self._ambient, complement))
        form, scale = scaled_inverse(positive)
        shells = _kernels.vectors_by_norm(form, 1, 2 * scale - 1)
        short = [u for shell in shells.values() for u in shell + negated(shell)]
        lifts = _kernels.complete_basis(self._forms)[1][: len(complement)]
        classes: dict[tuple[int, ...], Matrix] = {}
        for u, v in zip(short, product(short, product(lifts, self.to_s)), strict=True):
            checkpoint()
            classes.setdefault(self._class(v), []).append(u)
        self._glue |= {key: (len(us), total(us, len(complement))) for key, us in classes.items()}
        if len(weyl) < 26:
            return
        # The simple roots of R are walls of w, and two walls never have a negative product.
        roots, degrees = _kernels.short_vectors(positive, 2), [dot(weyl, f) for f in self._forms]
        simple = [r for r in roots + negated(roots) if dot(r, degrees) == 1]
        for norm, shell in shells.items():
            checkpoint()
            signed = shell + negated(shell)
            self._dominant[norm] = [u for u in signed if all(dot(u, r) >= 0 for r in simple)]

    def projections(self, weyl: Vector) -> Iterator[Matrix]:
        """Algorithm 5.8, followed by the projection to S*; in rank 26, a norm at a time."""
        form = times(weyl, self._ambient)
        if len(weyl) < 26:  # there are only 10 or 19 simple roots to look at
            simple = _kernels.Slices(self._ambient, [form]).vectors([1], -2, -2)
            found = product(simple, self.to_s)
            yield [
                v for v, u in zip(found, product(found, self._dual), strict=True) if dot(v, u) < 0
            ]
            return
        check_finitely_many_walls(weyl, self._forms)
        slices = _kernels.Slices(self._ambient, [*self._forms, form])
        for shell in self._dominant.values():
            yield product([r for u in shell for r in slices.vectors([*u, 1], -2, -2)], self.to_s)

    def glued(self, multiples: Matrix) -> list[tuple[Vector, int, Vector]]:
        """Algorithm 5.13: each that is part of roots, their number, and the sum of the rest."""
        return [(v, *glue) for v in multiples if (glue := self._glue.get(self._class(v)))]

    def across(self, weyl: Vector, multiples: Matrix) -> Vector:
        """Algorithm 5.14. The product of its reflections adds the roots that change their sign."""
        parts = [[count * x for x in v] + rest for v, count, rest in self.glued(multiples)]
        step = times(total(parts, len(weyl)), self._back)
        return [a + b // self._scale for a, b in zip(weyl, step, strict=True)]


class Tessellation:
    """The positive cone of S, cut by the mirrors of one or more embeddings.

    A chamber is named by a Weyl vector for each embedding. Of the Weyl vectors of a chamber, the
    one is used that has the same simple roots in R as that of the chamber `first`.
    """

    def __init__(self, gram: Matrix, embeddings: list[Embedding], first: Matrix) -> None:
        self.gram, self.first = gram, first
        self.dual, self.scale = scaled_inverse(gram)
        discriminant = Discriminant.of(gram)
        self._mirrors = [
            _Mirrors(e, w, self.dual, discriminant) for e, w in zip(embeddings, first, strict=True)
        ]

    def norm(self, v: Vector) -> Fraction:
        return Fraction(pairing(self.dual, v, v), self.scale)

    def normals(self, vectors: Matrix) -> Matrix:
        """The primitive vectors of S along vectors of S*."""
        return [primitive_vector(v) for v in product(vectors, self.dual)]

    def projection(self, chamber: Matrix) -> Vector:
        """Of the Weyl vector to S*, or the mean of several, times their number."""
        parts = [times(w, m.to_s) for m, w in zip(self._mirrors, chamber, strict=True)]
        return total(parts, len(self.gram))

    def centre(self, chamber: Matrix) -> Vector:
        """The projection as a vector of S, times `scale`. No other chamber has the same.

        For among all Weyl vectors, those of a chamber have the least product with its inner points.
        """
        return times(self.projection(chamber), self.dual)

    def weyl_norm(self, chamber: Matrix) -> Fraction:
        return self.norm(self.projection(chamber)) / len(chamber) ** 2

    def is_nondegenerate(self, chamber: Matrix) -> bool:
        """Criterion 5.9, for Weyl vectors whose chambers meet the positive cone of S.

        Some point meets every inequality strictly just if 0 is not in their convex hull.
        """
        lifted = [[*v, 1] for v in self.inequalities(chamber)] + [[0] * len(self.gram) + [1]]
        columns = spanning(transposed(lifted))
        return _kernels.are_extreme(transposed(columns), [len(lifted) - 1])[0]

    def inequalities(self, chamber: Matrix) -> Matrix:
        """Primitive vectors of S* that define the cone over the chamber, sorted.

        In rank 1 and 2 the cone can have faces that are not walls, with vectors of norm 0 or more.
        """
        found = [v for layer in self._layers(chamber) for v in layer]
        if len(self.gram) < 3:
            found += self._cusps(self.projection(chamber))
        return [list(v) for v in sorted({tuple(primitive_vector(v)) for v in found})]

    def characteristic_vectors(self, chamber: Matrix) -> Matrix:
        """Its longest inequalities, enough to generate S* if any are. Congruences keep them."""
        n, found = len(self.gram), set[tuple[int, ...]]()
        for layer in self._layers(chamber) if n > 2 else [self.inequalities(chamber)]:
            found.update(map(tuple, layer))
            if layer and len(found) >= n and _kernels.generates_all(list(map(list, found))):
                break
        return list(map(list, sorted(found)))

    def _layers(self, chamber: Matrix) -> Iterator[Matrix]:
        """The embeddings have isometric complements, so their layers match."""
        each = (m.projections(w) for m, w in zip(self._mirrors, chamber, strict=True))
        return ([v for part in parts for v in part] for parts in zip(*each, strict=True))

    def _cusps(self, inside: Vector) -> Matrix:
        if len(self.gram) == 1:
            return [inside]
        (a, b), (_, c) = self.dual
        root = isqrt(b * b - a * c)
        if root * root != b * b - a * c:
            return []
        rays = [[root - b, a], [-root - b, a]] if a else [[1, 0], [-c, 2 * b]]
        return [v if pairing(self.dual, v, inside) > 0 else [-x for x in v] for v in rays]

    def _multiples(self, v: Vector) -> Matrix:
        largest = isqrt(-2 * self.scale // pairing(self.dual, v, v))
        return [[k * x for x in v] for k in range(1, largest + 1)]

    def adjacent(self, chamber: Matrix, wall: Vector) -> Matrix:
        multiples = self._multiples(wall)
        return [m.across(w, multiples) for m, w in zip(self._mirrors, chamber, strict=True)]

    def mirrors_through(self, a: Vector, b: Vector) -> int:
        """How many hold the intersection of two walls that meet."""
        plane = _kernels.complete_basis([a, b])[0][:2]
        short = _kernels.short_vectors(negated(restricted(self.dual, plane)), 2 * self.scale)
        lines = product([v for v in short if gcd(*v) == 1], plane)
        return sum(any(m.glued(self._multiples(v)) for m in self._mirrors) for v in lines)
