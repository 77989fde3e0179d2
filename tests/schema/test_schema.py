"""The promises about stored catalogues."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import k3cat
from k3cat.computations.labels import identify
from k3cat.schema import connection as database
from k3cat.schema.descriptions import PRIVATE_TABLES, TABLES
from k3cat.schema.migrations import migrations
from k3cat.topics.books import rulebooks
from tests.helpers import execute

FIXTURES = Path(__file__).parents[1] / "fixtures"


def columns_of(path, table):
    return dict(execute(path, "SELECT name, type FROM pragma_table_info(?)", table))


def test_the_migrations_make_what_is_declared(catalog):
    catalog.show("A1")
    for book in rulebooks():
        declared = {}
        for c in book.columns.values():
            declared |= dict.fromkeys(c.sql_names, "REAL") | {c.name: c.codec.sql_type}
        assert columns_of(catalog.path, book.storage.table) == declared
    names = execute(catalog.path, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    assert {name for (name,) in names} == {*TABLES, *PRIVATE_TABLES}
    for table, (_, described) in TABLES.items():
        assert not described or list(described) == list(columns_of(catalog.path, table))
    assert execute(catalog.path, "PRAGMA user_version") == [(database.FORMAT_VERSION,)]
    assert len(execute(catalog.path, "SELECT * FROM _sqlite_migrations")) == database.FORMAT_VERSION


@pytest.mark.parametrize("version", range(1, database.FORMAT_VERSION + 1))
def test_a_catalogue_of_each_format_opens_whole_and_resumes(catalog, version):
    with closing(sqlite3.connect(catalog.path)) as connection:
        connection.executescript((FIXTURES / f"format-{version}.sql").read_text())
    kept = {t: list(columns) for t in TABLES if (columns := columns_of(catalog.path, t))}
    queries = [f"""SELECT "{'", "'.join(names)}" FROM {t}""" for t, names in kept.items()]
    before = [execute(catalog.path, query) for query in queries]
    assert catalog.status("perfect-forms-dim4")[0].complete
    assert [execute(catalog.path, query) for query in queries] == before
    for label, gram in execute(catalog.path, "SELECT label, gram FROM lattices"):
        assert catalog.show(json.loads(gram)).label == label
    assert catalog.status("perfect-forms-dim5")[0].rows == 2
    report = catalog.fill("perfect-forms-dim5")
    assert (report.rows_added, report.complete, report.unfinished) == (1, True, {})


def test_a_migration_that_fails_changes_nothing(catalog, monkeypatch):
    catalog.show("A1")
    before = columns_of(catalog.path, "lattices")
    monkeypatch.setattr(database, "FORMAT_VERSION", database.FORMAT_VERSION + 2)
    monkeypatch.setattr(migrations, "_migrations", list(migrations._migrations))
    migrations(name="good")(lambda db: db.execute("ALTER TABLE lattices ADD COLUMN extra"))
    migrations(name="bad")(lambda db: 1 // 0)
    with pytest.raises(ZeroDivisionError):
        catalog.status()
    assert columns_of(catalog.path, "lattices") == before


def test_released_labels_have_not_changed():
    for label, gram in json.loads((FIXTURES / "labels.json").read_text()).items():
        assert identify(gram).label == label


def test_released_labels_of_genera_and_problems_have_not_changed(catalog):
    assert k3cat.genus("K3").label == "g22-m1-apnthe7ldkpp"
    assert k3cat.genus("<-1>+<64>+<2>").label == "g3-m128-njzvz7rtjdrr"
    assert catalog.embed("A2", "E8").label == "e2-3-ftj75f2miu2s"
