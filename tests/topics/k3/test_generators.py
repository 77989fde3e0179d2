"""Geometric generators, and Theorem 1.5 of Shimada's Computational tools."""

import json
from collections import Counter
from functools import reduce
from itertools import count

import pytest
from flint import fmpz_mat

from k3cat import Catalog, Intersections, OverBudget
from k3cat.computations.hyperbolic.words import Speller
from k3cat.computations.k3.recognition import Recogniser
from k3cat.computations.lattices.finite_groups import inverse
from k3cat.computations.lattices.matrices import identity, product
from k3cat.topics.k3.answers import stored_run
from tests import sextic
from tests.helpers import execute


def value(word, matrices):
    factors = (fmpz_mat(matrices[k - 1] if k > 0 else inverse(matrices[-k - 1])) for k in word)
    return reduce(lambda a, b: a * b, factors, fmpz_mat(identity(len(matrices[0]))))


def check(catalog, run, found):
    """Both sets of words, and each meaning through the public commands."""
    matrices = [g.matrix for g in found.generators]
    assert [value(word, matrices) for word in found.words] == list(map(fmpz_mat, run.generators))
    for g in found.generators:
        assert value(g.word, run.generators) == fmpz_mat(g.matrix)
        if g.kind == "double plane":
            plane = catalog.k3_double_plane(run.surface, g.polarization)
            assert (plane.involution, plane.root_type) == (g.matrix, g.root_type)
        elif g.kind != "other":
            sections = [g.section] if g.section else []
            fibration = catalog.k3_fibration(run.surface, g.fibre, g.zero_section, sections)
            own = fibration.sections[0].translation if g.section else fibration.inversion
            assert (own, fibration.root_type) == (g.matrix, g.root_type)


@pytest.mark.parametrize("lattice", ["U+<-4>", "U+<-22>", "U+<-24>", "[2,5;5,2]", "U+<-4>+<-6>"])
def test_small_groups_have_geometric_generators(catalog, lattice):
    run = catalog.k3_automorphisms(lattice, jobs=1)
    found = catalog.k3_geometric_generators(run)
    assert (found.complete, found.all_geometric) == (True, True)
    check(catalog, run, found)
    assert catalog.k3_geometric_generators(run.label) == found
    assert execute(catalog.path, "PRAGMA foreign_key_check") == []


def test_a_surface_with_no_curves_and_no_double_plane_keeps_its_generator(catalog, cli):
    run = catalog.k3_automorphisms("[4,2;2,-4]", jobs=1)
    found = catalog.k3_geometric_generators(run)
    assert ([g.kind for g in found.generators], found.all_geometric) == (["other"], False)
    check(catalog, run, found)
    assert execute(catalog.path, "SELECT is_geometric FROM k3_geometric_words") == [(0,)]
    assert "1 of the kind other" in cli("k3", "generators", run.label)[1]
    assert json.loads(cli("k3", "generators", run.label, "--json")[1])["words"] == [[1]]


def test_a_search_that_is_cut_short_says_so_and_resumes(catalog, cli, monkeypatch):
    run, meaning, calls = catalog.k3_automorphisms("U+<-24>", jobs=1), Recogniser.meaning, count()

    def impatient(*arguments):
        if next(calls) == 9:
            raise OverBudget("the time ran out")
        return meaning(*arguments)

    monkeypatch.setattr(Recogniser, "meaning", impatient)
    status, out, _ = cli("k3", "generators", run.label, "--json")
    assert (status, json.loads(out)["all_geometric"]) == (3, False)
    found = catalog.k3_geometric_generators(run)
    assert (found.stopped_by, found.all_geometric) == (None, True)
    check(catalog, run, found)


def test_a_trivial_group_and_a_run_for_another_group(catalog, cli):
    assert cli("k3", "generators", catalog.k3_automorphisms("<4>", jobs=1).label)[0] == 0
    whole = catalog.k3_automorphisms("U+<-4>", group="all", jobs=1)
    assert cli("k3", "generators", whole.label)[0] == 2


@pytest.mark.slow
def test_torsion_sections_generate_on_the_surface_of_discriminant_3(catalog):
    run = catalog.k3_automorphisms(catalog.k3_surface(transcendental=[2, 1, 2]), jobs=1)
    found = catalog.k3_geometric_generators(run)
    assert found.all_geometric
    check(catalog, run, found)


def test_a_gluing_is_found_at_its_wall_without_searching_the_stabiliser(catalog, monkeypatch):
    run = catalog.k3_automorphisms("U+A2(-1)+<-10>", jobs=1)
    monkeypatch.setattr(Recogniser, "meaning", lambda *_: None)
    found = catalog.k3_geometric_generators(run)
    assert "double plane" in {g.kind for g in found.generators}
    check(catalog, run, found)


def conjugates(g, group):
    pairs, orbit = [(inverse(m), m) for m in group], {str(g): g}
    for x in (queue := [g]):
        for y in (product(product(back, x), m) for back, m in pairs):
            if str(y) not in orbit:
                queue.append(orbit.setdefault(str(y), y))
    return queue


@pytest.mark.slow
def test_theorem_1_5(tmp_path):
    catalog = Catalog(tmp_path / "catalog.db")
    surface = catalog.k3_surface(sextic.GRAM, ample=sextic.AMPLE)
    run = catalog.k3_automorphisms(surface, complement="6A2+A1", jobs=1)
    found = catalog.k3_geometric_generators(run)
    assert {g.kind for g in found.generators} <= {"double plane", "translation"}
    check(catalog, run, found)

    # The generators of the theorem: whole orbits under S6, and under M for the nearest walls.
    m = catalog.k3_nef_classes(surface, 2, 0, sextic.H).group_generators
    deck = catalog.k3_double_plane(surface, sextic.H).involution
    planes = [g for g in found.generators if g.kind == "double plane"]
    nearest = {g.root_type: g.matrix for g in planes if g.polarization and len(g.word) <= 2}
    h = Intersections([14, 5, 4, 1, 0, 0, 5, 0, 5, 4, 0, 4, 0], sextic.TESTERS)
    f = sextic.total(*sextic.MINUS[2:], sextic.OTHER_GAMMA, sextic.OTHER_GAMMA)
    translation = catalog.k3_fibration(surface, f, sextic.PLUS[2], [sextic.PLUS[3]]).sections[0]
    families = sorted((conjugates(g, m) for g in nearest.values()), key=len)
    for g in catalog.k3_double_plane(surface, h).involution, translation.translation:
        up_to_deck = {
            min(str(x), str(product(product(deck, x), deck))): x for x in conjugates(g, m)
        }
        families.append(list(up_to_deck.values()))
    assert list(map(len, families)) == [1, 2 * 6, 90, 30 * 6, 30 * 6]

    # Each is a word in the generators of the run. A word with one new letter, once, gives it back.
    with catalog._own_work() as work, stored_run(work, run) as stored:
        speller = Speller(stored.domain(), surface.ample)
    theorem = [g for family in families for g in family]
    words = [speller.word(g) for g in theorem]
    assert [value(word, run.generators) for word in words] == list(map(fmpz_mat, theorem))
    reached = set()
    for _ in run.generators:
        for word in words:
            new = Counter(abs(k) for k in word if abs(k) not in reached)
            reached |= set(new) if new.total() == 1 else set()
    assert len(reached) == len(run.generators)
