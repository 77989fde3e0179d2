"""Users' rules, plugins, declared collections and SQL functions."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from cypari import pari

import k3cat
from k3cat import Catalog, InputError
from tests.engine.toys import EXAMPLES, install_example
from tests.helpers import execute

SECOND_SHELL = EXAMPLES / "second-shell.py"


def written(name, text):
    Path(name).write_text(text)
    return name


def rules(body, head="def mine(rank) -> int", version=1, name="rules.py", more=""):
    text = f'import k3cat\n@k3cat.rule(version={version})\n{head}:\n    "Mine."\n    {body}\n'
    return written(name, text + more)


def column(catalog, name):
    return dict(execute(catalog.path, f'SELECT name, "{name}" FROM lattices'))


def test_the_example_of_a_rule_is_filled_queried_and_shown(catalog, cli):
    assert cli("fill", "perfect-forms-dim5", "--rules", SECOND_SHELL, "--jobs", 1)[0] == 0
    for row in catalog.sql("SELECT gram, second_norm, norm_gap FROM lattices"):
        gram = pari.matrix(5, 5, sum(json.loads(row["gram"]), []))  # noqa: RUF017
        first, second = [k for k, n in enumerate(gram.qfrep(12), 1) if n][:2]
        assert (row["second_norm"], Fraction(row["norm_gap"])) == (second, Fraction(second, first))
    extended = Catalog(catalog.path, rules=SECOND_SHELL)
    assert extended.show("U").missing["norm_gap"].outcome == "not applicable"
    # Without the rule, what is stored is still shown, and nothing else is missed.
    status, out, _ = cli("show", "A5^3", "--json")
    assert (status, json.loads(out)["norm_gap"], json.loads(out)["norm_gap_approx"]) == (
        0,
        "3/2",
        1.5,
    )
    assert "3/2" in cli("show", "A5^3")[1]
    assert "3/2" in catalog.export("perfect-forms-dim5", "csv", "norm_gap")
    assert "norm_gap" not in catalog.show("A2")
    assert catalog.show("A2", "norm_gap").missing["norm_gap"].outcome == "not computed"
    assert not catalog.fill("perfect-forms-dim3", jobs=1).unfinished
    assert set(extended.status("perfect-forms-dim3")[0].unfinished) == {"second_norm", "norm_gap"}
    execute(catalog.path, "UPDATE lattices SET second_norm = 5 WHERE name = 'A5'")
    (problem,) = extended.verify(kinds="lattices-recomputed", recompute=True, jobs=1).problems
    assert "second_norm" in problem.message


def test_the_example_of_a_plugin(catalog, tmp_path, monkeypatch):
    install_example("k3cat-reflective", tmp_path, monkeypatch)
    catalog.fill("perfect-forms-dim4", jobs=1)
    assert column(catalog, "has_full_reflection_rank") == {"A4": 1, "D4": 1}
    assert catalog.show([[4, 1], [1, 6]])["has_full_reflection_rank"] is False
    monkeypatch.setenv("K3CAT_NO_PLUGINS", "1")
    assert "has_full_reflection_rank" not in Catalog(catalog.path).show("A2")


def test_a_catalogue_runs_no_code_and_its_declarations_are_not_trusted(catalog, monkeypatch):
    file = rules("open('ran', 'w').close(); return rank")
    monkeypatch.setenv("K3CAT_RULES", file)
    assert Catalog(catalog.path).show("A2", "mine")["mine"] == 2
    monkeypatch.delenv("K3CAT_RULES")
    Path("ran").unlink()
    for name, kind, inputs in (
        ('x" = 1 --', "text", "[]"),
        ("y", "code", "[]"),
        ("z", "text", "7"),
        ("gone", "text", "[]"),
    ):
        insert = "INSERT INTO extra_columns VALUES (?, ?, '', ?, 1, '')"
        execute(catalog.path, insert, name, kind, inputs)
    assert Catalog(catalog.path).show("A3", ["det", "mine"]).missing.keys() == {"mine"}
    assert not Path("ran").exists()
    assert b"rules.py" not in catalog.path.read_bytes()


def test_an_edited_rule_never_mixes_its_values_with_the_old_ones(catalog):
    double = '@k3cat.rule\ndef twice(mine) -> str:\n    "Twice."\n    return str(2 * mine)\n'

    def extended(*arguments, **keywords):
        return Catalog(catalog.path, rules=rules(*arguments, **keywords))

    # While it has no value, it can be mended under the same version.
    assert extended("return 1 // 0", more=double).show("A2").missing["twice"].outcome == "failed"
    for name in ("A2", "A3"):
        extended("return rank", more=double).show(name, "twice")
    assert extended("return (rank)  # the same").show("A2")["twice"] == "4"
    with pytest.raises(InputError, match=r"version=2"):
        extended("return rank + 1").show("A2")
    assert extended("return rank + 1", version=2).show("A2", "mine")["mine"] == 3
    assert column(catalog, "mine") == {"A2": 3, "A3": None}
    assert column(catalog, "twice") == {"A2": None, "A3": None}
    with pytest.raises(InputError, match=r"version=3"):
        extended("return rank").show("A2")
    as_list = extended("return [rank]", "def mine(rank) -> list[int]", version=3, more=double)
    assert as_list.show("A3", "twice")["twice"] == "[3, 3]"
    assert column(catalog, "mine") == {"A2": None, "A3": "[3]"}


def test_workers_run_the_text_that_was_first_read(catalog):
    extended = Catalog(catalog.path, rules=rules("return rank"))
    extended.show("A1", "mine")
    rules("return -rank")
    extended.fill("perfect-forms-dim3", "mine", jobs=1)
    assert column(catalog, "mine") == {"A1": 1, "A3": 3}
    written("rules.py", Path(rules("return rank")).read_text().replace("Mine.", "Better."))
    Catalog(catalog.path, rules="rules.py").show("A2", "mine")
    assert catalog.sql("SELECT description FROM extra_columns") == [{"description": "Better."}]


def test_a_stored_value_goes_with_what_it_was_computed_from(catalog):
    Catalog(catalog.path, rules=SECOND_SHELL).show("A2")
    execute(catalog.path, "UPDATE stamps SET rule_version = 0 WHERE rule = 'theta_series'")
    assert "second_norm" not in catalog.show("A2")
    assert column(catalog, "second_norm") == {"A2": None}


def test_a_rule_cannot_spoil_its_inputs_the_output_or_exactness(cli):
    more = (
        '@k3cat.rule\ndef large(gram) -> int | None:\n    "Size."\n    return len(gram) * 10**30\n'
    )
    file = rules("gram.clear(); print('hello'); return 0.5", "def mine(gram) -> int", more=more)
    status, out, _ = cli("show", "A2", "--rules", file, "--json", "--columns", "mine,large")
    row = json.loads(out)
    assert (status, row["large"]) == (1, str(2 * 10**30))
    assert "float" in row["missing"]["mine"]["reason"]


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("def minimum(gram) -> int", "another column"),
        ("def position(gram) -> int", "another column"),
        ("def Mine(gram) -> int", "cannot name"),
        ("def mine_approx(gram) -> int", "cannot name"),
        ("def mine(minimun) -> int", "did you mean 'minimum'"),
        ("def mine(gram) -> float", "must say"),
        ("def mine(gram)", "must say"),
        ("def mine(*gram) -> int", "positional"),
        ("def mine(gram -> int", "SyntaxError"),
        ("def mine(gram) -> Nothing", "line 3: NameError"),
    ],
)
def test_a_bad_rule_is_refused(catalog, head, message):
    with pytest.raises(InputError, match=message):
        Catalog(catalog.path, rules=rules("return 1", head)).show("A2")
    assert not catalog.path.exists()


def test_the_example_of_a_declared_collection(catalog):
    report = catalog.fill(EXAMPLES / "rootless.toml", jobs=1)
    sources = [*map(k3cat.gram_matrix, ["K12", "E6*(3)", "A2(2)", "D4"])]
    sources += [c.gram for c in catalog.genus("A2+<18>").classes]
    sources += [
        json.loads(row["gram"])
        for row in catalog.sql("SELECT gram FROM perfect_forms JOIN lattices USING (label)")
    ]
    rootless = {
        catalog.show(gram, "det").label
        for gram in sources
        if not any(pari.matrix(len(gram), len(gram), [x for r in gram for x in r]).qfrep(2))
    }
    members = catalog.sql(
        "SELECT * FROM collection_members JOIN lattices USING (label) WHERE collection = 'rootless'"
    )
    assert {row["label"] for row in members} == rootless
    assert (report.collection, report.rows, report.complete) == ("rootless", len(rootless), True)
    assert all(row["aut_order"] and not row["theta_series"] for row in members)
    assert not catalog.status("rootless")[0].unfinished
    assert catalog.fill("rootless").cells_computed == 0
    assert list(catalog.digest("rootless").columns) == [
        "label",
        "minimum",
        "kissing_number",
        "aut_order",
    ]
    assert catalog.verify("rootless").valid


def test_a_declaration_is_followed_when_it_changes(catalog, tmp_path):
    (tmp_path / "sub").mkdir()
    written("sub/forms.gp", "[2,1;1,2]\n[4,1;1,6]")
    file = written("sub/c.toml", 'files = "forms.gp"\nexpressions = ["Z^2"]\ncolumns = []')
    assert catalog.fill(file, jobs=1).rows == 3
    extended = Catalog(catalog.path, rules=rules("return int(det) % 2", "def mine(det) -> int"))
    written(file, """where = "mine AND det(gram) > 2 -- odd"\ncolumns = 'det'""")
    assert (extended.fill(file, jobs=1).rows, len(column(catalog, "det"))) == (2, 3)
    written(file, 'where = "rank > 5"')
    assert (catalog.fill(file).rows, catalog.status("c")[0].complete) == (0, True)
    with pytest.raises(InputError, match="TOML"):
        catalog.add("sub/forms.gp", "c", jobs=1)
    catalog.add("sub/forms.gp", "added", jobs=1)
    with pytest.raises(InputError, match="add has made"):
        catalog.fill(written("added.toml", 'expressions = "A1"'))


def test_an_undecided_condition_or_a_partial_source_is_not_complete(catalog, cli):
    file = written("c.toml", 'expressions = "E8+A7^2"\nwhere = "aut_order IS NULL"\ncolumns = []')
    report = catalog.fill(file, budget=1e-9, jobs=1)
    assert (report.rows, report.complete) == (0, False)
    written(file, 'collections = "perfect-forms-dim6"\ncolumns = []')
    assert cli("fill", file, "--limit", 2, "--jobs", 1)[0] == 3
    assert not catalog.status("c")[0].complete


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("expressions = [E8]", "not TOML"),
        ('expresions = ["E8"]', "did you mean 'expressions'"),
        ("expressions = [8]", "text in quotes"),
        ('description = "x"', "needs one of"),
        ('expressions = "E9+"', "c.toml"),
        ('files = "none.gp"', "cannot read"),
        ('genus = "II(7,0)"', "c.toml"),
        ('collections = "c"', "own source"),
        ('collections = "k3-singular"', "unknown collection"),
        ('expressions = "A1"\ncolumns = "minimun"', "did you mean"),
        ('expressions = "A1"\nname = "niemeier"', "k3cat's own"),
        ('where = "1); DELETE FROM lattices; --"', "bad SQL"),
        ('where = "minimun > 2"', "did you mean"),
    ],
)
def test_a_bad_declaration_is_refused(catalog, text, message):
    with pytest.raises(InputError, match=message):
        catalog.fill(written("c.toml", text))
    assert not catalog.path.exists()


def test_a_declaration_in_another_encoding(catalog):
    text = 'description = "Réseaux"\r\nexpressions = "A1"\r\ncolumns = []'
    Path("c.toml").write_bytes(text.encode("cp1252"))
    with pytest.raises(InputError, match="line 1: this is not UTF-8"):
        catalog.fill("c.toml")
    Path("c.toml").write_bytes(text.encode("utf-16"))
    assert catalog.fill("c.toml").description == "Réseaux"


def test_sql_functions_agree_with_the_columns_and_with_pari(small_catalog):
    names = (
        "rank det signature is_even level discriminant_group genus minimum kissing_number root_type"
    )
    same = " AND ".join(f"{x}(gram) IS {x}" for x in [*names.split(), "aut_order", "name", "label"])
    query = f"""SELECT gram, {same} AS same, vector_count(gram, 4) AS count FROM lattices
                WHERE rank <= 5"""
    for row in small_catalog.sql(query):
        gram = json.loads(row["gram"])
        counts = pari.matrix(len(gram), len(gram), [x for r in gram for x in r]).qfrep(4)
        assert (row["same"], row["count"]) == (1, 2 * counts[3])
    skew = "'[[5,2,0,0],[7,3,1,0],[0,0,1,9],[0,0,0,1]]'"
    moved = " AND ".join(
        f"{x}(sublattice(gram, {skew})) IS {x}"
        for x in [*names.split(), "aut_order", "name", "label"]
    )
    assert small_catalog.sql(f"SELECT DISTINCT {moved} AS x FROM lattices WHERE rank = 4") == [
        {"x": 1}
    ]
    expected = {
        "det('E7') = 2": 1,
        "det('<4294967296>+<4294967296>')": str(2**64),
        "minimum('U')": None,
        "minimum(NULL)": None,
        "minimum(dual('E6'))": 4,
        "inner_product('U', '[1,2]', '[3,4]')": 10,
        "sublattice('U', '[[1,1],[1,-1]]')": "[[2,0],[0,-2]]",
        "factored(aut_order('E8'))": "2^14 * 3^5 * 5^2 * 7",
        f"factored('-{12 * 1000003**2 * 1000033}')": "-2^2 * 3 * 1000003^2 * 1000033",
    }
    assert {x: small_catalog.sql(f"SELECT {x} AS x")[0]["x"] for x in expected} == expected


@pytest.mark.parametrize(
    "call",
    [
        "det('f.gp')",
        "det(3)",
        "det('A2*')",
        "det('[[1,2],[3,4]]')",
        "factored('x')",
        "sublattice('U', '[1]')",
        "dett('U')",
    ],
)
def test_a_bad_call_gets_its_own_message(small_catalog, call):
    written("f.gp", "[2,1;1,2]")
    with pytest.raises(InputError, match=call[:3]):
        small_catalog.sql(f"SELECT {call}")
