"""Compares the declared schema with what the migrations make, and drafts the next migration."""

import re
import sqlite3
from contextlib import closing
from importlib import reload
from pathlib import Path
from sqlite3 import Connection
from typing import Any

import sqlalchemy as sa

from k3cat.schema import migrations
from k3cat.schema.alchemy import metadata_of
from k3cat.schema.declarations import Table, View
from k3cat.schema.definitions import Declarations, creation_sql, index_sql, missing_sql

Facts = dict[tuple[str, ...], Any]


def migrated() -> Connection:
    connection = sqlite3.connect(":memory:", isolation_level=None)
    migrations.migrate(connection)
    return connection


def _facts(connection: Connection) -> Facts:
    """All that a schema says, by the kind and the name of the thing that it says it of."""
    inspector = sa.inspect(sa.create_engine("sqlite://", creator=lambda: connection))
    texts = connection.execute(
        """SELECT type, name, sql FROM sqlite_master
           WHERE sql NOT NULL AND tbl_name <> '_sqlite_migrations'"""
    )
    facts: Facts = {}
    for kind, name, text in texts.fetchall():
        if kind != "table":
            facts[kind, name] = re.sub(r'[\s"]+', " ", text)
        else:
            key = inspector.get_pk_constraint(name)["constrained_columns"]
            facts[kind, name] = (
                key,
                "WITHOUT ROWID" in text,
                [check["sqltext"] for check in inspector.get_check_constraints(name)],
                connection.execute(
                    """SELECT group_concat(c.name) FROM pragma_index_list(?) AS i,
                       pragma_index_info(i.name) AS c WHERE origin = 'u' GROUP BY i.name""",
                    [name],
                ).fetchall(),
            )
            links = inspector.get_foreign_keys(name)
            for column in inspector.get_columns(name):
                own = (x for x in links if column["name"] in x["constrained_columns"])
                facts["column", name, column["name"]] = (
                    str(column["type"]),
                    column["nullable"] and column["name"] not in key,
                    column["default"],
                    sorted((x["referred_table"], x["referred_columns"]) for x in own),
                )
    return facts


def differences(connection: Connection, declared: Declarations) -> list[tuple[str, ...]]:
    """The things in which a file is not as SQLAlchemy makes it from the MetaData."""
    with closing(sqlite3.connect(":memory:")) as model:
        metadata_of(declared).create_all(sa.create_engine("sqlite://", creator=lambda: model))
        for view in (view for view in declared.values() if isinstance(view, View)):
            model.execute(*creation_sql(view, declared))
        wanted, found = _facts(model), _facts(connection)
    return sorted(key for key in wanted.keys() | found.keys() if wanted.get(key) != found.get(key))


def draft(declared: Declarations) -> str:
    """The SQL for what is new. It exits at any other change, which would need more than SQL."""
    tables = [table for table in declared.values() if isinstance(table, Table)]
    making = {i.name: index_sql(table, i) for table in tables for i in table.indexes}
    making |= {n: creation_sql(v, declared)[0] for n, v in declared.items() if v not in tables}
    with closing(migrated()) as connection:
        statements = []

        def add(*lines: str) -> None:
            for line in lines:
                connection.execute(line)
                statements.append(line)

        add(*missing_sql(connection, declared, declared))
        for kind, name, *_ in differences(connection, declared):
            if kind in ("index", "view") and name in making:
                add(f"DROP {kind.upper()} IF EXISTS {name}", making[name])
        if rest := differences(connection, declared):
            changed = ", ".join(" ".join(thing) for thing in rest)
            raise SystemExit(f"no migration can be drafted for a change of: {changed}")
    return "".join(f"{statement};\n\n" for statement in statements).removesuffix("\n")


def write_draft(declared: Declarations) -> Path | None:
    """A file whose name ends in _draft.sql is not released, so it is written anew."""
    for file in migrations.FOLDER.glob("*_draft.sql"):
        file.unlink()
    reload(migrations)
    if not (text := draft(declared)):
        return None
    file = migrations.FOLDER / f"m{migrations.FORMAT_VERSION + 1:03}_draft.sql"
    file.write_text(text, encoding="utf-8")
    return file
