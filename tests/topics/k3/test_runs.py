"""Groups, words, limits, bad input and the check of stored runs."""

import json
import random
import shutil
from itertools import product

import pytest
from flint import fmpq_mat, fmpz_mat

from k3cat import Catalog, InputError, OverBudget
from k3cat.computations.labels import identify
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.topics.k3 import collections as k3_collections
from k3cat.topics.k3.examples import EXAMPLES, Examples, singular_up_to
from k3cat.topics.k3.jobs import members as member_jobs, runs as k3_runs
from tests.helpers import execute, gram_of, rows
from tests.hyperbolic import random_hyperbolic, skewed_basis
from tests.topics.k3.checks import (
    acts_like,
    check_generators,
    crosses_a_mirror,
    elliptic,
    hodge_isometries,
    table,
    value,
)

TABLES = ("k3_chambers", "k3_wall_orbits", "k3_generators", "k3_curve_orbits")


@pytest.mark.parametrize(
    ("lattice", "order", "curves"),
    [
        ("<2>", 2, 0),
        ("<4>", 1, 0),
        ("<2000000>", 1, 0),
        ("U", 2, 1),
        ("U(2)", 2, 0),
        ("U(3)", 1, 0),
        ("<2>+<-2>", 2, 1),
        ("[2,4;4,2]", None, 0),  # Wehler
        ("[4,2;2,-4]", None, 0),  # Cayley, Oguiso
        ("[0,2,2;2,0,2;2,2,0]", None, 0),  # of degree (2, 2, 2)
        ("U+E8(-1)", 2, 10),  # this and the next two: Kondo
        ("U+2E8(-1)", 4, 10),
        ("U+2E8(-1)+A1(-1)", 12, 6),
    ],
)
def test_known_groups(catalog, lattice, order, curves):
    run = catalog.k3_automorphisms(lattice)
    assert (run.complete, run.is_finite, run.order) == (True, order is not None, order)
    assert run.curve_orbits == curves
    check_generators(run)
    assert catalog.k3_verify(run).problems == []


def test_the_generator_of_cayleys_quartic(catalog):
    run = catalog.k3_automorphisms("[4,2;2,-4]")
    assert run.generator_orders == [None]
    assert run.generators[0][0][0] + run.generators[0][1][1] == 18


@pytest.mark.parametrize("seed", range(8))
def test_the_group_depends_on_neither_basis_nor_embedding(catalog, seed):
    rng = random.Random(seed)
    gram = random_hyperbolic(rng, 2 + seed % 3)
    run = catalog.k3_automorphisms(gram, unimodular_rank=10 if len(gram) < 4 else 18)
    basis = fmpz_mat(skewed_basis(rng, len(gram), 8))
    back = fmpq_mat(basis).inv().numer_denom()[0]
    ample = rows(fmpz_mat([run.ample]) * back)[0]
    surface = catalog.k3_surface(gram_of(rows(basis), gram), ample=ample)
    other = catalog.k3_automorphisms(surface, unimodular_rank=18, seed=1)
    for name in ("order", "covolume_over_pi", "curve_orbits"):
        assert getattr(run, name) == getattr(other, name)
    for start, end, change, undo in ((run, other, basis, back), (other, run, back, basis)):
        check_generators(start)
        for g in (rows(change * fmpz_mat(g) * undo) for g in start.generators[:5]):
            assert value(catalog.k3_word(end, g).word, end.generators) == g
    assert catalog.k3_verify(other).problems == []


def test_all_isometries_and_a_membership_test(catalog):
    surface = catalog.k3_surface(elliptic(15), ample=[3, 1, 0])
    period = catalog.k3_automorphisms(surface, unimodular_rank=10)
    whole = catalog.k3_automorphisms(surface, group="all", unimodular_rank=10)
    assert (period.covolume_over_pi, whole.covolume_over_pi) == (2, 1)
    matrices, rng = whole.generators + whole.reflections, random.Random(0)
    for _ in range(5):
        g = value(rng.choices(range(1, len(matrices) + 1), k=12), matrices)
        assert value(catalog.k3_word(whole, g).word, matrices) == g
    outside = next(g for g in whole.generators if not surface.meets_period_condition(g))
    assert "period condition" in catalog.k3_word(period, outside).reason

    def is_stable(g):
        return acts_like(surface.gram, g, fmpz_mat(g) ** 0)

    settings = {"group": is_stable, "name": "stable", "unimodular_rank": 10}
    assert not catalog.k3_automorphisms(surface, limit=5, **settings).complete
    stable = catalog.k3_automorphisms(surface, **settings)
    assert stable.covolume_over_pi == 4
    assert all(map(is_stable, stable.generators))
    assert "membership test" in catalog.k3_word(stable, outside).reason
    for run in (whole, stable):
        result = catalog.k3_verify(run)
        assert (result.problems, bool(result.unchecked)) == ([], run is stable)
    with pytest.raises(InputError, match="another membership test"):
        catalog.k3_automorphisms(surface, **settings | {"group": lambda g: fmpz_mat(g).is_one()})


@pytest.mark.parametrize(
    ("lattice", "complement", "embeddings", "order", "curves"),
    [
        ("U+3A1(-1)", "D12+A1", 3, 6, 3),
        ("U+D4(-1)", "D12", 3, 6, 4),
        ("U+4A1(-1)", "D10+2A1", 6, 24, 3),
    ],
)
def test_a_group_that_does_not_extend_to_one_embedding(
    catalog, lattice, complement, embeddings, order, curves
):
    """The symmetries of the nef cone permute the fibres, or the three ends of D4."""
    run = catalog.k3_automorphisms(lattice, group="all", complement=complement)
    (row,) = catalog.sql("SELECT other_embeddings FROM k3_runs")
    assert len(json.loads(row["other_embeddings"])) == embeddings - 1
    assert (run.order, run.curve_orbits) == (order, curves)
    assert catalog.k3_verify(run).valid


def test_why_a_matrix_is_no_automorphism(catalog):
    run = catalog.k3_automorphisms(catalog.k3_surface(elliptic(11), ample=[3, 1, 0]))
    reflection = [[1, 1, 0], [0, -1, 0], [0, 0, 1]]
    assert crosses_a_mirror(run.gram, run.ample, [3, 2, 0])
    for matrix, reason in [
        ("[1/2,0,0;0,1,0;0,0,1]", "not integral"),
        ("[1,0,0;0,1,0;0,0,2]", "preserve the form"),
        ("[20,7,154;9,2,66;-3,-1,-23]", "transpose"),
        ("[-1,0,0;0,-1,0;0,0,-1]", "positive cone"),
        (reflection, "rational curve [0,1,0]"),
    ]:
        answer = catalog.k3_word(run, matrix)
        assert (answer.in_group, answer.word) == (False, None)
        assert reason in answer.reason
    assert catalog.k3_word(run.label, "[1,0,0;0,1,0;0,0,1]").word == []
    with pytest.raises(InputError, match="size 3"):
        catalog.k3_word(run, [[1]])


def test_words_pass_through_large_stabilisers(catalog):
    run = catalog.k3_automorphisms(catalog.k3_surface(transcendental="2,1,4"))
    rng, letters = random.Random(1), range(1, len(run.generators) + 1)
    for _ in range(3):
        g = value([k * rng.choice((1, -1)) for k in rng.choices(letters, k=8)], run.generators)
        assert value(catalog.k3_word(run, g).word, run.generators) == g
    assert catalog.k3_verify(run).problems == []


def test_neither_limits_nor_workers_change_the_rows(catalog, tmp_path, monkeypatch):
    settings = {"surface": elliptic(15), "unimodular_rank": 10}
    partial = catalog.k3_automorphisms(limit=15, **settings)
    assert (partial.complete, partial.curve_orbits, partial.covolume_over_pi) == (False, None, None)
    assert catalog.k3_verify(partial).valid
    with pytest.raises(OverBudget, match="complete run"):
        catalog.k3_word(partial, partial.generators[0])
    resumed = catalog.k3_automorphisms(**settings)
    assert resumed.generators[: len(partial.generators)] == partial.generators
    monkeypatch.setattr(k3_runs, "_SECONDS_ALONE", -1)
    other = Catalog(tmp_path / "other.db")
    assert other.k3_automorphisms(jobs=2, **settings) == resumed
    for name in TABLES:
        assert table(catalog, name, resumed) == table(other, name, resumed)


def test_the_commands(cli):
    command = ["k3", "aut", "--ns", "U+<-22>", "--unimodular-rank", 10]
    for limit in (["--time-limit", 1e-9], ["--limit", 5]):
        status, out, _ = cli(*command, *limit, "--json")
        assert (status, json.loads(out)["complete"]) == (3, False)
    status, out, _ = cli(*command, "--json")
    run = json.loads(out)
    assert (status, run["complete"], run["covolume_over_pi"]) == (0, True, "1")
    assert "area of a fundamental domain: 1 pi" in cli(*command)[1]
    assert cli("k3", "word", run["label"], json.dumps(run["generators"][1]))[:2] == (0, "g2\n")
    assert cli("k3", "verify", run["label"])[0] == 0
    execute("catalog.db", "UPDATE k3_runs SET covolume_over_pi = '2'")
    assert cli("k3", "verify", run["label"])[0] == 1
    assert cli("k3", "verify", "aut-nothing")[0] == 2


def test_the_opposite_sign_convention(cli):
    status, out, err = cli("k3", "aut", "--ns", "U+A2", "--json")
    assert (status, json.loads(out)["gram"][2][2]) == (0, -2)
    assert "opposite sign" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "give a Néron-Severi lattice"),
        ("--ns U+<-3>", "odd"),
        ("--ns 2U", "signature is (2, 2)"),
        ("--ns U*(1/2)", "not integral"),
        ("--ns U(2)+10A1(-2)", "no K3 surface"),
        ("--ns U(2)+2E8(-2)", "no K3 surface"),
        ("--ns U+2E8(-1)+A3(-1)", "Picard number 21"),
        ("--ns U+A1(-1) --ample 2,3,0", "mirror of the root"),
        ("--ns U --ample 1,-1", "not positive"),
        ("--ns U --ample 1,2,3", "3 coordinates"),
        ("--transcendental 2,3,2", "definite"),
        ("--transcendental 1,0,2", "odd"),
        ("--characteristic 9", "odd prime"),
        ("--characteristic 3 --ns U+2E8(-1)+D4(-1)", "no supersingular"),
        ("--characteristic 3 --ns U(3)+2E8(-1)+2A2(-1)", "no primitive embedding"),
        ("--ns U --group some", "unknown group"),
        ("--ns U --unimodular-rank 12", "10, 18 or 26"),
        ("--ns U+2E8(-1) --unimodular-rank 10", "no primitive embedding"),
        ("--ns U+A1(-1) --complement A7", "complement"),
        ("--ns U --complement U", "definite"),
        ("--ns U --complement Leech", "Leech lattice"),
        ("--ns <2> --embedding 1,2,0,0,0,0,0,0,0,0", "Gram matrix"),
        ("--ns <8> --embedding 2,2,0,0,0,0,0,0,0,0", "not primitive"),
        ("--ns <2> --embedding 1,1,0", "10, 18 or 26"),
        ("--ns <2> --embedding 1,1,0 --ambient U+A1(-1)", "ambient lattice must"),
        ("--ns U --limit 0", "positive"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(cli, tmp_path, arguments, message):
    status, out, err = cli("k3", "aut", *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("form", [[2, 1, 2], [4, 0, 4], [6, 3, 6], [2, 1, 6], [6, 1, 8]])
def test_the_period_of_a_singular_surface_from_either_lattice(catalog, form):
    by_form = catalog.k3_surface(transcendental=form)
    hodge = hodge_isometries(by_form.gram, by_form.transcendental)
    trivial = sum(acts_like(by_form.gram, h, h**0) for h in hodge)
    by_ns = catalog.k3_surface(by_form.gram)
    for surface in (by_form, by_ns):
        assert (surface.period_order, surface.kernel_order) == (len(hodge), trivial)
        assert all(surface.meets_period_condition(rows(h)) for h in hodge)
        assert catalog.k3_surface(surface.label).period == "singular"


def test_a_supersingular_period_that_is_given(catalog):
    """On 2A2 the form is x^2 + y^2 up to a factor, so (1, i) is isotropic."""
    lattice, root = "U+2E8(-1)+2A2(-1)", [1, 2]
    line = [0] * 18 + root + [[0, x] for x in root]
    given = catalog.k3_surface(
        lattice, characteristic=3, period={"field": [1, 0, 1], "basis": [line]}
    )
    assert given == catalog.k3_surface(lattice, characteristic=3)
    assert given.period_order == 4
    with pytest.raises(InputError, match="isotropic"):
        catalog.k3_surface(
            lattice, characteristic=3, period={"field": [1, 0, 1], "basis": [[0] * 20 + root]}
        )


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    catalog = Catalog(tmp_path_factory.mktemp("run") / "catalog.db")
    run = catalog.k3_automorphisms("U+<-4>+<-6>", unimodular_rank=10)
    assert catalog.k3_verify(run).valid
    return catalog.path, run.label


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE k3_surfaces SET ample = '[5,1,0,0]'",
        "UPDATE k3_runs SET is_finite = 1",
        "UPDATE k3_runs SET curve_orbits = curve_orbits + 1",
        "UPDATE k3_runs SET embedding = '[[1]]'",
        "UPDATE k3_runs SET complement_root_type = 'E8'",
        "DELETE FROM k3_chambers WHERE chamber = 2",
        "UPDATE k3_chambers SET level = 0 WHERE chamber = 2",
        "UPDATE k3_chambers SET stabiliser_order = 2 * stabiliser_order WHERE chamber = 2",
        "UPDATE k3_chambers SET weyl_norm = '1' WHERE chamber = 2",
        "UPDATE k3_chambers SET weyl_vector = 'x' WHERE chamber = 2",
        "DELETE FROM k3_wall_orbits WHERE chamber = 1 AND orbit = 1",
        "UPDATE k3_wall_orbits SET norm = '-7' WHERE chamber = 1 AND orbit = 1",
        "UPDATE k3_wall_orbits SET is_minus_two = 1 - is_minus_two WHERE chamber = 1",
        "UPDATE k3_wall_orbits SET neighbour = chamber WHERE is_inner AND neighbour < chamber",
        """UPDATE k3_wall_orbits SET gluing = '[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]'
           WHERE gluing NOT NULL""",
        "UPDATE k3_wall_orbits SET generator = 1 WHERE generator > 1",
        "UPDATE k3_generators SET element_order = 5 WHERE generator = 1",
        "UPDATE k3_generators SET matrix = '[[0,1,0,0],[1,0,0,0],[0,0,1,0],[0,0,0,1]]'",
        "DELETE FROM k3_generators WHERE generator = 1",
        "UPDATE k3_curve_orbits SET degree = degree + 1",
    ],
)
def test_verify_finds_damage(stored, tmp_path, damage):
    path = shutil.copy(stored[0], tmp_path)
    execute(path, damage)
    assert not Catalog(path).k3_verify(stored[1]).valid


def test_a_collection_is_filled_in_steps(catalog):
    report = catalog.fill("k3-elliptic-rank3", limit=2)
    assert (report.rows, report.complete, report.stopped_by) == (2, False, "limit")
    report = catalog.fill("k3-elliptic-rank3", limit=3)
    assert (report.rows_added, report.cells_computed, report.expected_rows) == (1, 1, 14)
    assert catalog.fill("k3-singular", time_limit=1e-9).stopped_by == "time limit"
    with pytest.raises(InputError, match="unknown column"):
        catalog.fill("k3-singular", "det")


def test_singular_surfaces_are_listed_by_discriminant():
    def names(collection):
        return [
            member.name
            for member in (EXAMPLES.get(collection) or singular_up_to(collection)).members
        ]

    assert sorted(names("k3-singular-disc16")) == sorted(names("k3-singular"))
    forms = [
        [[a, b], [b, c]]
        for a, b, c in product(range(2, 32, 2), range(-9, 10), range(2, 32, 2))
        if 0 < a * c - b * b <= 60
    ]
    listed = [m.surface["transcendental"] for m in singular_up_to("k3-singular-disc60").members]
    assert sorted(identify(x).label for x in listed) == sorted({identify(x).label for x in forms})
    assert not any(map(singular_up_to, ["k3-singular-disc2", "k3-singular-disc1000"]))


def test_a_long_run_does_not_hold_up_the_next(catalog, monkeypatch):
    turns, advance = [], member_jobs.run_within

    def counted(job, work):
        if len(turns) == 2:
            raise TimeLimitReached
        advance(job, work)
        turns.extend([job.is_done()] * (job._limit > 0))

    members = singular_up_to("k3-singular-disc12").members[4:6]
    monkeypatch.setattr(member_jobs, "run_within", counted)
    monkeypatch.setattr(k3_collections, "singular_up_to", lambda _: Examples("", members, True))
    report = catalog.fill("k3-singular-disc12", jobs=1)
    assert (turns, report.stopped_by) == ([False, True], "time limit")
    assert (report.rows, report.cells["computed"], report.cells["not computed"]) == (2, 1, 1)


def test_an_open_ended_collection_can_be_finished(catalog):
    assert catalog.fill("k3-singular-disc4").cells_computed == 2
    assert catalog.fill("k3-singular", limit=3).rows == 3
    assert catalog.sql("SELECT count(*) AS n FROM k3_runs")[0]["n"] == 3
    assert "k3-singular-disc4" in [status.collection for status in catalog.status()]
