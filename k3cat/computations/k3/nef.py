"""The nef cone of a K3 surface (Shimada, Computational tools in the study of K3 surfaces, 5)."""

from dataclasses import dataclass
from math import gcd

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.positive import ample_class, beside_cusp
from k3cat.computations.hyperbolic.separating import (
    first_separating_root,
    orthogonal_roots,
    primitive_vector,
    reflected,
    root_system,
)
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.lattices.matrices import Matrix, product
from k3cat.computations.lattices.roots import RootComponent
from k3cat.digits import to_json, to_text
from k3cat.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """An answer that is true if it `holds`. A no has its `reason`, and often a `witness` class."""

    holds: bool
    reason: str | None = None
    witness: list[int] | None = None

    def __bool__(self) -> bool:
        return self.holds


YES = Verdict(holds=True)


def no(reason: str, witness: Vector | None = None) -> Verdict:
    return Verdict(holds=False, reason=reason, witness=witness)


def require(verdict: Verdict, refusal: str) -> None:
    if not verdict:
        witness = f", {to_json(verdict.witness)}" if verdict.witness else ""
        raise InputError(f"{refusal}: {verdict.reason}{witness}")


@dataclass(frozen=True)
class NefCone:
    """The chamber of the (-2)-reflections of an even hyperbolic lattice that holds `ample`."""

    gram: Matrix
    ample: Vector

    def square(self, v: Vector) -> int:
        return pairing(self.gram, v, v)

    def degree(self, v: Vector) -> int:
        return pairing(self.gram, self.ample, v)

    def has_square(self, v: Vector, square: int) -> Verdict:
        found = self.square(v)
        return YES if found == square else no(f"its square is {to_text(found)}, not {square}")

    def in_positive_cone(self, v: Vector) -> Verdict:
        """The closed cone is meant."""
        if self.square(v) < 0:
            return no(f"its square is {to_text(self.square(v))}, which is negative")
        if self.degree(v) < 0:
            return no("it lies in the wrong cone: it is negative on the ample class", self.ample)
        return YES

    def is_nef(self, v: Vector) -> Verdict:
        if self.square(v) == -2 and self.degree(v) > 0:
            curve: Vector | None = self._component(v)
        elif not (verdict := self.in_positive_cone(v)) or not any(v):
            return verdict
        else:
            curve = first_separating_root(self.gram, self.ample, v)
        return no("it is negative on a smooth rational curve", curve) if curve else YES

    def is_big_and_nef(self, v: Vector) -> Verdict:
        return self.is_nef(v) and (YES if self.square(v) else no("its square is 0"))

    def is_ample(self, v: Vector) -> Verdict:
        if not (verdict := self.is_big_and_nef(v)):
            return verdict
        if system := self.contracted(v):
            return no("it is zero on a smooth rational curve", system[0].simple_roots[0])
        return YES

    def is_curve(self, r: Vector) -> Verdict:
        """Whether it is the class of a smooth rational curve."""
        if not (verdict := self.has_square(r, -2)):
            return verdict
        if self.degree(r) < 0:
            return no("it is not effective: it is negative on the ample class", self.ample)
        if (curve := self._component(r)) != r:
            return no("it is reducible: it is negative on a smooth rational curve", curve)
        return YES

    def _component(self, r: Vector) -> Vector:
        """A curve on which an effective root is negative: the first wall towards its mirror."""
        return (
            first_separating_root(self.gram, self.ample, reflected(self.gram, self.ample, r)) or r
        )

    def is_fibre(self, f: Vector) -> Verdict:
        """Whether it is the class of a fibre of an elliptic fibration."""
        if not any(f):
            return no("it is zero")
        if (verdict := self.has_square(f, 0) and self.is_nef(f)) and (d := gcd(*f)) > 1:
            return no(f"it is {to_text(d)} times a fibre", [x // d for x in f])
        return verdict

    def is_preserved_by(self, g: Matrix) -> Verdict:
        """For an isometry."""
        verdict = self.is_nef(times(self.ample, g))
        return verdict or no(f"of the image of the ample class, {verdict.reason}", verdict.witness)

    def contracted(self, *vectors: Vector) -> list[RootComponent]:
        """The curves orthogonal to independent vectors that span a big and nef class."""
        return root_system(self.gram, orthogonal_roots(self.gram, *vectors), self.ample)

    def corrected_by_reflections(self, g: Matrix, curves: Matrix) -> Matrix:
        """g followed by reflections in the curves, until it keeps the ample class on their side."""
        rows = [times(self.ample, g), *g]
        walls = list(zip(curves, product(curves, self.gram), strict=True))
        while crossed := next(((r, f) for r, f in walls if dot(rows[0], f) < 0), None):
            checkpoint()
            root, form = crossed
            rows = [combination(1, x, c, root) if (c := dot(x, form)) else x for x in rows]
        return rows[1:]


def ample_beside(cone: NefCone, v: Vector, section: Vector | None) -> Vector:
    """An ample class, of the cone if possible, for which v is nef and the section is a curve.

    Where no chamber would do, it is that of the cone, and the caller's own checks say why.
    """
    gram, square = cone.gram, cone.square(v)
    if section and (square or cone.square(section) != -2 or pairing(gram, v, section) != 1):
        section = None
    if square < 0 or (cone.is_nef(v) and (not section or cone.is_curve(section))):
        return cone.ample
    if section:
        v = combination(3, v, 1, section)
    elif not square:
        # No mirror that parts this point from the cusp crosses so far along the ray.
        start = beside_cusp(gram, v)
        v = combination(1, start, 2 * pairing(gram, start, v) + 1, v)
    return ample_class(gram, primitive_vector(v))
