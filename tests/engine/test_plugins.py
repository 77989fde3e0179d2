"""A plugin's own topic, users' rules on other tables than lattices, and costly rules."""

import json
import os
import sys
from pathlib import Path

import pytest
from cypari import pari

from k3cat import Catalog, InputError
from tests.engine.toys import install_example
from tests.helpers import execute
from tests.serving import running

NAME = "quadratic-orders"


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    folder = install_example("k3cat-quadratic", tmp_path, monkeypatch)
    yield folder
    sys.modules.pop("k3cat_quadratic", None)


def test_the_example_topic_is_filled_in_steps_and_agrees_with_pari(
    plugin, catalog, cli, monkeypatch
):
    with monkeypatch.context() as without:
        without.setenv("K3CAT_NO_PLUGINS", "1")
        Catalog(catalog.path).show("A2", "det")
    assert catalog.status(NAME)[0].rows == 0
    assert not execute(catalog.path, "SELECT 1 FROM sqlite_master WHERE name GLOB 'quadratic*'")
    part = catalog.fill(NAME, limit=10, jobs=1)
    assert (part.rows, part.complete, part.stopped_by, part.cells_computed) == (
        10,
        False,
        "limit",
        20,
    )
    assert cli("fill", NAME)[0] == 0
    (status,) = [status for status in catalog.status() if status.collection == NAME]
    assert (status.rows, status.ground, status.unfinished) == (500, "definition", {})
    for row in catalog.sql("SELECT * FROM quadratic_orders"):
        h, cycles, *_ = pari(row["discriminant"]).quadclassunit()
        assert row["class_number"] == h
        assert row["has_one_class_per_genus"] == all(n == 2 for n in cycles)
    assert catalog.digest(NAME).complete


def test_verify_runs_its_check_and_its_job_repairs_it(plugin, catalog):
    catalog.fill(NAME, jobs=1)
    digest = catalog.digest(NAME).digest
    report = catalog.verify(NAME, recompute=True, jobs=1)
    assert (report.valid, report.checked[NAME], report.checked["quadratic_orders-recomputed"]) == (
        True,
        500,
        500,
    )
    execute(
        catalog.path,
        "UPDATE quadratic_orders SET forms = '[[1,1,6]]', class_number = 1 WHERE label = 'qo-23'",
    )
    (problem,) = catalog.verify(jobs=1).problems
    assert (problem.row, "Dirichlet" in problem.message) == ("qo-23", True)
    execute(catalog.path, "DELETE FROM quadratic_orders WHERE label = 'qo-23'")
    assert not catalog.status(NAME)[0].complete
    assert catalog.fill(NAME, jobs=1).complete
    assert catalog.digest(NAME).digest == digest


def test_a_raised_version_of_its_job_outdates_its_rows(plugin, catalog, monkeypatch):
    catalog.fill(NAME, jobs=1)
    monkeypatch.setattr("k3cat_quadratic.ListOrders.version", 2)
    (status,) = [status for status in catalog.status() if status.cells["outdated"]]
    assert (status.collection, status.complete, status.cells["outdated"]) == (NAME, False, 500)
    report = catalog.fill(NAME, jobs=1)
    assert (report.rows_added, report.cells_computed, report.complete) == (500, 1000, True)


def test_its_time_limit_needs_no_code_in_the_job(plugin, catalog):
    assert catalog.fill(NAME, time_limit=1e-9).stopped_by == "time limit"
    assert catalog.status(NAME)[0].rows < 500
    assert catalog.fill(NAME, jobs=1).complete


def test_a_later_version_of_it_may_have_more_columns(plugin, catalog):
    catalog.fill(NAME, jobs=1)
    execute(catalog.path, "ALTER TABLE quadratic_orders DROP COLUMN class_number")
    before = catalog.path.read_bytes()
    assert catalog.status(NAME)[0].cells["not computed"] == 1000
    assert catalog.path.read_bytes() == before
    table = catalog.table(sql="SELECT max(class_number) FROM quadratic_orders", jobs=1)
    assert table.rows == ((max(pari(d).qfbclassno() for d in range(-1000, 0) if d % 4 < 2),),)


def test_a_job_need_not_name_its_stage(plugin, cli):
    source = plugin / "k3cat_quadratic.py"
    source.write_text(source.read_text().replace("work.progress.start(", "("))
    assert cli("fill", NAME)[0] == 0


def test_a_catalogue_outlives_the_plugin(plugin, catalog, monkeypatch):
    catalog.fill(NAME, jobs=1)
    monkeypatch.setenv("K3CAT_NO_PLUGINS", "1")
    bare = Catalog(catalog.path)
    assert NAME not in [status.collection for status in bare.status()]
    assert bare.verify(jobs=1).valid
    assert bare.sql("SELECT count(*) AS n FROM quadratic_orders WHERE class_number = 1") == [
        {"n": 13}
    ]


def test_the_site_shows_it(plugin, catalog):
    catalog.fill(NAME, jobs=1)
    path = os.pathsep.join([str(plugin), *sys.path])
    with running(
        "k3cat", "serve", "--db", catalog.path, environment=os.environ | {"PYTHONPATH": path}
    ) as site:
        assert NAME in site.get(site.root).text
        assert "13 rows" in site.get("quadratic_orders?class_number=1").text
        page = site.get("quadratic_orders/qo-23").text
        assert all(
            text in page
            for text in ("Quadratic order", "class_group", "The order of the class group")
        )
        assert "qo-23" in site.get(f"collections/{NAME}").text


def test_a_topic_in_a_file_of_rules_is_refused(catalog):
    Path("topic.py").write_text("import k3cat\nTOPIC = k3cat.plugin.Topic('mine')\n")
    with pytest.raises(InputError, match="installed plugin"):
        Catalog(catalog.path, rules="topic.py").status()


RULES = """
import k3cat

@k3cat.rule(table="k3_surfaces")
def transcendental_rank(picard_number) -> int:
    "The rank of T."
    return 22 - picard_number

@k3cat.rule(table="k3_surfaces")
def first_entry(transcendental) -> int:
    "Of T."
    return transcendental[0][0]

@k3cat.rule(table="k3_runs")
def twice_the_chambers(chambers) -> int:
    "Of what is found so far."
    return 2 * chambers

@k3cat.rule(table="genera")
def square_of_mass(mass) -> __import__("fractions").Fraction:
    "Its square."
    return mass**2

@k3cat.rule(table="surfaces")
def twice_the_degree(degree) -> int:
    "Of the equation."
    return 2 * degree

@k3cat.rule(costly=True)
def dear(det) -> int:
    "It takes long."
    return det + 1

@k3cat.rule
def dearer(dear) -> int:
    "It reads a costly one."
    return dear + 1
"""


@pytest.fixture
def extended(catalog):
    Path("rules.py").write_text(RULES)
    return Catalog(catalog.path, rules="rules.py")


def test_rules_on_the_surfaces_and_runs_of_a_collection(extended, catalog):
    report = extended.fill("k3-elliptic-rank3", limit=2, jobs=1)
    assert (report.cells["computed"], report.cells["not applicable"], report.unfinished) == (
        6,
        2,
        {},
    )
    rows = catalog.sql("SELECT transcendental_rank AS t, first_entry AS e FROM k3_surfaces")
    assert rows == [{"t": 19, "e": None}] * 2
    reasons = catalog.sql(
        "SELECT DISTINCT reason FROM labelled_row_provenance WHERE reason NOT NULL"
    )
    assert reasons == [{"reason": "transcendental is empty"}]
    assert "transcendental_rank" not in catalog.digest("k3-elliptic-rank3").columns
    assert (
        "transcendental_rank" in catalog.digest("k3-elliptic-rank3", "transcendental_rank").columns
    )
    assert extended.verify(recompute=True, jobs=1).checked["k3_surfaces-recomputed"] == 2
    execute(catalog.path, "UPDATE k3_surfaces SET transcendental_rank = 3")
    assert len(extended.verify(recompute=True, jobs=1).problems) == 2


def test_a_table_is_filled_by_its_name_and_by_a_query(extended):
    extended.k3_surface(transcendental=[2, 1, 4])
    assert extended.status("k3_surfaces")[0].cells["not computed"] == 2
    table = extended.table(sql="SELECT first_entry FROM k3_surfaces", jobs=1)
    assert (table.rows, table.complete) == (((2,),), True)
    assert extended.fill("k3_surfaces", jobs=1).cells_computed == 1
    assert extended.surface("sphere", "twice_the_degree")["twice_the_degree"] == 4
    extended.fill("even-unimodular-8", jobs=1)
    assert extended.sql("SELECT square_of_mass AS x FROM genera") == [{"x": f"1/{696729600**2}"}]


def test_a_cell_is_forgotten_when_its_run_goes_on(extended):
    query = "SELECT chambers, twice_the_chambers FROM k3_runs"
    extended.k3_automorphisms("U+<-46>", limit=1, jobs=1)
    ((early, twice),) = extended.table(sql=query, jobs=1).rows
    extended.k3_automorphisms("U+<-46>", jobs=1)
    assert extended.sql(query)[0]["twice_the_chambers"] is None
    ((late, later),) = extended.table(sql=query, jobs=1).rows
    assert (twice, later, early < late) == (2 * early, 2 * late, True)


def test_a_cell_outlives_a_request_that_changes_nothing(extended):
    extended.genus("E8", jobs=1)
    extended.fill("genera", jobs=1)
    extended.genus("E8", jobs=1)
    assert extended.status("genera")[0].unfinished == {}


def test_a_users_collection_may_have_the_name_of_a_table(catalog):
    catalog.fill("perfect-forms-dim4", (), jobs=1)
    Path("one.gp").write_text("[2,1;1,2]")
    for name in ("lattices", "collection_members"):
        catalog.add("one.gp", name, jobs=1)
        assert catalog.fill(name, "det", jobs=1).rows == 1


def test_a_rule_for_a_table_without_labels_is_refused(catalog):
    Path("rules.py").write_text(RULES.replace('"k3_runs"', '"k3_chambers"'))
    with pytest.raises(InputError, match="twice_the_chambers is for an unknown table with labels"):
        Catalog(catalog.path, rules="rules.py").status()


def test_a_costly_rule_runs_only_when_it_is_named(extended, catalog, cli):
    def values():
        return [row.get("dear") for row in catalog.sql("SELECT * FROM lattices ORDER BY det")]

    name = "perfect-forms-dim4"
    assert extended.fill(name, jobs=1).unfinished == extended.status(name)[0].unfinished == {}
    assert "dear" not in extended.show("A4")
    assert extended.table(sql="SELECT * FROM lattices", jobs=1).complete
    assert "dear" not in extended.digest(name).columns
    assert values() == [None, None]
    assert extended.show("A4", "dearer")["dearer"] == extended.show("A4")["dearer"] == 7
    assert values() == [None, 6]
    assert extended.table(sql="SELECT DEAR FROM lattices", jobs=1).rows == ((5,), (6,))
    status, out, _ = cli(
        "fill", "perfect-forms-dim3", "--columns", "dear", "--rules", "rules.py", "--json"
    )
    assert (status, json.loads(out)["cells"]["computed"]) == (0, 1)
