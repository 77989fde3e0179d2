"""Recognising an automorphism as a double-plane involution, a translation or an inversion.

What is found is proved, since its matrix is computed afresh and compared. For an element of finite
order the search is bounded, so None proves nothing.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import gcd, isqrt, lcm

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.positive import positive_near
from k3cat.computations.hyperbolic.separating import (
    into_chamber,
    orthogonal_roots,
    primitive_vector,
    root_system,
    simple_roots,
)
from k3cat.computations.hyperbolic.slices import DominantSlices, Vector, combination, pairing, times
from k3cat.computations.k3.double_planes import base_pencil, hyperelliptic_involution
from k3cat.computations.k3.fibrations import (
    JacobianFibration,
    fibre_index,
    lowest_section,
    split_plane,
)
from k3cat.computations.k3.mordell_weil import projected_coordinates
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.periods import Discriminant
from k3cat.computations.lattices.finite_groups import orbit_words
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    determinant,
    identity,
    negated,
    product,
    restricted,
    rows_of,
    transposed,
)
from k3cat.computations.lattices.roots import type_of

DOUBLE_PLANE, TRANSLATION, INVERSION, OTHER = "double plane", "translation", "inversion", "other"

_CANDIDATES = 60
_SHELLS = 60
_MAX_FAILURES = 6
_GREATEST_TORSION = 8


@dataclass(frozen=True)
class Meaning:
    kind: str
    root_type: str | None = None
    polarization: Vector | None = None
    fibre: Vector | None = None
    zero_section: Vector | None = None
    section: Vector | None = None


class Recogniser:
    """For isometries that preserve the nef cone."""

    def __init__(self, cone: NefCone) -> None:
        self._cone, self._discriminant = cone, Discriminant.of(cone.gram)
        self._failures: Counter[tuple[int, str, int]] = Counter()
        one = identity(len(cone.gram))
        self._plus, self._minus = map(self._discriminant.action, (one, negated(one)))

    def meaning(self, g: Matrix, torsion: bool) -> Meaning | None:
        """Translations of finite order are looked for only with `torsion`."""
        checkpoint()
        m, action = fmpz_mat(g), self._discriminant.action(g)
        if m.is_one() or abs(sum(row[i] for i, row in enumerate(g))) > len(g):
            return None
        # A translation acts on the discriminant group as 1, and the involutions as -1.
        if action == self._minus and (m * m).is_one() and (found := self._involution(g)):
            return found
        return self._translation(g, torsion) if action == self._plus else None

    def _involution(self, g: Matrix) -> Meaning | None:
        cone, inversion = self._cone, None
        for h in self._nef_candidates(g, 2):
            if hyperelliptic_involution(cone, h) == g:
                if not (pencil := base_pencil(cone, h)):
                    return _double_plane(cone, h)
                root_type = type_of(cone.contracted(*pencil))
                inversion = inversion or Meaning(INVERSION, root_type, None, *pencil)
        return inversion

    def _translation(self, g: Matrix, torsion: bool) -> Meaning | None:
        cone, m = self._cone, fmpz_mat(g)
        period = lcm(*(int(factor.is_cyclotomic()) for factor, _ in m.charpoly().factor()[1]))
        if not period:
            return None
        # A parabolic element fixes one cusp, towards which its powers drive the ample class.
        drift = m**period - m**0
        cusp = times(cone.ample, rows_of(drift * drift))
        if not any(cusp) and period > (_GREATEST_TORSION if torsion else 0):
            return None
        fibres = [cusp] if any(cusp) else islice(self._nef_candidates(g, 0), _MAX_FAILURES)
        for f in map(primitive_vector, fibres):
            if fibre_index(cone.gram, f) == 1:
                z = lowest_section(cone, f)
                fibration, section = JacobianFibration(cone, f, z), times(z, g)
                if fibration.translation(section) == g:
                    return Meaning(TRANSLATION, type_of(fibration.system), None, f, z, section)
        return None

    def _nef_candidates(self, g: Matrix, square: int) -> Iterator[Vector]:
        """Fixed nef classes that may define g, which has finite order.

        The nef image of a fixed class under the Weyl group is fixed too, since it is unique. Only
        those that pass a test which that group does not disturb are worth moving there.
        """
        gram, seen = self._cone.gram, set()
        moves = [combination(1, u, -1, e) for u, e in zip(g, identity(len(g)), strict=True)]
        fixed = annihilator(transposed(moves))
        # Elements with these invariants are often conjugate, so repeated failure ends the search.
        kind = square, str(fmpz_mat(g).charpoly()), determinant(restricted(gram, fixed))
        if self._failures[kind] >= _MAX_FAILURES:
            return
        for v in islice(self._fixed_classes(g, fixed, square), _CANDIDATES):
            checkpoint()
            if square:  # the class and the curves that it contracts span all that is fixed
                span, part = [v, *orthogonal_roots(gram, v)], fixed
            elif fibre_index(gram, v) == 1:  # a torsion section only moves components of fibres
                span, part = [v, *orthogonal_roots(gram, v, split_plane(gram, v)[0])], moves
            else:
                continue
            if fmpz_mat(span + part).rank() == fmpz_mat(span).rank():
                v = into_chamber(gram, self._cone.ample, v)
                if tuple(v) not in seen:
                    seen.add(tuple(v))
                    yield v
        self._failures[kind] += not seen

    def _fixed_classes(self, g: Matrix, basis: Matrix, square: int) -> Iterator[Vector]:
        """Primitive ones, by their distance from a short fixed vector near the ample class."""
        gram = self._cone.gram
        block = restricted(gram, basis)
        mean = [sum(column) for column in zip(*orbit_words(self._cone.ample, {1: g}), strict=True)]
        (centre,), _ = projected_coordinates(gram, basis, [mean])
        control = positive_near(block, primitive_vector(centre))
        for shell in _shells(block, control, centre, square, _CANDIDATES):
            yield from sorted(product(shell, basis), key=self._cone.degree)


def _shells(
    gram: Matrix, control: Vector, guide: Vector, square: int, most: int
) -> Iterator[Matrix]:
    """Some primitive vectors of each low degree, modulo the reflections that fix the control."""
    corner = simple_roots(root_system(gram, orthogonal_roots(gram, control), guide))
    slices = DominantSlices(gram, identity(len(gram)), control, corner)
    step = gcd(*times(control, gram))
    first = max(1, isqrt(square * pairing(gram, control, control)) // step)
    for multiple in range(first, first + _SHELLS):
        yield [v for v in slices.vectors(multiple * step, square, [], most) if gcd(*v) == 1]


def double_planes_near(cone: NefCone, point: Vector, most: int) -> Iterator[tuple[Matrix, Meaning]]:
    """The involutions of some classes of square 2 that are nearest to a point of the nef cone."""
    for v in next(filter(None, _shells(cone.gram, point, cone.ample, 2, most)), []):
        if not base_pencil(cone, h := into_chamber(cone.gram, cone.ample, v)):
            yield hyperelliptic_involution(cone, h), _double_plane(cone, h)


def _double_plane(cone: NefCone, h: Vector) -> Meaning:
    return Meaning(DOUBLE_PLANE, type_of(cone.contracted(h)), polarization=h)
