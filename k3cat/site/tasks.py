"""What the site's workers do. Each function gets its time in seconds first."""

import inspect
import sqlite3
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from k3cat.api.catalog import Catalog
from k3cat.computations.budget import time_budget
from k3cat.engine.catalog_file import CatalogFile, Work
from k3cat.engine.executors.inline import InlineExecutor
from k3cat.engine.pages import Found, Lookup, Picture
from k3cat.engine.plugins import read_sources
from k3cat.engine.registry import Registry
from k3cat.engine.rules.filling import fill_row
from k3cat.engine.rules.records import CellRecords
from k3cat.errors import InputError, OutOfTime, OverBudget, excerpt
from k3cat.schema.connection import open_file
from k3cat.settings import rule_files
from k3cat.site.metadata import parts, registry
from k3cat.topics import ADDRESS

MAX_ANSWER = 50_000_000  # characters in the answer to a query


def identify(seconds: float, path: Path, immutable: bool, text: str) -> tuple[str, Found]:
    """The table and the row that a visitor's text describes."""
    try:
        with time_budget(seconds), closing(open_file(path, "ro", immutable)) as connection:
            for lookup in reversed(parts(Lookup)):
                records = CellRecords(connection, registry().books[lookup.table])
                if found := lookup.identify(records, text, seconds):
                    return lookup.table, found
    except OutOfTime:
        raise OverBudget(
            f"this was not identified in the {seconds:g} s that the site allows; try k3cat show"
        ) from None
    raise InputError(f"{excerpt(text)} describes no row")


def compute(seconds: float, path: Path, table: str, subject: Any, column: str | None) -> str:
    """Store a row and fill one of its columns, or all that are not costly. Returns its label."""
    file = CatalogFile(path, Registry(ADDRESS, read_sources(rule_files(None))))
    book = file.book(table)
    rules = book.rules_for(x.name for x in book.select(column))
    # The budget ends first, so that the catalogue records why a cell stayed empty.
    with Work(file, InlineExecutor(seconds), columns=(), budget=0.9 * seconds, retry=True) as work:
        records = work.records(book.table)
        is_stored = isinstance(subject, str) and records.state(subject) is not None
        if lookup := next(iter(parts(Lookup, table)), None):
            if not is_stored or (lookup.button and not column):
                subject = lookup.store(work, subject)
        elif not is_stored:
            raise InputError(f"the table {table} has no row {excerpt(subject)}")
        with suppress(OutOfTime):
            fill_row(records, subject, rules, work)
    return str(subject)


def query(
    seconds: float, path: Path, immutable: bool, sql: str, parameters: Any, limit: int
) -> tuple[list[str], list[tuple[Any, ...]]] | sqlite3.Error:
    """The names of the columns and up to `limit` rows."""
    deadline, rows, size = time.monotonic() + seconds, [], 0
    with closing(open_file(path, "ro", immutable)) as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("PRAGMA temp_store = MEMORY")  # where the worker's limit holds
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_ANSWER)
        connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
        connection.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        try:
            cursor = connection.execute(sql, parameters)
            for _, row in zip(range(limit), cursor, strict=False):
                size += sum(len(x) if isinstance(x, str | bytes) else 20 for x in row)
                if size > MAX_ANSWER:
                    raise OverBudget("the answer is past the limit of 50 MB")
                rows.append(row)
        except (sqlite3.Error, ValueError, OverflowError) as error:
            return sqlite3.OperationalError(str(error))
    return [name for name, *_ in cursor.description or ()], rows


def draw(seconds: float, path: Path, immutable: bool, picture: Picture, label: str) -> bytes:
    """A picture of stored values. Nothing is computed into the catalogue."""
    with tempfile.TemporaryDirectory() as folder, time_budget(seconds):
        target = Path(folder) / picture.name
        if picture.draw:
            _, *names = inspect.signature(picture.draw).parameters
            table = registry().books[picture.table].table
            with closing(open_file(path, "ro", immutable)) as connection:
                row = table.get(connection, only=" ".join(names), label=label)
            picture.draw(target, *(row[name] for name in names))
        else:
            getattr(Catalog(path, rules=()), f"plot_{target.stem}")(label, target)
        return target.read_bytes()
