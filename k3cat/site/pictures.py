"""Which pictures a row has. A worker draws each when it is first asked for."""

import asyncio
import textwrap

from datasette.utils import tilde_decode
from datasette.utils.asgi import Request, Response
from markupsafe import Markup

from k3cat.engine.pages import Picture
from k3cat.errors import K3catError
from k3cat.schema.declarations import Row
from k3cat.site import tasks
from k3cat.site.metadata import parts
from k3cat.site.reading import NotStored, Reader
from k3cat.site.shapes import Shape
from k3cat.site.state import Site
from k3cat.site.workers import Busy

_KEPT = 200
_LINE = Markup('<tspan x="4" dy="18">{}</tspan>')


def pictures(reader: Reader, table: Shape, row: Row) -> dict[str, Picture]:
    """By their addresses."""
    if not parts(Picture, table.name) and (parent := reader.parent(table, row)):
        return pictures(reader, *parent)
    return {
        reader.urls.file("picture", table.name, [row["label"]], picture.name): picture
        for picture in parts(Picture, table.name)
        if reader.evaluate(table, row, picture.when)
    }


async def picture(site: Site, request: Request) -> Response:
    label, name = tilde_decode(request.url_vars["key"]), request.url_vars["name"]

    def subject(reader: Reader) -> tuple[Picture, str]:
        row = reader.stored(table := reader.table(request.url_vars["table"]), [label])
        for found in parts(Picture, table.name):
            if found.name == name and reader.evaluate(table, row, found.when):
                # The cells tell a later state of a row from an earlier one.
                return found, f"{name} {label} {hash(tuple(row.values()))}"
        raise NotStored

    try:
        found, key = await site.read(subject)
        if key not in site.pictures:
            arguments = site.path, site.immutable, found, label
            site.pictures[key] = site.drawings.submit(tasks.draw, *arguments)
            if len(site.pictures) > _KEPT:
                site.pictures.popitem(last=False)
        site.pictures.move_to_end(key)
        content = await asyncio.shield(asyncio.wrap_future(site.pictures[key]))
    except NotStored:
        return _apology("There is no such picture.", 404)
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
