"""`fill` and `status`."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.output import count, print_json, print_table, printable

if TYPE_CHECKING:
    from k3cat.engine.reports import CollectionStatus


@click.command(short_help="Make a collection's missing rows, then its missing cells.")
@click.argument("collection")
@options.columns
@click.option("--limit", type=int, metavar="N", help="Only the first N members.")
@options.jobs
@options.time_limit
@options.budget
@options.retry
@options.rules
@options.db
@options.json
def fill(collection: str, db: str | None, json: bool, **settings: Any) -> int:
    """Make a collection's missing rows, then its missing cells.

    COLLECTION is one that status lists, such as perfect-forms-dim8, or a .toml file that declares
    one. Work is saved as it goes: run the command again to resume.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    catalog = Catalog(db, rules=settings.pop("rules"))
    with progress_display() as progress:
        report = catalog.fill(collection, progress=progress, **settings)
    if json:
        print_json(asdict(report))
    else:
        print(
            f"Added {count(report.rows_added, 'row')} and computed "
            f"{count(report.cells_computed, 'cell')} in {report.seconds:.1f} s ({catalog.path})."
        )
        _describe(report)
        if report.stopped_by == "limit" and not settings["limit"]:
            print("A genus is too large to list unasked: give --limit or --time-limit.")
        elif report.stopped_by:
            print(f"Stopped at the {report.stopped_by}; run fill again to go on.")
    status = options.exit_status([kind for kind, cells in report.cells.items() if cells])
    return status or (options.STOPPED if report.stopped_by else options.DONE)


@click.command(short_help="Say what is there, what is missing and what is complete.")
@click.argument("collection", required=False)
@options.rules
@options.db
@options.json
def status(
    collection: str | None, rules: tuple[str, ...] | None, db: str | None, json: bool
) -> None:
    """Say what is there, what is missing and what is complete; for one COLLECTION, in detail."""
    from k3cat.api.catalog import Catalog

    statuses = Catalog(db, rules=rules).status(collection)
    if json:
        print_json([asdict(status) for status in statuses])
    elif collection is not None:
        print(printable(statuses[0].description))
        _describe(statuses[0])
    else:
        print_statuses(statuses)


def print_statuses(statuses: Iterable["CollectionStatus"]) -> None:
    print_table(
        ["collection", "rows", "complete", "cells"],
        [
            [s.collection, _rows(s), f"yes: {s.ground}" if s.complete else "no", _cells(s)]
            for s in statuses
        ],
    )


def _rows(status: "CollectionStatus") -> str:
    partial = not status.complete and status.expected_rows
    return f"{status.rows} of {status.expected_rows}" if partial else str(status.rows)


def _cells(status: "CollectionStatus") -> str:
    if not status.unfinished:
        return "all filled" if status.rows else ""
    return ", ".join(f"{n} {kind}" for kind, n in status.cells.items() if n)


def _describe(status: "CollectionStatus") -> None:
    state = f"complete by {status.ground}" if status.complete else "partial"
    rows = "row" if _rows(status) == "1" else "rows"
    print(printable(f"{status.collection}: {_rows(status)} {rows}, {state}."))
    if status.ground_detail:
        print(printable(status.ground_detail))
    if status.rows:
        print(f"Cells: {_cells(status)}.")
    groups: dict[str, list[str]] = {}
    for column, counts in status.unfinished.items():
        summary = ", ".join(f"{n} {kind}" for kind, n in counts.items() if n)
        groups.setdefault(summary, []).append(column)
    for summary, columns in groups.items():
        print(f"  {summary}: {', '.join(columns)}")
    if status.cells["over budget"] or status.cells["failed"]:
        print("The view provenance has the reasons; see --budget and --retry.")
