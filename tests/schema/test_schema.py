"""The promises about stored catalogues."""

import json
import sqlite3
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

import k3cat
from k3cat.computations.labels import identify
from k3cat.schema import connection as connecting, migrations
from k3cat.schema.codecs import approximate
from tests.helpers import PUBLIC_TABLES, execute

FIXTURES = Path(__file__).parents[1] / "fixtures"


def columns_of(path, table):
    return dict(execute(path, "SELECT name, type FROM pragma_table_info(?)", table))


@pytest.mark.parametrize("fixture", sorted(file.name for file in FIXTURES.glob("format-*.sql")))
def test_a_catalogue_of_each_format_opens_whole_and_resumes(catalog, fixture):
    with closing(sqlite3.connect(catalog.path)) as connection:
        connection.executescript((FIXTURES / fixture).read_text())
    kept = {t: list(columns) for t in PUBLIC_TABLES if (columns := columns_of(catalog.path, t))}
    queries = [f"""SELECT "{'", "'.join(names)}" FROM {t}""" for t, names in kept.items()]
    before = [execute(catalog.path, query) for query in queries]
    assert catalog.status("perfect-forms-dim4")[0].complete
    assert [execute(catalog.path, query) for query in queries] == before
    for label, gram in execute(catalog.path, "SELECT label, gram FROM lattices"):
        assert catalog.show(json.loads(gram)).label == label
    assert catalog.status("perfect-forms-dim5")[0].rows == 2
    report = catalog.fill("perfect-forms-dim5")
    assert (report.rows_added, report.complete, report.unfinished) == (1, True, {})


def with_next_formats(monkeypatch, tmp_path, *scripts):
    files = [tmp_path / f"m9{k}_test.sql" for k in range(len(scripts))]
    for file, script in zip(files, scripts, strict=True):
        file.write_text(script)
    monkeypatch.setattr(migrations, "FILES", [*migrations.FILES, *map(str, files)])
    monkeypatch.setattr(connecting, "FORMAT_VERSION", len(migrations.FILES))


def test_a_migration_that_fails_changes_nothing(catalog, monkeypatch, tmp_path):
    catalog.show("A1")
    before = columns_of(catalog.path, "lattices")
    with_next_formats(monkeypatch, tmp_path, "ALTER TABLE lattices ADD COLUMN extra", "SELECT no")
    with pytest.raises(k3cat.K3catError, match="no such column"):
        catalog.status()
    assert columns_of(catalog.path, "lattices") == before


def test_a_new_format_renames_a_users_column_or_table_of_its_name(catalog, monkeypatch, tmp_path):
    Path("own.py").write_text(
        "import k3cat\nfrom fractions import Fraction\n"
        "@k3cat.rule\ndef half(rank) -> Fraction:\n    'Half.'\n    return Fraction(rank, 2)\n"
    )
    k3cat.Catalog(catalog.path, rules="own.py").show("A3", "half")
    execute(catalog.path, "CREATE TABLE notes AS SELECT 'mine' AS text")
    script = 'ALTER TABLE lattices ADD COLUMN "half" INTEGER;\n\nCREATE TABLE notes (x);\n'
    with_next_formats(monkeypatch, tmp_path, script)
    assert catalog.sql("SELECT half, half_own_approx FROM lattices") == [
        {"half": None, "half_own_approx": 1.5}
    ]
    assert catalog.sql("SELECT * FROM notes_own") == [{"text": "mine"}]
    assert str(catalog.show("A3", "half_own")["half_own"]) == "3/2"


def test_released_labels_have_not_changed():
    for label, gram in json.loads((FIXTURES / "labels.json").read_text()).items():
        assert identify(gram).label == label


def test_released_labels_of_genera_and_problems_have_not_changed(catalog):
    assert k3cat.genus("K3").label == "g22-m1-apnthe7ldkpp"
    assert k3cat.genus("<-1>+<64>+<2>").label == "g3-m128-njzvz7rtjdrr"
    assert catalog.embed("A2", "E8").label == "e2-3-ftj75f2miu2s"


def test_a_companion_past_the_range_of_floats_keeps_its_sign():
    assert approximate(Fraction(-(10**400), 3)) == -approximate(10**400) < 0
