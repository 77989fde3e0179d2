import json
import random
from array import array

import highspy
import pytest

from k3cat.computations.lattices.isometries import canonical_form
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import cones, voronoi
from k3cat.computations.perfect.perfection import is_eutactic, perfection_rank
from tests.helpers import construct, diagonal, direct_sum, random_lattice, scaled, skewed, to_pari


def pairs_of(gram):
    return _kernels.minimal_vectors(gram)[1]


def least_eutaxy_coefficient(gram):
    """The most that it can be, by HiGHS; -1 if the inverse is no nonnegative combination."""
    inverse, pairs = to_pari(gram) ** -1, pairs_of(gram)
    lp = highspy.Highs()
    lp.silent()
    least = lp.addVariable(lb=0)
    coefficients = [lp.addVariable(lb=0) for _ in pairs]
    for c in coefficients:
        lp.addConstr(c >= least)
    for i in range(len(gram)):
        for j in range(i + 1):
            total = sum(c * (v[i] * v[j]) for c, v in zip(coefficients, pairs, strict=True))
            lp.addConstr(total == float(inverse[i, j]) * _kernels.minimum(gram))
    lp.maximize(least)
    return lp.val(least) if lp.getModelStatus() == highspy.HighsModelStatus.kOptimal else -1


@pytest.mark.parametrize("seed", range(80))
def test_perfection_rank_agrees_with_pari_and_eutaxy_with_highs(seed):
    rng = random.Random(seed)
    gram = random_lattice(rng, rng.randint(2, 8))
    assert perfection_rank(pairs_of(gram)) == to_pari(gram).qfperfection()
    gram = _kernels.lll(gram)[1]
    assert is_eutactic(gram, pairs_of(gram)) == (least_eutaxy_coefficient(gram) > 1e-6)


def test_eutaxy_of_outside_perfect_forms_agrees_with_highs(outside):
    answers = []
    for record in outside("perfect-forms.jsonl"):
        gram = record["gram"]
        answers.append(is_eutactic(gram, pairs_of(gram)))
        assert answers[-1] == (least_eutaxy_coefficient(gram) > 1e-6), record["name"]
    assert set(answers) == {True, False}


def test_a_sum_is_eutactic_when_the_minima_are_equal():
    e8, a2 = construct("E8"), construct("A2")
    for gram, expected in [(direct_sum(e8, a2), True), (direct_sum(e8, scaled(a2, 2)), False)]:
        assert is_eutactic(gram, pairs_of(gram)) is expected
    assert perfection_rank(pairs_of(diagonal(1, 1, 2))) == 2


@pytest.mark.parametrize(("n", "count"), [(2, 1), (3, 1), (4, 2), (5, 3), (6, 7)])
def test_crossing_every_facet_closes_the_walk_without_the_cited_count(n, count):
    forms = [canonical_form(construct(f"A{n}"))[1]]
    for gram in forms:
        found, all_facets = _kernels.voronoi_neighbours(gram, 10**6, 0, 0, b"")
        assert all_facets
        for key, form in found:
            neighbour = canonical_form(form)[1]
            assert key == voronoi.form_key(skewed(neighbour, random.Random(n)))
            if neighbour not in forms:
                forms.append(neighbour)
    assert len(forms) == count


@pytest.mark.parametrize("rank", [6, 7, 8, 9])
def test_the_forecast_passes_by_known_neighbours_only(rank):
    rng, gram, checked = random.Random(rank), construct(f"D{rank}"), 0
    while checked < 12:
        gram = rng.choice(voronoi.neighbours(gram, rng.randrange(99))[0])[1]
        if len(pairs_of(gram)) > cones.cone_dimension(rank) + 3:
            continue
        exact = {edge.neighbour[1] for edge in cones.all_edges(json.dumps(gram))}
        keys = {voronoi.form_key(json.loads(form)) for form in exact}
        known = array("q", sorted(rng.sample(sorted(keys), len(keys) // 2)))
        found, all_facets = voronoi.neighbours(skewed(gram, rng), 0, known.tobytes())
        assert all_facets
        assert {key for key, _ in found} == keys - set(known)
        checked += 1


def test_stored_keys_keep_their_meaning():
    """Unfinished walks in users' files are resumed by these."""
    keys = {"E8": -7995527694508729151, "A8^2": -869097358345510685, "P9^8": -7778017866107841947}
    assert {name: voronoi.form_key(construct(name)) for name in keys} == keys


@pytest.mark.parametrize("name", ["E7", "D8", "E8", "A8^2", "D9", "D10"])
def test_sampled_facets_of_large_cones_lead_to_perfect_forms(name):
    gram = construct(name)
    found, all_facets = voronoi.neighbours(gram, seed=1)
    assert found
    assert not all_facets
    for _, form in found:
        assert to_pari(form).qfperfection() == len(gram) * (len(gram) + 1) // 2
