"""Primitive embeddings, through the catalogue."""

import json
import random
from itertools import product

import pytest
from flint import fmpz_mat

import k3cat
from k3cat.computations.genera.classes import classes_of
from k3cat.computations.genera.embeddings import Problem
from k3cat.computations.genera.nikulin import complement_genus
from k3cat.computations.genera.unimodular import standard_basis
from tests.helpers import construct, det, execute, gram_of, rows, skewed, to_pari


def check(report, gram, ambient):
    assert report.count == len(report.embeddings)
    for e in report.embeddings:
        both = e.matrix + e.complement_basis
        assert gram_of(e.matrix, ambient) == gram
        for part in filter(None, (e.matrix, e.complement_basis)):
            assert {x for row in rows(fmpz_mat(part).snf()) for x in row} <= {0, 1}
        assert det(gram_of(both, ambient)) == det(gram) * det(e.complement_gram or [[1]])
        glue = [
            [x // d for x in rows(fmpz_mat([v]) * fmpz_mat(both))[0]]
            for d, v in zip(e.glue_group, e.glue_vectors, strict=True)
        ]
        assert det(rows(fmpz_mat(both + glue).hnf())[: len(ambient)]) == 1


@pytest.mark.parametrize(
    ("lattice", "into", "count"),
    [
        ("A2", "E8", 1),
        ("<8>", "E8", 1),  # the other orbit of norm 8 is twice a root
        ("<14>", "E8", 2),
        ("A7", "E8", 1),
        ("E8", "E8", 1),
        ("A3(-1)", "D16(-1)", 2),
        ("<2>", "II(1,9)", 1),
        ("<2>", "II(1,17)", 4),  # the even lattices of rank 17 and determinant 2
        ("U", "II(1,17)", 2),
        ("U+E8(-1)", "II(1,25)", 2),
        ("E8", "II(9,1)", 1),
        ("II(1,9)", "II(1,9)", 1),
        ("<4>", "K3", 1),
        ("U(2)+E8(-2)", "K3", 1),
        ("A2", "K3", 1),
        ("U+2E8(-1)+A2(-1)", "K3", 1),
    ],
)
def test_known_counts_in_any_basis(catalog, lattice, into, count):
    rng = random.Random(0)
    gram, ambient = skewed(construct(lattice), rng), skewed(construct(into), rng)
    report = catalog.embed(gram, ambient)
    assert (report.exists, report.complete, report.count) == (True, True, count)
    check(report, gram, ambient)
    assert catalog.embed(gram, ambient) == report


@pytest.mark.parametrize(
    ("lattice", "into", "reason"),
    [
        ("2U", "II(1,25)", "signature"),
        ("Z", "K3", "odd lattice"),
        ("<2>+11A1(-1)", "K3", "length 12"),
        ("U+2E8(-1)+A2(-2)", "II(2,18)", "signature"),
        ("U+D8(-1)", "II(1,9)", "full rank"),
        ("<2>", "E8(2)", "no vectors"),
        ("A2", "E8(2)", "divisible by 2"),
        ("5A1", "E8", "length 5"),
        ("3A2", "D8", "no vectors"),
        ("U(3)+2A2(-1)+U(3)+A2(-3)", "II(2,10)", "length"),
    ],
)
def test_an_impossible_embedding_is_an_answer(cli, lattice, into, reason):
    status, output, _ = cli("embed", lattice, "--into", into, "--json")
    answer = json.loads(output)
    assert (status, answer["count"], answer["exists"], answer["embeddings"]) == (0, 0, False, [])
    assert reason in answer["obstruction"]


@pytest.mark.parametrize("as_maps", [False, True])
@pytest.mark.parametrize("lattice", ["<12>", "[4,1;1,4]", "A1+<6>", "[4,2;2,6]", "2A1+<4>", "2A2"])
def test_nikulins_count_is_that_of_the_orbits(lattice, as_maps):
    gram, e8 = construct(lattice), construct("E8")
    problem = Problem(gram, e8, as_maps)
    complements = classes_of(complement_genus(gram, (8, 0)))
    glued = [e for c in complements for e in problem.with_complement(c.identity.gram)]
    assert len(glued) == len(problem.solve().embeddings) > 0


def elements(gram):
    generators = [
        fmpz_mat([list(map(int, column)) for column in g]) for g in to_pari(gram).qfauto()[1]
    ]
    found = {str(g): g for g in generators}
    for g in (queue := list(generators)):
        for h in generators:
            if found.setdefault(str(gh := g * h), gh) is gh:
                queue.append(gh)
    return list(found.values())


@pytest.mark.parametrize(
    ("lattice", "into"),
    [
        ("<3>+<3>", "Z^4"),
        ("[4,1;1,4]", "A4"),
        ("<2>+<6>", "A2+2A1"),
        ("<9>", "Z^3"),
        ("2A1", "D4"),
        ("[3,1;1,5]", "Z^2+A2"),
    ],
)
def test_orbits_against_brute_force(catalog, lattice, into):
    gram, ambient = construct(lattice), construct(into)
    box = [list(v) for v in product(range(-3, 4), repeat=len(ambient))]
    shells = [[v for v in box if gram_of([v], ambient) == [[row[i]]]] for i, row in enumerate(gram)]
    found = [
        fmpz_mat(list(images))
        for images in product(*shells)
        if gram_of(list(images), ambient) == gram
        and fmpz_mat(list(images)).snf()[len(gram) - 1, len(gram) - 1] == 1
    ]
    group = elements(ambient)
    for maps, normal in ((True, str), (False, lambda m: str(m.hnf()))):
        seen, count = set(), 0
        for m in found:
            if normal(m) not in seen:
                seen, count = seen | {normal(m * g) for g in group}, count + 1
        assert catalog.embed(gram, ambient, maps=maps).count == count


@pytest.mark.parametrize("lattice", ["U", "II(3,3)", "II(10,2)", "K3", "II(1,25)"])
def test_a_standard_basis_is_found_from_a_badly_skewed_one(lattice):
    gram = skewed(construct(lattice), random.Random(1), 30)
    assert gram_of(standard_basis(gram), gram) == construct(lattice)


def test_vectors_of_the_hyperbolic_plane(catalog):
    # Norm 420 belongs to (a, b) with ab = 210, and O(U) exchanges a and b and changes the sign.
    assert catalog.embed("<420>", "U").count == catalog.embed("<420>", "U", maps=True).count == 8


def test_a_limit_leaves_an_embedding_and_a_second_run_goes_on(cli, catalog):
    status, output, errors = cli("embed", "<2>", "--into", "II(1,17)", "--limit", 1, "--json")
    answer = json.loads(output)
    assert (status, answer["count"], answer["exists"], answer["complete"]) == (3, 1, True, False)
    assert "limit" in errors
    whole = catalog.embed("<2>", "II(1,17)")
    assert (whole.count, whole.embeddings[0].matrix) == (4, answer["embeddings"][0]["matrix"])
    assert execute(
        catalog.path, "SELECT count(*) FROM embeddings JOIN lattices ON complement = label"
    ) == [(4,)]


def test_too_many_complements_still_give_an_embedding(catalog):
    report = catalog.embed("<1000>", "II(1,25)")
    assert (report.exists, report.complete, report.count > 0) == (True, False, True)
    assert "at least" in report.stopped_by
    check(report, [[1000]], construct("II(1,25)"))


def test_a_mass_out_of_reach_still_gives_an_embedding(catalog):
    gram = [[2, 1], [1, -2 * 10**14 - 2]]
    report = catalog.embed(gram, "II(1,9)")
    assert (report.exists, report.count, "mass" in report.stopped_by) == (True, 1, True)
    check(report, gram, construct("II(1,9)"))
    assert catalog.embed(gram, "II(1,9)") == report


def test_a_search_by_trial_says_that_it_is_one(catalog):
    found, missed = catalog.embed("<4>", "U+<4>"), catalog.embed("<6>", "<2>+<-18>")
    assert (found.exists, found.complete, missed.exists, missed.complete) == (
        True,
        False,
        None,
        False,
    )


def test_the_embeddings_of_peers(catalog, outside):
    cases = [c for c in outside("peers/oscar.json") if c["kind"] == "primitive_embeddings"]
    assert cases
    for given, expected in ((case["input"], case["expected"]) for case in cases):
        report = catalog.embed(
            given["sub_gram"], given["gram"], maps=given.get("classification") == "emb"
        )
        check(report, given["sub_gram"], given["gram"])
        assert report.count == expected["count"] if "count" in expected else report.exists


def test_bad_input_writes_nothing(cli, catalog):
    for arguments in (
        ["A2*", "--into", "E8"],
        ["A2", "--into", "E9"],
        ["A2", "--into", "E8", "--limit", 0],
    ):
        status, output, errors = cli("embed", *arguments)
        assert (status, output, errors.count("\n")) == (2, "", 1)
    assert not catalog.path.exists()


def test_the_text_shows_the_matrix(cli):
    status, output, _ = cli("embed", "A2", "--into", "E8")
    matrix = [list(map(int, line.split())) for line in output.splitlines()[-2:]]
    assert (status, gram_of(matrix, k3cat.gram_matrix("E8"))) == (0, [[2, -1], [-1, 2]])
