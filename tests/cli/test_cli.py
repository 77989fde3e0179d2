import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from k3cat.cli.progress import progress_display
from tests.helpers import content, execute

COMMANDS = [
    ["fill", "perfect-forms-dim2"],
    ["show", "A2"],
    ["status"],
    ["export"],
    ["sql", "SELECT 1"],
    ["serve"],
]


def assert_refused(result, message):
    status, output, errors = result
    assert (status, output) == (2, "")
    assert len(errors.splitlines()) == 1
    assert message in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "[[2,1],[1]]"], "ragged"),
        (["show", "[[2,1,0],[1,2,0]]"], "not square"),
        (["show", "[[2,1],[0,2]]"], "not symmetric"),
        (["show", "[1,1;1,1]"], "degenerate"),
        (["show", "[1/0]"], "divides by zero"),
        (["show", "[__import__('os').getcwd()]"], "cannot read"),
        (["show", "[[2,1],[1,2]"], "brackets close"),
        (["show", f"[{'9' * 5000}]"], "past the limit"),
        (["show", "A99999999"], "past the limit"),
        (["show", "e8"], "did you mean 'E8'"),
        (["show", "missing.txt"], "there is no file"),
        (["show", "x\ny" * 5000], "no matrix"),
        (["show", "."], "cannot read"),
        (["show", "8-1-aaaaaaaaaaaa"], "no lattice with the label"),
        (["show", "E8", "--columns", "kissing"], "did you mean 'kissing_number'"),
        (["show", "E8", "--columns", ""], "unknown column"),
        (["show", "E8", "--budget", "nan"], "must be positive"),
        (["show", "E8", "--db", "no/such/folder.db"], "no folder"),
        (["fill", "perfect-form-dim8"], "did you mean 'perfect-forms-dim8'"),
        (["fill", "root-lattices", "--columns", "det,autorder"], "did you mean 'aut_order'"),
        (["fill", "root-lattices", "--jobs", "0"], "must be positive"),
        (["fill", "root-lattices", "--jobs", "100000"], "past the limit"),
        (["fill", "root-lattices", "--limit", "many"], "--limit"),
        (["fill"], "COLLECTION"),
        (["status", "roots"], "did you mean 'root-lattices'"),
        (["sql", "SELECT 1"], "there is no catalogue"),
        (["serve"], "there is no catalogue"),
        (["add", "missing.txt", "--collection", "mine"], "cannot read"),
        (["add", "missing.txt", "--collection", "root-lattices"], "choose another"),
        (["add", "missing.txt", "--collection", "<b>"], "cannot name a collection"),
        (["export", "E8", "--format", "magna"], "did you mean 'magma'"),
        (["export", "root-lattice"], "did you mean 'root-lattices'"),
        (["export", "E8", "--format", "gp", "--columns", "det"], "take --columns"),
        (["isometric", "E8", "[1,2;3,4]"], "not symmetric"),
        (["lattice", "summary", "U"], "indefinite"),
        (["lattice", "level", "A2*"], "not integral"),
        (["lattice", "sublattice", "A2", "[1,2,3]"], "rank is 2"),
        (["lattice", "shortest-representatives", "Leech", "3"], "past the limit"),
        (["lattice", "exchange", "[1,2;3,4]", "0", "1"], "from 1 to 2"),
        (["frobnicate"], "No such command"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, arguments, message):
    assert_refused(cli(*arguments), message)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("arguments", COMMANDS, ids=lambda arguments: arguments[0])
@pytest.mark.parametrize("kind", ["text", "foreign", "newer", "truncated"])
def test_a_file_that_is_not_ours_is_left_alone(cli, catalog, tmp_path, arguments, kind):
    if kind == "text":
        catalog.path.write_text("my thesis\n")
    elif kind == "foreign":
        execute(catalog.path, "CREATE TABLE lattices (label)")
    else:
        catalog.show("A1")
        execute(catalog.path, f"PRAGMA user_version = {99 if kind == 'newer' else 1}")
        if kind == "truncated":
            catalog.path.write_bytes(catalog.path.read_bytes()[:5000])
    before = catalog.path.read_bytes()
    messages = {"newer": "newer k3cat", "truncated": "damaged"}
    assert_refused(cli(*arguments), messages.get(kind, "not a k3cat catalogue"))
    assert catalog.path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [catalog.path]


def test_fill_and_status_say_how_complete_a_collection_is(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("k3cat.cli.progress._QUICK", 0)

    def status():
        return json.loads(cli("status", "perfect-forms-dim6", "--json")[1])[0]

    assert (status()["rows"], list(tmp_path.iterdir())) == (0, [])
    code, output, _ = cli("fill", "perfect-forms-dim6", "--limit", "3")
    assert code == 3
    assert "3 of 7 rows, partial" in output
    assert (status()["complete"], status()["ground"]) == (False, None)
    code, output, errors = cli("fill", "perfect-forms-dim6", "--json")
    assert (code, json.loads(output)["rows_added"]) == (0, 4)
    assert "Finding lattices: 7/7" in errors
    assert (status()["complete"], status()["ground"]) == (True, "cited count")
    assert "Barnes" in cli("status", "perfect-forms-dim6")[1]
    assert cli("status")[1].splitlines()[6].split()[:3] == ["perfect-forms-dim6", "7", "yes:"]


def test_the_catalogue_is_found_by_option_then_by_environment(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("K3CAT_DB", "a?b #%41.db")
    assert cli("show", "A1")[0] == cli("show", "A1", "--db", ":memory:")[0] == 0
    assert {path.name for path in tmp_path.iterdir()} == {"a?b #%41.db", ":memory:"}


def test_show_prints_exact_values(cli):
    lines = dict(
        line.split(None, 1) for line in cli("show", "A8^2")[1].splitlines() if line[0] != " "
    )
    assert lines["canonical_polygon"] == "(7, 256), (8, 576)"
    assert (lines["aut_order"], lines["is_semistable"]) == ("80640", "no")
    result = json.loads(cli("show", "D24", "--columns", "aut_order", "--provenance", "--json")[1])
    assert result["aut_order"] == "10409396852733332453861621760000"
    assert result["provenance"]["aut_order"]["rule"] == "automorphism_group"


def test_sql_prints_rows(cli, small_catalog):
    def sql(query, *options):
        return cli("sql", query, "--db", small_catalog.path, *options)[1]

    query = "SELECT name, det, det, 1e999 AS big, x'ff' AS raw FROM lattices WHERE name = 'E7'"
    row = {"name": "E7", "det": "2", "det_2": "2", "big": "inf", "raw": "ff"}
    assert json.loads(sql(query, "--json")) == [row]
    assert json.loads(sql("SELECT 1 WHERE 0", "--json")) == []
    assert sql("SELECT '[red]' || char(27) AS a, NULL AS b").split()[4:] == [r"[red]\x1b", "NULL"]
    assert json.loads(sql("SELECT sum(value) AS s FROM json_each('[1,2]')", "--json")) == [{"s": 3}]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE FROM lattices", "only SQL that reads"),
        ("WITH x AS (SELECT 1) UPDATE lattices SET det = 0", "only SQL that reads"),
        ("DROP TABLE lattices", "only SQL that reads"),
        ("ATTACH 'other.db' AS other", "only SQL that reads"),
        ("VACUUM INTO 'other.db'", "only SQL that reads"),
        ("PRAGMA user_version = 9", "only SQL that reads"),
        ("PRAGMA journal_mode = DELETE", "only SQL that reads"),
        ("SELECT 1; DELETE FROM lattices", "one statement"),
        ("SELEC 1", "syntax error"),
        ("SELECT kising_number FROM lattices", "did you mean 'kissing_number'"),
        ("SELECT * FROM lattice", "did you mean 'lattices'"),
        ("", "empty"),
    ],
)
def test_sql_only_reads(cli, catalog, tmp_path, query, message):
    catalog.show("A2")
    before = content(catalog.path)
    assert_refused(cli("sql", query), message)
    assert content(catalog.path) == before
    assert list(tmp_path.iterdir()) == [catalog.path]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"flint", "rich", "sqlite3", "pydantic"}),
        (["k3", "--help"], {"flint", "rich", "sqlite3", "pydantic"}),
        (["fill", "--help"], {"flint", "rich", "sqlite3", "pydantic"}),
        (["show", "E8"], {"rich", "sqlite_utils", "numpy"}),
    ],
)
def test_quick_commands_import_nothing_heavy(catalog, arguments, unwanted):
    catalog.show("E8")
    command = [sys.executable, "-X", "importtime", "-m", "k3cat", *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in report.splitlines()}
    assert "typer" in imported
    assert not imported & {"click", *unwanted}


@pytest.mark.parametrize(
    ("total", "left"), [(20, "10 s"), (190, "3 min"), (36_010, "10 h"), (1_814_410, "21 days")]
)
def test_the_time_left_is_given_in_a_fitting_unit(monkeypatch, capsys, total, left):
    clock = SimpleNamespace(monotonic=iter([0, 10]).__next__)
    monkeypatch.setattr("k3cat.cli.progress.time", clock)
    with progress_display() as progress:
        progress.start("forms", 0, total)
        progress.update(10)
    assert capsys.readouterr().err == f"forms: 10/{total}, about {left} left\n"
