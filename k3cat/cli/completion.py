"""What the shell offers for collections, columns and named tables."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from k3cat.cli.opening import open_catalog
from k3cat.settings import catalog_path

if TYPE_CHECKING:
    from k3cat.engine.catalog_file import Work


def _work(db: str | None) -> "Work":
    from k3cat.schema.migrations import FORMAT_VERSION

    # Tab runs no file of rules.
    return open_catalog(_if_in_format(db, FORMAT_VERSION), rules=())._own_work()


def collection_names(db: str | None) -> list[str]:
    with _work(db) as work:
        return [collection.name for collection in work.file.registry.collections(work.reader)]


def column_names(words: list[str], db: str | None) -> list[str]:
    """Those of the first word that is a collection or a table."""
    with _work(db) as work:
        found = (work.file.registry.find_collection(word, lambda: work.reader) for word in words)
        first, *others = map(work.file.book, next(filter(None, found)).member_queries)
        return [*first.columns, *(extra.name for book in others for extra in book.extras.values())]


def named_tables() -> list[dict[str, str]]:
    from k3cat.engine.tabulation import NamedTable

    tables = _work(os.devnull).file.registry.parts("named_tables", NamedTable)
    return [{x: getattr(table, x) for x in ("name", "alias", "view", "title")} for table in tables]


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
    words = [context.params.get("collection") or "", *context.args, "lattices"]
    *given, _ = incomplete.split(",")
    names = _offered(
        column_names,
        ["surfaces"] if context.info_name == "surface" else words,
        context.params.get("db"),
    )
    return [",".join([*given, name]) for name in names if name not in given]


def tables() -> list[str]:
    return _offered(lambda: (table[key] for table in named_tables() for key in ("name", "alias")))
