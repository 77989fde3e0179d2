"""The declared tables and views, as one catalogue has them."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from sqlite3 import Connection

from k3cat.engine.pages import Page
from k3cat.engine.rules.extra_columns import book_for_catalogue
from k3cat.engine.rules.rule import Rulebook
from k3cat.errors import InputError
from k3cat.schema.codecs import JSON, PLAIN, TEXT
from k3cat.schema.declarations import Column, Table, View
from k3cat.schema.tables import COLLECTION
from k3cat.site.metadata import column_named, parts, registry


@dataclass(frozen=True)
class Shape:
    """A public table, or a view, which has no `keys`."""

    name: str
    declared: Table  # with users' columns, even those that the file does not have yet
    columns: dict[str, Column]  # of the file, in its order
    book: Rulebook | None

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(self.declared.key)

    @cached_property
    def title(self) -> str:
        return self.declared.title or self.name.replace("_", " ").capitalize()

    @cached_property
    def page(self) -> Page:
        return next(iter(parts(Page, self.name)), Page(self.name))

    @cached_property
    def fields(self) -> dict[str, Column]:
        """What the page of a row shows, in the order of the declarations."""
        columns = self.declared.by_name | self.columns
        return {name: column for name, column in columns.items() if not self.is_companion(name)}

    @cached_property
    def listed(self) -> list[str]:
        """What a list shows unasked."""
        columns = [c for c in self.columns.values() if c.name in self.fields and not c.bulky]
        if not (own := self.declared.listed.split()):
            return [column.name for column in columns]
        added = (c for c in columns if self.book and self.book.is_extra(c.name))
        names = [*own, *(column.name for column in added if not column.codec.is_like(JSON))]
        return [name for name in dict.fromkeys(names) if name in self.columns]

    @cached_property
    def references(self) -> dict[str | None, list[str]]:
        """Its columns by the table that they refer to, apart from those that list members."""
        members, found = self.declared.member_columns, defaultdict(list)
        for name, column in self.columns.items() if self.keys else ():
            if not (members and name in (COLLECTION.name, *members.values())):
                found[column.codec.references].append(name)
        return found

    def is_companion(self, column: str) -> bool:
        return column.endswith("_approx") and column.removesuffix("_approx") in self.columns


def _as_table(view: View, names: list[str]) -> Table:
    like = registry().tables.get(view.like)
    own = {x: Column(x, column_named(x).codec, view.meanings.get(x, "")) for x in names}
    own |= {c.name: c for c in like.sql_columns} if isinstance(like, Table) else {}
    columns = [own[name] for name in names]
    return Table(
        view.name, view.description, columns=columns, key=(), title=view.title, facets=view.facets
    )


def _shape(connection: Connection, declared: Table | View) -> Shape:
    rows = connection.execute("SELECT name FROM pragma_table_info(?)", [declared.name])
    names = [name for (name,) in rows]
    table = _as_table(declared, names) if isinstance(declared, View) else declared
    book = registry().books.get(table.name)
    if book and {column.name for column in table.sql_columns} <= set(names):
        with suppress(InputError):  # a plugin's rule has changed, as its button will say
            book = book_for_catalogue(connection, book)
        table = book.table
    else:  # a writer has yet to add the columns of a newer plugin
        book = None
    known = {column.name: column for column in table.sql_columns}
    for name, column in known.items():
        if book and book.is_extra(name) and column.codec.is_like(TEXT):
            known[name] = replace(column, codec=PLAIN)
    columns = {name: known.get(name) or Column(name, TEXT) for name in names}
    return Shape(table.name, table, columns, book)


def read_shapes(connection: Connection) -> dict[str, Shape]:
    """A plugin's table has none until it is made, nor if the plugin is not installed."""
    listed = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY rowid"
    declared = (registry().tables.get(name) for (name,) in connection.execute(listed).fetchall())
    return {x.name: _shape(connection, x) for x in declared if x and not x.private}
