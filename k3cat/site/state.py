"""A catalogue while it is served: its workers and caches, and how a page is made from it."""

import secrets
import sqlite3
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from datasette.utils.asgi import Response
from jinja2 import Environment, FileSystemLoader

from k3cat._version import __version__
from k3cat.engine.pages import Page
from k3cat.errors import OverBudget
from k3cat.output import typeset
from k3cat.schema.connection import transaction
from k3cat.schema.tables import EXTRA_COLUMNS
from k3cat.site.metadata import column_named, parts
from k3cat.site.reading import Reader, Urls, allow_page
from k3cat.site.shapes import Shape, read_shapes
from k3cat.site.statuses import StatusCache
from k3cat.site.workers import Limits, Worker

FOLDER = Path(__file__).parent
LOOKUP = Limits(seconds=5, megabytes=1024, waiting=32)
QUERY = Limits(seconds=5, megabytes=1024, waiting=32)
PICTURE = Limits(seconds=30, megabytes=2048, waiting=32)
COMPUTE = Limits(seconds=60, megabytes=2048, waiting=4)

Result = TypeVar("Result")

_TEMPLATES = Environment(
    loader=FileSystemLoader(FOLDER / "templates"),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "words": typeset.words,
    "cell": lambda x, column: typeset.cell(column_named(column), x),
    "count": "{:,}".format,
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'self'",
    "Cache-Control": "no-cache",
}


class Site:
    def __init__(self, datasette: Any, database: Any) -> None:
        self.datasette, self.database = datasette, database
        self.path, self.immutable = Path(database.path), not database.is_mutable
        self.urls = Urls(datasette.urls.database(database.name))
        self.lookups, self.queries, self.drawings = map(Worker, (LOOKUP, QUERY, PICTURE))
        self.pictures: OrderedDict[str, Future[bytes]] = OrderedDict()
        # Only `serve --compute` sets these, with the names under which it may be reached.
        self.computer: Worker | None = None
        self.hosts: set[str] = set()
        self.token = secrets.token_urlsafe()
        self.jobs: OrderedDict[str, tuple[str, Future[str]]] = OrderedDict()
        self._tables: tuple[object, dict[str, Shape]] = (None, {})
        self.statuses = StatusCache(self.path)

    def _shapes(self, connection: sqlite3.Connection) -> dict[str, Shape]:
        # A new version of a user's rule leaves the schema as it is.
        queries = "PRAGMA schema_version", f"SELECT * FROM {EXTRA_COLUMNS.name}"
        if (version := [connection.execute(x).fetchall() for x in queries]) != self._tables[0]:
            self._tables = version, read_shapes(connection)
        return self._tables[1]

    async def read(self, function: Callable[[Reader], Result]) -> Result:
        """Call it in one of Datasette's threads, on one state of the file."""

        def call(connection: sqlite3.Connection) -> Result:
            allow_page(connection)
            factory, connection.row_factory = connection.row_factory, None  # as the engine expects
            try:
                with transaction(connection, write=False):
                    return function(Reader(connection, self._shapes(connection), self.urls))
            except sqlite3.OperationalError as error:
                raise OverBudget(f"the catalogue could not answer: {error}") from None
            finally:
                connection.set_progress_handler(None, 0)
                connection.row_factory = factory

        result: Result = await self.database.execute_fn(call)
        return result

    def frame(self) -> dict[str, Any]:
        """What the header and the footer need."""
        is_alone = len(self.datasette.databases) == 2  # with Datasette's own
        return {
            "go": self.urls,
            "menu": {page.table: page.menu for page in parts(Page) if page.menu},
            "home": self.datasette.urls.instance() if is_alone else self.urls.own("home"),
            "static": self.datasette.urls.path("/-/k3cat"),
            "version": __version__,
            "about": self.datasette.metadata(),
        }

    def page(self, template: str, status: int = 200, **values: Any) -> Response:
        token = self.token if self.computer else None
        html = _TEMPLATES.get_template(f"k3cat/{template}.html").render(
            site=self.frame(), go=self.urls, token=token, **values
        )
        return Response.html(html, status, dict(_HEADERS))
