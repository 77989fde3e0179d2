import json
import random

import pytest

from k3cat import K3catError
from tests.helpers import (
    P_9_8,
    construct,
    det,
    diagonal,
    direct_sum,
    execute,
    gram_of,
    pari_short_vectors,
    random_lattice,
    scaled,
    skewed,
)

IN_A_BASIS = {"gram", "minimal_vectors", "aut_generators", "canonical_filtration"}


def invariants(lattice):
    return {name: value for name, value in lattice.items() if name not in IN_A_BASIS}


@pytest.mark.parametrize("seed", range(12))
def test_results_come_in_the_users_basis_and_one_row_serves_every_basis(catalog, seed):
    rng = random.Random(seed)
    first = P_9_8 if seed == 0 else random_lattice(rng, rng.randint(1, 7))
    stored = catalog.show(first)
    gram = skewed(first, rng, 10**8 if seed % 2 else 1)
    lattice = catalog.show(gram)
    assert invariants(lattice) == invariants(stored) == invariants(catalog.show(stored.label))
    assert execute(catalog.path, "SELECT count(*) FROM lattices") == [(1,)]
    assert lattice["gram"] == gram
    assert stored["minimal_vectors"] == pari_short_vectors(first, stored["minimum"])
    assert {gram_of([v], gram)[0][0] for v in lattice["minimal_vectors"]} == {lattice["minimum"]}
    assert all(gram_of(g, gram) == gram for g in lattice["aut_generators"])
    vertices = [(len(b), det(gram_of(b, gram))) for b in lattice["canonical_filtration"]]
    assert vertices == lattice["canonical_polygon"]


def test_only_what_is_asked_for_is_computed(catalog):
    lattice = catalog.show("E8", "kissing_number, det")
    assert dict(lattice) == {"label": lattice.label, "kissing_number": 240, "det": 1}
    assert execute(catalog.path, "SELECT name, aut_order FROM lattices") == [("E8", None)]


def test_an_indefinite_lattice_has_no_columns_that_need_definiteness(catalog, cli):
    gram = direct_sum([[0, 1], [1, 0]], scaled(construct("E8"), -1))
    status, output, _ = cli("show", json.dumps(gram), "--json")
    result = json.loads(output)
    assert (status, result["det"], result["signature"]) == (0, "-1", [1, 9])
    for column in ("minimum", "aut_order", "is_perfect", "is_semistable", "root_type"):
        assert result[column] is None
        assert result["missing"][column]["outcome"] == "not applicable"
    other = skewed(gram, random.Random(0))
    assert (catalog.show(other).label, catalog.show(other)["gram"]) == (result["label"], other)
    assert execute(catalog.path, "SELECT minimum, is_perfect FROM lattices") == [(None, None)]


def test_a_negative_definite_lattice_goes_through_its_negative(catalog):
    positive, negative = (catalog.show(scaled(construct("E7"), sign)) for sign in (1, -1))
    differing = {name for name in positive if positive[name] != negative[name]}
    assert differing == {
        "label",
        "name",
        "gram",
        "det",
        "signature",
        "content",
        "genus",
        "genus_symbol",
    }
    assert negative["det"] == -2


def test_long_numbers_stay_exact_and_sort_rightly(catalog, cli):
    big = 10**999 + 1
    for entry in (big, 9, 2**63, 10):
        catalog.show(diagonal(*[entry] * 5))
    rows = catalog.sql("SELECT minimum FROM lattices WHERE minimum > 9 ORDER BY det_approx")
    assert [row["minimum"] for row in rows] == [10, str(2**63), str(big)]
    assert int(execute(catalog.path, "SELECT minimum FROM lattices ORDER BY rowid")[0][0]) == big
    lattice = catalog.show(diagonal(*[big] * 5))
    assert (lattice["minimum"], lattice["canonical_polygon"]) == (big, [(5, big**5)])
    result = json.loads(cli("show", lattice.label, "--json")[1])
    assert (result["minimum"], len(result["det"])) == (str(big), 4996)
    assert result["det"] in cli("show", lattice.label)[1]


def test_a_lattice_past_its_budget_is_stored_as_a_matrix_and_says_so(catalog, cli):
    gram = json.dumps(construct("D17*"))
    status, output, errors = cli("show", gram, "--budget", "0.01", "--json")
    result = json.loads(output)
    assert (status, result["identified_by"], result["rank"]) == (3, "matrix", 17)
    assert result["missing"]["aut_order"]["outcome"] == "over budget"
    assert "this matrix only" in errors


def test_a_time_limit_never_decides_a_label(catalog, cli):
    assert cli("show", "D17*", "--time-limit", "0.05")[0] == 3
    assert not catalog.path.exists()


def test_an_equal_label_alone_does_not_make_lattices_one(catalog):
    catalog.show("A2")
    execute(catalog.path, "UPDATE lattices SET gram = '[[1,0],[0,3]]'")
    with pytest.raises(K3catError, match="taken by a different lattice"):
        catalog.show("A2")
