"""Which pictures a row has. A worker draws each when it is first asked for."""

import asyncio
import textwrap
from typing import Any

from datasette.utils.asgi import Request, Response
from markupsafe import Markup

from k3cat.errors import K3catError
from k3cat.site import tasks
from k3cat.site.reading import Reader, Row
from k3cat.site.state import Site
from k3cat.site.workers import Busy

_KEPT = 200
_MAX_NODES = 300  # of a graph that can still be read
_LINE = Markup('<tspan x="4" dy="18">{}</tspan>')
_PLANE = {
    "domain.svg": "A fundamental domain in the hyperbolic plane",
    "tessellation.png": "Its images under the group",
}
_INPUTS = {
    "lattices": "gram, canonical_polygon",
    "surfaces": "polynomial, parametrization, field",
    # The counts tell a later state of a run from an earlier one.
    "k3_runs": "label, is_complete, chambers, generators",
    "vinberg_runs": "label, roots",
}


def pictures(reader: Reader, table: str, row: Row) -> dict[str, str]:
    """Captions by file name."""
    found = {}
    if table == "lattices":
        if row["root_type"] not in (None, "0"):
            found["dynkin.svg"] = "The Dynkin diagram of its roots"
        if row["canonical_polygon"] and row["det"] not in ("1", "-1"):  # or it is flat
            found["polygon.svg"] = "Its canonical polygon"
    elif table == "k3_runs":
        rank = reader.value("SELECT picard_number FROM k3_surfaces WHERE label = ?", row["surface"])
        if rank == 3 and row["is_complete"]:
            found |= _PLANE
        if 1 < row["chambers"] <= _MAX_NODES or (row["is_complete"] and row["chambers"] == 1):
            found["chambers.svg"] = "The classes of chambers, and how they are glued"
    elif table == "vinberg_runs":
        if row["is_complete"] and 0 < row["roots"] <= _MAX_NODES:
            found["coxeter.svg"] = "The Coxeter diagram"
        if row["has_finite_volume"] and row["control"].count(",") == 2:
            found |= _PLANE
    elif table == "surfaces" and row["is_real"]:
        found["surface.png"] = "The real points that the parametrization reaches, where w = 1"
    return found


async def picture(site: Site, request: Request) -> Response:
    table, label, name = (request.url_vars[part] for part in ("table", "key", "name"))

    def inputs(reader: Reader) -> dict[str, Any] | None:
        rows = table in _INPUTS and reader.rows(f"SELECT * FROM {table} WHERE label = ?", label)
        if not rows or name not in pictures(reader, table, rows[0]):
            return None
        return {column: rows[0][column] for column in _INPUTS[table].split(", ")}

    if not (row := await site.read(inputs)):
        return _apology("There is no such picture.", 404)
    key = f"{name} {label} {hash(tuple(row.values()))}"
    try:
        if key not in site.pictures:
            site.pictures[key] = site.drawings.submit(tasks.draw, site.path, name, row)
            if len(site.pictures) > _KEPT:
                site.pictures.popitem(last=False)
        site.pictures.move_to_end(key)
        content = await asyncio.shield(asyncio.wrap_future(site.pictures[key]))
    except K3catError as error:
        return _apology(f"No picture: {error}", 503 if isinstance(error, Busy) else 422)
    kind = "image/png" if name.endswith(".png") else "image/svg+xml"
    return Response(content, headers={"Cache-Control": "max-age=60"}, content_type=kind)


def _apology(text: str, status: int) -> Response:
    lines = textwrap.wrap(text, 44)
    image = Markup(
        '<svg xmlns="http://www.w3.org/2000/svg" width="320" height="{}">'
        '<text font-family="sans-serif" font-size="13">{}</text></svg>'
    ).format(18 * len(lines) + 8, Markup().join(map(_LINE.format, lines)))
    return Response(str(image), status, content_type="image/svg+xml")
