"""Jacobian fibrations and their frames."""

import json
import random
from fractions import Fraction
from math import prod

import pytest
from flint import fmpq_mat, fmpz_mat

from k3cat import InputError
from k3cat.computations.hyperbolic.slices import pairing, times
from k3cat.computations.lattices.matrices import cleared, identity, negated, product
from tests import sextic
from tests.helpers import (
    construct,
    det,
    direct_sum,
    execute,
    gram_of,
    random_lattice,
    scaled,
    skewed,
)

PLANE = [[0, 1], [1, -2]]
# Root type, Mordell-Weil rank and torsion for the singular surface of discriminant 3.
SIX = {
    ("2E8+A2", 0, ()),
    ("E7+D10", 1, (2,)),
    ("D16+A2", 0, (2,)),
    ("A17", 1, (3,)),
    ("D7+A11", 0, (4,)),
    ("3E6", 0, (3,)),
}


def kind(x):
    return x.root_type, x.mordell_weil_rank, tuple(x.torsion)


@pytest.mark.parametrize("k", [2, 11, 12])
def test_the_involutions_h1_and_h2_of_section_9(catalog, k):
    surface = catalog.k3_surface(direct_sum(PLANE, [[-2 * k]]), ample=[30, 10, -1])
    fibration = catalog.k3_fibration(surface, [1, 0, 0], [0, 1, 0], [[k, 1, -1], [9 * k, 1, 3]])
    near, far = fibration.sections
    assert fibration.inversion == [[1, 0, 0], [0, 1, 0], [0, 0, -1]]
    assert product(fibration.inversion, near.translation) == [[1, 0, 0], [k, 1, -1], [2 * k, 0, -1]]
    assert (fibration.height_gram, near.height, far.height) == ([[2 * k]], 2 * k, 18 * k)


def test_the_translation_of_remark_1_6(catalog):
    surface = catalog.k3_surface(sextic.GRAM, ample=sextic.AMPLE)
    f = sextic.total(*sextic.MINUS[2:], sextic.OTHER_GAMMA, sextic.OTHER_GAMMA)
    fibration = catalog.k3_fibration(surface, f, sextic.PLUS[2], [sextic.PLUS[3]])
    (section,) = fibration.sections
    star = fibration.reducible_fibres[0]
    assert (star.kodaira_type, sorted(star.multiplicities)) == ("I0*", [1, 1, 1, 1, 2])
    assert sorted(star.components) == sorted([*sextic.MINUS[2:], sextic.OTHER_GAMMA])
    assert (section.curve, section.element_order) == (sextic.PLUS[3], None)
    report = catalog.k3_isometry(surface, section.translation)
    assert (report.is_automorphism, report.element_order) == (True, None)


def shioda_height(gram, fibration, curve):
    height = Fraction(4 + 2 * pairing(gram, curve, fibration.zero_section))
    for fibre in fibration.reducible_fibres:
        far = fibre.components[1:]
        inverse = fmpq_mat(-fmpz_mat(gram_of(far, gram))).inv()
        met = (i for i, c in enumerate(far) if pairing(gram, c, curve))
        height -= sum(Fraction(str(inverse[i, i])) for i in met)
    return height


def check_fibration(catalog, surface, fibration):
    gram, f, z = surface.gram, fibration.fibre, fibration.zero_section
    discriminant = Fraction(1, prod(fibration.torsion) ** 2)
    for fibre in fibration.reducible_fibres:
        assert times(fibre.multiplicities, fibre.components) == f
        assert catalog.k3_class(surface, fibre.components[0]).smooth_rational_curve
        discriminant *= fibre.multiplicities.count(1)
    if rank := fibration.mordell_weil_rank:
        heights, d = cleared(fibration.height_gram)
        discriminant *= Fraction(det(heights), d**rank)
    assert discriminant == abs(det(gram))
    sections, minus = fibration.generators, fibration.inversion
    assert [s.element_order for s in sections] == fibration.torsion + [None] * rank
    assert [s.height for s in sections if s.height] == [
        row[i] for i, row in enumerate(fibration.height_gram)
    ]
    assert product([f, z], minus) == [f, z]
    assert catalog.k3_isometry(surface, minus).is_automorphism
    for s in sections:
        t, other = s.translation, sections[0].translation
        report = catalog.k3_isometry(surface, t)
        assert (report.is_automorphism, report.element_order) == (True, s.element_order)
        assert s.height == shioda_height(gram, fibration, s.curve)
        assert product(t, other) == product(other, t)
        assert product(product(minus, t), product(minus, t)) == identity(len(f))


@pytest.mark.parametrize("seed", range(10))
def test_random_fibrations_obey_shioda(catalog, seed):
    rng = random.Random(seed)
    frame = random_lattice(rng, rng.randint(1, 5))
    frame = direct_sum(scaled(frame, 2), construct(rng.choice(["A1", "A3", "D4", "A2"])))
    gram = direct_sum(PLANE, skewed(negated(frame), rng))
    f = identity(len(gram))[0]
    surface = catalog.k3_make_nef(gram, f)
    check_fibration(catalog, surface, catalog.k3_fibration(surface, f))


def test_a_fibration_with_no_section_is_refused_and_the_plane_has_one(catalog):
    surface = catalog.k3_make_nef("U(2)+D4(-1)", f := identity(6)[0])
    report = catalog.k3_class(surface, f)
    assert (bool(report.elliptic_fibre), report.has_section, report.root_type) == (
        True,
        False,
        "D4",
    )
    with pytest.raises(InputError, match="multiple of 2"):
        catalog.k3_fibration(surface, f)
    plane = catalog.k3_fibration(catalog.k3_surface(PLANE, ample=[3, 1]), [1, 0])
    assert (plane.zero_section, plane.inversion, kind(plane)) == ([0, 1], identity(2), ("0", 0, ()))


def test_the_fibration_cases_of_oscar(catalog, outside):
    cases = {case["kind"]: case for case in outside("peers/oscar.json")}
    given = cases["elliptic_section"]["input"]
    surface = catalog.k3_make_nef(given["gram"], given["fibre"])
    z = catalog.k3_fibration(surface, given["fibre"]).zero_section
    assert gram_of([given["fibre"], z], given["gram"]) == PLANE
    given, expected = (cases["k3_automorphism_group"][key] for key in ("input", "expected"))
    ample = "meets:" + json.dumps(given["ample_class_dual_coordinates"])
    surface = catalog.k3_surface(given["gram"], ample=ample)
    for case in expected["fibrations"]:
        found = catalog.k3_fibration(surface, case["fibre"])
        types = sorted(fibre.root_type for fibre in found.reducible_fibres)
        assert types == sorted(case["root_type"].split("+"))
        assert found.mordell_weil_rank == case["mordell_weil_rank"]
        assert prod(found.torsion) == case["torsion_order"]


def test_the_six_frames_of_discriminant_3_and_their_fibrations(catalog):
    surface = catalog.k3_surface(transcendental=[2, 1, 2])
    found = catalog.k3_frames(surface, jobs=1)
    assert (found.complete, {kind(frame) for frame in found.frames}) == (True, SIX)
    assert sum(Fraction(1, frame.aut_order) for frame in found.frames) == found.mass
    with_fibres = catalog.k3_frames(surface, fibres=True, jobs=1)
    for frame in with_fibres.frames:
        fibration = catalog.k3_fibration(surface, frame.fibre)
        assert (kind(fibration), fibration.height_gram) == (kind(frame), frame.height_gram)
        check_fibration(catalog, surface, fibration)
    assert catalog.k3_frames(surface, jobs=1) == with_fibres
    assert execute(catalog.path, "SELECT is_complete, frames FROM k3_frame_genera") == [(1, 6)]
    assert execute(catalog.path, "PRAGMA foreign_key_check") == []


@pytest.mark.parametrize(
    "lattice", ["U+<-72000>", "U+[-2,1;1,-36]", "U+A2(-1)+<-4>+<-18>", "U(2)+D4(-1)+E8(-1)"]
)
def test_fibres_are_found_in_any_basis(catalog, lattice):
    gram = skewed(construct(lattice), random.Random(0))
    surface = catalog.k3_surface(gram)
    found = catalog.k3_frames(surface, fibres=True, jobs=1)
    assert found.complete
    assert found.frames
    for frame in found.frames:
        assert kind(catalog.k3_fibration(surface, frame.fibre)) == kind(frame)


@pytest.mark.parametrize(
    ("lattice", "count"),
    [("<2>", 0), ("U", 1), ("U(2)", 0), ("[2,1;1,-2]", 0), ("U(2)+<-4>", 0), ("<2>+A2(-1)", 1)],
)
def test_frames_in_low_rank(cli, lattice, count):
    status, out, _ = cli("k3", "frames", "--ns", lattice, "--fibres", "--jobs", 1, "--json")
    found = json.loads(out)
    assert (status, found["complete"], len(found["frames"])) == (0, True, count)
    assert all(frame["fibre"] for frame in found["frames"])
    assert f"{count} frame" in cli("k3", "frames", "--ns", lattice)[1]


def test_some_of_the_frames_are_not_shown_as_all(cli):
    command = ["k3", "frames", "--ns", json.dumps(sextic.GRAM), "--jobs", 1]
    status, out, _ = cli(*command, "--limit", 2)
    assert (status, "NOT all" in out) == (3, True)
    assert execute("catalog.db", "SELECT is_complete FROM k3_frame_genera") == [(0,)]
    assert cli(*command)[0] == 0
    assert execute("catalog.db", "SELECT mass = mass_found FROM k3_frame_genera") == [(1,)]
