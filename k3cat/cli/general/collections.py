"""`fill`, `status` and `build`."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Annotated

import k3cat
from k3cat.cli import completion, options
from k3cat.cli.declaring import command, option
from k3cat.cli.opening import open_catalog
from k3cat.cli.output import count, print_json, print_table
from k3cat.cli.statuses import FAILED, done_if, status_of_cells
from k3cat.cli.work import Filling
from k3cat.errors import printable

_SKIP = option("COLLECTION", "Leave one out. Repeatable.", autocompletion=completion.collections)


@command()
def fill(
    collection: options.Collection,
    work: Filling,
    columns: options.Columns = None,
    limit: Annotated[int | None, option("N", "Only the first N members.")] = None,
) -> int:
    """Make a collection's missing rows, then its missing cells.

    COLLECTION is one that status lists, such as perfect-forms-dim8, or a .toml file that declares
    one. Work is saved as it goes: run the command again to resume.
    """
    report = work.follow(work.catalog.fill, collection, columns, limit=limit)
    if work.json:
        print_json(asdict(report))
    else:
        rows, cells = count(report.rows_added, "row"), count(report.cells_computed, "cell")
        print(f"Added {rows} and computed {cells} in {report.seconds:.1f} s ({work.catalog.path}).")
        _describe(report)
        if report.stopped_by == "limit" and not limit:
            print("A genus is too large to list unasked: give --limit or --time-limit.")
        elif report.stopped_by:
            print(f"Stopped at the {report.stopped_by}; run fill again to go on.")
    outcomes = [kind for kind, cells in report.cells.items() if cells]
    return status_of_cells(outcomes) or done_if(not report.stopped_by)


@command()
def status(
    collection: options.AnyCollection = None,
    rules: options.Rules = None,
    db: options.Db = None,
    json: options.Json = False,
) -> None:
    """Say what is there, what is missing and what is complete; for one COLLECTION, in detail."""
    statuses = open_catalog(db, rules=rules).status(collection)
    if json:
        print_json([asdict(status) for status in statuses])
    elif collection is not None:
        print(printable(statuses[0].description))
        _describe(statuses[0])
    else:
        _print_statuses(statuses)


@command()
def build(work: Filling, skip: Annotated[list[str] | None, _SKIP] = None) -> int:
    """Fill the standard collections, the named tables, and the Voronoi graphs to dimension 7.

    Work is saved as it goes: run the command again to resume.
    """
    report = work.follow(work.catalog.build, skip=skip or ())
    if work.json:
        print_json(asdict(report))
    else:
        _print_statuses(report.collections)
        parts = count(len(report.collections), "collection"), count(len(report.tables), "table")
        print(f"\n{' and '.join(parts)} in {report.seconds:.0f} s ({work.catalog.path}).")
        if report.stopped_by:
            print(f"Stopped at the {report.stopped_by}; run build again to go on.")
    if any(collection.cells["failed"] for collection in report.collections):
        return FAILED
    return done_if(report.complete)


def _print_statuses(statuses: Iterable["k3cat.CollectionStatus"]) -> None:
    print_table(
        ["collection", "rows", "complete", "cells"],
        [
            [s.collection, _rows(s), f"yes: {s.ground}" if s.complete else "no", _cells(s)]
            for s in statuses
        ],
    )


def _rows(status: "k3cat.CollectionStatus") -> str:
    partial = not status.complete and status.expected_rows
    return f"{status.rows} of {status.expected_rows}" if partial else str(status.rows)


def _cells(status: "k3cat.CollectionStatus") -> str:
    if not status.unfinished:
        return "all filled" if status.rows else ""
    return ", ".join(f"{n} {kind}" for kind, n in status.cells.items() if n)


def _describe(status: "k3cat.CollectionStatus") -> None:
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
