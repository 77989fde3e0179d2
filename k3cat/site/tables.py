"""The pages of tables, and their JSON and CSV where Datasette's own order would be wrong."""

import csv
import io
import sqlite3
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from datasette.renderer import json_renderer
from datasette.utils.asgi import AsgiStream, Request, Response
from datasette.views.table import TableView
from markupsafe import Markup

from k3cat.errors import OverBudget
from k3cat.output import typeset
from k3cat.schema.codecs import BOOLEAN
from k3cat.site.reading import Reader, allow_page, link
from k3cat.site.selection import LOOKUPS, MAX_SIZE, Arguments, Selection, compares_numbers
from k3cat.site.shapes import Shape
from k3cat.site.state import Site
from k3cat.site.statuses import is_outdated

_FACET_VALUES = 30
_MAX_FACETS = 12
_SHARE_FOR_COUNTS = 0.5


@dataclass(frozen=True)
class Listing:
    """Rows that are ready for a page."""

    table: Shape
    columns: Sequence[str]
    rows: list[list[Markup]]
    total: int | None  # if they were counted
    url: str
    title: str = ""


def _listing(
    reader: Reader, selection: Selection, columns: Sequence[str], total: int | None, title: str = ""
) -> Listing:
    table = selection.table
    rows = []
    for row in selection.rows(reader, list(dict.fromkeys([*table.keys, *columns]))):
        cells = [reader.cell(table, row, column) for column in columns]
        if table.keys not in ((), ("label",), ("name",)):
            url = reader.urls.row(table.name, *(row[key] for key in table.keys))
            cells.append(link(url, "details"))
        rows.append(cells)
    url = reader.urls.table(
        table.name, [pair for pair in selection.arguments if pair[0] != "_size"]
    )
    return Listing(table, columns, rows, total, url, title)


def listings(
    reader: Reader, title: str, table: str, arguments: Arguments, without: Container[str] = ()
) -> Iterator[Listing]:
    """The rows that the arguments choose, if there are any, `without` some columns."""
    selection = Selection(reader.tables, table, arguments)
    if total := selection.counts(reader.connection)[0]:
        columns = [column for column in selection.table.listed if column not in without]
        yield _listing(reader, selection, columns, total, title)


def _arguments(request: Request) -> list[tuple[str, str]]:
    return parse_qsl(request.query_string, keep_blank_values=True)


def _facets(selection: Selection) -> list[str]:
    own = (x for x in selection.table.declared.facets.split() if x in selection.table.columns)
    return list(dict.fromkeys([*own, *selection.listed("_facet")]))[:_MAX_FACETS]


def _commonest(counts: Counter[Any]) -> list[tuple[Any, int]]:
    """In the order of their values, if those are numbers."""
    common = counts.most_common(_FACET_VALUES)
    return sorted(common) if all(isinstance(value, int) for value in counts) else common


async def table_page(site: Site, request: Request) -> Response:
    name, arguments = request.url_vars["table"], _arguments(request)
    return await site.read(lambda reader: _table_page(site, reader, reader.table(name), arguments))


def _filtered(site: Site, table: Shape, arguments: Arguments) -> Response:
    """The address for what was entered in the form."""
    form = dict(arguments)
    name, lookup = form["_filter_column"], form.get("_filter_op", "exact")
    key, value = name + f"__{lookup}" * (lookup != "exact"), form.get("_filter_value", "").strip()
    if name in table.columns and table.columns[name].codec.is_like(BOOLEAN):
        value = {"yes": "1", "no": "0"}.get(value, value)
    kept = [pair for pair in arguments if not pair[0].startswith("_filter_")]
    return Response.redirect(site.urls.table(table.name, [*kept, (key, value)]))


def _counts_if_quick(
    reader: Reader, selection: Selection
) -> tuple[int | None, dict[str, Counter[Any]]]:
    """A page is of use without them."""
    allow_page(reader.connection, _SHARE_FOR_COUNTS)
    try:
        return selection.counts(reader.connection, _facets(selection))
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
            raise
        return None, {}
    finally:
        allow_page(reader.connection)


def _table_page(site: Site, reader: Reader, table: Shape, arguments: Arguments) -> Response:
    if "_filter_column" in dict(arguments):
        return _filtered(site, table, arguments)
    selection = Selection(reader.tables, table.name, arguments)

    def url(*added: tuple[str, Any], without: Sequence[Any] = (), suffix: str = "") -> str:
        dropped = [*without, "_next"]
        kept = [pair for pair in arguments if pair not in dropped and pair[0] not in dropped]
        return site.urls.table(table.name, [*kept, *added], suffix)

    total, counts = _counts_if_quick(reader, selection)
    facets = {}
    for column, counter in counts.items():
        facets[column] = [
            {
                "value": typeset.cell(table.columns[column], value, short=True),
                "count": count,
                "chosen": (chosen := (pair := (column, str(value))) in arguments),
                "url": url(without=[pair]) if chosen else url(pair),
            }
            for value, count in _commonest(counter)
        ]
    # A column that the rows were chosen or sorted by is one that the reader wants to see.
    asked = [key.rsplit("__", 1)[0] for key, _ in arguments if key[:1] != "_"] + [selection.sort]
    extra = [x for x in asked if x and x in table.columns and not table.columns[x].bulky]
    columns = selection.columns([*table.listed, *extra])
    sorts = {}
    for column in columns:
        key = "_sort_desc" if column == selection.sort and not selection.descending else "_sort"
        sorts[column] = url((key, column), without=["_sort", "_sort_desc"])
    start, size = selection.offset, selection.size
    shown = [("_col", column) for column in columns]
    page = _listing(reader, selection, columns, total)
    has_more = len(page.rows) == size if total is None else start + size < total
    return site.page(
        "table",
        listing=page,
        is_outdated=is_outdated(reader, table),
        selection=selection,
        conditions=[(text, url(without=[pair])) for pair, text in selection.conditions],
        facets={column: values for column, values in facets.items() if values},
        cut=[column for column, counter in counts.items() if len(counter) > _FACET_VALUES],
        sorts=sorts,
        lookups=LOOKUPS,
        kept=[pair for pair in arguments if pair[0] != "_next"],
        previous=start and url(("_next", max(0, start - size))),
        next=size and has_more and url(("_next", start + size)),
        json=url(*shown, ("_shape", "objects"), without=["_col"], suffix=".json"),
        csv=url(*shown, ("_stream", "on"), ("_dl", "on"), without=["_col"], suffix=".csv"),
    )


async def table_data(site: Site, request: Request) -> Any:
    name, arguments = request.url_vars["table"], _arguments(request)
    tables = await site.read(lambda reader: reader.tables)
    if name not in tables or not compares_numbers(tables[name], arguments):
        return await TableView.as_view(site.datasette)(request, None)
    selection = Selection(tables, name, arguments)
    columns = selection.columns(list(selection.table.columns))
    if request.url_vars["format"] == "csv":
        return _csv(site, selection, columns, bool(request.args.get("_stream")))

    def answer(reader: Reader) -> Response:
        total, counts = selection.counts(reader.connection, _facets(selection))
        rows = selection.rows(reader, columns, whole=True)
        end = selection.offset + len(rows)
        following = [*(pair for pair in arguments if pair[0] != "_next"), ("_next", end)]
        path = site.urls.table(name, following, ".json") if rows and end < total else None
        data = {
            "database": site.database.name,
            "table": name,
            "columns": columns,
            "primary_keys": selection.table.keys,
            "rows": [list(row.values()) for row in rows],
            "truncated": False,
            "filtered_table_rows_count": total,
            "facet_results": {
                column: {
                    "name": column,
                    "results": [{"value": x, "count": n} for x, n in _commonest(counter)],
                    "truncated": len(counter) > _FACET_VALUES,
                }
                for column, counter in counts.items()
            },
            "next": path and str(end),
            "next_url": path and site.datasette.absolute_url(request, path),
        }
        return json_renderer(request.args, data, "table")

    return await site.read(answer)


def _csv(site: Site, selection: Selection, columns: list[str], all_rows: bool) -> AsgiStream:
    limit = (site.datasette.setting("max_csv_mb") or 10**6) << 20
    if all_rows:
        selection.size = MAX_SIZE

    async def stream(response: Any) -> None:
        lines, size = [columns], 0
        while True:
            rows = await site.read(lambda r: selection.rows(r, columns, whole=True))
            text = io.StringIO()
            csv.writer(text).writerows([*lines, *(row.values() for row in rows)])
            if (size := size + text.tell()) > limit:
                raise OverBudget("the file is past the limit of the setting max_csv_mb")
            await response.write(text.getvalue())
            if not all_rows or len(rows) < selection.size:
                return
            lines, selection.offset = [], selection.offset + len(rows)

    headers = {"content-disposition": f'attachment; filename="{selection.table.name}.csv"'}
    return AsgiStream(stream, headers=headers, content_type="text/csv; charset=utf-8")
