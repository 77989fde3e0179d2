"""The examples of J. Schicho, Rational parametrization of surfaces (1998), misprints corrected."""

import pytest
import sympy

import k3cat
from tests.topics.surfaces.tools import (
    EXAMPLE_3_4,
    EXAMPLE_4_1,
    EXAMPLE_5_1,
    EXAMPLE_5_2,
    check,
    degree_of,
    same_point,
    same_span,
    value,
)

SPHERE = "x^2 + y^2 + z^2 - w^2"
V_1_1 = ["z^2*w", "x*z*w", "x^2*w", "x*y*z + z^3", "x^2*y + x*z^2"]


def test_2_1_3_1_and_3_2_the_sphere():
    found = k3cat.invert_birational(SPHERE, ["x", "y", "w - z"])
    assert same_point(found.sympy(), ["2*s", "2*t", "s^2 + t^2 - 1", "s^2 + t^2 + 1"])
    projection = k3cat.quadric_map(SPHERE)
    assert projection.field is None
    check(SPHERE, k3cat.invert_birational(SPHERE, projection))


def test_3_3_a_pencil_of_lines():
    printed = k3cat.invert_birational(EXAMPLE_5_2, ["x y z^2 + z^4", "x w z^2", "z^3 w"])
    swapped = [f.subs({"s": "t", "t": "s"}, simultaneous=True) for f in printed.sympy()]
    assert same_point(swapped, ["-s^2*t^3", "t^3 + s^4*t + t", "-s*t^3", "s^5 + s"])
    found = k3cat.parametrize_by_lines(EXAMPLE_5_2, "x : z", V_1_1)
    check(EXAMPLE_5_2, found)
    x, _, z, _ = found.sympy()
    assert sympy.cancel(x / z) == sympy.Symbol("t")


def test_3_4_a_pencil_of_conics():
    printed = k3cat.invert_birational(
        EXAMPLE_3_4,
        [
            "-xyz + x^2z - 5x^2y - 34x^3",
            "-y^2w + xyw - xy^2 - 12x^2y",
            "-xyw + x^2w - x^2y - 12x^3",
        ],
    )
    assert same_point(
        printed.sympy(),
        [
            "t^2 + 7*t - s^2*t + s^2 - 8",
            "t^3 + 7*t^2 - s^2*t^2 + s^2*t - 8*t",
            "-5*t^2 + 2*s*t^2 - 74*t - 5*s^2*t + 40*s*t + 192*s - 34*s^2 - 272",
            "t^2 - 10*s*t + 20*t + s^2*t + 12*s^2 - 68*s + 96",
        ],
    )
    by_pencil = k3cat.parametrize_by_conics(EXAMPLE_3_4, ["y", "x"], ["x", "y", "z", "w"])
    for found in (by_pencil, k3cat.parametrize(EXAMPLE_3_4)):
        check(EXAMPLE_3_4, found)
        assert found.field is None
    assert degree_of(found) == 4


def test_3_5_a_point_on_a_conic():
    conic = "(t^2 + 8*t + 4)*x^2 + (t - 1)*y^2 + (-t^2 - 7*t + 8)*z^2"
    point = k3cat.conic_point(conic)
    assert point.field is None
    assert value(conic, **dict(zip("xyz", map(value, point.forms), strict=True))) == 0
    assert max(sympy.degree(f) for f in point.sympy()) == 1


def test_3_6_a_rational_normal_curve():
    quadrics = ["x0*x1 + x2*x3", "x1^2 + x2^2 - x1*x3 - x0*x2", "x0^2 - x3^2 + x1*x3 - x0*x2"]
    found = k3cat.rational_normal_curve_map(quadrics)
    assert found.field is None
    top, below = found.sympy()
    assert sympy.total_degree(top) == sympy.total_degree(below) == 1
    # A general fibre is one point.
    unknowns = [*sympy.symbols("x:4")]
    fibre = sympy.groebner([*map(sympy.sympify, quadrics), top - 17, below - 5], *unknowns)
    assert [sympy.total_degree(f) for f in fibre] == [1] * 4


def test_3_8_the_del_pezzo_surface_of_degree_2():
    found = k3cat.del_pezzo_map("x0^4 + x1^4 - x2^4 - x3^2")
    chart = [f.replace("x0", "(x w)").replace("x1", "(y w)") for f in found.forms]
    chart = [f.replace("x2", "(w^2)").replace("x3", "(z w^3)") for f in chart]
    surface = "x^4 + y^4 - w^4 - z^2 w^2"
    check(surface, k3cat.invert_birational(surface, k3cat.RationalMap(chart, "xyzw", found.field)))


def test_3_9_and_3_10_the_del_pezzo_surface_of_degree_1():
    found = k3cat.del_pezzo_map("x0^5 x1 + x2^3 + x3^2")
    assert found.field is None
    # Composed with the printed parametrization it is a Cremona map: a general fibre is one point.
    s, t, k = sympy.symbols("s t k")
    at = dict(zip(sympy.symbols("x:4"), (1, -(s**3) - t**2, s, t), strict=True))
    first, second, below = (sympy.expand(f.subs(at)) for f in found.sympy())
    fibre = sympy.groebner([first - 7 * below, second - 11 * below, k * below - 1], k, s, t)
    assert [sympy.total_degree(f) for f in fibre] == [1] * 3


def test_4_1_and_4_2_infinitely_near_double_lines():
    assert sorted(k3cat.adjoint_space(EXAMPLE_4_1, 1, 1)) == ["x", "y"]
    assert k3cat.arithmetic_genus(EXAMPLE_4_1) == -1
    assert k3cat.parametrize(EXAMPLE_4_1) is None


def test_the_quartic_of_section_2_is_not_rational():
    assert k3cat.geometric_genus("x^4 + y^4 + z^4 - w^4") == 1
    assert not k3cat.is_rational("x^4 + y^4 + z^4 - w^4")


def test_5_1():
    assert [len(k3cat.adjoint_space(EXAMPLE_5_1, 1, m)) for m in (3, 4)] == [1, 0]
    assert sorted(k3cat.adjoint_space(EXAMPLE_5_1, 1, 2)) == ["w^3", "z*w^2"]
    for n, m, form in ((2, 4, "y*w^5"), (3, 6, "x*w^8")):
        assert form in k3cat.adjoint_space(EXAMPLE_5_1, n, m)
    printed = k3cat.invert_birational(EXAMPLE_5_1, ["yzw", "xw^2", "z^3"])
    assert same_point(printed.sympy(), ["t", "-s^4 - s*t^2", "(s^3 + t^2)^2", "-(s^3 + t^2)^3"])
    found = k3cat.parametrize(EXAMPLE_5_1)
    check(EXAMPLE_5_1, found)
    assert (found.field, found.proper, degree_of(found)) == (None, True, 9)


def test_5_2():
    assert same_span(EXAMPLE_5_2, k3cat.adjoint_space(EXAMPLE_5_2, 1, 1), V_1_1)
    assert k3cat.adjoint_space(EXAMPLE_5_2, 1, 2) == []
    residual = [f"x*(x^4 + z^4)*w^2*{v}" for v in "xz"]
    assert same_span(EXAMPLE_5_2, k3cat.adjoint_space(EXAMPLE_5_2, 2, 3), residual)
    found = k3cat.parametrize(EXAMPLE_5_2)
    check(EXAMPLE_5_2, found)
    assert (found.field, found.proper, degree_of(found)) == (None, True, 5)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (k3cat.invert_birational, (SPHERE, "x, y, w"), "not birational"),
        (k3cat.invert_birational, (SPHERE, "x, y, x + y"), "not birational"),
        (k3cat.invert_birational, (SPHERE, "x, y"), "3 forms"),
        (k3cat.invert_birational, (SPHERE, "x, y, 1 - z"), "homogeneous"),
        (k3cat.invert_birational, (SPHERE, ["x^2", "y^2", SPHERE]), "vanishes"),
        (k3cat.invert_birational, (SPHERE, "x, y, q"), "one of the variables"),
        (k3cat.parametrize_by_lines, (SPHERE, "x, y", "x, y, z, w"), "not birational"),
        (k3cat.parametrize_by_lines, (SPHERE, "x, 2x", "x, y, z, w"), "constant"),
        (k3cat.parametrize_by_conics, ("x^3+y^3+z^3+w^3", "x, y", "x, y, z, w"), "not conics"),
        (k3cat.conic_point, ("t x^2 + y^2",), "degenerate"),
        (k3cat.conic_point, ("t x^3 + y^2",), "quadratic form"),
        (k3cat.quadric_map, ("x^3 + y^2 + z",), "degree 2"),
        (k3cat.rational_normal_curve_map, (["x0 x1 - x2 x3"],), "3 quadrics"),
        (k3cat.rational_normal_curve_map, (["x0^2 + x2^2"],), "reducible|quadrics"),
        (k3cat.del_pezzo_map, ("x0^4 + x1^4 + x2^4 + x3^4",), "a cubic"),
        (k3cat.del_pezzo_map, ("x0^4 + x1^4 - x3^2",), "not rational"),
        (k3cat.del_pezzo_map, ("x0^2 x3 - x1^2 x2",), "not normal"),
        (k3cat.del_pezzo_map, (["x0 x1", "x2 x4"],), "reducible"),
        (k3cat.adjoint_space, (SPHERE, -1, 0), "integer"),
        (k3cat.plurigenus, (SPHERE, 0), "integer"),
    ],
)
def test_input_outside_a_specification_is_refused(function, arguments, message):
    with pytest.raises(k3cat.InputError, match=message):
        function(*arguments)
