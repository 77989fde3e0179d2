"""Datasette's own pages, made safe: a visitor's SQL runs in a worker, and exports stay text."""

import asyncio
import csv
import io
import re
import sqlite3
from contextlib import closing
from contextvars import ContextVar
from typing import Any
from urllib.parse import parse_qsl

from datasette.database import Database, QueryInterrupted, Results

from k3cat.errors import K3catError
from k3cat.output.spreadsheets import csv_text
from k3cat.schema.declarations import quoted
from k3cat.site import tasks
from k3cat.site.state import Site

_VISITORS_SQL: ContextVar[tuple[str, ...]] = ContextVar("visitors_sql", default=())
_MARKED_INTEGER = re.compile(rb'(?<!\\)("-?[0-9]+)\\u00a0"')


class GuardedDatabase(Database):  # type: ignore[misc]
    """SQLite's time limit cannot stop one long call, such as `instr` on long texts, and it has no
    limit on memory. A process has both."""

    site: Site

    async def execute(
        self, sql: str, params: Any = None, truncate: bool = False, **options: Any
    ) -> Results:
        if not any(text in sql for text in _VISITORS_SQL.get()):
            return await super().execute(sql, params, truncate, **options)
        limit = self.ds.max_returned_rows if truncate else tasks.MAX_ANSWER
        limit += options.get("page_size") == limit  # one more shows that there is a next page
        # Datasette's own class of parameters would look into the request's headers and cookies.
        parameters = dict(params) if isinstance(params, dict) else params or {}
        site = self.site
        try:
            job = site.queries.submit(
                tasks.query, site.path, site.immutable, sql, parameters, limit + 1
            )
            answer = await asyncio.wrap_future(job)
        except K3catError as error:
            raise sqlite3.OperationalError(str(error)) from None
        if isinstance(answer, sqlite3.Error):
            raise QueryInterrupted(answer, sql, params) if str(answer) == "interrupted" else answer
        names, rows = answer
        with closing(sqlite3.connect(":memory:")) as connection:
            cursor = connection.execute(f"SELECT {', '.join(f'0 AS {quoted(x)}' for x in names)}")
            cells = [sqlite3.Row(cursor, row) for row in rows[:limit]]
        return Results(cells, len(rows) > limit, cursor.description)


def _spreadsheet_safe(lines: bytes) -> bytes:
    """Of whole records of CSV."""
    return csv_text(csv.reader(io.StringIO(lines.decode(), newline="")), "\r\n").encode()


def guarded(app: Any) -> Any:
    """Wraps an ASGI application."""
    csv.field_size_limit(max(csv.field_size_limit(), tasks.MAX_ANSWER))

    async def wrapped(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            await app(scope, receive, send)
            return
        arguments = parse_qsl(scope["query_string"].decode("latin-1"))
        texts = (x.strip().rstrip(";") for key, x in arguments if key in ("sql", "_where"))
        visitors = _VISITORS_SQL.set(tuple(texts))
        kind = b""

        async def sending(message: dict[str, Any]) -> None:
            nonlocal kind
            if message["type"] == "http.response.start":
                headers = [*message.get("headers", []), (b"x-content-type-options", b"nosniff")]
                message = message | {"headers": headers}
                kind = next((v for k, v in headers if k.lower() == b"content-type"), b"")
                kind = kind if message["status"] == 200 and b"html" not in kind else b""
            elif kind and scope["path"].endswith(".csv"):
                message = message | {"body": _spreadsheet_safe(message.get("body", b""))}
            elif kind and scope["path"].endswith(".json") and "/-/" not in scope["path"]:
                message = message | {"body": _MARKED_INTEGER.sub(rb'\1"', message.get("body", b""))}
            await send(message)

        try:
            await app(scope, receive, sending)
        finally:
            _VISITORS_SQL.reset(visitors)

    return wrapped
