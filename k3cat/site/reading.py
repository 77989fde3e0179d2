"""What a page reads from a catalogue: rows, and cells with their links."""

import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from sqlite3 import Connection
from typing import Any
from urllib.parse import urlencode

from datasette.utils import tilde_encode
from markupsafe import Markup, escape

from k3cat.errors import InputError, excerpt
from k3cat.output import typeset
from k3cat.schema.declarations import Row, Table, equal, quoted
from k3cat.site.metadata import column_named, registry
from k3cat.site.shapes import Shape

MAX_CELL = 12_000  # characters; a longer cell is offered as a file
_PAGE_SECONDS = 3


class NotStored(InputError):
    """There is no such row."""


def allow_page(connection: Connection, share: float = 1) -> None:
    """Interrupts its queries after that share of the time for a page, counted from now.

    It is processor time, which other visitors do not use up.
    """
    deadline = time.thread_time() + share * _PAGE_SECONDS
    connection.set_progress_handler(lambda: time.thread_time() > deadline, 200_000)


@cache
def _labels() -> re.Pattern[str]:
    tables = (x for x in registry().tables.values() if isinstance(x, Table) and x.labels)
    return re.compile("|".join(f"(?P<{table.name}>{table.labels})" for table in tables))


def table_of_label(text: str) -> str | None:
    """Views and queries have no foreign keys, but a label says what it is the label of."""
    match = _labels().fullmatch(text)
    return match.lastgroup if match else None


def beginning(column: str, length: int) -> str:
    """SQL for a column, with long text cut."""
    name = quoted(column)
    return f"iif(typeof({name}) = 'text', substr({name}, 1, {length}), {name}) AS {name}"


@dataclass(frozen=True)
class Urls:
    base: str  # the path of the database

    def table(self, name: str, arguments: Iterable[tuple[str, Any]] = (), suffix: str = "") -> str:
        query = urlencode(list(arguments))
        return f"{self.base}/{tilde_encode(name)}{suffix}{'?' * bool(query)}{query}"

    def row(self, table: str, *key: Any) -> str:
        return f"{self.base}/{table}/{','.join(tilde_encode(str(part)) for part in key)}"

    def own(self, page: str) -> str:
        """One of the pages that are not Datasette's."""
        return f"{self.base}/-/{page}"

    def file(self, kind: str, table: str, key: Iterable[Any], name: str) -> str:
        return f"{Urls(self.own(kind)).row(table, *key)}/{name}"


def link(url: str, content: Any, title: str | None = None) -> Markup:
    hint = f' title="{escape(title)}"' if title else ""
    return Markup(f'<a href="{escape(url)}"{hint}>{escape(content)}</a>')


@dataclass(frozen=True)
class Reader:
    """For one request, within one transaction."""

    connection: Connection
    tables: Mapping[str, Shape]
    urls: Urls

    def table(self, name: str) -> Shape:
        if name not in self.tables:
            raise NotStored(f"nothing has been stored in the table {name} yet")
        return self.tables[name]

    def each(self, sql: str, *parameters: Any, **named: Any) -> Iterator[Row]:
        cursor = self.connection.execute(sql, named or parameters)
        names = [column[0] for column in cursor.description]
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def rows(self, sql: str, *parameters: Any) -> list[Row]:
        return list(self.each(sql, *parameters))

    def value(self, sql: str, *parameters: Any) -> Any:
        """The first cell of the first row, if there is one."""
        row = self.connection.execute(sql, parameters).fetchone()
        return row and row[0]

    def stored(self, table: Shape, key: Sequence[Any]) -> Row:
        """The cells of a row, with the long ones cut."""
        cells = ", ".join(beginning(column, MAX_CELL + 1) for column in table.columns)
        if len(key) == len(table.keys) and (rows := self.rows(_of_row(table, cells), *key)):
            return rows[0]
        raise NotStored(f"the table {table.name} has no row {excerpt(','.join(key))}")

    def evaluate(self, table: Shape, row: Row, expression: str) -> Any:
        return self.value(_of_row(table, expression), *(row[key] for key in table.keys))

    def parent(self, table: Shape, row: Row) -> tuple[Shape, Row] | None:
        if name := table.page.parent:
            with suppress(NotStored):
                parent = self.table(table.columns[name].codec.references or "")
                return parent, self.stored(parent, [str(row[name])])
        return None

    def link_text(self, table: Shape, label: str) -> tuple[str, Any] | None:
        """A column and its cell, which may be NULL; or None if the label has no page."""
        query = table.page.link_text or _of_row(table, "NULL")
        return next((row.popitem() for row in self.each(query, label)), None)

    def _link(self, table: Shape, key: Any, *, named: bool) -> Markup:
        """Shows the name of a row where it has one. A label without a page stays text."""
        url = self.urls.row(table.name, key)
        if not table.declared.is_labelled:
            return link(url, key)
        label = Markup(f'<span class="label">{escape(key)}</span>')
        if named and table.page.link_text:
            if not (text := self.link_text(table, key)):
                return label
            if text[1]:
                return link(url, typeset.cell(column_named(text[0]), text[1]), key)
        return link(url, label)

    def cell(self, table: Shape, row: Row, name: str, *, short: bool = True) -> Markup:
        value, column = row[name], table.columns[name]
        if value is None:
            return Markup("")
        if isinstance(value, str) and column.codec.style != "plain":
            own = table.name if table.keys == (name,) else ""
            if to := self.tables.get(table_of_label(value) or column.codec.references or own):
                is_own = name == "label" and (to is table or "name" in table.columns)
                return self._link(to, value, named=not is_own)
        html = typeset.cell(column, value, short=short)
        if column.link and isinstance(value, int) and table.keys:
            return link(self.urls.row(column.link, row[table.keys[0]], abs(value)), html)
        return html


def _of_row(table: Shape, cells: str) -> str:
    return f"SELECT {cells} FROM {table.name} WHERE {equal(dict.fromkeys(table.keys))}"
