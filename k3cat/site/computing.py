"""The buttons of `serve --compute`: the only requests that write, and they do so in a worker."""

import asyncio
import hashlib
import ipaddress
import secrets
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from datasette.utils.asgi import Request, Response

from k3cat.engine.pages import Lookup
from k3cat.errors import InputError, K3catError, excerpt
from k3cat.site import tasks
from k3cat.site.home import MAX_TEXT, identified
from k3cat.site.metadata import parts
from k3cat.site.reading import NotStored, table_of_label
from k3cat.site.state import Site

_KEPT_JOBS = 100
_PATIENCE = 2.0  # seconds before the page of a job says that it is still running


class Refused(K3catError):
    """The request may not write."""


def _is_own_host(site: Site, host: str) -> bool:
    """Another site can point a name of its own at this server, and then counts as its origin."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name in site.hosts or bool(ipaddress.ip_address(name))
    except ValueError:
        return False


async def _form(site: Site, request: Request) -> dict[str, str]:
    """Of a request that comes from one of the site's own pages."""
    headers = request.headers
    if request.method != "POST" or not _is_own_host(site, request.host):
        raise Refused("values are computed only by the buttons of this site, at its own address")
    is_foreign = headers.get("origin", f"//{request.host}").partition("//")[2] != request.host
    if is_foreign or headers.get("sec-fetch-site", "same-origin") != "same-origin":
        raise Refused("the request came from another site")
    body = b""
    message: dict[str, Any] = {"more_body": True}
    while message.get("more_body"):
        message = await request.receive()
        body += message.get("body", b"")
        if len(body) > 4 * MAX_TEXT:
            raise InputError("the form is too long")
    form = dict(parse_qsl(body.decode(errors="replace")))
    if not secrets.compare_digest(form.get("token", "").encode(), site.token.encode()):
        raise Refused("the page is older than this server; load it again")
    return form


async def compute(site: Site, request: Request) -> Response:
    if not site.computer:
        raise Refused("this site is read-only; k3cat serve --compute fills missing values")
    form = await _form(site, request)
    subject: Any = form.get("subject", "").strip()
    table, column = form.get("table") or table_of_label(subject), form.get("column")
    if not table:
        table, found = await identified(site, subject)
        subject = found.subject
    shape = await site.read(lambda reader: reader.tables.get(table))
    if not (shape and shape.book and shape.book.rules) and not parts(Lookup, table):
        raise InputError(f"{excerpt(subject)} has no values that the site computes")
    name = hashlib.sha256(repr((table, column, subject)).encode(errors="replace")).hexdigest()[:16]
    if name not in site.jobs or site.jobs[name][1].done():  # a second click joins the first
        job = site.computer.submit(tasks.compute, site.path, table, subject, column)
        site.jobs[name] = table, job
        site.jobs.move_to_end(name)
        if len(site.jobs) > _KEPT_JOBS:
            site.jobs.popitem(last=False)
    return Response.redirect(site.urls.own(f"job/{name}"), 303)


async def job_page(site: Site, request: Request) -> Response:
    if not site.computer or request.url_vars["name"] not in site.jobs:
        raise NotStored("there is no such computation")
    table, job = site.jobs[request.url_vars["name"]]
    for _ in range(20):
        if job.done():
            return Response.redirect(site.urls.row(table, job.result()), 303)
        await asyncio.sleep(_PATIENCE / 20)
    return site.page("job", 202, is_running=job.running(), limits=site.computer.limits)
