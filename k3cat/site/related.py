"""The rows around a row: its members, those that its topic names, and those that refer to it."""

from collections.abc import Iterator
from dataclasses import replace

from k3cat.engine.pages import Referrers, Related, Totals
from k3cat.schema.codecs import INTEGER
from k3cat.schema.declarations import Column, Row, quoted
from k3cat.schema.tables import COLLECTION, COLLECTIONS, POSITION
from k3cat.site.metadata import parts
from k3cat.site.reading import Reader
from k3cat.site.selection import through
from k3cat.site.shapes import Shape
from k3cat.site.tables import Listing, listings

_MEMBER_ROWS = 25


def _members(reader: Reader, titles: dict[str, str]) -> Iterator[Related]:
    for name, table in reader.tables.items():
        for target, column in table.declared.member_columns.items():
            where = {f"{name}.{COLLECTION.name}": "name"}
            if target == name:  # it lists its own rows
                where = {COLLECTION.name: "name", "_sort": f"'{POSITION.name}'"}
            if target in reader.tables:
                title = titles.get(f"{name}.{column}", reader.tables[target].title)
                yield Related(COLLECTIONS.name, title, target, where, _MEMBER_ROWS)


def _lists(reader: Reader, table: Shape) -> Iterator[Related]:
    titles = {name: title for x in parts(Referrers) for name, title in x.titles.items()}
    if table.name == COLLECTIONS.name:
        yield from _members(reader, titles)
    yield from parts(Related, table.name)
    referrers = {
        f"{other.name}.{column}": (other, {column: quoted(table.keys[0])})
        for other in reader.tables.values()
        for column in other.references.get(table.name, ())
    }
    for name in filter(referrers.__contains__, titles | referrers):
        other, where = referrers[name]
        yield Related(table.name, titles.get(name, other.title), other.name, where)


def related(reader: Reader, table: Shape, row: Row) -> Iterator[Listing]:
    for part in (x for x in _lists(reader, table) if x.title and x.rows in reader.tables):
        values = {
            name: x(reader.connection, row) if callable(x) else reader.evaluate(table, row, x)
            for name, x in part.where.items()
        }
        if None not in values.values():
            filters = [through(k, str(x)) if "." in k else (k, str(x)) for k, x in values.items()]
            filters.append(("_size", str(part.size)))
            yield from listings(reader, part.title, part.rows, filters, without=values)
    for totals in parts(Totals, table.name):
        if totals.rows in reader.tables and (rows := reader.rows(totals.sql, row["label"])):
            sums = {name: Column(name, INTEGER, text) for name, text in totals.meanings.items()}
            source = replace(source := reader.tables[totals.rows], columns=source.columns | sums)
            cells = [[reader.cell(source, x, name) for name in x] for x in rows[:_MEMBER_ROWS]]
            url = reader.urls.table(totals.more[0], [(totals.more[1], row["label"])])
            title = reader.evaluate(table, row, totals.title)
            yield Listing(source, list(rows[0]), cells, len(rows), url, title)


def memberships(reader: Reader, table: Shape, row: Row) -> Iterator[Row]:
    for members in reader.tables.values():
        if column := members.declared.member_columns.get(table.name):
            given = ", given_name" * ("given_name" in members.columns)
            query = f"""SELECT collection{given} FROM {members.name}
                        WHERE {quoted(column)} = ? AND collection NOT NULL ORDER BY 1"""
            yield from reader.rows(query, row[table.keys[0]])
