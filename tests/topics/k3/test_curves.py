"""Classes, curves, nef classes and double planes."""

import json
import random
from collections import Counter
from math import gcd, isqrt

import pytest

from k3cat import InputError, Intersections
from k3cat.computations.hyperbolic.slices import pairing, times
from k3cat.computations.k3 import curves as curves_module
from k3cat.computations.lattices.matrices import identity, negated, product
from tests import sextic
from tests.helpers import execute, gram_of
from tests.hyperbolic import ball, random_hyperbolic

EXAMPLE = [[0, 1, 0], [1, -2, 0], [0, 0, -24]]
ON_EXAMPLE = ["--ns", json.dumps(EXAMPLE), "--ample", "30,10,-1"]


@pytest.fixture
def surface(catalog):
    return catalog.k3_surface(sextic.GRAM, ample=sextic.AMPLE)


def plain_curves(gram, ample, degree):
    """Section 7 of Shimada's notes, on every root of a ball."""
    roots = [r for r in ball(gram, ample, degree, -2) if pairing(gram, r, r) == -2]
    found = []
    for d, r in sorted((pairing(gram, ample, r), r) for r in roots):
        if 0 < d <= degree and all(pairing(gram, r, c) >= 0 for c in found):
            found.append(r)
    return found


@pytest.mark.parametrize("seed", range(12))
def test_every_answer_agrees_with_a_plain_search(catalog, seed):
    rng = random.Random(seed)
    surface = catalog.k3_surface(gram := random_hyperbolic(rng, 2 + seed % 3))
    a = surface.ample
    degree = 3 * isqrt(pairing(gram, a, a)) + 3
    curves = plain_curves(gram, a, degree)
    assert catalog.k3_curves(surface, degree).curves == curves
    near = [v for v in ball(gram, a, degree, -2) if 0 < pairing(gram, a, v) <= degree]
    nef = [v for v in near if min(pairing(gram, v, c) for c in [v, *curves]) >= 0]
    for square in (0, 2, 4):
        expected = [v for v in nef if pairing(gram, v, v) == square and (square or gcd(*v) == 1)]
        listed = catalog.k3_nef_classes(surface, square, degree, symmetries="none").orbits
        assert sorted(o.representative for o in listed) == sorted(expected)
        orbits = catalog.k3_nef_classes(surface, square, degree).orbits
        assert sum(o.size for o in orbits) == len(expected)
    near = [v for v in near if pairing(gram, v, v) >= -2]
    for v in rng.sample(near, min(len(near), 10)) + curves[:3]:
        report = catalog.k3_class(surface, v)
        assert bool(report.nef) == (v in nef)
        assert catalog.k3_is_nef(surface, v) == report.nef
        assert bool(report.smooth_rational_curve) == (v in curves)
        if not report.nef:
            assert report.nef.witness in curves
            assert pairing(gram, v, report.nef.witness) < 0
        elif report.square and not report.ample:
            assert pairing(gram, v, report.ample.witness) == 0
            assert catalog.k3_class(surface, report.ample.witness).smooth_rational_curve


def test_the_ample_class_of_example_5_2(catalog, cli, tmp_path):
    given = Intersections([8] + [1] * 12, sextic.TESTERS)
    assert catalog.k3_surface(sextic.GRAM, ample=given).ample == sextic.AMPLE
    (tmp_path / "testers.json").write_text(json.dumps(sextic.TESTERS))
    surface = ["--ns", json.dumps(sextic.GRAM), "--ample", "meets:8" + ",1" * 12 + ":testers.json"]
    status, out, _ = cli("k3", "class", *surface, "--vector", json.dumps(sextic.H), "--json")
    report = json.loads(out)
    assert (status, report["nef"]["holds"], report["ample"]["holds"]) == (0, True, False)
    assert report["root_type"] == "6A2"
    assert sorted(report["contracted"]) == sorted(sextic.PLUS + sextic.MINUS)


def test_the_curves_of_the_sextic_resume_and_are_rows(catalog, surface):
    low = catalog.k3_curves(surface, 2, sextic.H)
    lines = [r for r in low.curves[12:] if r not in (sextic.GAMMA, sextic.OTHER_GAMMA)]
    assert len(lines) == 15
    found = catalog.k3_curves(surface, 10, sextic.H)
    assert found.counts == {d: sextic.CURVES_BY_DEGREE.get(d, 0) for d in range(11)}
    assert catalog.k3_curves(surface, 2, sextic.H) == low
    rows = execute(catalog.path, "SELECT degree, count(*) FROM k3_curves GROUP BY degree")
    assert dict(rows) == {d: n for d, n in found.counts.items() if n}
    assert execute(catalog.path, "PRAGMA foreign_key_check") == []


@pytest.mark.slow
def test_example_7_1(catalog, surface):
    counts = catalog.k3_curves(surface, 14, sextic.H).counts
    assert counts == {d: sextic.CURVES_BY_DEGREE.get(d, 0) for d in range(15)}


def test_table_5_1(catalog, surface):
    first = catalog.k3_nef_classes(surface, 2, 4, sextic.H)
    assert [(o.degree, o.size, o.base_point_free, o.root_type) for o in first.orbits] == [
        (2, 1, True, "6A2"),
        (4, 12, False, "5A2"),
        (4, 12, True, "A2+5A1"),
        (4, 20, True, "3A2+3A1"),
    ]
    table = catalog.k3_nef_classes(surface, 2, 12, sextic.H)
    assert (table.group_order, table.orbits[:4]) == (1440, first.orbits)
    assert Counter(o.degree for o in table.orbits) == sextic.ORBITS_BY_DEGREE
    with_base_point = [(o.size, o.root_type) for o in table.orbits if not o.base_point_free]
    assert with_base_point[-2:] == [(360, "A5+3A1"), (720, "A6")]
    assert catalog.k3_nef_classes(surface, 2, 12, sextic.H) == table


def test_table_5_1_in_full(catalog, surface, outside):
    rows = outside("../papers/tables.json")["six_cusp_sextic"]["nef_classes_of_square_2"]
    orbits = catalog.k3_nef_classes(surface, 2, 12, sextic.H).orbits
    found = [(o.degree, o.size, o.base_point_free, o.root_type) for o in orbits]
    assert sorted(found) == sorted(tuple(row.values()) for row in rows)


def test_the_only_symmetry_that_is_an_automorphism_is_the_deck_transformation(catalog, surface):
    plane = catalog.k3_double_plane(surface, sextic.H)
    assert product([*sextic.PLUS, sextic.GAMMA], plane.involution) == [
        *sextic.MINUS,
        sextic.OTHER_GAMMA,
    ]
    found = catalog.k3_nef_classes(surface, 2, 4, sextic.H, symmetries="automorphisms")
    assert (found.group_order, found.group_generators) == (2, [plane.involution])
    given = catalog.k3_nef_classes(surface, 2, 4, sextic.H, symmetries=[plane.involution])
    assert given.orbits == found.orbits
    assert sum(o.size for o in found.orbits) == 45
    symmetries = catalog.k3_nef_classes(surface, 2, 0, sextic.H).group_generators
    reports = [catalog.k3_isometry(surface, g) for g in symmetries]
    assert all(report.preserves_nef_cone for report in reports)
    assert [r.is_automorphism for r in reports] == [g == plane.involution for g in symmetries]
    assert all(r.period_witness for r in reports if not r.is_automorphism)


def test_the_involution_of_remark_1_6(catalog, surface):
    h = Intersections([14, 5, 4, 1, 0, 0, 5, 0, 5, 4, 0, 4, 0], sextic.TESTERS)
    plane = catalog.k3_double_plane(surface, h)
    assert (plane.base_point_free, plane.root_type) == (True, "D4+A5")
    report = catalog.k3_isometry(surface, plane.involution)
    assert (report.is_automorphism, report.element_order) == (True, 2)
    # The quotient is the plane, blown up 4 times for D4 and 3 times for A5.
    assert sum(row[i] for i, row in enumerate(plane.involution)) == 8 - 5


def test_each_class_of_square_2_is_a_double_plane_or_holds_a_fibration(catalog, surface):
    for orbit in catalog.k3_nef_classes(surface, 2, 6, sextic.H).orbits:
        h = orbit.representative
        plane = catalog.k3_double_plane(surface, h)
        if g := plane.involution:
            assert (times(h, g), product(g, g)) == (h, identity(13))
            assert sorted(product(plane.curves, g)) == sorted(plane.curves)
            assert catalog.k3_isometry(surface, g).is_automorphism
        else:
            assert sextic.total(plane.fibre, plane.fibre, plane.section) == h
            fibration = catalog.k3_fibration(surface, plane.fibre, plane.section)
            assert fibration.root_type == orbit.root_type


def test_an_isometry_that_moves_the_nef_cone_has_a_witness(catalog):
    surface = catalog.k3_surface(EXAMPLE, ample=[30, 10, -1])
    reflection = [[1, 1, 0], [0, -1, 0], [0, 0, 1]]
    report = catalog.k3_isometry(surface, reflection)
    assert (report.preserves_nef_cone.witness, bool(report.meets_period_condition)) == (
        [0, 1, 0],
        True,
    )
    assert (
        "wrong cone" in catalog.k3_isometry(surface, negated(identity(3))).preserves_nef_cone.reason
    )
    assert catalog.k3_separating_roots(surface, times(surface.ample, reflection)) == [[0, 1, 0]]
    assert catalog.k3_separating_roots(surface, "3,1,0", "30,20,-1") == [[0, -1, 0]]


@pytest.mark.parametrize("seed", range(8))
def test_a_class_can_be_made_nef(catalog, seed):
    rng = random.Random(seed)
    surface = catalog.k3_surface(gram := random_hyperbolic(rng, 4))
    vectors = [[rng.randint(-4, 4) for _ in gram] for _ in range(3000)]
    for wanted in (lambda n: n > 0, lambda n: n == 0):
        for v in [v for v in vectors if any(v) and wanted(gram_of([v], gram)[0][0])][:3]:
            assert catalog.k3_class(catalog.k3_make_nef(surface, v), v).nef


def test_picard_number_1(catalog):
    assert catalog.k3_curves([[2]], 5).curves == []
    assert catalog.k3_double_plane([[2]], [1]).involution == [[1]]
    assert [o.representative for o in catalog.k3_nef_classes([[2]], 8, 9).orbits] == [[2]]
    assert catalog.k3_class([[4]], [3]).ample
    assert catalog.k3_separating_roots([[4]], [3]) == []


def test_a_limit_keeps_the_degrees_that_are_done(cli, monkeypatch):
    command = ["k3", "curves", "--ns", json.dumps(sextic.GRAM), "--degree", 6, "--json"]
    command += ["--polarization", json.dumps(sextic.H)]
    with monkeypatch.context() as patch:
        patch.setattr(curves_module, "MAX_CLASSES", 100)
        status, out, errors = cli(*command)
    assert (status, json.loads(out)["complete"], json.loads(out)["degree"]) == (3, False, 5)
    assert "more than 100" in errors
    status, out, _ = cli(*command)
    assert (status, json.loads(out)["counts"]["6"], len(json.loads(out)["curves"])) == (0, 492, 521)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("class --vector 1,0", "has 2 coordinates, but the rank is 3"),
        ("class --vector 1/2,0,0", "not in the lattice"),
        ("class --vector meets:0,0,1", "only 24 times it is"),
        ("class --vector meets:1,2", "has 2 intersection numbers, not 3"),
        ("class --vector meets:1,2:[1,0,0;0,1,0]", "rank 3"),
        ("class --vector meets:1,0,0,5:[1,0,0;0,1,0;0,0,1;1,1,0]", "contradict"),
        ("class --vector 1,x,0", "cannot read"),
        ("curves --degree 3 --polarization -3,-1,0", "wrong cone"),
        ("curves --degree 3 --polarization 3,2,0", "negative on a smooth rational curve, [0,1,0]"),
        ("curves --degree 3 --polarization 1,0,0", "its square is 0"),
        ("curves --degree -1", "from 0 to"),
        ("nef --degree 3 --square 3", "even"),
        ("nef --degree 3 --square 2 --symmetries al", "did you mean 'all'"),
        ("nef --degree 3 --square 2 --generator [1,0,0;0,1,0;0,0,-1]", "fix the polarization"),
        ("separating-roots --vector -1,0,0", "wrong cone"),
        ("separating-roots --vector 0,0,0", "is zero"),
        ("separating-roots --vector 3,1,0 --start 1,0,0", "its square is 0"),
        ("isometry --matrix [1,0;0,1]", "2 by 2"),
        ("isometry --matrix [1,12,24;0,1,0;0,-1,-1]", "transpose"),
        ("double-plane --polarization 3,1,0", "its square is 4, not 2"),
        ("fibration --fibre 2,0,0", "2 times a fibre"),
        ("fibration --fibre 1,1,0", "negative on a smooth rational curve"),
        ("fibration --fibre 1,0,0 --zero-section 1,0,0", "meets the fibre 0 times"),
        ("fibration --fibre 1,0,0 --section 1,1,0", "its square is 0, not -2"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, arguments, message):
    status, out, errors = cli("k3", *arguments.split(), *ON_EXAMPLE)
    assert (status, out, len(errors.splitlines())) == (2, "", 1)
    assert message in errors
    assert not (tmp_path / "catalog.db").exists()


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("class --vector 1,1,0", "nef: no: it is negative on a smooth rational curve, [0,1,0]"),
        ("separating-roots --vector 1,1,0", "count: 1"),
        ("isometry --matrix [1,0,0;12,1,-1;24,0,-1]", "is_automorphism: yes"),
        ("curves --degree 12 --polarization 2,1,0 --list", "[12,1,-1]"),
        ("nef --square 0 --degree 1 --polarization 2,1,0", "1 orbit up to degree 1"),
        ("double-plane --polarization 2,1,0", "base_point_free: no"),
        ("fibration --fibre 1,0,0", "mordell_weil_rank: 1"),
    ],
)
def test_each_command_prints_text_and_json(cli, arguments, text):
    status, out, _ = cli("k3", *arguments.split(), *ON_EXAMPLE)
    assert status == 0
    assert text in out
    assert json.loads(cli("k3", *arguments.split(), *ON_EXAMPLE, "--json")[1])


def test_a_stored_surface_keeps_its_ample_class(catalog, cli):
    label = catalog.k3_surface(EXAMPLE).label
    asked = ["k3", "curves", "--polarization", "-3,-1,0", "--degree", 1]
    assert cli(*asked, "--ns", label)[0] == 2
    assert cli(*asked, "--ns", json.dumps(EXAMPLE))[0] == 0
    with pytest.raises(InputError, match="wrong cone"):
        catalog.k3_curves(label, 1, [-3, -1, 0])
