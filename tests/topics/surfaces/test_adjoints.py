import pytest

import k3cat
from k3cat.computations.surfaces.adjoints import Adjoints
from k3cat.loaders.surface_input import read_surface
from tests.topics.surfaces.tools import moved, toric_adjoints, toric_surface

SLOW = pytest.mark.slow

# (p_g, p_a, P_2) by theory.
KNOWN = {
    "x^3 + y^3 + z^3": (0, -1, 0),  # a cone over a curve of genus g has p_a = -g
    "x^4 + y^4 + z^4": (0, -3, 0),
    "z^2 = x^5 + 1": (0, -2, 0),
    "x^2z^2 + y^2w^2 + x^2w^2 + 2y^2z^2 + xyzw": (0, -1, 0),  # an elliptic scroll
    "Kummer quartic": (1, 1, 1),
    "Fermat quintic": (4, 4, 10),  # K = H, and P_2 = chi + K^2
    "w^2(x^3 + y^3 + z^3) + x^5 + 2y^5 + 3z^5": (3, 3, 6),  # a triple point lowers K^2 by 3
    "Enriques sextic": (0, 0, 1),
    "z^2 = x^6 + y^6 + 1": (1, 1, 1),  # a double plane, with a singular line at infinity
    "z^2 = (x^3 - x)(y^3 + 1)": (1, 1, 1),  # the Kummer surface of a product
}


@pytest.mark.parametrize("seed", [None, pytest.param(1, marks=SLOW)])
@pytest.mark.parametrize("surface", KNOWN)
def test_genera_of_surfaces_that_are_not_rational(surface, seed):
    given = moved(surface, seed) if seed else surface
    found = k3cat.geometric_genus(given), k3cat.arithmetic_genus(given), k3cat.plurigenus(given, 2)
    assert found == KNOWN[surface]
    assert not k3cat.is_rational(given)


def test_higher_plurigenera():
    assert [k3cat.plurigenus("Enriques sextic", m) for m in (1, 2, 3, 4)] == [0, 1, 0, 1]
    assert k3cat.plurigenus("Fermat quintic", 3) == 5 + 3 * 5


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (1, 0), (0, 1), (2, 3)],
        [(0, 0), (2, 1), (1, 2), (1, 1)],
        [(0, 1), (1, 0), (3, 2), (1, 1)],
        [(0, 0), (1, 0), (0, 1), (3, 3)],
    ],
)
def test_toric_surfaces_against_lattice_points(points):
    adjoints = Adjoints(read_surface(toric_surface(points)).form)
    for n, m in ((1, 1), (2, 1), (3, 1), (2, 2), (3, 2), (2, 3)):
        assert adjoints.dimension(n, m) == toric_adjoints(points, n, m), (n, m)


@SLOW
def test_a_divisor_over_a_normal_crossing_of_the_branch_curve_counts():
    # For x^7 = y^4 z^2 w, stopping at normal crossings would give 11.
    points = [(4, 2), (5, 2), (4, 3), (0, 0)]
    adjoints = Adjoints(read_surface(toric_surface(points)).form)
    assert adjoints.dimension(3, 3) == toric_adjoints(points, 3, 3) == 10


def test_bases_are_in_the_variables_given():
    assert sorted(k3cat.adjoint_space("p^4 + q^4 = r^2", 1, 1)) == ["p", "q"]
    assert len(k3cat.adjoint_space("plane", 1, 0)) == 3


def test_a_space_past_the_limit_is_refused_at_once():
    with pytest.raises(k3cat.OverBudget, match="4000 forms"):
        k3cat.plurigenus("Fermat quintic", 100)
