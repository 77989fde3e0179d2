"""The methods of `Catalog` that speak of the whole: `table`, `digest`, `build` and `verify`."""

import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from k3cat.api.catalog.voronoi import VoronoiMethods
from k3cat.engine.collections import FillRequest
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.progress import Progress
from k3cat.engine.reports import BuildReport, Digest, Table, Verification
from k3cat.errors import InputError, OutOfTime, unknown
from k3cat.schema.connection import connect, empty_catalogue
from k3cat.settings import DEFAULT_BUDGET, check_positive, existing
from k3cat.topics.books import rulebooks
from k3cat.topics.k3.named_tables import ALIASES, NAMED_TABLES, NamedTable, Need
from k3cat.topics.lattices.family import LatticeFamily

if TYPE_CHECKING:
    from k3cat.engine.tabulation import Tabulation

_LAST = "k3-singular"  # it takes as long as the rest, so a stopped build lacks only this
_NEVER = "perfect-forms-dim9"  # it has billions of members
_GRAPHS = {f"perfect-forms-dim{n}": n for n in range(2, 8)}


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class _Titled(Progress):
    def __init__(self, progress: Progress, title: str) -> None:
        self._progress, self._title = progress, title

    def start(self, stage: str, done: int, total: int | None) -> None:
        self._progress.start(f"{self._title}: {stage}", done, total)

    def update(self, done: int) -> None:
        self._progress.update(done)


class TableMethods(VoronoiMethods):
    def table(
        self,
        name: str | None = None,
        *,
        sql: str | None = None,
        parameters: Sequence[Any] | Mapping[str, Any] = (),
        collections: str | Iterable[str] = (),
        title: str | None = None,
        fill: bool = True,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        retry: bool = False,
        progress: Progress | None = None,
    ) -> Table:
        """A named table, or that of a read-only query, after filling what it rests on.

        For `sql`, the columns that it reads are filled in every stored row; or, if `collections`
        are named, their rows are made and only those are filled. Without `fill`, nothing is
        written. At the `time_limit` the work is saved, and OverBudget is raised.
        """
        check_positive(time_limit=time_limit, budget=budget)
        if (name is None) == (sql is None):
            raise InputError("give either the name of a table or a query")
        executor = self._executor(jobs, time_limit)
        if sql is None:
            if collections or parameters:
                raise InputError("a named table takes no collections and no parameters")
            named = _named(str(name))
            tabulation, title, is_ordered = self._tabulation(named), title or named.title, True
        else:
            tabulation, is_ordered = self._own_tabulation(sql, parameters, _names(collections))
        if fill:
            request = FillRequest("", None, None, budget, retry, executor, progress or Progress())
            try:
                tabulation.fill(request)
            except (TimeLimitReached, OutOfTime):
                raise OutOfTime(
                    "the time ran out before the table was filled; the work is saved, so run it "
                    "again to go on"
                ) from None
        if not fill or not tabulation.needs:
            existing(self.path)
        return tabulation.table(title, is_ordered)

    def _tabulation(self, table: NamedTable) -> "Tabulation":
        from k3cat.engine.tabulation import Tabulation

        questions = [table.question] if table.question else []
        sources = self.path, self._book, self._family
        return Tabulation(*sources, table.query, (), table.needs, questions)

    def _own_tabulation(
        self, sql: str, parameters: Sequence[Any] | Mapping[str, Any], collections: list[str]
    ) -> tuple["Tabulation", bool]:
        """And whether it is on the view of a named table, which brings its needs and its order."""
        from k3cat.engine.tabulation import Tabulation, tables_behind

        own = Tabulation(self.path, self._book, self._family, sql, parameters, [], [])
        behind = tables_behind(own.reads)
        needs = [*map(Need, collections), *(need for table in behind for need in table.needs)]
        questions = [table.question for table in behind if table.question]
        return replace(own, needs=list(dict.fromkeys(needs)), questions=questions), bool(behind)

    def digest(self, collection: str, columns: str | Iterable[str] | None = None) -> Digest:
        """A hash of the members of a collection and of their invariants. Nothing is written.

        Catalogues that agree on those have the same digest, however they were made. By default it
        takes every column of k3cat's own that no choice of basis affects.
        """
        from k3cat.engine.digests import collection_digest

        with connect(existing(self.path), write=False) as connection:
            status = self._family(connection, collection).status(connection, collection)
            wanted = LatticeFamily(self._book).wanted(connection, collection)
            books = [self._book, *rulebooks()[1:]]
            return collection_digest(connection, books, status, columns, wanted)

    def build(
        self,
        *,
        skip: str | Iterable[str] = (),
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        retry: bool = False,
        progress: Progress | None = None,
    ) -> BuildReport:
        """Fill the standard collections, the named tables, and the Voronoi graphs to dimension 7.

        `skip` names collections to leave out, with the tables that need them. Another call resumes.
        """
        check_positive(time_limit=time_limit, budget=budget)
        start, executor = time.monotonic(), self._executor(jobs, time_limit)
        with closing(empty_catalogue()) as empty:
            families = {name: family for family in self._families() for name in family.names(empty)}
        for name in dict.fromkeys([_NEVER, *_names(skip)]):
            if name not in families:
                raise unknown("standard collection", name, families)
            del families[name]
        waiting = [
            t for t in NAMED_TABLES.values() if all(n.collection in families for n in t.needs)
        ]
        reports, tables = {}, []

        def request(name: str) -> FillRequest:
            executor.time_left()
            titled = _Titled(progress or Progress(), name)
            return FillRequest(name, None, None, budget, retry, executor, titled)

        stopped_by: str | None = "time limit"
        with suppress(TimeLimitReached, OutOfTime):
            for name in sorted(families, key=lambda name: name == _LAST):
                reports[name] = families[name].fill(self.path, request(name))
                if reports[name].stopped_by == "time limit":
                    raise TimeLimitReached
                if name in _GRAPHS:
                    self.voronoi_graph(_GRAPHS[name], jobs=jobs, time_limit=executor.time_left())
                    executor.time_left()
                    reports[name] = replace(reports[name], **vars(self.status(name)[0]))
                for table in waiting:
                    if table.name not in tables and all(
                        n.collection in reports for n in table.needs
                    ):
                        self._tabulation(table).fill(request(table.name))
                        tables.append(table.name)
            stopped_by = None
        is_filled = all(report.complete and not report.unfinished for report in reports.values())
        return BuildReport(
            complete=is_filled and not stopped_by,
            collections=tuple(reports.values()),
            tables=tuple(tables),
            stopped_by=stopped_by,
            seconds=time.monotonic() - start,
        )

    def verify(
        self,
        collection: str | None = None,
        *,
        kinds: str | Iterable[str] | None = None,
        recompute: bool = False,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        progress: Progress | None = None,
    ) -> Verification:
        """Check stored claims against their witnesses, as docs/verify.md says. It only reads.

        It takes the whole catalogue, or the rows of one `collection`, or those of some `kinds`.
        With `recompute`, the rules also run again and must give the stored cells. Each row has
        `budget` seconds. At the `time_limit`, the result is not `complete`.
        """
        from k3cat.engine.verification.driver import Verifier

        check_positive(time_limit=time_limit, budget=budget)
        with (
            self._executor(jobs, time_limit) as executor,
            connect(existing(self.path), write=False) as connection,
        ):
            if collection is not None:
                self._family(connection, collection)
            book = self._book if recompute else None
            verifier = Verifier(
                connection, collection, book, budget, executor, progress or Progress()
            )
            return verifier.run(kinds)


def _named(name: str) -> NamedTable:
    for key in (name, f"table-{name}", f"example-{name}"):
        if table := NAMED_TABLES.get(key) or ALIASES.get(key):
            return table
    raise unknown("table", name, [*NAMED_TABLES, *ALIASES])
