"""The terms in which tables are declared, and the reading and writing of their rows.

The SQL, the manual, Datasette's metadata, the pages, JSON and CSV all follow from these.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import groupby
from sqlite3 import Connection
from typing import Any, NamedTuple

from k3cat.errors import MalformedCell
from k3cat.schema.codecs import REAL, Codec, approximate

Row = dict[str, Any]


@dataclass(frozen=True)
class Column:
    """A column of a table: its name, its kind, and a sentence on what it holds.

    It `is_choice` if another value would be as right. A value that depends on a basis has `rebase`,
    which takes it and the stored basis in other coordinates, and returns it in those coordinates.

    On the site it stands under the heading `section`. Lists leave out a `bulky` one, and the page
    of a row has a `folded` one closed. A number has a `link` to the table whose key ends with it,
    and begins as this row's does. `lookup` has the words of a link to the look-up of its cell.
    """

    name: str
    codec: Codec
    description: str = ""
    _: KW_ONLY
    default: int | None = None
    is_choice: bool = False
    rebase: Callable[[Any, list[list[int]]], Any] | None = None
    section: str = ""
    bulky: bool = False
    folded: bool = False
    is_derived: bool = False  # set for the columns of rules
    link: str = ""
    lookup: str = ""

    @cached_property
    def sql_columns(self) -> tuple["Column", ...]:
        """Itself, and its companion if it has one."""
        if not self.codec.approximated:
            return (self,)
        description = f"{self.name} as a float, for sorting and ranges."
        codec = REAL | None if self.codec.optional else REAL
        return self, Column(f"{self.name}_approx", codec, description)

    @cached_property
    def sql_names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.sql_columns)

    def cells(self, value: Any) -> Row:
        """The column and its companion, as SQLite has them."""
        if value is None:
            return dict.fromkeys(self.sql_names)
        cells = {self.name: self.codec.encode(value)}
        if self.codec.approximated:
            cells[f"{self.name}_approx"] = approximate(value)
        return cells

    def for_json(self, value: Any) -> Row:
        """The same, as JSON has them."""
        if value is None:
            return dict.fromkeys(self.sql_names)
        fields = {self.name: self.codec.for_json(value)}
        return fields | {name: approximate(value) for name in self.sql_names[1:]}


def section(title: str, *columns: Column) -> tuple[Column, ...]:
    """These columns, under one heading of the site."""
    return tuple(replace(column, section=title) for column in columns)


class Index(NamedTuple):
    name: str
    terms: str  # SQL, with ", " between them
    where: str = ""
    unique: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """A table: its name, a sentence on what it holds, its `columns` and the names in its `key`.

    A table whose key is `label` can have rules, of which those for the `basic` columns run when a
    row is stored. A table with the columns `collection` and `position` lists the members of
    collections. `invariants` names the columns of a digest, if it is not to take all.

    On the site, `title` heads the table and `noun` a row, and `labels` is a regular expression for
    its labels. A list shows the columns `listed`, in the SQL `order`, with `facets` to narrow it.
    `sections` orders the headings of a row's page. A `private` table is hidden, and may change.
    """

    name: str
    description: str = ""
    _: KW_ONLY
    columns: Sequence[Column]
    key: Sequence[str] = ("label",)
    basic: Sequence[str] = ()
    invariants: str = ""
    rule_tables: "RuleTables | None" = None
    indexes: Sequence[Index] = ()
    unique: Sequence[str] = ()
    check: str = ""
    parent: str = ""  # the table whose key this one shares
    without_rowid: bool = False
    private: bool = False
    title: str = ""
    noun: str = ""
    labels: str = ""
    listed: str = ""
    order: str = ""
    facets: str = ""
    sections: Sequence[str] = ()

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def sql_columns(self) -> list[Column]:
        return [part for column in self.columns for part in column.sql_columns]

    @property
    def is_labelled(self) -> bool:
        return tuple(self.key) == ("label",)

    @cached_property
    def member_columns(self) -> dict[str, str]:
        """For a table of members: each table that they are rows of, and the column of labels."""
        if not {"collection", "position"} <= self.by_name.keys():
            return {}
        found = {c.codec.references: c.name for c in self.columns if c.codec.references}
        found.pop("collections", None)
        return {self.name: "label"} if self.is_labelled else found

    def decoded(self, cells: Mapping[str, Any], row: str | None = None) -> Row:
        """The values of these cells. Raises MalformedCell, which names the `row` or its key."""
        values, columns = dict(cells), self.by_name
        for name, cell in cells.items():
            if cell is not None and name in columns:
                try:
                    values[name] = columns[name].codec.decode(cell)
                except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                    key = row or ", ".join(str(cells.get(part)) for part in self.key)
                    raise MalformedCell.of(self.name, key, name, columns[name].is_derived) from None
        return values

    def for_json(self, values: Mapping[str, Any]) -> Row:
        return {
            k: x for name in values for k, x in self.by_name[name].for_json(values[name]).items()
        }

    def encoded(self, values: Mapping[str, Any]) -> Row:
        cells: Row = {}
        for name, value in values.items():
            cells |= self.by_name[name].cells(value)
        return cells

    def select(
        self, connection: Connection, order: str = "", /, only: str = "", **where: Any
    ) -> list[Row]:
        """The values of the rows that have these cells, in the SQL `order` or by their key.

        `only` names the columns to read besides the key, with spaces between them.
        """
        names = [*self.key, *only.split()] if only else [c.name for c in self.sql_columns]
        query = f"""SELECT {quoted(*names)} FROM {self.name} WHERE {equal(where)}
                    ORDER BY {order or quoted(*self.key)}"""
        rows = connection.execute(query, list(where.values()))
        return [self.decoded(dict(zip(names, row, strict=True))) for row in rows]

    def get(self, connection: Connection, /, **where: Any) -> Row:
        """The first such row, or an empty dict."""
        return next(iter(self.select(connection, **where)), {})

    def count(self, connection: Connection, /, **where: Any) -> int:
        query = f"SELECT count(*) FROM {self.name} WHERE {equal(where)}"
        return int(connection.execute(query, list(where.values())).fetchone()[0])

    def insert(
        self, connection: Connection, rows: Iterable[Mapping[str, Any]], *, replace: bool = False
    ) -> int:
        """Store rows of values by column, and count them. A stored row stays, unless `replace`."""
        added = 0
        for names, group in groupby(map(self.encoded, rows), tuple):
            into = f"INTO {self.name} ({quoted(*names)}) VALUES ({', '.join('?' * len(names))})"
            statement = f"REPLACE {into}" if replace else f"INSERT {into} ON CONFLICT DO NOTHING"
            added += connection.executemany(statement, [[*x.values()] for x in group]).rowcount
        return added

    def update(self, connection: Connection, values: Mapping[str, Any], /, **where: Any) -> None:
        cells = self.encoded(values)
        assignments = ", ".join(f"{quoted(name)} = ?" for name in cells)
        statement = f"UPDATE {self.name} SET {assignments} WHERE {equal(where)}"
        connection.execute(statement, [*cells.values(), *where.values()])

    def delete(self, connection: Connection, /, **where: Any) -> None:
        connection.execute(f"DELETE FROM {self.name} WHERE {equal(where)}", list(where.values()))


@dataclass(frozen=True, eq=False)
class View:
    """A stored query. `meanings` describes its columns, or else those of the table `like` do."""

    name: str
    description: str
    sql: str
    _: KW_ONLY
    meanings: Mapping[str, str] = field(default_factory=dict)
    like: str = ""
    private: bool = False
    title: str = ""
    facets: str = ""


class RuleTables(NamedTuple):
    """Where a table records how each rule ended on each row, and the view that shows it.

    `numbers` gives each label a number, which the column `key` of `runs` holds. In extra_columns,
    the names of users' columns begin with `prefix`, by default the table's name and a full stop.
    """

    numbers: str
    runs: str
    key: str
    view: str
    prefix: str | None = None


def quoted(*names: str) -> str:
    return ", ".join('"' + name.replace('"', '""') + '"' for name in names)


def equal(where: Mapping[str, Any]) -> str:
    """The SQL condition that these columns have the values of as many parameters."""
    return " AND ".join(f"{quoted(name)} IS ?" for name in where) or "1"
