"""The home page, its look-up box, and the page of definitions."""

import asyncio
import re
from typing import Any

from datasette.utils.asgi import Request, Response

from k3cat.digits import to_text
from k3cat.errors import InputError, K3catError
from k3cat.site import tasks
from k3cat.site.fields import NotStored, rulebook
from k3cat.site.metadata import QUERIES
from k3cat.site.reading import Reader, table_of_label
from k3cat.site.selection import Selection, default_columns
from k3cat.site.state import Site
from k3cat.site.statuses import members
from k3cat.site.tables import listing

MAX_TEXT = 30_000
_KINDS = ("lattices", "genera", "embeddings", "k3_runs", "k3_chambers", "surfaces")
# An example is offered only where the row that it finds is stored.
_EXAMPLES = (
    ("E8", "lattices", "name", "E8"),
    ("Leech", "lattices", "name", "Leech"),
    ("A8^2", "lattices", "name", "A8^2"),
    ("D4*(2)", "lattices", "name", "D4"),
    ("[[2,3,1],[3,6,1],[1,1,2]]", "lattices", "name", "A3"),
    ("[14,9;9,6]", "lattices", "name", "A2"),
    ("II(24,0)", "genera", "symbol", "II(24,0)"),
    ("x^2+y^2+z^2=1", "surfaces", "name", "sphere"),
)
# What the questions that take a parameter open with.
_SAMPLES = {
    "collection": [("collection", "perfect-forms-dim7")],
    "classes-of-a-genus": [("genus", "II(24,0)")],
    "voronoi-neighbours": [("form", "E6")],
}
_NAMED = """
    SELECT 'collections', name FROM collections WHERE name = ?1
    UNION SELECT 'lattices', label FROM lattices WHERE name = ?1
    UNION SELECT 'k3_surfaces', label FROM k3_surfaces WHERE name = ?1 COLLATE NOCASE
    UNION SELECT 'surfaces', label FROM surfaces WHERE name = ?1 COLLATE NOCASE"""


def _examples(reader: Reader) -> list[str]:
    examples = [
        text
        for text, table, column, value in _EXAMPLES
        if reader.value(f"SELECT 1 FROM {table} WHERE {column} = ?", value)
    ]
    label = reader.value("SELECT label FROM lattices WHERE rank <= 8 ORDER BY rank DESC LIMIT 1")
    return [*examples, label] if label else examples


def _collections(site: Site, reader: Reader) -> list[dict[str, Any]]:
    collections = reader.rows("SELECT * FROM collections")
    for row in collections:
        name = row["name"]
        row |= {"size": members(reader, name), "status": site.census.status(reader, name)}
    return sorted(
        collections, key=lambda row: re.sub("[0-9]+", lambda n: n[0].zfill(9), row["name"])
    )


async def home_page(site: Site, request: Request) -> Response:
    def page(reader: Reader) -> Response:
        def size(name: str) -> int:
            return int(reader.value(f"SELECT count(*) FROM {name}"))

        tables = reader.tables.values()
        return site.page(
            "home",
            kinds=[(reader.tables[name], size(name)) for name in _KINDS],
            examples=_examples(reader),
            collections=_collections(site, reader),
            queries=QUERIES,
            samples=_SAMPLES,
            views=[t for t in tables if not t.keys and not t.name.endswith("provenance")],
            tables=[t for t in tables if t.keys or t.name.endswith("provenance")],
        )

    return await site.read(page)


def _by_name(site: Site, reader: Reader, text: str) -> Response | None:
    """Answers for whatever needs no computation."""
    if table := table_of_label(text):
        return Response.redirect(site.urls.row(table, text))
    if found := reader.connection.execute(_NAMED, [text]).fetchone():
        return Response.redirect(site.urls.row(*found))
    return None


def _by_given_name(site: Site, reader: Reader, text: str) -> Response | None:
    rows = reader.rows("SELECT DISTINCT label FROM collection_members WHERE given_name = ?", text)
    if len(rows) > 1:
        return Response.redirect(site.urls.table("collection_members", [("given_name", text)]))
    return Response.redirect(site.urls.row("lattices", rows[0]["label"])) if rows else None


def _answer(site: Site, reader: Reader, text: str, found: tasks.Found) -> Response:
    stored = f"SELECT 1 FROM {found.table} WHERE label = ?1"
    if found.table == "genera":
        stored += " UNION ALL SELECT 1 FROM lattices WHERE genus = ?1"
    scale = to_text(found.scale) if found.scale > 1 else None
    if reader.value(stored, found.label):
        url = site.urls.row(found.table, found.label)
        return Response.redirect(f"{url}?scale={scale}" if scale else url)
    related = []
    for column, title in (("similarity_class", "Its rescalings"), ("genus", "In its genus")):
        if column in found.facts:
            selection = Selection(reader.tables, "lattices", [(column, found.facts[column])])
            if total := selection.counts(reader.connection)[0]:
                columns = default_columns(selection.table)
                related.append(listing(reader, selection, columns, total, title))
    return site.page("absent", 404, text=text, found=found, scale=scale, related=related)


async def identified(site: Site, text: str) -> tasks.Found:
    if len(text) > MAX_TEXT:
        raise InputError(f"the text is past the limit of {MAX_TEXT} characters")
    job = site.lookups.submit(tasks.identify, site.path, site.immutable, text)
    found: tasks.Found = await asyncio.wrap_future(job)
    return found


async def find(site: Site, request: Request) -> Response:
    if not (text := request.args.get("q", "").replace("\r\n", "\n").strip()):
        return Response.redirect(site.frame()["home"])
    if response := await site.read(lambda reader: _by_name(site, reader, text)):
        return response
    try:
        found = await identified(site, text)
    except K3catError:
        # As for `k3cat show`, a name that came with a file yields to k3cat's own notation.
        if response := await site.read(lambda reader: _by_given_name(site, reader, text)):
            return response
        raise
    return await site.read(lambda reader: _answer(site, reader, text, found))


async def columns_page(site: Site, request: Request) -> Response:
    def page(reader: Reader) -> Response:
        if not (table := reader.tables.get(request.url_vars["table"])):
            raise NotStored("there is no such table")
        book = rulebook(reader, table)
        return site.page("columns", table=table, rules=book.owners if book else {})

    return await site.read(page)
