import json
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import gcd

import pytest

import k3cat
from k3cat.computations.hyperbolic.mirrors import Mirrors, possible_norms
from k3cat.computations.hyperbolic.positive import positive_vector
from k3cat.computations.hyperbolic.slices import pairing, times
from k3cat.computations.hyperbolic.vinberg import Vinberg
from k3cat.computations.lattices.matrices import negated
from tests.helpers import construct, det, execute, gram_of, skewed
from tests.hyperbolic import ball, random_hyperbolic


def shape(chamber):
    """What does not depend on the basis, the control vector or the chamber."""
    products = gram_of(chamber.roots, chamber.gram)
    return sorted(map(sorted, products)), chamber.vertices, len(chamber.cusps)


@pytest.mark.parametrize(("name", "walls", "cusps"), [("II(1,9)", 10, 1), ("II(1,17)", 19, 2)])
def test_the_even_unimodular_lattices(catalog, cli, name, walls, cusps):
    status, out, _ = cli("vinberg", name, "--json")
    assert (status, json.loads(out)["complete"], len(json.loads(out)["roots"])) == (0, True, walls)
    chamber = catalog.vinberg(name)
    assert (len(chamber.cusps), Counter(m for *_, m in chamber.diagram)) == (cusps, {3: walls - 1})
    for cusp in chamber.cusps:
        from_cusp = catalog.vinberg(name, control=cusp)
        assert shape(from_cusp) == shape(chamber)
        assert cusp in from_cusp.cusps
    assert shape(catalog.vinberg(skewed(negated(chamber.gram), random.Random(0)))) == shape(chamber)
    assert catalog.vinberg(name) == chamber
    assert execute(catalog.path, "PRAGMA foreign_key_check") == []


def plain_walls(gram, control, direction, bound):
    """Vinberg's algorithm as he states it, on every vector of a ball."""
    roots = []
    for norm in possible_norms(gram):
        for r in ball(gram, control, int((-norm * bound) ** 0.5) + 1, norm):
            is_root = pairing(gram, r, r) == norm and all(2 * x % norm == 0 for x in times(r, gram))
            degrees = [pairing(gram, r, control), pairing(gram, r, direction)]
            if is_root and gcd(*r) == 1 and degrees > [0, 0]:
                roots.append(([Fraction(d * d, -norm) for d in degrees], r))
    walls = []
    for (height, _), r in sorted(roots):
        if height <= bound and all(pairing(gram, r, wall) >= 0 for wall in walls):
            walls.append(r)
    return walls


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_plain_algorithm(catalog, seed):
    rng = random.Random(seed)
    while abs(det(gram := random_hyperbolic(rng, 2 + seed % 3))) > 60:
        pass
    control, direction = positive_vector(gram), [rng.randrange(10**6) for _ in gram]
    bound = (8 if len(gram) < 4 else 1) * pairing(gram, control, control)
    settings = {"all_reflections": True, "control": control, "direction": direction}
    expected = sorted(plain_walls(gram, control, direction, bound))
    assert sorted(catalog.vinberg(gram, max_height=bound, **settings).roots) == expected
    further = catalog.vinberg(gram, max_roots=len(expected) + 12, **settings)
    assert all(pairing(gram, r, s) >= 0 for r, s in combinations(further.roots, 2))
    heights = [
        Fraction(pairing(gram, r, control) ** 2, -pairing(gram, r, r)) for r in further.roots
    ]
    assert sorted(r for r, h in zip(further.roots, heights, strict=True) if h <= bound) == expected


def check_reflective(records):
    for record in records:
        gram = negated(record["gram"])
        search = Vinberg(Mirrors(gram, possible_norms(gram)), positive_vector(gram))
        list(search.steps(300))
        assert (search.complete, len(search.walls)) == (True, record["n_simple_roots"])


def test_some_reflective_lattices(outside):
    check_reflective(outside("reflective.jsonl")[::12])


@pytest.mark.slow
def test_all_the_reflective_lattices(outside):
    check_reflective(outside("reflective.jsonl"))


def test_the_cases_of_oscar(catalog, outside):
    chambers, expected = [], []
    for case in outside("peers/oscar.json"):
        if case["kind"] == "vinberg":
            given = case["input"]
            chamber = catalog.vinberg(
                given["gram"],
                all_reflections="root_lengths" not in given,
                norms=given.get("root_lengths"),
                control=given.get("v0"),
                direction=given.get("direction"),
                max_height=given["bound"],
            )
            assert chamber.complete
            chambers.append(chamber)
            expected.append(case["expected"])
    assert [len(c.roots) for c in chambers[:3]] == [e["roots"] for e in expected[:3]]
    assert list(map(abs, chambers[0].roots[-1])) == expected[0]["last_root_abs"]
    assert len(chambers[1].cusps) == expected[1]["cusps"]
    apart = sum(m == "ultraparallel" for *_, m in chambers[2].diagram)
    assert 6 - apart == expected[2]["pairs_not_ultraparallel"]
    assert sorted(chambers[3].roots) == sorted(expected[3]["first_roots"])


def test_without_finite_volume_it_stops_and_says_so_and_resumes(catalog, cli):
    status, out, errors = cli("vinberg", "U+<-24>", "--max-roots", 10, "--json")
    first = json.loads(out)
    assert (status, first["complete"], first["finite_volume"]) == (3, False, None)
    assert (len(first["roots"]), "more than 10 simple roots" in errors) == (10, True)
    more = catalog.vinberg("U+<-24>", max_roots=40)
    assert (more.label, len(more.roots), more.complete) == (first["label"], 40, False)
    surface = catalog.k3_surface("U+<-24>", ample=[11, 12, 0])
    curves = [catalog.k3_class(surface, r) for r in more.roots]
    assert all(report.smooth_rational_curve for report in curves)
    assert cli("vinberg", "U+<-24>", "--all-reflections")[0] == 0


@pytest.mark.parametrize(
    ("lattice", "roots", "finite"),
    [("U", 1, False), ("[2,1;1,-2]", 2, True), ("U(4)+<-4>", 0, False), ("U(3)", 0, False)],
)
def test_small_chambers_are_complete_whatever_their_volume(catalog, lattice, roots, finite):
    chamber = catalog.vinberg(lattice)
    assert (chamber.complete, len(chamber.roots)) == (True, roots)
    assert chamber.finite_volume == finite


@pytest.mark.slow
def test_leech_roots_are_the_walls_that_the_algorithm_finds(catalog):
    leech = k3cat.leech_roots(4)
    assert (len(leech.roots), leech.gram) == (1 + 196560, construct("U+Leech(-1)"))
    some = leech.roots[::4000]
    assert {pairing(leech.gram, r, r) for r in some} == {-2}
    assert {pairing(leech.gram, r, leech.weyl_vector) for r in some} == {1}
    chamber = catalog.vinberg(leech.gram, control=leech.weyl_vector, max_roots=30)
    assert not chamber.complete
    assert {pairing(leech.gram, r, leech.weyl_vector) for r in chamber.roots} == {1}


def test_the_leech_roots_around_a_deep_hole_form_24_affine_a1(cli):
    leech = construct("Leech")
    v = next(
        v
        for v in ([1, *[0] * i, 1, *[0] * (22 - i)] for i in range(23))
        if pairing(leech, v, v) == 8
    )
    centre = ",".join(f"{x}/2" for x in v)
    found = json.loads(cli("leech-roots", "--bound", 2, "--centre", centre, "--json")[1])
    products = gram_of(found["roots"], found["gram"])
    assert [sorted(row) for row in products] == [[-2, *[0] * 46, 2]] * 48


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("vinberg E8", "signature is (8, 0)"),
        ("vinberg U+U", "signature is (2, 2)"),
        ("vinberg U+A2*(-1)", "not integral"),
        ("vinberg U+<-2> --control 0,0,1", "positive cone"),
        ("vinberg U+<-2> --control 0,0,0", "positive cone"),
        ("vinberg U+<-2> --control 1,1", "rank is 3"),
        ("vinberg U+<-2> --control 1/2,1,0", "not in the lattice"),
        ("vinberg U+<-2> --norms 0", "nonzero integers"),
        ("vinberg U+<-2> --norms 2 --all-reflections", "not both"),
        ("vinberg U+<-2> --max-roots 0", "from 1 to"),
        ("vinberg U+<-2> --max-height -1", "negative"),
        ("leech-roots --bound 6", "millions"),
        ("leech-roots --bound 2 --centre 1,2", "24 coordinates"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, arguments, message):
    status, out, errors = cli(*arguments.split())
    assert (status, out, len(errors.splitlines())) == (2, "", 1)
    assert message in errors
    assert not (tmp_path / "catalog.db").exists()
