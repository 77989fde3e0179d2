"""What the shell offers for collections, columns and named tables."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import typer

from k3cat.cli.opening import open_catalog
from k3cat.settings import catalog_path


def collection_names(db: str | None) -> list[str]:
    from k3cat.schema.connection import FORMAT_VERSION, connect

    catalog = open_catalog(_if_in_format(db, FORMAT_VERSION), rules=())
    with connect(catalog.path, write=False) as connection:
        return [name for family in catalog._families() for name in family.names(connection)]


def column_names(table: str, db: str | None) -> list[str]:
    from k3cat.schema.connection import FORMAT_VERSION
    from k3cat.topics.surfaces.rules import SURFACE_RULES

    catalog = open_catalog(_if_in_format(db, FORMAT_VERSION), rules=())  # Tab runs no rule file
    return list((SURFACE_RULES if table == "surfaces" else catalog._book).columns)


def named_tables() -> list[dict[str, str]]:
    from k3cat.topics.k3.named_tables import NAMED_TABLES

    fields = "name", "alias", "view", "title"
    return [{field: getattr(table, field) for field in fields} for table in NAMED_TABLES.values()]


def _if_in_format(db: str | None, version: int) -> str:
    """The catalogue, or else a path with no file. Opening an older one would migrate it."""
    path = catalog_path(db)
    if path.is_file():
        with path.open("rb") as file:
            if int.from_bytes(file.read(64)[60:]) == version:  # SQLite's user_version
                return str(path)
    return str(Path(os.devnull, "none"))


def _offered(names: Callable[..., Iterable[str]], *arguments: Any) -> list[str]:
    try:
        # The shell reads these as they are, and a catalogue may come from anyone.
        return [name for name in names(*arguments) if re.fullmatch(r"[\w.+-]+", name)]
    except Exception:  # a message would land in the middle of the line being typed
        return []


def collections(context: typer.Context) -> list[str]:
    return _offered(collection_names, context.params.get("db"))


def columns(context: typer.Context, incomplete: str) -> list[str]:
    """The list so far, with each column that it lacks."""
    # Until the option has a value, Typer leaves the arguments before it unparsed.
    words = context.params.get("collection"), *context.args
    is_surface = context.info_name == "surface" or "classical-surfaces" in words
    table = "surfaces" if is_surface else "lattices"
    *given, _ = incomplete.split(",")
    names = _offered(column_names, table, context.params.get("db"))
    return [",".join([*given, name]) for name in names if name not in given]


def tables() -> list[str]:
    return _offered(lambda: (table[key] for table in named_tables() for key in ("name", "alias")))
