"""The results of Shimada's two papers, and of OSCAR's tests."""

from collections import Counter
from fractions import Fraction
from math import prod

import pytest
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from k3cat.computations.hyperbolic.chambers import Subgroup, shape_of, wall_orbits
from k3cat.computations.hyperbolic.separating import primitive_vector
from k3cat.computations.hyperbolic.tessellation import Embedding, Tessellation
from k3cat.computations.native import _kernels
from k3cat.topics.k3.examples import EXAMPLES
from tests.helpers import rows
from tests.topics.k3.checks import check_generators, elliptic, hodge_isometries, table, value

# For each chamber, the walls a + b x + c y = 0; a star marks a (-2)-wall.
TABLE_9_1 = """
1,-2,0* 0,1,6 0,0,-1; 0,1,5 0,-1,-6 1,-1,6; 1,-2,0* -1,1,-6 0,1,5; 0,-1,-5 1,-1,6 0,1,4;
1,-1,5 0,1,4 -1,1,-6 0,-1,-5; 0,-1,-4 1,-1,6 0,1,3; 1,-2,0* -1,1,-5 0,1,4;
1,-1,5 0,1,3 -1,1,-6 0,-1,-4; 0,-1,-3 1,-1,6 0,2,5; 0,-1,-4 -1,1,-5 1,0,8;
0,-1,-3 1,1,11 -1,1,-6; 0,-2,-5 1,1,11 0,1,2; 1,-1,4 1,1,11 -1,0,-8; 1,0,8 -1,-1,-11 0,2,5;
0,1,2 -1,-1,-11 1,-1,6; 1,-1,4 -1,-1,-11 0,1,3; 1,-2,0* 1,1,11 -1,1,-4; 0,-2,-5 -1,1,-6 1,0,8;
1,-1,5 0,2,5 -1,0,-8; -1,1,-4 -1,-1,-11 2,-1,11; 0,-1,-3 -1,1,-5 1,1,10; 0,-2,-5 -1,0,-8 1,1,10;
1,-2,0* -2,1,-11 1,0,7; -1,-1,-10 2,1,17 0,2,5; 1,-1,5 2,3,22* -1,-1,-10; 1,-2,0* 2,1,17 -1,0,-7;
0,-2,-5 2,3,22* -1,1,-5"""

MATRICES = {
    11: [[[1, 0, 0], [11, 1, -1], [22, 0, -1]], [[20, 9, -3], [7, 2, -1], [154, 66, -23]]],
    12: [
        [[1, 0, 0], [12, 1, -1], [24, 0, -1]],
        [[37, 12, -5], [36, 13, -5], [360, 120, -49]],
        [[97, 48, -14], [0, 1, 0], [672, 336, -97]],
    ],
}

# The root type of the complement, the order of C_X and that of its kernel.
TABLE_10_1 = {
    "2,1,2": ("E6", 6, 3),
    "2,0,2": ("D6", 4, 2),
    "2,1,4": ("A6", 2, 1),
    "2,0,4": ("D5+A1", 2, 1),
    "2,0,6": ("A5+A1", 2, 1),
    "4,2,4": ("D4+A2", 6, 1),
    "2,1,8": ("A4+A2", 2, 1),
    "4,0,4": ("2A3", 4, 1),
}
TABLE_10_2 = {
    "2,0,4": (
        48,
        "61/2",
        "6 -2 1*,12 -2 1*,8 -2 1*,3 -3/2 3/2,6 -1 5,4 -1 5,24 -3/4 6,8 -3/4 6,2 -1/2 11/2*,"
        "8 -1/4 13/2",
    ),
    "2,0,6": (
        144,
        "18",
        "12 -2 1*,18 -2 1*,4 -3/2 3/2,24 -7/6 7/2,6 -2/3 4,24 -2/3 5,36 -2/3 5,12 -1/2 11/2*,"
        "36 -1/2 11/2*,24 -1/6 11/2",
    ),
    "2,1,8": (
        720,
        "12",
        "36 -2 1*,12 -4/3 2,40 -6/5 3,90 -4/5 4,30 -8/15 4,30 -8/15 4,120 -2/15 5,120 -2/15 5",
    ),
}


def member_run(catalog, collection, position, **settings):
    member = EXAMPLES[collection].members[position]
    return catalog.k3_automorphisms(catalog.k3_surface(**member.surface), **member.run, **settings)


def star(wall):
    return "*" * wall["is_minus_two"]


def test_example_9_1_has_the_walls_of_table_9_1(catalog):
    run = member_run(catalog, "k3-elliptic-rank3", 9)
    chambers = [set() for _ in range(run.chambers)]
    for wall in table(catalog, "k3_wall_orbits", run):
        chambers[wall["chamber"] - 1].add(",".join(map(str, wall["dual_vector"])) + star(wall))
    published = [sorted(walls.split()) for walls in TABLE_9_1.split(";")]
    assert sorted(map(sorted, chambers)) == sorted(published)
    assert (run.chambers, run.covolume_over_pi, run.complete) == (27, 1, True)


def test_example_1_1(catalog):
    run = member_run(catalog, "k3-elliptic-rank3", 10)
    assert (run.chambers, run.covolume_over_pi) == (46, 2)
    assert (run.curve_orbits, run.curve_orbits_exact, run.is_finite) == (1, True, False)


@pytest.mark.parametrize(("k", "rank"), [(11, 10), (11, 18), (12, 18), (12, 26), (12, None)])
def test_any_embedding_gives_the_published_group(catalog, k, rank):
    surface = catalog.k3_surface(elliptic(k), ample=[3, 1, 0])
    run = catalog.k3_automorphisms(surface, unimodular_rank=rank)
    assert (run.covolume_over_pi, run.curve_orbits) == (k - 10, 1)
    for g in [[[1, 0, 0], [0, 1, 0], [0, 0, -1]], *MATRICES[k]]:
        assert value(catalog.k3_word(run, g).word, run.generators) == g
    check_generators(run)


def test_the_elliptic_collection_has_the_areas_of_modular_curves(catalog):
    """The group with its reflections holds Gamma_0(k), with index 4."""
    assert catalog.fill("k3-elliptic-rank3").cells["computed"] == 14
    query = """SELECT covolume_over_pi FROM k3_collection_members JOIN k3_runs ON run = label
               ORDER BY position"""
    indices = [k * prod(1 + Fraction(1, int(p)) for p, _ in fmpz(k).factor()) for k in range(2, 16)]
    assert [row["covolume_over_pi"] for row in catalog.sql(query)] == [str(i / 12) for i in indices]


@pytest.mark.parametrize(
    "form",
    [
        pytest.param(form, marks=[] if form in (*TABLE_10_2, "2,1,2") else pytest.mark.slow)
        for form in TABLE_10_1
    ],
)
def test_the_singular_surfaces_with_one_chamber(catalog, form):
    surface = catalog.k3_surface(transcendental=form)
    run = catalog.k3_automorphisms(surface)
    assert (run.complement_root_type, run.period_order, run.kernel_order) == TABLE_10_1[form]
    assert (run.chambers, run.complete, run.is_finite) == (1, True, False)
    check_generators(run, hodge_isometries(run.gram, surface.transcendental))
    if form in TABLE_10_2:
        order, square, orbits = TABLE_10_2[form]
        (chamber,) = table(catalog, "k3_chambers", run)
        assert (chamber["stabiliser_order"], chamber["weyl_norm"]) == (order, square)
        walls = table(catalog, "k3_wall_orbits", run)
        found = [f"{w['size']} {w['norm']} {w['degree']}{star(w)}" for w in walls]
        assert sorted(found) == sorted(orbits.split(","))
        assert 1 <= run.curve_orbits <= orbits.count("*")


@pytest.mark.slow
def test_the_1098_chambers_of_discriminant_11(catalog):
    run = member_run(catalog, "k3-singular", 8)
    assert (run.complete, run.chambers, run.period_order) == (True, 1098, 2)
    assert len(run.generators) <= 767
    assert run.curve_orbits <= 347
    check_generators(run, nef=10)


def test_the_six_cusp_sextic(catalog):
    run = member_run(catalog, "k3-six-cusp-sextic", 0)
    assert (run.chambers, run.complement_root_type, run.curve_orbits) == (7, "6A2+A1", 1)
    chambers = table(catalog, "k3_chambers", run)
    assert {(c["walls"], c["stabiliser_order"]) for c in chambers} == {(110, 2)}
    # The paper's orbits are under a larger group. Here: n, a, h, and the class beyond the wall.
    data = [Counter() for _ in chambers]
    for wall in table(catalog, "k3_wall_orbits", run):
        beyond = {None: "curve", 1: "first", wall["chamber"]: "same"}.get(
            wall["neighbour"], "other"
        )
        key = wall["norm"], wall["degree"], wall["dual_vector"][0], beyond
        data[wall["chamber"] - 1][key] += wall["size"]
    table_6_2 = {
        ("-2", "1", 2, "curve"): 2,
        ("-2", "1", 0, "curve"): 12,
        ("-3/2", "3/2", 1, "other"): 6,
        ("-2/3", "3", 2, "same"): 90,
    }
    table_6_3 = {
        ("-3/2", "3/2", -1, "first"): 1,
        ("-2", "1", 2, "curve"): 2 + 5,
        ("-2", "1", 0, "curve"): 10,
        ("-3/2", "3/2", 1, "same"): 2,
        ("-1/6", "7/2", 3, "other"): 30,
        ("-2/3", "3", 2, "other"): 60,
    }
    assert data == [table_6_2] + [table_6_3] * 6
    check_generators(run)


@pytest.mark.slow
def test_characteristic_3(catalog):
    """Kondo and Shimada: the group of the Fermat quartic is PGU(4, 3), and it has 112 lines."""
    run = member_run(catalog, "k3-supersingular-3", 0)
    (chamber,) = table(catalog, "k3_chambers", run)
    assert (chamber["stabiliser_order"], chamber["weyl_norm"]) == (13_063_680, "4")
    walls = table(catalog, "k3_wall_orbits", run)
    assert [f"{w['size']}{star(w)}" for w in walls] == ["112*", "648", "5184"]
    assert (run.complete, run.curve_orbits, run.period_order) == (True, 1, 4)
    check_generators(run)
    # A rotation of the discriminant group has a determinant that 9 tells from that of a reflection.
    dual = fmpq_mat(fmpz_mat(run.gram)).inv()
    basis = [row for row in rows((3 * dual).numer_denom()[0]) if any(x % 3 for x in row)]
    u, v = next((u, v) for u in basis for v in basis if any(x % 3 for x in wedge(u, v)))
    for g in run.generators:
        images = rows(fmpz_mat([u, v]) * fmpz_mat(g))
        assert not any((x - y) % 3 for x, y in zip(wedge(u, v), wedge(*images), strict=True))


def wedge(u, v):
    return [u[i] * v[j] - u[j] * v[i] for i in range(len(u)) for j in range(i)]


def oscar(outside, kind):
    cases = outside("peers/oscar.json")
    return [(case["input"], case["expected"]) for case in cases if case["kind"] == kind]


def test_the_groups_in_the_tests_of_oscar(catalog, outside):
    for given, expected in oscar(outside, "borcherds"):
        # With compute_OR it takes the isometries that extend to L. That is all of them here.
        group = "all" if given["compute_OR"] else "period"
        rank = given["unimodular_rank"]
        run = catalog.k3_automorphisms(given["gram"], group=group, unimodular_rank=rank)
        found = {
            "group_order": run.order,
            "chambers": run.chambers,
            "generators": len(run.generators),
        }
        assert all(found[key] == expected[key] for key in found.keys() & expected), found
        # Its count is of (-2)-walls, so only a bound if the group is infinite.
        bound = expected["rational_curve_orbits"]
        assert run.curve_orbits == bound if run.is_finite else run.curve_orbits <= bound


def test_vinbergs_surface_as_oscar_has_it(catalog, outside):
    ((given, expected),) = oscar(outside, "k3_automorphism_group")
    run = catalog.k3_automorphisms(given["gram"])
    (chamber,) = table(catalog, "k3_chambers", run)
    assert chamber["walls"] == expected["walls"]
    assert (run.curve_orbits, run.period_order) == (expected["rational_curve_orbits"], 6)


def tessellation_of(given):
    def matrix(entries):
        fractions = [[Fraction(x) for x in row] for row in entries]
        return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in fractions])

    basis, form = matrix(given["L_basis"]), matrix(given["ambient_gram"])
    s, w = matrix(given["S_basis"]), matrix([given["weyl_vector_ambient"]])
    gram, ambient, embedding, first = (
        rows(m.numer_denom()[0])
        for m in (
            s * form * s.transpose(),
            basis * form * basis.transpose(),
            s * basis.inv(),
            w * basis.inv(),
        )
    )
    return Tessellation(gram, [Embedding(ambient, embedding)], first)


def test_the_chambers_in_the_tests_of_oscar(outside):
    (given, expected), (_, redundant) = oscar(outside, "chamber_walls")
    tessellation = tessellation_of(given)
    chamber = tessellation.first
    assert tessellation.is_nondegenerate(chamber)
    trivial = Subgroup([[]], [], lambda g: fmpz_mat(g).is_one())
    orbits = wall_orbits(tessellation, shape_of(tessellation, trivial, chamber), chamber)
    assert sorted(o.normal for o in orbits) == sorted(expected["walls_in_S_basis"])

    vectors = list(map(primitive_vector, [*redundant["walls_in_S_basis"], redundant["not_a_wall"]]))
    assert _kernels.are_extreme(vectors, list(range(5))) == [True] * 4 + [False]

    ((given, _),) = oscar(outside, "weyl_vector_degeneracy")
    tessellation = tessellation_of(given)
    assert not tessellation.is_nondegenerate(tessellation.first)


@pytest.mark.slow
def test_the_classical_embeddings_are_found_from_the_lattice_alone(catalog):
    """The second is Kondo's: a Jacobian Kummer surface, whose chamber has 316 walls."""
    (sextic,) = EXAMPLES["k3-six-cusp-sextic"].members
    assert catalog.k3_automorphisms(sextic.surface["ns"]).chambers == 7
    run = catalog.k3_automorphisms("U+2D4(-1)+D7(-1)")
    (chamber,) = table(catalog, "k3_chambers", run)
    assert (chamber["walls"], chamber["stabiliser_order"]) == (316, 32)
