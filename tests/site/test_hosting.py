"""What may write, what is limited, and snapshots under plain Datasette."""

import hashlib
import json
import os
import re
import sqlite3
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib.metadata import entry_points
from pathlib import Path

import pytest

from k3cat import Catalog, publish
from k3cat.errors import OverBudget
from k3cat.site.workers import Busy, Limits, Worker
from tests.helpers import content, execute
from tests.serving import running, served

ROOT = Path(__file__).parents[2]


def sleep(seconds, length):
    time.sleep(length)
    return length


def allocate(seconds, megabytes):
    return len(bytearray(megabytes << 20)) >> 20


def test_a_worker_is_limited_in_time_memory_and_queue():
    worker = Worker(Limits(seconds=0.1, megabytes=300, waiting=1))
    endless = worker.submit(sleep, 1000)
    while not endless.running():
        time.sleep(0.01)
    greedy = worker.submit(allocate, 400)
    with pytest.raises(Busy):
        worker.submit(sleep, 0)
    with pytest.raises(OverBudget, match=r"0\.1 s"):
        endless.result()
    with pytest.raises(OverBudget, match="300 MB"):
        greedy.result()
    assert worker.submit(allocate, 10).result() == 10


def test_no_request_writes_to_a_read_only_site(site, varied):
    before = content(varied.path)
    database = str(site.base_url).rstrip("/")
    for sql in ["DELETE FROM lattices", "WITH t AS (SELECT 1) DELETE FROM lattices"]:
        assert site.get(f"{database}.json", params={"sql": sql}).status_code == 400
    assert site.post("-/compute", data={"subject": "E7"}).status_code == 403
    assert site.get("-/find", params={"q": "E7"}).status_code == 404
    (row,) = varied.sql("SELECT label FROM lattices WHERE name = 'D24'")
    page = site.get(f"lattices/{row['label']}").text
    assert "not computed" in page
    assert 'method="post"' not in page
    assert site.get(f"-/picture/lattices/{row['label']}/polygon.svg").status_code == 404
    assert content(varied.path) == before


@pytest.mark.slow
def test_pages_are_served_while_queries_run_out_of_time_or_memory(site):
    database = f"{str(site.base_url).rstrip('/')}.json"
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT {} FROM n"
    queries = [
        "SELECT instr(hex(zeroblob(2e7)), hex(zeroblob(1e7)) || 'x')",  # one call: no time check
        endless.format("hex(zeroblob(1e6))"),
        "SELECT zeroblob(9e8)",
    ]
    with ThreadPoolExecutor() as pool:
        answers = [pool.submit(site.get, database, params={"sql": sql}) for sql in queries]
        served_meanwhile = 0
        while not answers[0].done():
            served_meanwhile += site.get("genera").status_code == 200
            time.sleep(0.2)
    assert [answer.result().status_code for answer in answers] == [400] * 3
    assert served_meanwhile > 3
    assert site.get(database, params={"sql": "SELECT 1"}).json()["rows"] == [[1]]


def test_only_the_sites_own_buttons_compute(catalog):
    label = catalog.show("D5", "det").label

    def order():
        return catalog.sql("SELECT aut_order FROM lattices WHERE label = ?", [label])[0][
            "aut_order"
        ]

    with served(catalog.path, "--compute") as site:
        token = re.search('name="token" value="([^"]+)', site.get(f"lattices/{label}").text)[1]
        form = {"token": token, "subject": label, "column": "aut_order"}
        for response in [
            site.get("-/compute", params=form),
            site.post("-/compute", data=form | {"token": "guess"}),
            site.post("-/compute", data=form, headers={"Origin": "http://other.invalid"}),
            site.post("-/compute", data=form, headers={"Origin": "null"}),
            site.post("-/compute", data=form, headers={"Sec-Fetch-Site": "same-site"}),
            site.post("-/compute", data=form, headers={"Host": "other.invalid"}),
        ]:
            assert response.status_code == 403
        assert order() is None

        def press(**fields):
            page = site.post("-/compute", data={"token": token, **fields}, follow_redirects=True)
            while page.status_code == 202:
                page = site.get(page.url, follow_redirects=True)
            return page

        assert press(**form).url.path.endswith(label)
        assert order() == "3840"
        assert press(subject=label, column="nothing").status_code == 400
        assert press(subject="II(16,0)").status_code == 200
        assert catalog.sql("SELECT class_number FROM genera") == [{"class_number": 2}]
        assert press(subject="[[2,1],[1,4]]").url.path.rpartition("/")[2].startswith("2-7-")

        execute(
            catalog.path, "UPDATE stamps SET rule_version = 0 WHERE rule = 'automorphism_group'"
        )
        page = site.get(f"lattices/{label}").text
        assert "outdated" in page
        assert "3840" not in page


RULES = """
import k3cat

@k3cat.rule
def dense(kissing_number, rank) -> bool:
    "Whether <b>many</b> spheres touch."
    return kissing_number > 2 * rank

@k3cat.rule
def remark(rank) -> str:
    "A note."
    return "<i>A2</i>"
"""


@pytest.mark.slow
def test_users_columns_show_like_the_others_without_their_rules(catalog, tmp_path):
    (tmp_path / "mine.py").write_text(RULES)
    label = Catalog(catalog.path, rules=tmp_path / "mine.py").show("A2", "dense, remark").label
    other = catalog.show("A3", "det").label

    def field(label):
        return re.search('id="dense">.*?</dd>', site.get(f"lattices/{label}").text, re.S)[0]

    with served(catalog.path) as site:
        for text in ["Whether &lt;b&gt;many", "extra dense", ">yes<"]:
            assert text in field(label)
        assert "not computed" in field(other)
        table = site.get("lattices?dense=1").text
        assert "<strong>1 row<" in table
        assert "<td>&lt;i&gt;A2&lt;/i&gt;</td>" in table
        execute(catalog.path, "UPDATE stamps SET rule_version = 0 WHERE rule = 'minimal_vectors'")
        assert "outdated" in field(label)


@pytest.fixture
def installed(tmp_path):
    """An environment in which Datasette finds the plugin, also in a checkout not installed."""
    if entry_points(group="datasette", name="k3cat"):
        return None
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    (folder := tmp_path / "path" / "k3cat-0.dist-info").mkdir(parents=True)
    (folder / "METADATA").write_text("Name: k3cat\nVersion: 0\n")
    (folder / "entry_points.txt").write_text(
        f"[datasette]\nk3cat = {declared['datasette']['k3cat']}"
    )
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder.parent), str(ROOT)])}


@pytest.mark.slow
def test_plain_datasette_shows_the_site_under_any_file_name(varied, installed):
    options = [varied.path, "-m", ROOT / "datasette-metadata.json"]
    with running("datasette", *options, environment=installed) as site:
        page = site.get("-/find", params={"q": "[[2,3],[3,6]]"}, follow_redirects=True)
        assert "A<sub>2</sub>" in page.text
        assert site.get("unstable-perfect-forms").status_code == 200


@pytest.mark.slow
def test_datasettes_base_url_and_permissions_hold(varied, installed, tmp_path):
    tables = {"genera": {"allow": False}}
    own = {"allow_sql": False, "databases": {varied.path.stem: {"tables": tables}}}
    (tmp_path / "own.json").write_text(json.dumps(own))
    options = [varied.path, "-m", "own.json", "--setting", "base_url", "/under/"]
    with running("datasette", *options, environment=installed) as site:
        page = site.get("-/find", params={"q": "E8"}, follow_redirects=True)
        assert page.status_code == 200
        assert set(re.findall(r'(?:href|src|action)="/(\w*)', page.text)) == {"under"}
        assert site.get(f"{site.root}/under/-/k3cat/site.css").status_code == 200
        for path in ["genera", "genera.json?_sort=det", "genera/x", "-/download/genera/x/k3cat.gp"]:
            assert site.get(path).status_code == 403
        assert site.get(str(site.base_url).rstrip("/"), params={"sql": "SELECT 1"}).is_error


@pytest.mark.slow
def test_other_databases_are_left_alone(tmp_path, installed):
    execute(tmp_path / "other.db", "CREATE TABLE lattices (label)")
    with running("datasette", tmp_path / "other.db", environment=installed) as site:
        page = site.get("lattices")
        assert page.status_code == 200
        assert "k3cat/" not in page.text


def test_a_snapshot_is_one_whole_state_and_serves_as_it_is(catalog, cli, tmp_path, installed):
    catalog.show("A2")
    with closing(sqlite3.connect(catalog.path, isolation_level=None)) as writer:
        writer.execute("SELECT * FROM lattices").fetchall()
        catalog.show("E8")  # stays in the log, since the file is open
        before = content(catalog.path)
        writer.execute("BEGIN")
        writer.execute("DELETE FROM lattices")
        status, output, _ = cli("publish", "public", "--title", "<Ours> & 100%", "--json")
    copy = tmp_path / "public" / "catalog.db"
    assert status == 0
    assert json.loads(output)["sha256"] == hashlib.sha256(copy.read_bytes()).hexdigest()
    assert content(copy) == before
    assert len(Catalog(copy).sql("SELECT label FROM lattices")) == 2
    files = {file: file.read_bytes() for file in copy.parent.iterdir()}
    with running("datasette", copy.parent, environment=installed) as site:
        page = site.get("-/find", params={"q": "E8*"}, follow_redirects=True).text
        assert "&lt;Ours&gt; &amp; 100%" in page
        assert r"&lt;Ours&gt; \&amp; 100\%" in page  # in BibTeX
        assert site.get(f"{site.root}/catalog.db").content == files[copy]
    assert {file: file.read_bytes() for file in copy.parent.iterdir()} == files
    assert [cli("publish", folder)[0] for folder in ("public", "no/folder", "catalog.db")] == [
        2
    ] * 3
    assert publish("again", copy).exists()
