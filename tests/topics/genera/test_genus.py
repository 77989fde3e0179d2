"""`genus`, `genera`, and the collections that are made of genera."""

import json
import random
from fractions import Fraction
from math import prod

import pytest

import k3cat
from tests.helpers import construct, det, execute, skewed

# Shimada, Computational tools in the study of K3 surfaces, Table 3.1.
NIEMEIER_MASS = "1027637932586061520960267/129477933340026851560636148613120000000"


@pytest.fixture
def tables(outside_folder):
    return json.loads((outside_folder.parent / "papers/tables.json").read_text())


def test_the_command_gives_the_proof(cli, catalog):
    status, output, _ = cli("genus", "2E8", "--json")
    answer = json.loads(output)
    assert (status, answer["symbol"], answer["class_number"]) == (0, "II(16,0)", 2)
    assert {c["root_type"] for c in answer["classes"]} == {"2E8", "D16"}
    assert sum(Fraction(1, int(c["aut_order"])) for c in answer["classes"]) == Fraction(
        answer["mass"]
    )
    query = """SELECT ground, mass = mass_found, count(*) FROM genera
               JOIN lattices ON genus = genera.label"""
    assert execute(catalog.path, query) == [("mass formula", 1, 2)]
    assert "complete by     mass formula" in cli("genus", answer["label"])[1]


def test_the_result_depends_on_the_genus_alone(tmp_path):
    rng, gram = random.Random(0), construct("A4+<22>+Z")
    first = k3cat.Catalog(tmp_path / "a.db").genus(skewed(gram, rng, 50), jobs=1)
    other = k3cat.Catalog(tmp_path / "b.db")
    partial = other.genus(first.classes[-1].gram, limit=3, jobs=2)
    assert (partial.complete, partial.class_number, len(partial.classes)) == (False, None, 3)
    assert partial.mass_found == sum(Fraction(1, c.aut_order) for c in first.classes[:3])
    assert other.genus(first.symbol, jobs=2) == first


@pytest.mark.parametrize(
    ("lattice", "number", "ground"),
    [
        ("<-5>", 1, "mass formula"),
        ("[-4,-2;-2,-24]", 2, "mass formula"),
        ("[2,1;1,-114]", 2, "reduced forms"),
        ("U+U", 1, "spinor genera"),
        ("K3", 1, "spinor genera"),
        ("<-1>+<64>+<2>", 2, "spinor genera"),
        ("A2(-1)+<-18>", 2, "mass formula"),
    ],
)
def test_each_kind_of_genus(catalog, lattice, number, ground):
    report = catalog.genus(lattice)
    assert (report.class_number, report.ground, report.stopped_by) == (number, ground, None)
    row = catalog.show(lattice, "genus")
    assert row["genus"] == report.label
    assert row.label in [c.label for c in report.classes]


def test_a_genus_too_large_to_list(cli):
    status, output, errors = cli("genus", "4E8", "--json")
    answer = json.loads(output)
    assert (status, answer["class_number"], answer["classes"]) == (3, None, [])
    assert 8 * 10**7 < int(answer["class_number_bound"]) <= 2 * Fraction(answer["mass"]) + 1
    assert "only under a limit" in errors
    status, output, _ = cli("genus", "II(32,0)", "--limit", 1)
    assert (status, "mass found" in output, "4E8" in output) == (3, True, True)
    assert cli("genus", "4E8", "--no-classes")[0] == 0


def test_a_time_limit_keeps_what_was_found(catalog):
    catalog.genus("Z^28", limit=1)
    report = catalog.genus("Z^28", time_limit=0.4)
    assert (report.complete, report.stopped_by) == (False, "the time limit was reached")
    assert 0 < report.mass_found < report.mass


def test_a_mass_out_of_reach_is_said_to_be(catalog):
    report = catalog.genus(f"Z^3+<{2**89 - 1}>")
    assert (report.mass, report.classes, report.det) == (None, [], 2**89 - 1)
    assert "conductor" in report.stopped_by


@pytest.mark.parametrize(
    "text", ["II(4,0)", "A2*", "g3-1-aaaaaaaaaaaa", "[1,2;2,4]", "II(2,0) 3^x"]
)
def test_bad_input_writes_nothing(cli, catalog, text):
    status, output, errors = cli("genus", text)
    assert (status, output, errors.count("\n"), catalog.path.exists()) == (2, "", 1, False)


def test_listing_genera(cli):
    status, output, _ = cli("genera", "--signature", "(1,1)", "--det", "-1", "--json")
    assert (status, [g["symbol"] for g in json.loads(output)["genera"]]) == (
        0,
        ["II(1,1)", "I(1,1)"],
    )
    assert (
        cli("genera", "--signature", "2,2", "--det", 10, "--even")[1] == "There is no such genus.\n"
    )
    for signature, size in (
        ("2", 1),
        ("0,0", 1),
        ("2,0", -3),
        ("2,0", 0),
        ("2,0", "x"),
        ("-1,3", 1),
    ):
        assert cli("genera", "--signature", signature, "--det", size)[0] == 2


def test_small_genera_resume_and_mend(catalog):
    name = "genera-rank2-det12"
    first = catalog.fill(name, limit=5)
    assert (first.rows, first.complete, first.stopped_by) == (5, False, "limit")
    reduced = [(a, b, c) for a in range(1, 5) for b in range(a // 2 + 1) for c in range(a, 13)]
    size = sum(a * c - b * b <= 12 for a, b, c in reduced)
    whole = catalog.fill(name)
    assert (whole.rows, whole.rows_added, whole.ground, whole.unfinished) == (
        size,
        size - 5,
        "mass formula",
        {},
    )
    assert catalog.fill(name).cells_computed == 0
    execute(catalog.path, "DELETE FROM lattices WHERE det = '11'")
    assert not catalog.status(name)[0].complete
    assert catalog.fill(name).rows == size
    with pytest.raises(k3cat.InputError, match="own collections"):
        catalog.add("-", "unimodular-5")


def test_even_unimodular_collections(catalog):
    assert [catalog.fill(f"even-unimodular-{n}", "rank").rows for n in (8, 16)] == [1, 2]
    large = catalog.fill("even-unimodular-32")
    assert (large.rows, large.complete, large.stopped_by) == (0, False, "limit")
    with pytest.raises(k3cat.InputError, match="even-unimodular-16"):
        catalog.fill("even-unimodular-12")


def test_table_6_1(catalog, tables):
    sextic = tables["six_cusp_sextic"]
    assert catalog.fill("six-cusp-complements", "root_type,aut_order,theta_series").complete
    found = [
        {
            "root_type": row["root_type"],
            "aut_order": row["aut_order"],
            "pairs_of_norm_2_4_6_8": [
                dict(json.loads(row["theta_series"])).get(n, 0) // 2 for n in (2, 4, 6, 8)
            ],
        }
        for row in catalog.sql("SELECT * FROM lattices")
    ]
    assert sorted(found, key=str) == sorted(sextic["complement_genus"]["classes"], key=str)
    assert catalog.sql("SELECT mass FROM genera") == [{"mass": sextic["complement_genus"]["mass"]}]


@pytest.mark.slow
def test_table_3_1(catalog, tables):
    assert catalog.fill("niemeier", "root_type,aut_order,coxeter_number,glue_group").rows == 24
    found = catalog.sql("SELECT * FROM niemeier")
    assert catalog.sql("SELECT mass_found FROM genera") == [{"mass_found": NIEMEIER_MASS}]
    published = {
        frozenset(roots.split("+")): order
        for roots, order in tables["niemeier"]["aut_order_by_root_type"].items()
    }
    assert {frozenset(r["root_type"].split("+")): r["aut_order"] for r in found} == published
    for row in found[:-1]:
        roots = k3cat.gram_matrix(row["root_type"])
        assert len(k3cat.vectors_of_norm(roots, 2)) == 12 * row["coxeter_number"]
        assert prod(map(int, json.loads(row["glue_group"]))) ** 2 == det(roots)
