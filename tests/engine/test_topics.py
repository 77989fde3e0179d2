"""The topics, the layout that they keep to, and what follows from their declarations."""

import re
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import pytest

import k3cat
from k3cat.engine.topic import Topic
from k3cat.schema.declarations import Table
from k3cat.schema.tables import TABLES as COMMON
from k3cat.topics import TOPICS
from tests.helpers import REGISTRY

PACKAGE = Path(k3cat.__file__).parent


@pytest.mark.parametrize("topic", TOPICS, ids=lambda topic: topic.name)
def test_every_part_of_a_topic_loads(topic):
    for part in (field.name for field in fields(Topic) if field.name not in ("name", "package")):
        for module in (getattr(topic, part) or "").split():
            assert import_module(module, topic.package)


def test_every_folder_of_topics_is_listed_and_has_its_tests():
    folders = {path.parent.name for path in PACKAGE.glob("topics/*/__init__.py")}
    tested = {path.parent.name for path in Path(__file__).parents[1].glob("topics/*/test_*.py")}
    assert folders == tested == {topic.name for topic in TOPICS}


def test_every_table_is_written_by_a_job_or_holds_what_users_give():
    written = {table.name for job in REGISTRY.jobs.values() for table in job.writes}
    tables = {t.name for t in REGISTRY.tables.values() if isinstance(t, Table) and not t.private}
    assert tables - written - {t.name for t in COMMON} == {
        "lattices",
        "surfaces",
        "declared_collections",
    }


def test_declarations_name_only_columns_that_exist_and_describe_each():
    for table in (t for t in REGISTRY.tables.values() if isinstance(t, Table)):
        named = " ".join([table.listed, table.facets, table.invariants, *table.key, *table.basic])
        assert set(named.split()) <= table.by_name.keys(), table.name
        assert table.private or all(column.description for column in table.columns), table.name
        assert {c.codec.references for c in table.columns} <= {None, *REGISTRY.tables}


def test_the_engine_names_no_table_of_a_topic():
    names = {table.name for topic in TOPICS for table in topic.part("tables", Table)}
    for path in PACKAGE.glob("engine/**/*.py"):
        code = re.sub(
            r'(?s)""".*?"""|#[^\n]*', lambda m: m[0] * ("SELECT" in m[0]), path.read_text()
        )
        assert not names & set(re.findall(r"\w+", code)), path


def test_no_insert_is_positional():
    for path in PACKAGE.glob("**/*.py"):
        assert not re.search(r"(?i)\bINTO\s+[\w{}.]+\s+(VALUES|SELECT)", path.read_text()), path
