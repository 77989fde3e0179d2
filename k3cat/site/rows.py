"""The page of one row, with its pictures, its code and its citation."""

import re

from datasette.utils.asgi import Request, Response
from markupsafe import Markup

from k3cat._version import __version__
from k3cat.errors import excerpt
from k3cat.output import snippets, typeset
from k3cat.site.fields import NotStored, sections, stored
from k3cat.site.layouts import NOUNS
from k3cat.site.pictures import pictures
from k3cat.site.reading import Reader, Row, Table
from k3cat.site.related import memberships, related
from k3cat.site.selection import Selection, default_columns
from k3cat.site.state import Site
from k3cat.site.tables import listing
from k3cat.site.variables import variables

_MAX_SNIPPET = 1200


def _heading(reader: Reader, table: Table, row: Row) -> Markup:
    if table.name in ("k3_runs", "k3_chambers"):
        name = reader.value(
            """SELECT coalesce(name, surface) FROM k3_runs JOIN k3_surfaces
               ON surface = k3_surfaces.label WHERE k3_runs.label = ?""",
            row[table.keys[0]],
        )
        what = f"Chamber {row['chamber']}" if "chamber" in row else "Automorphisms"
        return Markup("{} of {}").format(what, name)
    if table.name == "lattices" and not row["name"] and len(row["det"] or "") in range(1, 20):
        return Markup("Rank {}, determinant {}").format(row["rank"], typeset.number(row["det"]))
    if table.name in ("embedding_problems", "vinberg_runs"):
        parts = [reader.cell(table, row, c) for c in ("lattice", "ambient") if c in row]
        return Markup("Embeddings of {} into {}" if parts[1:] else "Reflections of {}").format(
            *parts
        )
    if column := next((c for c in ("name", "symbol") if 0 < len(row.get(c) or "") <= 100), None):
        return typeset.cell(column if table.name in ("lattices", "genera") else "", row[column])
    last = row[table.keys[-1]]
    noun = NOUNS.get(table.name, "Row")
    return Markup.escape(f"{noun} {last}" if isinstance(last, int) else last)


def _title(table: Table, row: Row) -> str:
    """Safe in any language's comment."""
    key = ", ".join(str(row[column]) for column in table.keys)
    return re.sub(r"[^\w ,.+'-]", "_", f"{NOUNS.get(table.name, table.title)} {key}")


def _citation(site: Site, title: str, url: str) -> dict[str, str]:
    source = site.datasette.metadata("title") or "k3cat"

    def latex(text: str) -> str:
        return re.sub(r"([_&%$#])", r"\\\1", re.sub(r"[\\{}^~]", " ", text))

    fields = {
        "title": f"{{{latex(title)}}}",
        "howpublished": f"{latex(source)}, \\url{{{re.sub(r'[{}]', '', url)}}}",
        "note": f"k3cat {__version__}",
    }
    body = "".join(f",\n  {name} = {{{text}}}" for name, text in fields.items())
    key = re.sub(r"[^A-Za-z0-9]+", "-", url.rpartition("/")[2])
    return {
        "text": f"{source}: {title}. {url} (k3cat {__version__}).",
        "bibtex": f"@misc{{k3cat:{key}{body}\n}}",
    }


def _page(site: Site, reader: Reader, request: Request) -> Response:
    table, key = reader.tables[request.url_vars["table"]], request.url_vars["key"]
    if table.name == "genera" and not reader.value("SELECT 1 FROM genera WHERE label = ?", key):
        return _genus_without_row(site, reader, key)
    row = stored(reader, table, key)
    parts = [row[column] for column in table.keys]
    title, url = _title(table, row), site.urls.row(table.name, *parts)
    values, left_out = variables(reader, table.name, row, _MAX_SNIPPET)
    is_lattice = table.name == "lattices" and "gram" in values
    drawn, subject = table.name, row
    if table.name == "k3_chambers":
        drawn, (subject,) = (
            "k3_runs",
            reader.rows("SELECT * FROM k3_runs WHERE label = ?", parts[0]),
        )
    return site.page(
        "row",
        table=table,
        row=row,
        title=title,
        noun=NOUNS.get(table.name, table.title),
        heading=_heading(reader, table, row),
        memberships=memberships(reader, table, row),
        progress=site.census.status(reader, row["name"]) if table.name == "collections" else None,
        sections=sections(reader, table, row),
        related=list(related(reader, table, row)),
        pictures={
            site.urls.file("picture", drawn, [subject["label"]], name): caption
            for name, caption in pictures(reader, drawn, subject).items()
        },
        snippets=[
            (
                language.title,
                snippets.code(language, title, values, is_lattice),
                site.urls.file("download", table.name, parts, f"k3cat.{language.suffix}"),
            )
            for language in (snippets.LANGUAGES if values or left_out else ())
        ],
        left_out=left_out,
        json=f"{url}.json?_shape=array",
        citation=_citation(site, title, site.datasette.absolute_url(request, url)),
        scale=re.fullmatch("[0-9]{1,99}", request.args.get("scale", "")),
    )


def _genus_without_row(site: Site, reader: Reader, label: str) -> Response:
    selection = Selection(reader.tables, "lattices", [("genus", label)])
    if not (total := selection.counts(reader.connection)[0]):
        raise NotStored(f"the catalogue has no genus {excerpt(label)}")
    return site.page(
        "genus",
        label=label,
        symbol=reader.value("SELECT genus_symbol FROM lattices WHERE genus = ?", label),
        members=listing(
            reader, selection, default_columns(selection.table), total, "Stored lattices in it"
        ),
    )


async def row_page(site: Site, request: Request) -> Response:
    return await site.read(lambda reader: _page(site, reader, request))


async def download(site: Site, request: Request) -> Response:
    name, key = request.url_vars["table"], request.url_vars["key"]
    languages = {f"k3cat.{language.suffix}": language for language in snippets.LANGUAGES}

    def answer(reader: Reader) -> Response:
        row = stored(reader, reader.tables[name], key)
        values, _ = variables(reader, name, row)
        if not values or not (language := languages.get(request.url_vars["name"])):
            raise NotStored("there is no such download")
        text = snippets.code(language, _title(reader.tables[name], row), values, name == "lattices")
        file = f"{re.sub('[^A-Za-z0-9-]', '_', key)}.{language.suffix}"
        return Response.text(
            text, headers={"Content-Disposition": f'attachment; filename="{file}"'}
        )

    return await site.read(answer)
