"""Jacobian fibrations: their reducible fibres, sections, translations and inversion."""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from k3cat.computations.hyperbolic.separating import reflected, simple_roots
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, pairing, times
from k3cat.computations.k3.double_planes import hyperelliptic_involution
from k3cat.computations.k3.mordell_weil import mordell_weil, near_origin, projected_coordinates
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.surface import digest
from k3cat.computations.lattices.matrices import (
    Matrix,
    Rational,
    annihilator,
    identity,
    negated,
    over,
    product,
    reduced,
    restricted,
    scaled_inverse,
    transposed,
)
from k3cat.computations.lattices.roots import RootComponent, root_type, type_of
from k3cat.computations.native import _kernels


@dataclass(frozen=True, kw_only=True)
class ReducibleFibre:
    """The `components` of a fibre with their `multiplicities`; the first meets the zero section.

    The lattice does not tell I2 from III, or I3 from IV, so `kodaira_type` names both.
    """

    root_type: str
    kodaira_type: str
    components: list[list[int]]
    multiplicities: list[int]


@dataclass(frozen=True, kw_only=True)
class Section:
    """A section, with its `height`, its `element_order` (None if infinite) and its translation."""

    curve: list[int]
    height: int | Fraction
    element_order: int | None
    translation: list[list[int]]


@dataclass(frozen=True, kw_only=True)
class Fibration:
    """A Jacobian fibration.

    `generators` of the Mordell-Weil group begin with one for each invariant in `torsion`; the rest
    have the Gram matrix `height_gram`. `sections` are those that were asked for.
    """

    label: str
    surface: str
    fibre: list[int]
    zero_section: list[int]
    root_type: str
    reducible_fibres: list[ReducibleFibre]
    mordell_weil_rank: int
    torsion: list[int]
    height_gram: list[list[int | Fraction]]
    generators: list[Section]
    inversion: list[list[int]]
    sections: list[Section]


def fibre_index(gram: Matrix, f: Vector) -> int:
    """The least degree of a class over the base; 1 if and only if there is a section."""
    return gcd(*times(f, gram))


def fibre_type(gram: Matrix, f: Vector) -> str:
    """The root type of the reducible fibres, whether or not there is a section."""
    quotient = _kernels.complete_basis([f, *annihilator([times(f, gram)])])[0][1:-1]
    return root_type(negated(restricted(gram, quotient))) if quotient else "0"


def kodaira_type(name: str) -> str:
    named = {"A1": "I2 or III", "A2": "I3 or IV", "E6": "IV*", "E7": "III*", "E8": "II*"}
    n = int(name[1:])
    return named.get(name) or (f"I{n + 1}" if name[0] == "A" else f"I{n - 4}*")


def split_plane(gram: Matrix, f: Vector) -> tuple[Vector, Matrix]:
    """For an isotropic f of index 1: a root z with (f, z) = 1, and a reduced basis of the frame."""
    form = times(f, gram)
    z = _kernels.complete_basis([form])[1][0]
    z = _as_root(gram, f, [dot(z, form) * x for x in z])
    return z, frame_basis(gram, f, z)


def frame_basis(gram: Matrix, f: Vector, z: Vector) -> Matrix:
    basis = annihilator(product([f, z], gram))
    return product(reduced(negated(restricted(gram, basis)))[0], basis) if basis else []


def _as_root(gram: Matrix, f: Vector, v: Vector) -> Vector:
    return combination(1, v, -1 - pairing(gram, v, v) // 2, f)


def lowest_section(cone: NefCone, f: Vector) -> Vector:
    """Of the roots that meet the fibre once, one of least degree. It is irreducible."""
    gram = cone.gram
    z, basis = split_plane(gram, f)
    if not basis:
        return z
    # The degree of z + w grows with the distance of w from the projection of a / (a, f).
    frame = negated(restricted(gram, basis))
    inverse, d = scaled_inverse(frame)
    shift = times(times(times(cone.ample, gram), transposed(basis)), inverse)
    nearest = _kernels.coset_vectors(frame, shift, d * cone.degree(f), None, True)
    return min(_as_root(gram, f, combination(1, z, 1, times(w, basis))) for _, w in nearest)


class JacobianFibration:
    """For a nef primitive isotropic f, and a smooth rational curve z with (f, z) = 1."""

    def __init__(self, cone: NefCone, f: Vector, z: Vector) -> None:
        self.cone, self.f, self.z = cone, f, z
        self.system = cone.contracted(f, z)
        self._simple = simple_roots(self.system)
        self._fibres = [self._fibre(component) for component in self.system]

    def _fibre(self, component: RootComponent) -> ReducibleFibre:
        gram, simple = self.cone.gram, component.simple_roots
        highest = simple[0]
        while lower := next((r for r in simple if pairing(gram, highest, r) > 0), None):
            highest = reflected(gram, highest, lower)
        (multiplicities,), d = projected_coordinates(gram, simple, [highest])
        return ReducibleFibre(
            root_type=component.type,
            kodaira_type=kodaira_type(component.type),
            components=[combination(1, self.f, -1, highest), *simple],
            multiplicities=[1, *(m // d for m in multiplicities)],
        )

    def _in_frame(self, v: Vector) -> Vector:
        gram, f, z = self.cone.gram, self.f, self.z
        v = combination(1, v, -pairing(gram, v, f), z)
        return combination(1, v, -pairing(gram, v, z), f)

    def translation(self, v: Vector) -> Matrix:
        """By the section that a class is congruent to, modulo the zero section and all fibres.

        It is Eichler's transvection, followed by reflections in components of fibres.
        """
        gram, f = self.cone.gram, self.f
        w = near_origin(gram, self._simple, self._in_frame(v))
        half = pairing(gram, w, w) // 2
        transvection = [
            combination(1, combination(1, e, a, w), -b - a * half, f)
            for e, a, b in zip(identity(len(f)), times(f, gram), times(w, gram), strict=True)
        ]
        components = [r for fibre in self._fibres for r in fibre.components]
        return self.cone.corrected_by_reflections(transvection, components)

    def section(self, v: Vector) -> Section:
        gram, w = self.cone.gram, self._in_frame(v)
        height: Rational = -pairing(gram, w, w)
        order = 1
        if self._simple:
            (coordinates,), d = projected_coordinates(gram, self._simple, [w])
            height = over(
                pairing(gram, w, w) * -d + pairing(gram, times(coordinates, self._simple), w), d
            )
            order = d // gcd(d, *coordinates)
        matrix = self.translation(v)
        return Section(
            curve=times(self.z, matrix),
            height=height,
            element_order=None if height else order,
            translation=matrix,
        )

    def inversion(self) -> Matrix:
        return hyperelliptic_involution(self.cone, combination(2, self.f, 1, self.z))

    def describe(self, surface: str, sections: Matrix) -> Fibration:
        gram = self.cone.gram
        basis = frame_basis(gram, self.f, self.z)
        frame = negated(restricted(gram, basis)) if basis else []
        simple: Matrix = []
        if self._simple:
            coordinates, d = projected_coordinates(gram, basis, self._simple)
            simple = [[x // d for x in row] for row in coordinates]
        group = mordell_weil(frame, simple)
        generators = group.torsion_generators + group.free_generators
        return Fibration(
            label=f"fib-{digest([surface, self.f, self.z])}",
            surface=surface,
            fibre=self.f,
            zero_section=self.z,
            root_type=type_of(self.system),
            reducible_fibres=self._fibres,
            mordell_weil_rank=len(group.free_generators),
            torsion=group.torsion,
            height_gram=group.height_gram,
            generators=[self.section(times(w, basis)) for w in generators],
            inversion=self.inversion(),
            sections=[self.section(curve) for curve in sections],
        )
