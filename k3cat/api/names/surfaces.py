"""The public names for rational surfaces."""

from k3cat.api.catalog.surfaces import Surface
from k3cat.api.functions.surfaces import (
    adjoint_space,
    arithmetic_genus,
    conic_point,
    del_pezzo_map,
    geometric_genus,
    invert_birational,
    is_rational,
    parametrize,
    parametrize_by_conics,
    parametrize_by_lines,
    plurigenus,
    quadric_map,
    rational_normal_curve_map,
)
from k3cat.computations.surfaces.results import Parametrization, RationalMap

__all__ = [
    "Parametrization",
    "RationalMap",
    "Surface",
    "adjoint_space",
    "arithmetic_genus",
    "conic_point",
    "del_pezzo_map",
    "geometric_genus",
    "invert_birational",
    "is_rational",
    "parametrize",
    "parametrize_by_conics",
    "parametrize_by_lines",
    "plurigenus",
    "quadric_map",
    "rational_normal_curve_map",
]
