"""The cells of one row, each with its meaning and its origin."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from k3cat.engine.jobs.job import OUTDATED
from k3cat.engine.rules.evaluation import COMPUTED, NOT_APPLICABLE, NOT_COMPUTED
from k3cat.engine.rules.records import CellRecords
from k3cat.schema.declarations import Column, Row
from k3cat.site.reading import MAX_CELL, Reader, link
from k3cat.site.shapes import Shape


@dataclass(frozen=True, eq=False)
class Field:
    table: str
    column: Column
    value: Markup | None
    origin: dict[str, Any] | None  # its row of provenance, if a rule fills it
    is_costly: bool

    @property
    def is_pending(self) -> bool:
        """Whether a rule may yet give it a value."""
        return self.origin is not None and self.origin["outcome"] not in (COMPUTED, NOT_APPLICABLE)


def _origins(reader: Reader, table: Shape, row: Row) -> dict[str, dict[str, Any]]:
    """For each column that a rule fills, how that went. Unlike `read_cells` it reads no value."""
    if not (book := table.book) or not book.rules:
        return {}
    records = CellRecords(reader.connection, book)
    outdated = records.outdated(state := records.state(row["label"]) or {})
    runs = reader.rows(f"SELECT * FROM {book.storage.view} WHERE label = ?", row["label"])
    current = {run["rule"]: run for run in runs if run["rule"] in state.keys() - outdated}
    return {
        column: current.get(rule.name)
        or {"rule": rule.name, "outcome": OUTDATED if rule.name in outdated else NOT_COMPUTED}
        for column, rule in book.owners.items()
    }


def _value(reader: Reader, table: Shape, row: Row, column: Column) -> Markup | None:
    if (value := row.get(name := column.name)) is None:
        return None
    if isinstance(value, str) and len(value) > MAX_CELL:
        arguments = [*((key, row[key]) for key in table.keys), ("_col", name), ("_json", name)]
        url = reader.urls.table(table.name, [*arguments, ("_shape", "array")], ".json")
        return link(url, "too long for a page: get it as JSON")
    html = reader.cell(table, row, name, short=False)
    if column.lookup:
        url = f"{reader.urls.own('find')}?{urlencode({'q': value})}"
        html += Markup('<a class="more" href="{}" rel="nofollow">{}</a>').format(url, column.lookup)
    if column.folded:
        return Markup("<details><summary>show</summary>{}</details>").format(html)
    rough = row.get(f"{name}_approx")
    if isinstance(rough, float) and 0 < abs(rough) < 1e308 and re.search("[^-0-9]", str(value)):
        return Markup('{} <span class="quiet">≈ {}</span>').format(html, f"{rough:.6g}")
    return html


def sections(reader: Reader, table: Shape, row: Row) -> dict[str, list[Field]]:
    origins, book = _origins(reader, table, row), table.book
    titles = [*table.declared.sections, *filter(None, (c.section for c in table.fields.values()))]
    rest = "Other columns" if titles else "Values"
    found: dict[str, list[Field]] = {title: [] for title in (*titles, rest)}
    in_heading = {"label", *table.keys, "description"} if titles else {"label"}
    for name, column in table.fields.items():
        if column.section or name not in in_heading:
            origin = origins.get(name)
            is_current = not origin or origin["outcome"] == COMPUTED
            value = _value(reader, table, row, column) if is_current else None
            is_costly = bool(book and origin and origin["rule"] in book.costly)
            found[column.section or rest].append(
                Field(table.name, column, value, origin, is_costly)
            )
    if not all(map(found.get, titles)) and (parent := reader.parent(table, row)):
        lent = sections(reader, *parent)
        found |= {title: lent.get(title, []) for title in titles if not found[title]}
    return {title: fields for title, fields in found.items() if fields}
