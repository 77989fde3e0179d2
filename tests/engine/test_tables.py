"""Named tables against the papers, their formats, digests and the build."""

import csv
import hashlib
import io
import json
import shutil
import subprocess
from collections import Counter
from html.parser import HTMLParser

import pytest

import k3cat
from k3cat import Catalog, InputError, OverBudget, Table
from k3cat.engine.tabulation import NamedTable
from k3cat.output.tables import FORMATS
from tests.helpers import REGISTRY, execute
from tests.topics.k3.test_published import TABLE_9_1, TABLE_10_1, TABLE_10_2

HOSTILE = [
    r"\input{secret} 100% $x$ #1 a_b ^ ~ & {",
    "[3cm] *bold* `code` <b>x</b> | [link](there) _it_",
    '=1+2,"a"\r\nnext',
    "@SUM(A1)",
    "-2+3",
    "Néron Sikirić Λ24 一 \x1b[31m ^^5c",
    "[" + ",".join(["12345"] * 400) + "]",
    "7" * 500,
]
AWKWARD = Table(
    title=HOSTILE[0],
    columns=("=text_1", "root_type", "is_even", "n"),
    rows=(
        *((text, text, None, 0) for text in HOSTILE),
        ("2^10 * 3", "E8+12A1", 1, 2**60),
        (b"\x01", "0", 0, -1.5),
    ),
    complete=True,
)


def walls(table):
    return sorted(f"{size} {n} {a} {h}{'*' * curve}" for size, n, a, h, curve, _ in table.rows)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Catalog(tmp_path_factory.mktemp("tables") / "catalog.db")


def test_tables_6_2_and_6_3(shared, catalog):
    assert walls(shared.table("6.2")) == ["12 -2 1 0*", "2 -2 1 2*", "6 -3/2 3/2 1", "90 -2/3 3 2"]
    second = "1 -3/2 3/2 -1,2 -2 1 2*,5 -2 1 2*,10 -2 1 0*,2 -3/2 3/2 1,30 -1/6 7/2 3,60 -2/3 3 2"
    assert walls(shared.table("6.3")) == sorted(second.split(","))
    assert [row[-1] for row in shared.table("6.3").rows[3:]] == ["[1]", "[2]", *["[3,4,5,6,7]"] * 2]
    assert shared.verify(kinds="k3-wall-classes").valid
    shutil.copy(shared.path, catalog.path)
    execute(catalog.path, "UPDATE k3_wall_classes SET size = 3 WHERE size = 5")
    assert {p.message for p in catalog.verify(kinds="k3-wall-classes").problems} == {
        "size is wrong"
    }


def test_table_9_1_has_the_same_bytes_however_it_is_made(shared, catalog):
    table = shared.table("9.1", jobs=1)
    chambers = [[] for _ in range(27)]
    for chamber, wall, is_curve, _, _ in table.rows:
        chambers[chamber - 1].append(wall.strip("[]") + "*" * is_curve)
    published = (sorted(walls.split()) for walls in TABLE_9_1.split(";"))
    assert sorted(map(sorted, chambers)) == sorted(published)
    with pytest.raises(OverBudget, match="work is saved"):
        catalog.table("elliptic-22-walls", time_limit=0.05)
    other = catalog.table("elliptic-22-walls", jobs=2)
    assert [other.text(f) for f in FORMATS] == [table.text(f) for f in FORMATS]
    assert catalog.digest("k3-elliptic-rank3") == shared.digest("k3-elliptic-rank3")


@pytest.mark.slow
def test_tables_10_1_and_10_2(shared):
    rows = shared.table("10.2").rows
    for form, (order, _, orbits) in TABLE_10_2.items():
        a, b, c = form.split(",")
        own = [row[1:] for row in rows if row[0] == f"[[{a},{b}],[{b},{c}]]"]
        assert {row[0] for row in own} == {order}
        assert sorted(f"{s} {n} {a}{'*' * x}" for _, s, n, a, x in own) == sorted(orbits.split(","))
    partial = shared.table("10.1", fill=False)
    assert not partial.complete
    assert "Partial" in partial.text()
    assert [row[0] for row in partial.rows] == [3, 4, 7, 8, 12, 12, 15]
    published = [(root_type, 1, 1, order) for root_type, order, _ in TABLE_10_1.values()]
    assert [row[2:] for row in partial.rows] == published[:7]


@pytest.mark.slow
def test_the_tables_of_the_sextic(shared):
    curves = {degree: n for degree, n in shared.table("7.1").rows if n}
    assert curves == {0: 12, 2: 17, 6: 492, 8: 720, 10: 492, 12: 8292, 14: 8730}
    nef = shared.table("5.1").rows
    assert Counter(row[0] for row in nef) == {2: 1, 4: 3, 6: 7, 8: 11, 10: 29, 12: 34}
    assert nef[:3] == ((2, 1, 1, "6A2"), (4, 12, 0, "5A2"), (4, 12, 1, "A2+5A1"))
    complements = shared.table("6.1").rows
    assert len(complements) == 26
    assert ("6A2+A1", "2^12 * 3^8 * 5", "134369280", 19, 1035, 8550, 43066) in complements


@pytest.mark.slow
def test_table_3_1(shared):
    rows = shared.table("niemeier").rows
    assert len(rows) == 24
    assert rows[-1][:3] == ("0", 0, "2^22 * 3^9 * 5^4 * 7^2 * 11 * 13 * 23")
    assert rows[1][:3] == ("3E8", 30, "2^43 * 3^16 * 5^6 * 7^3")


def test_kims_table_on_what_is_stored(small_catalog, catalog):
    shutil.copy(small_catalog.path, catalog.path)
    counts = [(2, 1, 1, 1), (3, 1, 1, 1), (4, 2, 2, 2), (5, 3, 3, 3), (6, 7, 6, 7), (7, 33, 30, 33)]
    table = catalog.table("perfect-forms", fill=False)
    assert (list(table.rows), table.complete) == (counts, False)
    label = catalog.show("A8^2").label
    execute(
        catalog.path, "INSERT INTO collections VALUES ('perfect-forms-dim8', '', 0, NULL, NULL)"
    )
    member = "INSERT INTO collection_members VALUES ('perfect-forms-dim8', ?, 1, NULL, NULL)"
    execute(catalog.path, member, label)
    rows = catalog.table("kim", fill=False).rows
    assert rows[-2:] == (
        (7, 33, 33, None, None, None),
        (8, 1, 0, "A8^2", "E7(2)", '[[7,"256"],[8,"576"]]'),
    )


def test_a_query_fills_just_the_cells_that_it_reads(catalog):
    for name in ("D4", "A2", "U"):
        catalog.show(name, "det")
    query = "SELECT name, kissing_number FROM lattices"
    assert not catalog.table(sql=query, fill=False).complete
    table = catalog.table(sql=query, jobs=1)
    assert (table.rows, table.complete) == ((("A2", 6), ("D4", 24), ("U", None)), True)
    assert catalog.sql("SELECT count(aut_order) AS n FROM lattices") == [{"n": 0}]
    before = catalog.path.read_bytes()
    assert catalog.table(sql=query) == table
    assert catalog.path.read_bytes() == before


def test_a_cell_over_its_budget_makes_the_table_partial(catalog, cli):
    catalog.show("E8+A7^2", "det")
    status, out, err = cli("table", "SELECT aut_order FROM lattices", "--budget", 1e-9, "--jobs", 1)
    assert (status, out.startswith("Partial"), "partial" in err) == (3, True, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["niemeir"],
        ["niemeier", "--format", "pdf"],
        ["niemeier", "--sql", "SELECT 1"],
        ["niemeier", "--no-fill"],
        ["niemeier", "-o", "catalog.db"],
        ["--sql", "SELECT 1"],
        ["--sql", "SELECT minimun FROM lattices", "--collection", "root-lattices"],
        ["--sql", "DELETE FROM lattices", "--collection", "root-lattices"],
        ["--sql", "SELECT 1", "--collection", "nothing"],
        ["--sql", ""],
    ],
)
def test_bad_input_makes_no_catalogue(cli, catalog, arguments):
    status, out, err = cli("table", *arguments)
    assert (status, out, err.count("\n"), catalog.path.exists()) == (2, "", 1, False)


def test_the_list_of_tables_names_views(cli, catalog):
    catalog.show("A1", "det")
    views = {name for (name,) in execute(catalog.path, "SELECT name FROM sqlite_master")}
    listed = json.loads(cli("table", "--json")[1])
    assert [table["name"] for table in listed] == [
        t.name for t in REGISTRY.parts("named_tables", NamedTable)
    ]
    assert {table["view"] for table in listed} <= views


def test_text_stays_text():
    rows = list(csv.reader(io.StringIO(AWKWARD.text("csv"), newline="")))
    assert not any(cell.startswith(tuple("=+@")) for row in rows for cell in row)
    assert [row[0].removeprefix("'") for row in rows[1:-2]] == HOSTILE
    assert (rows[5][0], rows[-1]) == ("'-2+3", ["01", "0", "0", "-1.5"])
    objects = json.loads(AWKWARD.text("json"))
    assert [row["root_type"] for row in objects[:-2]] == HOSTILE
    assert objects[-2]["n"] == str(2**60)

    from markdown_it import MarkdownIt

    for page in (MarkdownIt().enable("table").render(AWKWARD.text()), AWKWARD._repr_html_()):
        tags, text = parsed(page)
        assert tags <= {
            "p",
            "table",
            "caption",
            "thead",
            "tbody",
            "tr",
            "th",
            "td",
            "span",
            "sub",
            "sup",
        }
        assert (text.count(HOSTILE[0]), text.count(HOSTILE[1])) == (3, 2)


def parsed(page):
    tags, text, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), text.append
    parser.feed(page)
    return tags, "".join(text)


def test_latex_sets_mathematics_and_escapes_the_rest():
    text = AWKWARD.text("latex-fragment")
    assert r"$2^{10} \cdot 3$ & $E_{8}+12A_{1}$ & yes" in text
    assert text.isascii()
    assert "\\input" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    every_letter = [("".join(map(chr, range(k, k + 32))),) for k in range(0, 0x400, 32)]
    letters = Table(title=None, columns=("[a]",), rows=tuple(every_letter), complete=True)
    empty = Table(title="*", columns=("a", "b"), rows=(), complete=True)
    more = letters.text("latex-fragment") + empty.text("latex-fragment") + r"\end{document}"
    (tmp_path / "t.tex").write_text(AWKWARD.text("latex").replace(r"\end{document}", more))
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "t.tex",
    ]
    result = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert result.returncode == 0, result.stdout[-1000:]
    assert (tmp_path / "t.pdf").read_bytes().startswith(b"%PDF")


def test_a_digest_depends_on_the_classes_and_their_values_alone(tmp_path):
    files = {
        "a": "[2,1;1,2]\n[0,1;1,0]\n[0,1,0;1,0,0;0,0,-4]",
        "b": "[-4,0,0;0,2,1;0,1,0]\n[2,1;1,0]\n[2,3;3,6]",
    }
    a, b = catalogs = [Catalog(tmp_path / f"{name}.db") for name in files]
    for catalog, (name, text) in zip(catalogs, files.items(), strict=True):
        (tmp_path / f"{name}.gp").write_text(text)
        catalog.add(tmp_path / f"{name}.gp", name, jobs=1)
        assert not catalog.digest(name).complete
        catalog.fill(name, jobs=1)
    first = a.digest("a")
    assert (first.digest, first.rows, first.complete) == (b.digest("b").digest, 3, True)
    execute(b.path, "UPDATE lattices SET kissing_number = 8 WHERE name = 'A2'")
    second = b.digest("b")
    assert first.digest != second.digest
    assert [x for x in first.columns if first.columns[x] != second.columns[x]] == ["kissing_number"]

    def sha(value):
        return hashlib.sha256(json.dumps(value, separators=(",", ":")).encode()).hexdigest()

    rows = execute(a.path, "SELECT label, det FROM lattices ORDER BY label")
    parts = [["det", sha(rows)], ["label", sha([label for label, _ in rows])]]
    assert a.digest("a", "det").digest == sha(parts)
    for arguments in (["a", "gram"], ["niemeier"], ["c"]):
        with pytest.raises(InputError):
            a.digest(*arguments)


def test_build_resumes_and_leaves_nothing_to_fill(catalog, cli):
    kept = ["perfect-forms-dim3", "even-unimodular-8", "k3-elliptic-rank3"]
    skip = [s.collection for s in catalog.status() if s.collection not in kept]
    skip.remove("perfect-forms-dim9")  # which is never built
    options = [word for name in skip for word in ("--skip", name)]
    assert cli("build", "--skip", "nothing")[0] == 2
    assert cli("build", "--time-limit", 0.01, *options)[0] == 3
    status, out, _ = cli("build", "--json", "--jobs", 1, *options)
    report = json.loads(out)
    assert (status, report["complete"], report["tables"]) == (0, True, ["elliptic-22-walls"])
    assert [c["collection"] for c in report["collections"]] == kept
    assert report["collections"][0]["ground"] == "closed search"
    assert catalog.table("9.1", fill=False).complete
    assert not any(c.rows_added or c.cells_computed for c in catalog.build(skip=skip).collections)


def test_a_lattice_in_a_notebook(catalog):
    page = catalog.show("A2+A1")._repr_html_()
    assert "A<sub>2</sub>+A<sub>1</sub>" in page
    assert "repeat(3,auto)" in page
    assert "1 + 8 q2" in parsed(page)[1]
    text = parsed(catalog.show("U+<-4>")._repr_html_())[1]
    assert "minimumthe lattice is indefinite" in text
    assert "\N{MINUS SIGN}4" in text
    assert "repeat(2,auto)" in k3cat.lll([[2, 3], [3, 6]])._repr_html_()
