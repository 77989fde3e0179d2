"""Checks that equations define a rational normal curve or a Del Pezzo surface."""

import random
from collections.abc import Sequence
from functools import reduce
from math import comb

from k3cat.computations.surfaces import invariants
from k3cat.computations.surfaces.adjoints import Adjoints
from k3cat.computations.surfaces.equations import check_absolutely_irreducible
from k3cat.computations.surfaces.fields import (
    RATIONALS,
    Polynomial,
    coefficients,
    degree,
    homogenized,
    monomials,
    primitive,
    variables,
)
from k3cat.computations.surfaces.lines import DoubleCover
from k3cat.computations.surfaces.matrices import matrix
from k3cat.computations.surfaces.models import Image, Variety
from k3cat.computations.surfaces.notation import is_homogeneous
from k3cat.computations.surfaces.solving import NotFinite
from k3cat.errors import InputError

_WEIGHTS = {(1, 1, 1, 1): 3, (1, 1, 1, 2): 4, (1, 1, 2, 3): 6}
_NOT_NORMAL = "the surface is not normal, so it is no Del Pezzo surface"


def _cut_out_by_quadrics(
    equations: Sequence[Polynomial], dimension: int, quadrics: int, what: str
) -> Variety:
    """The variety, if it spans its space and the equations span its `quadrics` quadrics."""
    count, place = equations[0].context().nvars() - 1, next(RATIONALS.places())
    refusal = InputError(
        f"the equations are not the {quadrics} quadrics of {what} in P^{count - 1}"
    )
    exponents = monomials([1] * count, 2)
    rows = [[g[(*e, 0)] for e in exponents] for g in map(place.reduce, equations)]
    if any(degree(f) != 2 or not is_homogeneous(f) for f in equations):
        raise refusal
    if matrix(rows, len(exponents), place.p).rank() != quadrics:
        raise refusal
    variety = Variety(
        RATIONALS, [1] * count, equations[:1] if quadrics == 1 else equations, dimension
    )
    try:
        if len(variety.basis(1)) < count or len(variety.basis(2)) != len(exponents) - quadrics:
            raise refusal
    except NotFinite:
        raise refusal from None
    return variety


def check_normal_curve(equations: Sequence[Polynomial]) -> Variety:
    n = equations[0].context().nvars() - 2
    if n < 2:
        raise InputError(
            "a rational normal curve with equations lies in x0, ..., xn with n at least 2"
        )
    curve = _cut_out_by_quadrics(equations, 1, comb(n, 2), "a rational normal curve")
    check_absolutely_irreducible(_projected_equation(curve, 3, n))
    return curve


def _projected_equation(variety: Variety, count: int, expected: int) -> Polynomial:
    """The equation, of the expected degree, of a projection to a hypersurface."""
    x, rng = variables(len(variety.weights)), random.Random(0)
    for size in (1, 1, 2, 3, 5):
        forms = [x[i] + sum(v * rng.randint(-size, size) for v in x[count:]) for i in range(count)]
        image = Image(variety, forms)
        if len(image.basis(expected)) == len(monomials(image.weights, expected)) - 1:
            return image.relations(expected)[0]
    raise InputError(f"the equations do not define a variety of degree {expected}")


def check_del_pezzo(equations: Sequence[Polynomial]) -> Variety:
    n = equations[0].context().nvars() - 2
    if not 3 <= n <= 9:
        raise InputError("a Del Pezzo surface lies in x0, ..., xn with n from 3 to 9")
    if n > 3:
        surface = _cut_out_by_quadrics(equations, 2, n * (n - 3) // 2, "a Del Pezzo surface")
        _check_adjunction(_projected_equation(surface, 4, n), n)
        return surface
    f, x = equations[0], variables(3)
    for weights, top in _WEIGHTS.items() if len(equations) == 1 else ():
        if degree(f, weights) == top and is_homogeneous(f, weights):
            # Each variable of a weight above 1 must come in a pure power.
            pure = {e for e in coefficients(f) if max(e) == sum(e)}
            if not all(any(e[i] for e in pure) for i in range(4) if weights[i] > 1):
                break
            charts = ([*x[:i], x[0] ** 0, *x[i:]] for i in range(2))
            (chart,) = homogenized([max((RATIONALS.compose(f, c) for c in charts), key=degree)])
            _check_adjunction(primitive([f if top == 3 else chart])[0], 3 if top == 3 else None)
            surface = Variety(RATIONALS, weights, [f])
            if top > 3 and not _is_reduced(DoubleCover(surface.over(RATIONALS.identity)).branch):
                raise InputError(_NOT_NORMAL)
            return surface
    raise InputError(
        "one equation of a Del Pezzo surface is a cubic, a quartic for the weights (1, 1, 1, 2) "
        "with x3^2, or a sextic for the weights (1, 1, 2, 3) with x2^3 and x3^2"
    )


def _is_reduced(curve: Polynomial) -> bool:
    return bool(reduce(lambda g, i: g.gcd(curve.derivative(i)), range(3), curve).is_constant())


def _check_adjunction(surface: Polynomial, n: int | None) -> None:
    """Of a birational model in P^3."""
    check_absolutely_irreducible(surface)
    adjoints = Adjoints(surface)
    if not invariants.rationality(adjoints)[0]:
        raise InputError("the surface is not rational, so it is no Del Pezzo surface")
    if n and invariants.sectional_genus(adjoints) != 1:
        raise InputError(_NOT_NORMAL)
