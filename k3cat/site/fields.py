"""The cells of one row, each with its meaning and its origin."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from datasette.utils import urlsafe_components
from markupsafe import Markup

from k3cat.engine.jobs.job import OUTDATED
from k3cat.engine.rules.evaluation import COMPUTED, NOT_APPLICABLE, NOT_COMPUTED
from k3cat.engine.rules.extra_columns import book_for_catalogue
from k3cat.engine.rules.records import CellRecords
from k3cat.engine.rules.rule import Rulebook
from k3cat.errors import InputError, excerpt
from k3cat.site.layouts import FOLDED, SECTIONS, UNLABELLED
from k3cat.site.metadata import REGISTRY
from k3cat.site.reading import Reader, Row, Table, beginning, link, quoted

BOOKS = {name: book for name, book in REGISTRY.books.items() if book.rules}
_MAX_CELL = 12_000  # characters; a longer cell is offered as a file


class NotStored(InputError):
    """There is no such row."""


@dataclass(frozen=True)
class Field:
    table: str
    column: str
    value: Markup | None
    definition: str
    origin: dict[str, Any] | None  # its row of provenance, if a rule fills it

    @property
    def is_missing(self) -> bool:
        return self.origin is not None and self.origin["outcome"] not in (COMPUTED, NOT_APPLICABLE)


def stored(reader: Reader, table: Table, text: str) -> dict[str, Any]:
    key = urlsafe_components(text)
    if len(key) == len(table.keys):
        cells = ", ".join(beginning(column, _MAX_CELL + 1) for column in table.types)
        where = " AND ".join(f"{quoted(column)} = ?" for column in table.keys)
        if rows := reader.rows(f"SELECT {cells} FROM {table.name} WHERE {where}", *key):
            return rows[0]
    raise NotStored(f"the table {table.name} has no row {excerpt(','.join(key))}")


def rulebook(reader: Reader, table: Table) -> Rulebook | None:
    """With users' rules as the catalogue describes them; none of their code is loaded."""
    book = BOOKS.get(table.name)
    with reader.tuples() as connection:
        return book_for_catalogue(connection, book) if book and table.extra else book


def _origins(reader: Reader, table: Table, row: Row) -> dict[str, dict[str, Any]]:
    """For each column that a rule fills, how that went."""
    if not (book := rulebook(reader, table)):
        return {}
    rules = {column: rule.name for column, rule in book.owners.items()}
    with reader.tuples() as connection:
        records, storage = CellRecords(connection, book), book.storage
        outdated = records.outdated(records.state(row["label"]) or {})
    runs = reader.rows(
        f"""SELECT stamps.*, microseconds FROM {storage.numbers}
            JOIN {storage.runs} ON {storage.key} = number JOIN stamps ON stamps.id = stamp
            WHERE label = ?""",
        row["label"],
    )
    by_rule, origins = {run["rule"]: run for run in runs}, {}
    for column, rule in rules.items():
        run = by_rule.get(rule)
        if rule in outdated:
            run = {"rule": rule, "outcome": OUTDATED}
        elif not run or (run["outcome"] == COMPUTED and row[column] is None):
            run = {"rule": rule, "outcome": NOT_COMPUTED}
        origins[column] = run
    return origins


def _value(reader: Reader, table: Table, row: Row, column: str) -> Markup | None:
    if (value := row[column]) is None:
        return None
    if isinstance(value, str) and len(value) > _MAX_CELL:
        arguments = [*((key, row[key]) for key in table.keys), ("_col", column)]
        url = reader.urls.table(
            table.name, [*arguments, ("_json", column), ("_shape", "array")], ".json"
        )
        return link(url, "too long for a page: get it as JSON")
    html = reader.cell(table, row, column, short=False)
    if (table.name, column) in UNLABELLED:
        url = f"{reader.urls.own('find')}?{urlencode({'q': value})}"
        html += Markup('<a class="more" href="{}" rel="nofollow">Look up this lattice</a>').format(
            url
        )
    if (table.name, column) in FOLDED:
        return Markup("<details><summary>show</summary>{}</details>").format(html)
    rough = row.get(f"{column}_approx")
    if rough and abs(rough) < 1e308 and not re.fullmatch("-?[0-9]+", str(value)):
        return Markup('{} <span class="quiet">≈ {}</span>').format(html, f"{rough:.6g}")
    return html


def sections(reader: Reader, table: Table, row: Row) -> dict[str, list[Field]]:
    origins = _origins(reader, table, row)
    layout = {title: text.split() for title, text in SECTIONS.get(table.name, {}).items()}
    placed = {"label", *(column for columns in layout.values() for column in columns)}
    placed |= {*table.keys, "description"} if layout else set()
    rest = [c for c in table.types if c not in placed and not table.is_companion(c)]
    layout["Other columns" if layout else "Values"] = rest
    found = {}
    for title, columns in layout.items():
        fields = []
        for column in columns:
            origin = origins.get(column)
            is_current = not origin or origin["outcome"] == COMPUTED
            value = _value(reader, table, row, column) if is_current else None
            fields.append(Field(table.name, column, value, table.definitions[column], origin))
        found[title] = fields
        if (table.name, title) == ("k3_runs", "The group"):
            surfaces, title = reader.tables["k3_surfaces"], "Néron-Severi lattice"
            found[title] = sections(reader, surfaces, stored(reader, surfaces, row["surface"]))[
                title
            ]
    return {title: fields for title, fields in found.items() if fields}
