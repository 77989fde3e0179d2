"""The declarations that the site goes by, and Datasette's metadata, which is made from them."""

from functools import cache
from typing import Any, TypeVar

from k3cat.engine.pages import Query
from k3cat.engine.registry import Registry
from k3cat.schema.codecs import BOOLEAN, JSON
from k3cat.schema.declarations import Column, Table
from k3cat.topics import ADDRESS

Kind = TypeVar("Kind")

# Datasette ignores settings that are given in its metadata.
SETTINGS = {
    "default_page_size": 50,
    "facet_time_limit_ms": 2000,
    "sql_time_limit_ms": 5000,
    "suggest_facets": False,
    "truncate_cells_html": 80,
}


@cache
def registry() -> Registry:
    """With plugins, but never files of rules. It is made late: a plugin may import this module."""
    return Registry(ADDRESS)


def _source(plugins: bool) -> Registry:
    return registry() if plugins else Registry(ADDRESS, extended=False)


@cache
def _parts(kind: type, plugins: bool) -> list[Any]:
    return sorted(_source(plugins).parts("pages", kind), key=lambda part: part.order)


def parts(kind: type[Kind], table: str | None = None) -> list[Kind]:
    """What the topics' pages declare of one kind: all of it, or that for one table."""
    wanted: type = kind  # which mypy knows to be hashable
    return [part for part in _parts(wanted, True) if table is None or part.table == table]


@cache
def _columns() -> dict[str, Column]:
    tables = (table for table in reversed(registry().tables.values()) if isinstance(table, Table))
    return {column.name: column for table in tables for column in table.sql_columns}


def column_named(name: str) -> Column:
    """A query has no declarations, so its column is taken for the first that has its name."""
    return _columns().get(name) or Column(name, BOOLEAN if name.startswith("is_") else JSON)


@cache
def _described(plugins: bool) -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {}
    for name, table in _source(plugins).tables.items():
        columns = (
            {c.name: c.description for c in table.sql_columns}
            if isinstance(table, Table)
            else table.meanings
        )
        found = {
            "description": table.description,
            "columns": columns,
            "facets": table.facets.split(),
        }
        tables[name] = {"hidden": True} if table.private else {k: v for k, v in found.items() if v}
    return tables | {"_sqlite_migrations": {"hidden": True}}


def metadata(database: str = "catalog", *, plugins: bool = False) -> dict[str, Any]:
    """For a file with this stem. datasette-metadata.json is a copy of it."""
    tables = {name: dict(table) for name, table in _described(plugins).items()}
    queries = {
        x.name: {"title": x.title, "description": x.description, "sql": x.sql, "hide_sql": True}
        for x in _parts(Query, plugins)
    }
    return {
        "title": "k3cat",
        "description": "An exact catalogue of lattices, genera, K3 surfaces and rational surfaces. "
        "Every derived value comes from a declared rule,"
        " and every collection says whether it is complete and why.",
        "databases": {database: {"tables": tables, "queries": queries}},
    }
