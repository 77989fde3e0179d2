"""The main job, against the published classification."""

import json
import random
import re
from collections import Counter
from math import factorial
from pathlib import Path

import pytest
from cypari import pari

from k3cat import Catalog
from k3cat.topics.voronoi.pages import PERFECT_FORMS_BY_DIMENSION, UNSTABLE_PERFECT_FORMS
from tests.helpers import (
    LATTICE_RULES,
    P_8_68,
    det,
    execute,
    gram_of,
    pari_reduced,
    skewed,
    to_pari,
)

DIM8 = "perfect-forms-dim8"


@pytest.fixture(scope="module")
def dim8(tmp_path_factory):
    catalog = Catalog(tmp_path_factory.mktemp("dim8") / "catalog.db")
    report = catalog.fill(DIM8)
    assert (report.rows_added, report.ground, report.stopped_by) == (10916, "cited count", None)
    return catalog


def by_dimension(catalog):
    return [tuple(row.values()) for row in catalog.sql(PERFECT_FORMS_BY_DIMENSION.sql)]


def members(catalog, collection):
    query = "SELECT * FROM lattices JOIN collection_members USING (label) WHERE collection = ?"
    return catalog.sql(query, [collection])


def test_the_counts_up_to_dimension_7(small_catalog):
    counts = zip(range(2, 8), [1, 1, 2, 3, 7, 33], [1, 1, 2, 3, 6, 30], strict=True)
    assert by_dimension(small_catalog) == [(*row, 0, 0, "cited count") for row in counts]


def test_the_forms_up_to_dimension_7_are_those_of_the_outside_list(small_catalog, outside):
    for n in range(2, 8):
        ours = members(small_catalog, f"perfect-forms-dim{n}")
        for record in (r for r in outside("perfect-forms.jsonl") if len(r["gram"]) == n):
            theirs = pari_reduced(record["gram"])
            (row,) = (
                row
                for row in ours
                if int(row["det"]) == record["det"]
                and theirs.qfisom(to_pari(json.loads(row["gram"])))
            )
            values = row["minimum"], row["kissing_number"], int(row["aut_order"])
            assert values == (record["minimum"], record["kissing"], record["aut_order"])
            ours.remove(row)
        assert ours == []


@pytest.mark.slow
def test_known_forms_carry_their_names(small_catalog, dim8):
    def names(catalog, n):
        return {row["name"] for row in members(catalog, f"perfect-forms-dim{n}")}

    assert names(small_catalog, 5) == {"A5", "D5", "A5^3"}
    assert names(small_catalog, 6) >= {"A6", "D6", "E6", "E6*", "A6^(2)"}
    assert names(small_catalog, 7) >= {"A7", "D7", "E7", "E7*"}
    assert names(dim8, 8) >= {"A8", "D8", "E8", "A8^2"}


def test_root_lattices(small_catalog):
    expected = {"E6": (3, 72, 103680), "E7": (2, 126, 2903040), "E8": (1, 240, 696729600)}
    for n in range(1, 25):
        expected[f"Z^{n}"] = 1, 2 * n, 2**n * factorial(n)
        expected[f"A{n}"] = n + 1, n * (n + 1), factorial(n + 1) * min(n, 2)
        if n >= 4:
            expected[f"D{n}"] = 4, 2 * n * (n - 1), 2**n * factorial(n) * (3 if n == 4 else 1)
    rows = members(small_catalog, "root-lattices")
    found = {r["name"]: (int(r["det"]), r["kissing_number"], int(r["aut_order"])) for r in rows}
    assert found == expected
    for row in rows:
        assert row["is_semistable"] == row["is_eutactic"] == 1
        if row["name"].startswith("Z"):
            assert row["is_extreme"] == (row["rank"] == 1)
        else:
            assert (row["root_type"], row["is_extreme"]) == (row["name"], 1)


@pytest.mark.slow
def test_dimension_8_is_complete_with_every_column_filled(dim8):
    assert by_dimension(dim8) == [(8, 10916, 2408, 1, 0, "cited count")]
    columns = [name for c in LATTICE_RULES.columns.values() for name in c.sql_names]
    filled = " AND ".join(f"{name} IS NOT NULL" for name in columns if name != "name")
    query = f"SELECT count(*) FROM lattices WHERE is_perfect AND {filled}"
    assert execute(dim8.path, query) == [(10916,)]
    again = dim8.fill(DIM8)
    assert (again.rows_added, again.cells_computed) == (0, 0)


@pytest.mark.slow
def test_kims_theorem(dim8):
    (row,) = dim8.sql(UNSTABLE_PERFECT_FORMS.sql)
    assert row["name"] == "A8^2"
    assert json.loads(row["canonical_polygon"]) == [[7, "256"], [8, "576"]]
    lattice = dim8.show(P_8_68)
    assert (lattice.label, lattice.collections) == (row["label"], (DIM8,))
    assert (lattice["kissing_number"], lattice["aut_order"]) == (142, 80640)
    e7 = to_pari(gram_of(lattice["canonical_filtration"][0], P_8_68)) / 2
    assert list(e7.qfminim()[:2]) == [126, 2]


@pytest.mark.slow
def test_a_sample_of_dimension_8_agrees_with_pari(dim8):
    rng = random.Random(8)
    for row in rng.sample(members(dim8, DIM8), 400):
        gram = json.loads(row["gram"])
        form = to_pari(gram)
        assert form.content() == 1
        assert form.qfperfection() == 36
        assert list(form.qfminim()[:2]) == [row["kissing_number"], row["minimum"]]
        assert (form.qfauto()[0], det(gram)) == (int(row["aut_order"]), int(row["det"]))
        assert all(gram_of(g, gram) == gram for g in json.loads(row["aut_generators"]))
    assert dim8.show(skewed(gram, rng, 1000)).label == row["label"]


@pytest.mark.slow
def test_pari_finds_no_two_forms_of_dimension_8_isometric(dim8):
    def invariant(row):
        return row["det"], row["minimum"], row["kissing_number"], row["aut_order"]

    rows = members(dim8, DIM8)
    shared = Counter(map(invariant, rows))
    earlier = {key: [] for key, count in shared.items() if count > 1}
    for row in (row for row in rows if invariant(row) in earlier):
        form = to_pari(json.loads(row["gram"]))
        assert not any(other.qfisom(form) for other in earlier[invariant(row)])
        earlier[invariant(row)].append(form)


@pytest.mark.slow
def test_provenance_stays_small(dim8):
    copy = dim8.path.with_name("copy.db")
    execute(dim8.path, "VACUUM INTO ?", str(copy))
    (whole,) = execute(copy, "PRAGMA page_count")[0]
    for statement in [
        *(f"DROP TABLE {t}" for t in ("rule_runs", "stamps", "lattice_numbers")),
        "VACUUM",
    ]:
        execute(copy, statement)
    (rest,) = execute(copy, "PRAGMA page_count")[0]
    assert (whole - rest) * 4096 / 10916 < 350


@pytest.mark.slow
def test_the_query_in_the_readme(dim8, cli):
    readme = (Path(__file__).parents[3] / "README.md").read_text()
    query, output = re.search(r'\$ k3cat sql "(.*?)"\n(.*?)```', readme, re.DOTALL).groups()
    assert cli("sql", query, "--db", dim8.path) == (0, output, "")


def test_dimension_9_is_partial_and_starts_from_the_named_forms(catalog):
    report = catalog.fill("perfect-forms-dim9", "is_perfect,canonical_polygon", limit=60)
    assert (report.rows, report.complete, report.stopped_by) == (60, False, "limit")
    rows = catalog.sql("SELECT name, is_perfect, canonical_polygon FROM lattices")
    assert all(row["is_perfect"] for row in rows)
    polygons = {row["name"]: row["canonical_polygon"] for row in rows}
    assert polygons.keys() >= {"A9", "D9", "Lambda9", "A9^2"}
    assert polygons["P9^8"] == '[[8,"6561"],[9,"21870"]]'


def test_a_second_unstable_perfect_form_of_dimension_9(catalog):
    gram = pari(
        "[4,2,0,0,0,0,0,0,0;2,4,2,0,0,1,0,1,-1;0,2,4,-2,2,0,0,0,0;0,0,-2,4,0,0,0,0,0;"
        "0,0,2,0,4,-1,-2,-1,1;0,1,0,0,-1,4,-1,0,-2;0,0,0,0,-2,-1,4,1,-1;0,1,0,0,-1,0,1,4,-2;"
        "0,-1,0,0,1,-2,-1,-2,4]"
    )
    found = catalog.show(str(gram), "is_extreme,is_semistable,canonical_filtration")
    assert (found["label"], found["is_extreme"]) == ("9-1280-zvgb6t5eez3u", True)
    assert not found["is_semistable"]
    rows = found["canonical_filtration"][0]
    basis = pari.matrix(7, 9, [x for row in rows for x in row])
    witness = basis * gram * basis.mattranspose()
    assert (gram.qfperfection(), witness.matdet(), witness.qfminim()[0]) == (45, 256, 126)
    assert witness.matdet() ** 9 < gram.matdet() ** 7
