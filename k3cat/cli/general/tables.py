"""`build`, `table`, `digest` and `verify`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.lattices.files import check_output, write_whole
from k3cat.cli.output import count, note, print_json, print_table, printable
from k3cat.errors import InputError, unknown

if TYPE_CHECKING:
    from k3cat.engine.reports import Finding

_MAX_FINDINGS = 50


@click.command(short_help="Make the standard catalogue.")
@click.option("--skip", metavar="COLLECTION", multiple=True, help="Leave one out. Repeatable.")
@options.jobs
@options.time_limit
@options.budget
@options.retry
@options.rules
@options.db
@options.json
def build(rules: tuple[str, ...] | None, db: str | None, json: bool, **settings: Any) -> int:
    """Fill the standard collections, the named tables, and the Voronoi graphs to dimension 7.

    Work is saved as it goes: run the command again to resume.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.general.collections import print_statuses
    from k3cat.cli.progress import progress_display

    catalog = Catalog(db, rules=rules)
    with progress_display() as progress:
        report = catalog.build(progress=progress, **settings)
    if json:
        print_json(asdict(report))
    else:
        print_statuses(report.collections)
        parts = count(len(report.collections), "collection"), count(len(report.tables), "table")
        print(f"\n{' and '.join(parts)} in {report.seconds:.0f} s ({catalog.path}).")
        if report.stopped_by:
            print(f"Stopped at the {report.stopped_by}; run build again to go on.")
    if any(collection.cells["failed"] for collection in report.collections):
        return options.FAILED
    return options.DONE if report.complete else options.STOPPED


@click.command(short_help="Print a published table, or your query, as Markdown, CSV or LaTeX.")
@click.argument("name", required=False)
@click.option("--sql", metavar="QUERY", help="Your own query, in place of NAME.")
@click.option(
    "--collection",
    "collections",
    metavar="NAME",
    multiple=True,
    help="For --sql: make this collection, and fill only its rows. Repeatable.",
)
@click.option(
    "--format",
    metavar="NAME",
    help="markdown, csv, json, latex or latex-fragment. Default: by the suffix of --output, else "
    "markdown.",
)
@click.option("--title", metavar="TEXT", help="The caption, in Markdown and LaTeX.")
@click.option("--no-fill", is_flag=True, help="Print what is stored, and write nothing.")
@click.option("--output", "-o", metavar="FILE", help="Default: standard output.")
@options.jobs
@options.time_limit
@options.budget
@options.retry
@options.rules
@options.db
@options.json
def table(
    name: str | None,
    format: str | None,
    no_fill: bool,
    output: str | None,
    db: str | None,
    json: bool,
    **settings: Any,
) -> int:
    """Fill what the table NAME or a query lacks, and print it. With neither, list the names.

    The same rows give the same bytes, whoever made the catalogue.
    """
    if name is None and settings["sql"] is None:
        _list_tables(json)
        return options.DONE
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display
    from k3cat.output.tables import FORMATS, SUFFIXES

    if json and format not in (None, "json"):
        raise InputError("--json and --format disagree")
    format = (
        "json" if json else format or SUFFIXES.get(Path(output or "").suffix.lower(), "markdown")
    )
    format = SUFFIXES.get(f".{format.lower()}", format.lower())
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if name and name.split(None, 1)[0].lower() in ("select", "with") and not settings["sql"]:
        name, settings["sql"] = None, name
    catalog = Catalog(db, rules=settings.pop("rules"))
    check_output(output, catalog.path)
    with progress_display() as progress:
        result = catalog.table(name, fill=not no_fill, progress=progress, **settings)
    if output and output != "-":
        write_whole(Path(output), result.text(format))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(result.text(format).encode())  # whatever the locale
    if not result.complete:
        cure = "leave out --no-fill" if no_fill else "see --budget, --retry and --rules"
        note(f"the table is partial, since rows or cells are missing; {cure}")
    return options.DONE if result.complete else options.STOPPED


def _list_tables(json: bool) -> None:
    from k3cat.topics.k3.named_tables import NAMED_TABLES

    header = ["name", "alias", "view", "title"]
    rows = [[getattr(named, field) for field in header] for named in NAMED_TABLES.values()]
    if json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    else:
        print_table(header, rows)


@click.command(short_help="Print a hash of a collection, to compare two catalogues.")
@click.argument("collection")
@options.columns
@click.option("--by-column", is_flag=True, help="Also the hash of each column.")
@options.db
@options.json
def digest(
    collection: str, columns: str | None, by_column: bool, db: str | None, json: bool
) -> int:
    """Print a hash of the members of COLLECTION and of their invariants.

    It does not depend on bases, on the order of discovery or on the rest of the catalogue.
    """
    from k3cat.api.catalog import Catalog

    result = Catalog(db).digest(collection, columns)
    if json:
        print_json(asdict(result))
    else:
        print(f"{result.digest}  {printable(collection)}")
        for name, value in result.columns.items() if by_column else ():
            print(f"{value}    {name}")
    if not result.complete:
        note("rows or cells are missing, so this is not the digest of the whole: run k3cat fill")
    return options.DONE if result.complete else options.STOPPED


@click.command(short_help="Check the stored claims against their witnesses.")
@click.argument("collection", required=False)
@click.option("--kinds", metavar="A,B", help="Only these kinds of row, as the report names them.")
@click.option("--recompute", is_flag=True, help="Also run the rules again, and compare.")
@options.jobs
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop after this long.")
@options.budget
@options.rules
@options.db
@options.json
def verify(collection: str | None, db: str | None, json: bool, **settings: Any) -> int:
    """Check the claims of the whole catalogue, or of COLLECTION, against their witnesses.

    Nothing is written. The status is 1 if a claim is wrong, and 3 if the time ran out.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    catalog = Catalog(db, rules=settings.pop("rules"))
    with progress_display() as progress:
        report = catalog.verify(collection, progress=progress, **settings)
    if json:
        print_json(asdict(report))
    else:
        rows = [
            [
                kind,
                str(n),
                *(
                    str(sum(f.kind == kind for f in found))
                    for found in (report.problems, report.unchecked)
                ),
            ]
            for kind, n in report.checked.items()
            if n
        ]
        print_table(["kind", "rows", "problems", "unchecked"], rows)
        _print_findings("Unchecked", report.unchecked)
        _print_findings("Wrong", report.problems)
        verdict = "No problem" if report.valid else count(len(report.problems), "problem")
        print(
            f"{verdict} found{'' if report.complete else ', but the time ran out for some rows'}."
        )
    return (
        options.FAILED if not report.valid else options.DONE if report.complete else options.STOPPED
    )


def _print_findings(heading: str, findings: tuple["Finding", ...]) -> None:
    for finding in findings[:_MAX_FINDINGS]:
        print(printable(f"{heading}: {finding.kind} {finding.row}: {finding.message}"))
    if findings[_MAX_FINDINGS:]:
        print(f"{heading}: {len(findings) - _MAX_FINDINGS} more; --json has all")


COMMANDS = [build, table, digest, verify]
