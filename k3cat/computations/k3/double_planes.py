"""Nef classes of square 2 (Shimada, Computational tools in the study of K3 surfaces, 5.7)."""

from dataclasses import dataclass

from k3cat.computations.hyperbolic.separating import simple_roots
from k3cat.computations.hyperbolic.slices import Vector, combination, times
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.lattices.matrices import Matrix, identity
from k3cat.computations.lattices.roots import type_of
from k3cat.computations.native import _kernels


@dataclass(frozen=True, kw_only=True)
class DoublePlane:
    """What a nef class of square 2 defines.

    If it is `base_point_free`, a double plane: `root_type` gives the singularities of the branch
    sextic, `curves` those contracted to them, and `involution` the deck transformation. If not, it
    is twice the `fibre` plus the `section` of a Jacobian fibration, and `root_type` and `curves`
    are the components of fibres that miss the section.
    """

    surface: str
    polarization: list[int]
    base_point_free: bool
    root_type: str
    curves: list[list[int]]
    involution: list[list[int]] | None
    fibre: list[int] | None
    section: list[int] | None


def base_pencil(cone: NefCone, h: Vector) -> tuple[Vector, Vector] | None:
    """(f, z) if a big and nef h is k f + z for a fibre and a section: if it has a base point."""
    isotropic = _kernels.Slices(cone.gram, [times(h, cone.gram)]).vectors([1], 0, 0)
    if not isotropic:
        return None
    f = min(isotropic, key=cone.degree)
    return f, combination(1, h, -1 - cone.square(h) // 2, f)


def hyperelliptic_involution(cone: NefCone, h: Vector) -> Matrix:
    """The isometry that keeps h and the nef cone, and is -1 off the contracted curves.

    It is the deck transformation, or the inversion of the fibration if h has a base point.
    """
    units = identity(len(h))
    flip = [combination(x, h, -1, e) for x, e in zip(times(h, cone.gram), units, strict=True)]
    return cone.corrected_by_reflections(flip, simple_roots(cone.contracted(h)))


def double_plane(surface: str, cone: NefCone, h: Vector) -> DoublePlane:
    """For a nef class of square 2, on the surface with that label."""
    pencil = base_pencil(cone, h)
    system = cone.contracted(*(pencil or [h]))
    return DoublePlane(
        surface=surface,
        polarization=h,
        base_point_free=not pencil,
        root_type=type_of(system),
        curves=simple_roots(system),
        involution=None if pencil else hyperelliptic_involution(cone, h),
        fibre=pencil[0] if pencil else None,
        section=pencil[1] if pencil else None,
    )
