"""Collections: what they are, how they are filled, and what they have and lack."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from sqlite3 import Connection
from typing import NamedTuple

from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.jobs.job import OUTDATED, Ground, Job
from k3cat.engine.jobs.runner import TIME_LIMIT, repair, run
from k3cat.engine.reports import CollectionStatus, FillReport
from k3cat.engine.rules.evaluation import NOT_COMPUTED
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.status import Counts, Tally, cell_counts, status_of, tally
from k3cat.errors import OutOfTime, unknown
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Column, Table
from k3cat.schema.tables import COLLECTIONS
from k3cat.settings import listed


@dataclass(frozen=True, eq=False)
class Collection:
    """What `k3cat fill` takes: a `name`, a `description`, and the table that lists its `members`.

    `job` makes the missing rows; it is called with the name, which is its label, and its ground is
    that of the collection. `size` is the number of members if that is known beforehand.

    `also` are further tables of its members. `columns` are filled if none are named. `status` lists
    it by its `order`. `k3cat build` leaves out one that is not `in_build`, and takes one that
    `is_slow` last, so that a stopped build lacks only those.
    """

    name: str
    description: str
    members: Table
    job: Callable[[str], Job] | None = None
    size: int | None = None
    _: KW_ONLY
    also: Sequence[Table] = ()
    columns: Sequence[str] | None = None
    order: int = 0
    in_build: bool = True
    is_slow: bool = False

    @property
    def is_table(self) -> bool:
        """Whether it stands for all the rows of a labelled table."""
        return self.members.is_labelled and not self.job and self.name == self.members.name

    @property
    def member_queries(self) -> dict[str, str]:
        """For each table that its members are rows of, the query for `label` and `position`."""
        if self.is_table:
            return {self.name: f"SELECT label, label AS position FROM {self.name}"}
        name = self.name.replace("'", "''")
        return {
            table: f"SELECT {c} AS label, position FROM {members.name} WHERE collection = '{name}'"
            for members in (self.members, *self.also)
            for table, c in members.member_columns.items()
        }

    def select(self, work: Work) -> dict[Rulebook, list[Column]]:
        """The columns that are asked for. Unasked, later tables have only users' columns filled."""
        first, *others = books = list(map(work.file.book, self.member_queries))
        if work.columns is None:
            own = None if self.columns is None else [c for c in self.columns if c in first.columns]
            extra = {b: [c for c in b.select(None) if b.is_extra(c.name)] for b in others}
            return {first: first.select(own), **extra}
        known = {c.name: book for book in reversed(books) for c in book.table.sql_columns}
        for name in (names := listed(work.columns)):
            if name not in known:
                raise unknown("column", name, known)
        return {book: book.select([x for x in names if known[x] is book]) for book in books}

    def expected_rows(self, connection: Connection) -> int | None:
        return self.size

    def other_cells(self, connection: Connection) -> Counts:
        """The outcomes of what jobs and not rules give to its members, by a name for each."""
        return {}

    def has_rows(self, work: Work, limit: int | None) -> bool:
        """Whether a table may rest on it, or on its first members."""
        return self.status(replace(work, columns=())).complete

    def _tallies(self, work: Work, selected: dict[Rulebook, list[Column]]) -> Iterator[Tally]:
        for place, (book, columns) in enumerate(selected.items()):
            if columns or not place:
                members = self.member_queries[book.table.name]
                yield tally(work.records(book.table, write=False), members, columns)

    def status(self, work: Work, tallies: Sequence[Tally] = ()) -> CollectionStatus:
        connection = work.reader
        with transaction(connection, write=False):
            tallies = tallies or list(self._tallies(work, self.select(work)))
            stored = COLLECTIONS.get(connection, name=self.name)
            fault = self.job and self.job(self.name).fault(connection, self.name)
            counts = cell_counts(tallies) | self.other_cells(connection)
            rows, expected = tallies[0].rows, self.expected_rows(connection)
        ground = Ground(stored["ground"], stored["ground_detail"]) if stored.get("ground") else None
        if self.is_table:
            ground = Ground("definition", "Its members are the rows that are stored.")
        if fault == OUTDATED:
            counts["rows"] = Counter({OUTDATED: rows})
        if fault or rows < (expected or 0):  # someone may have deleted members
            ground = None
        description = stored.get("description", self.description)
        return status_of(self.name, description, rows, expected, ground, counts)

    def make_rows(self, work: Work) -> tuple[str | None, int, int]:
        """Run its job. Returns what stopped it, and the numbers of new members and new cells."""
        if not self.job:
            return None, 0, 0
        job, connection, key = self.job(self.name), work.writer, {"name": self.name}
        with transaction(connection):
            COLLECTIONS.insert(connection, [key | {"description": self.description}])
            if fault := job.fault(connection, self.name):
                mark_complete(connection, self.name, None)
        if fault:  # before the count, so that members that are made again count as new
            repair(job, work)
        before = self.members.count(connection, collection=self.name)
        stop = run(job, work)
        if (ground := job.ground()) and not COLLECTIONS.get(connection, **key)["is_complete"]:
            with transaction(connection):
                mark_complete(connection, self.name, ground)
        added = self.members.count(connection, collection=self.name) - before
        return stop, added, job.cells_computed

    def fill(self, work: Work) -> FillReport:
        """Raises InputError, for an unknown column say, before it opens the file to write."""
        start, selected = time.monotonic(), self.select(work)
        stop, added, computed = self.make_rows(work)
        with transaction(work.writer, write=False):
            tallies = list(self._tallies(work, selected))
        fillers = []
        try:
            for part in tallies if stop != TIME_LIMIT else ():
                book = part.records.book
                rules = book.rules_for([*book.table.basic, *(c.name for c in part.columns)])
                filler = CellFiller(part.records, rules, work)
                # Reading the members is slow, so a filled collection is read only once.
                if any(filler.plan(state).rules for state, _ in part.states):
                    fillers.append(filler)
                    filler.fill(part.records.rows(self.member_queries[book.table.name], work.limit))
        except (TimeLimitReached, OutOfTime):
            stop = TIME_LIMIT
        status = self.status(work, () if fillers else tallies)
        is_undone = status.cells[NOT_COMPUTED] or status.cells[OUTDATED] or not status.complete
        limited = "limit" if stop or (work.limit and is_undone) else None
        return FillReport(
            **vars(status),
            rows_added=added,
            cells_computed=computed + sum(filler.cells_computed for filler in fillers),
            stopped_by="time limit" if stop == TIME_LIMIT else limited,
            seconds=time.monotonic() - start,
        )

    def build(self, work: Work) -> FillReport:
        """Its part of the standard catalogue."""
        return self.fill(work)


class Series(NamedTuple):
    """Collections that are too many to list. `find` gives the one with a name, if there is one; its
    second argument gives a connection. No user's collection may begin with the `prefix`.
    """

    find: Callable[[str, Callable[[], Connection]], Collection | None]
    prefix: str | None = None


def mark_complete(connection: Connection, name: str, ground: Ground | None) -> None:
    """With None, it is no longer complete."""
    kind, detail = ground or (None, None)
    values = {"is_complete": bool(ground), "ground": kind, "ground_detail": detail}
    COLLECTIONS.update(connection, values, name=name)
