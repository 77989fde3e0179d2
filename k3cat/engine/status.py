"""Counting what a collection has and lacks, and the results of jobs that are outdated."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from sqlite3 import Connection
from typing import NamedTuple

from k3cat.engine.jobs.job import OUTDATED, Ground, Job
from k3cat.engine.reports import CollectionStatus
from k3cat.engine.rules.evaluation import (
    COMPUTED,
    FAILED,
    NOT_APPLICABLE,
    NOT_COMPUTED,
    OVER_BUDGET,
)
from k3cat.engine.rules.records import CellRecords, State
from k3cat.schema.declarations import Column
from k3cat.schema.tables import COLLECTIONS

Counts = dict[str, Counter[str]]  # of each outcome, by column
_UNFINISHED = (NOT_COMPUTED, OUTDATED, OVER_BUDGET, FAILED)


class Tally(NamedTuple):
    """The states of some rows of a table, each with its number of rows, and the columns in view."""

    records: CellRecords
    columns: Sequence[Column]
    states: list[tuple[State, int]]

    @property
    def rows(self) -> int:
        return sum(rows for _, rows in self.states)


def tally(records: CellRecords, members: str, columns: Sequence[Column]) -> Tally:
    states: dict[int, State] = {}
    rows: Counter[int] = Counter()
    for _, state in records.rows(members):
        states[id(state)] = state
        rows[id(state)] += 1
    return Tally(records, columns, [(state, rows[key]) for key, state in states.items()])


def cell_counts(tallies: Iterable[Tally]) -> Counts:
    counts: Counts = {}
    for records, columns, states in tallies:
        for state, rows in states:
            outdated = records.outdated(state)
            for column in columns:
                if rule := records.book.owners.get(column.name):
                    kind = state[rule.name].outcome.kind if rule.name in state else NOT_COMPUTED
                    kind = OUTDATED if rule.name in outdated else kind
                    counts.setdefault(column.name, Counter())[kind] += rows
    return counts


def status_of(
    name: str,
    description: str,
    rows: int,
    expected: int | None,
    ground: Ground | None,
    counts: Counts,
) -> CollectionStatus:
    total = sum(counts.values(), Counter[str]())
    unfinished = {key: {kind: c[kind] for kind in _UNFINISHED} for key, c in counts.items()}
    return CollectionStatus(
        collection=name,
        description=description,
        rows=rows,
        expected_rows=expected,
        complete=ground is not None,
        ground=ground.kind if ground else None,
        ground_detail=ground.detail if ground else None,
        cells={kind: total[kind] for kind in (COMPUTED, NOT_APPLICABLE, *_UNFINISHED)},
        unfinished={key: kinds for key, kinds in unfinished.items() if any(kinds.values())},
    )


def outdated_results(
    connection: Connection, jobs: Iterable[type[Job]]
) -> Iterator[CollectionStatus]:
    """An entry for each job that has any, other than collections, which say so themselves."""
    for job in jobs:
        labels = [x for x in job.outdated(connection) if not COLLECTIONS.count(connection, name=x)]
        if labels:
            rows, version = len(job.results(connection)), job.full_version()
            counts = {label: Counter([OUTDATED]) for label in labels}
            counts[""] = Counter({COMPUTED: rows - len(labels)})
            description = (
                f"The results of the job {job.name}, now at version {version}. An outdated one is "
                "made again when it is next asked for."
            )
            yield status_of(job.name, description, rows, None, None, counts)
