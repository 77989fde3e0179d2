"""Sublattices of least determinant (Kim, On semistability of root lattices and perfect lattices).

This is SmallestSublattice of his Section 4 with other bounds. A sublattice M of rank k has a
primitive vector v with N(v)^k <= gamma_k^k det M, and then M/v is a sublattice of L/v with
determinant det M / N(v). The recursion therefore needs no condition on the order of a basis.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import factorial, gcd, prod
from operator import mul

from flint import fmpz, fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.isometries import orbit_leaders
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    determinant,
    hermite_form,
    identity,
    primitive,
    product,
    restricted,
    rows_of,
    scaled_inverse,
)
from k3cat.computations.native import _kernels
from k3cat.errors import InputError

# gamma_k^k for k = 1 to 8 (Conway and Sloane, Sphere packings, Table 1.2).
_HERMITE_POWERS = (1, Fraction(4, 3), 2, 4, 8, Fraction(64, 3), 64, 256)


@dataclass(frozen=True)
class Sublattice:
    """A primitive sublattice: its determinant, and its basis as rows of coordinates."""

    det: int
    basis: Matrix


@cache
def _hermite_power(k: int) -> Fraction:
    """An upper bound for gamma_k^k: past rank 8 it is Blichfeldt's, (2/pi)^k Gamma(2 + k/2)^2."""
    if k <= len(_HERMITE_POWERS):
        return Fraction(_HERMITE_POWERS[k - 1])
    below_pi = Fraction(333, 106)
    if k % 2 == 0:
        return (2 / below_pi) ** k * factorial(1 + k // 2) ** 2
    return (2 / below_pi) ** k * below_pi * prod(Fraction(j, 2) for j in range(1, k + 3, 2)) ** 2


def largest_minimum(rank: int, det: int) -> int:
    """A bound for the minimum of an integral lattice of this rank and at most this determinant."""
    p, q = _hermite_power(rank).as_integer_ratio()
    return int(fmpz(det * p // q).root(rank))


def quotient(gram: Matrix, sub: Matrix) -> tuple[Matrix, Matrix, int]:
    """For a primitive sublattice M: vectors that project to a basis of L/M, s Gram(L/M), and s."""
    lifts = _kernels.complete_basis(sub)[0][len(sub) :]
    inverse, scale = scaled_inverse(restricted(gram, sub))
    cross = fmpz_mat(lifts) * fmpz_mat(gram) * fmpz_mat(sub).transpose()
    along = cross * fmpz_mat(inverse) * cross.transpose()
    return lifts, rows_of(fmpz_mat(restricted(gram, lifts)) * scale - along), scale


def saturated(rows: Matrix) -> Matrix:
    """The Hermite basis of the integer vectors in the rational span of the rows."""
    basis = _kernels.complete_basis(rows)[0][: fmpz_mat(rows).rank()]
    return hermite_form(basis) if basis else []


def projection(gram: Matrix, sub: Matrix) -> tuple[Matrix, int]:
    """For a primitive sublattice M: s times a basis of the projection orthogonal to M, and s."""
    if len(sub) in (0, len(gram)):
        return [] if sub else identity(len(gram)), 1
    inner = restricted(gram, sub)
    if determinant(inner) == 0:
        raise InputError("the span of the vectors is degenerate, so there is no projection")
    lifts = fmpz_mat(quotient(gram, sub)[0])
    inverse, scale = scaled_inverse(inner)
    along = lifts * fmpz_mat(gram) * fmpz_mat(sub).transpose() * fmpz_mat(inverse)
    return rows_of(lifts * scale - along * fmpz_mat(sub)), scale


class SublatticeSearch:
    """Searches that share what they have learnt about each isometry class of quotient."""

    def __init__(self) -> None:
        # For a canonical Gram matrix and a rank: the answer, or a bound below which there is none.
        self._known: dict[tuple[tuple[tuple[int, ...], ...], int], Sublattice | int] = {}

    def least(self, gram: Matrix, rank: int, bound: int) -> Sublattice | None:
        """A sublattice of least determinant in its rank, unless that is more than `bound`."""
        checkpoint()
        gram, content = primitive(gram)
        found = self._least_primitive(gram, rank, bound // content**rank)
        return found and Sublattice(found.det * content**rank, found.basis)

    def _least_primitive(self, gram: Matrix, rank: int, bound: int) -> Sublattice | None:
        n = len(gram)
        if 2 * rank > n:
            return self._through_the_dual(gram, rank, bound)
        if _kernels.minimum(gram) > largest_minimum(rank, bound):
            return None
        if rank == 1:
            minimum, pairs = _kernels.minimal_vectors(gram)
            return Sublattice(minimum, pairs[:1])
        basis, gram = _kernels.canonical_basis(gram)
        key = tuple(map(tuple, gram)), rank
        known = self._known.get(key, 0)
        if isinstance(known, int) and known < bound:
            known = self._known[key] = self._by_first_vector(gram, rank, bound) or bound
        if isinstance(known, int) or known.det > bound:
            return None
        return Sublattice(known.det, product(known.basis, basis))

    def _through_the_dual(self, gram: Matrix, rank: int, bound: int) -> Sublattice | None:
        """The annihilator of M in the dual has determinant det M / det L."""
        corank, det = len(gram) - rank, determinant(gram)
        dual, scale = scaled_inverse(gram)
        found = self.least(dual, corank, bound * scale**corank // det)
        return found and Sublattice(found.det * det // scale**corank, annihilator(found.basis))

    def _by_first_vector(self, gram: Matrix, rank: int, bound: int) -> Sublattice | None:
        best = None
        start = _kernels.lll(gram)[0][:rank]
        if (det := determinant(restricted(gram, start))) <= bound:
            best, bound = Sublattice(det, start), det - 1
        pairs = _kernels.short_vectors(gram, largest_minimum(rank, bound))
        if len(pairs) > 1:
            pairs = [pairs[i] for i in sorted(set(orbit_leaders(gram, pairs)))]
        first_vectors = [
            (sum(map(mul, v, product([v], gram)[0])), v) for v in pairs if gcd(*v) == 1
        ]
        for norm, v in sorted(first_vectors):
            if norm > largest_minimum(rank, bound):
                break
            lifts, projected, scale = quotient(gram, [v])
            scale **= rank - 1
            if rest := self.least(projected, rank - 1, bound * scale // norm):
                best = Sublattice(rest.det * norm // scale, [v, *product(rest.basis, lifts)])
                bound = best.det - 1
        return best


def least_sublattice(gram: Matrix, rank: int) -> Sublattice:
    """A sublattice of least determinant among those of this rank, from 1 to that of the lattice."""
    if rank == len(gram):
        return Sublattice(determinant(gram), identity(rank))
    start = _kernels.lll(gram)[0][:rank]
    best = Sublattice(determinant(restricted(gram, start)), start)
    best = SublatticeSearch().least(gram, rank, best.det - 1) or best
    return Sublattice(best.det, hermite_form(best.basis))
