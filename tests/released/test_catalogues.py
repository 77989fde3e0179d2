"""The schema and digests of the releases, and the catalogues that they wrote."""

import json
import shlex
import shutil
import sqlite3
from contextlib import closing

from k3cat import Catalog
from tests.released.observing import command, digest, figures, rows, schema
from tests.released.records import each_entry, each_release, is_in_order, record, unpack


def schema_breaks(released, current):
    for name, then in released.items():
        if name not in current:
            yield f"the {then['kind']} {name} is gone"
            continue
        now = current[name]
        for key in then.keys() - {"columns", "constraints"}:
            if now.get(key) != then[key]:
                yield f"{name}: {key} was {then[key]}, and is {now.get(key)}"
        for constraint in set(then.get("constraints", [])) - set(now.get("constraints", [])):
            yield f"{name} has lost {constraint}"
        old, new = then.get("columns", {}), now.get("columns", {})
        for column in old:
            if new.get(column) != old[column]:
                yield f"{name}.{column} was {old[column]}, and is {new.get(column, 'gone')}"
        if not is_in_order([column for column in old if column in new], new):
            yield f"the columns of {name} have another order"


def assert_verifies(path):
    report = Catalog(path).verify(jobs=1)
    assert not report.problems
    assert report.valid
    assert report.complete


def assert_opens_whole(release, path):
    before = shutil.copy(path, path.with_name("before.db"))
    assert command("status")[0] == 0  # it upgrades an older format
    tables = record(release, "schema")
    assert list(schema_breaks(tables, schema(path))) == []
    for name, table in tables.items():
        if table["kind"] == "table":
            columns = ", ".join(f't."{column}"' for column in table["columns"])
            then, now = (rows(x, f'SELECT {columns} FROM "{name}" AS t') for x in (before, path))
            assert set(map(tuple, then)) <= set(map(tuple, now)), name


@each_release
def test_a_new_catalogue_has_the_released_schema(release, tmp_path):
    path = tmp_path / "new.db"
    Catalog(path).show("A2", "det")
    assert list(schema_breaks(record(release, "schema"), schema(path))) == []
    old = unpack(release, "finished", tmp_path)
    assert rows(path, "PRAGMA application_id") == rows(old, "PRAGMA application_id")
    assert rows(path, "PRAGMA user_version") >= rows(old, "PRAGMA user_version")


@each_release
def test_a_finished_catalogue_opens_whole_and_verifies(release, tmp_path):
    path = unpack(release, "finished", tmp_path)
    assert_opens_whole(release, path)
    assert_verifies(path)


@each_release
def test_a_wrong_claim_gives_status_1(release, tmp_path):
    with closing(sqlite3.connect(unpack(release, "finished", tmp_path))) as database, database:
        database.execute("UPDATE lattices SET kissing_number = 26 WHERE name = 'D4'")
    status, output, _ = command("verify", "perfect-forms-dim4", "--jobs", 1, "--json")
    assert status == 1
    assert json.loads(output)["problems"][0].keys() >= {"kind", "row", "message"}


@each_entry("digests")
def test_a_new_fill_has_the_released_digest(release, key, then):
    status, _, errors = command(*shlex.split(then["command"]))
    assert status == then["status"], errors
    assert digest("catalog.db", key, list(then["digest"]["columns"])) == then["digest"]


@each_entry("jobs")
def test_a_half_finished_job_resumes(release, key, then, tmp_path):
    """It must end as the release's uninterrupted run did."""
    path = unpack(release, f"unfinished/{key}", tmp_path)
    assert_opens_whole(release, path)
    assert {query: rows(path, query) for query in then["rows"]} != then["rows"]

    status, output, errors = command(*shlex.split(then["command"]), "--json")
    assert status == then["status"], errors
    now = figures(output)
    assert {name: now.get(name, "gone") for name in then["figures"]} == then["figures"]
    assert {query: rows(path, query) for query in then["rows"]} == then["rows"]
    if "digest" in then:
        columns = list(then["digest"]["columns"])
        assert digest(path, now["collection"], columns) == then["digest"]
        # Or it has begun again.
        assert json.loads(output)["rows_added"] == then["rows_added"]
    assert_verifies(path)
