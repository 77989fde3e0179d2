"""What a page reads from a catalogue: the shape of its tables, and cells with their links."""

import re
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Any
from urllib.parse import urlencode

from datasette.utils import tilde_encode
from markupsafe import Markup

from k3cat.computations.labels import LABEL
from k3cat.output import typeset
from k3cat.site.layouts import TITLES
from k3cat.site.metadata import table_metadata

Row = Mapping[str, Any]
_PAGE_SECONDS = 3

# Views and queries have no foreign keys, but a label says what it is the label of.
_LABELS = re.compile(
    "|".join(
        f"(?P<{table}>{pattern})"
        for table, pattern in {
            "lattices": LABEL.pattern,
            "genera": f"g{LABEL.pattern}",
            "embedding_problems": f"e{LABEL.pattern}",
            "k3_surfaces": "k3-[0-9]+-[0-9]+-[a-z0-9]{8,}",
            "k3_runs": "aut-[0-9]+-[0-9]+-[a-z0-9]{8,}",
            "k3_polarizations": "pol-[a-z0-9]{8,}",
            "k3_nef_lists": "nef-[a-z0-9]{8,}",
            "k3_fibrations": "fib-[a-z0-9]{8,}",
            "vinberg_runs": "vinberg-[0-9]+-[a-z0-9]{8,}",
            "surfaces": "s[0-9]+-[0-9a-f]{16}",
        }.items()
    )
)
_NAMES = {
    "lattices": ("name", "SELECT name FROM lattices WHERE label = ?"),
    "k3_surfaces": ("given_name", "SELECT name FROM k3_surfaces WHERE label = ?"),
    "genera": (
        "symbol",
        """SELECT symbol FROM genera WHERE label = ?
           UNION ALL SELECT genus_symbol FROM lattices WHERE genus = ?1 LIMIT 1""",
    ),
}
# Numbers that name a row of the same run.
_IN_RUN = {
    "chamber": "k3_chambers",
    "neighbour": "k3_chambers",
    "generator": "k3_generators",
    "curve_orbit": "k3_curve_orbits",
}


def allow_page(connection: Connection, share: float = 1) -> None:
    """Interrupts its queries after that share of the time for a page, counted from now.

    It is processor time, which other visitors do not use up.
    """
    deadline = time.thread_time() + share * _PAGE_SECONDS
    connection.set_progress_handler(lambda: time.thread_time() > deadline, 200_000)


def table_of_label(text: str) -> str | None:
    match = _LABELS.fullmatch(text)
    return match.lastgroup if match else None


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def beginning(column: str, length: int) -> str:
    """SQL for a column, with long text cut."""
    name = quoted(column)
    return f"iif(typeof({name}) = 'text', substr({name}, 1, {length}), {name}) AS {name}"


@dataclass(frozen=True)
class Table:
    """A public table or view."""

    name: str
    types: dict[str, str]  # by column
    keys: tuple[str, ...]  # none for a view
    references: dict[str, str]  # by column, the table whose key it holds
    description: str
    definitions: dict[str, str]
    facets: tuple[str, ...]
    extra: dict[str, str]  # the kind of each column that a user's rule has added

    @property
    def title(self) -> str:
        title = self.name.replace("six_cusp", "six-cusp sextic:").replace("k3", "K3")
        title = title.replace("_", " ")
        return TITLES.get(self.name, title[0].upper() + title[1:])

    def is_companion(self, column: str) -> bool:
        return column.endswith("_approx") and column.removesuffix("_approx") in self.types


def read_tables(connection: Connection) -> dict[str, Table]:
    described, tables = table_metadata(), {}
    listed = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY rowid"
    names = [name for (name,) in connection.execute(listed)]
    added = connection.execute("SELECT name, kind, description FROM extra_columns").fetchall()
    for name in names:
        if name not in described or described[name].get("hidden"):
            continue
        columns = connection.execute("SELECT name, type, pk FROM pragma_table_info(?)", [name])
        types, places = {}, {}
        for column, kind, place in columns:
            types[column], places[column] = kind, place
        references = connection.execute(
            """SELECT "from", "table" FROM pragma_foreign_key_list(?)
               GROUP BY id HAVING count(*) = 1""",
            [name],
        )
        extra = added if name == "lattices" else []
        own = described[name].get("columns", {}) | {column: text for column, _, text in extra}
        # A view that describes no columns has those of the table that it draws on.
        source = "provenance" if name.endswith("provenance") else "lattices"
        definitions = own or described[source]["columns"]
        tables[name] = Table(
            name,
            types,
            tuple(sorted(filter(places.__getitem__, places), key=places.__getitem__)),
            dict(map(tuple, references)),
            described[name]["description"],
            {column: definitions.get(column, "") for column in types},
            tuple(described[name].get("facets", ())),
            {column: kind for column, kind, _ in extra},
        )
    return tables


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
    if title:
        return Markup('<a href="{}" title="{}">{}</a>').format(url, title, content)
    return Markup('<a href="{}">{}</a>').format(url, content)


@dataclass(frozen=True)
class Reader:
    """For one request, within one transaction."""

    connection: Connection
    tables: Mapping[str, Table]
    urls: Urls

    def rows(self, sql: str, *parameters: Any) -> list[dict[str, Any]]:
        return [dict(row) for row in self.connection.execute(sql, parameters)]

    @contextmanager
    def tuples(self) -> Iterator[Connection]:
        """The connection as the engine expects it."""
        factory, self.connection.row_factory = self.connection.row_factory, None
        try:
            yield self.connection
        finally:
            self.connection.row_factory = factory

    def value(self, sql: str, *parameters: Any) -> Any:
        """The first cell of the first row, if there is one."""
        row = self.connection.execute(sql, parameters).fetchone()
        return row and row[0]

    def label_link(self, table: str, label: str, *, named: bool = True) -> Markup:
        """Shows the name of a row where it has one. A label without a page stays text."""
        content: Any = Markup('<span class="label">{}</span>').format(label)
        if named and table in _NAMES:
            column, query = _NAMES[table]
            if not (row := self.connection.execute(query, [label]).fetchone()):
                return Markup(content)
            if row[0]:
                return link(self.urls.row(table, label), typeset.cell(column, row[0]), label)
        return link(self.urls.row(table, label), content)

    def cell(self, table: Table, row: Row, column: str, *, short: bool = True) -> Markup:
        value = row[column]
        if value is None:
            return Markup("")
        if (kind := table.extra.get(column)) == "text":
            return Markup.escape(value)
        if kind == "boolean":
            return typeset.boolean(value)
        is_text = column in ("given_name", "description")
        if isinstance(value, str) and not is_text and (target := table_of_label(value)):
            is_own = column == "label" and (table.name == target or "name" in table.types)
            return self.label_link(target, value, named=not is_own)
        if column == "collection" or (table.name, column) == ("collections", "name"):
            return link(self.urls.row("collections", value), value)
        html = typeset.cell(column, value, short=short)
        in_run = column in _IN_RUN and table.name.startswith("k3_") and "run" in row
        if in_run and isinstance(value, int):
            return link(self.urls.row(_IN_RUN[column], row["run"], abs(value)), html)
        return html
