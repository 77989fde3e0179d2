"""`sql`, `serve` and `publish`."""

import math
from typing import Any

import click

from k3cat.cli import options
from k3cat.cli.output import note, print_json, print_table


@click.command(short_help="Ask a question in SQL.")
@click.argument("query")
@options.db
@options.json
def sql(query: str, db: str | None, json: bool) -> None:
    """Run QUERY, one SQL statement that only reads."""
    from k3cat.api.catalog import Catalog

    rows = [{name: _plain(x) for name, x in row.items()} for row in Catalog(db).sql(query)]
    if json:
        print_json(rows)
    elif rows:
        cells = [["NULL" if x is None else str(x) for x in row.values()] for row in rows]
        print_table(list(rows[0]), cells)
    else:
        note("no rows")


def _plain(cell: Any) -> Any:
    """As text, if JSON has no such value."""
    if isinstance(cell, bytes):
        return cell.hex()
    return str(cell) if isinstance(cell, float) and not math.isfinite(cell) else cell


@click.command()
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", show_default=True)
@click.option("--port", default=8001, metavar="N", show_default=True, help="0 picks a free one.")
@click.option("--compute", is_flag=True, help="Let the buttons of the pages fill missing values.")
@click.option(
    "--time-limit", default=60.0, metavar="SECONDS", help="For each button pressed. Default: 60."
)
@options.db
def serve(host: str, port: int, compute: bool, time_limit: float, db: str | None) -> None:
    """Browse the catalogue; read-only by default."""
    from k3cat.site.server import serve

    serve(db, host=host, port=port, compute=compute, time_limit=time_limit)


@click.command(short_help="Write a snapshot for a public server.")
@click.argument("folder")
@click.option("--title", metavar="TEXT", help="The name of the site, in its pages and citations.")
@options.db
@options.json
def publish(folder: str, title: str | None, db: str | None, json: bool) -> None:
    """Write a compact snapshot with its configuration into the new FOLDER.

    Serve it with: datasette FOLDER
    """
    from k3cat.site.publishing import publish

    copy = publish(folder, db, title=title)
    size, digest = copy.stat().st_size, copy.with_name("SHA256SUMS").read_text().split()[0]
    if json:
        print_json({"file": str(copy), "bytes": size, "sha256": digest})
    else:
        print(f"{copy}: {size / 1e6:.1f} MB, SHA-256 {digest}")
