"""The public names for rational surfaces."""

from k3cat.api.functions.surfaces import (
    adjoint_space as adjoint_space,
    arithmetic_genus as arithmetic_genus,
    conic_point as conic_point,
    del_pezzo_map as del_pezzo_map,
    geometric_genus as geometric_genus,
    invert_birational as invert_birational,
    is_rational as is_rational,
    parametrize as parametrize,
    parametrize_by_conics as parametrize_by_conics,
    parametrize_by_lines as parametrize_by_lines,
    plurigenus as plurigenus,
    quadric_map as quadric_map,
    rational_normal_curve_map as rational_normal_curve_map,
)
from k3cat.computations.surfaces.results import (
    Parametrization as Parametrization,
    RationalMap as RationalMap,
)
from k3cat.topics.surfaces.answers import Surface as Surface
