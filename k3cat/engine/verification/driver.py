"""Running the checks over one state of a catalogue, on workers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from sqlite3 import Connection
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.engine.executors.base import Executor, Lost, TimeLimitReached
from k3cat.engine.executors.inline import QuickStart
from k3cat.engine.progress import Progress
from k3cat.engine.reports import Finding, Verification
from k3cat.engine.rules.filling import GRACE_SECONDS
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.verification.checks import Kind, Row, Unchecked
from k3cat.engine.verification.recomputing import recomputing
from k3cat.errors import K3catError, OutOfTime, OverBudget, unknown
from k3cat.schema.connection import transaction
from k3cat.topics.books import rulebooks
from k3cat.topics.genera import checks as genera
from k3cat.topics.k3.checks import classes as k3_classes
from k3cat.topics.k3.checks import maps as k3_maps
from k3cat.topics.lattices import checks as lattices
from k3cat.topics.reflections import checks as cones
from k3cat.topics.surfaces import checks as surfaces
from k3cat.topics.voronoi import checks as voronoi_checks

KINDS = [k for m in (lattices, genera, k3_classes, k3_maps, cones, surfaces) for k in m.KINDS]
# What edited cells can make the arithmetic raise.
_DAMAGE = (
    K3catError,
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
)
_MAX_PROBLEMS = 20  # for one row


class _Unfinished(Unchecked):
    """For a row whose check met its budget."""


def _check_rows(
    check: Callable[[Row], Iterable[str]], budget: float, rows: list[Row]
) -> list[list[str]]:
    return [_messages(check(row), budget) for row in rows]


def _messages(found: Iterable[str], budget: float) -> list[str]:
    messages: dict[str, None] = {}
    try:
        with time_budget(budget):
            for message in islice(found, _MAX_PROBLEMS):
                messages[message] = None
    except OutOfTime:
        return [*messages, _Unfinished(f"its check did not finish in {budget:g} s; see --budget")]
    except OverBudget as error:
        return [*messages, Unchecked(error)]
    except _DAMAGE as error:
        return [*messages, f"the cells do not fit together ({Lost.to(error).reason})"]
    return list(messages)


@dataclass
class Verifier:
    """With a `book`, its rules are run again too."""

    connection: Connection
    collection: str | None
    book: Rulebook | None
    budget: float
    executor: Executor
    progress: Progress
    _checked: dict[str, int] = field(default_factory=dict)
    _found: list[Finding] = field(default_factory=list)

    def run(self, kinds: str | Iterable[str] | None) -> Verification:
        books = [self.book, *rulebooks()[1:]] if self.book else []
        quick = QuickStart(self.executor)
        steps: dict[str, Callable[[], Iterable[tuple[str, list[str]]]]] = {
            "file": self._file,
            **{kind.name: partial(self._rows, kind, quick) for kind in KINDS},
            "voronoi-graphs": self._graphs,
            "k3-runs": self._runs,
            **{k.name: partial(self._rows, k, self.executor) for k in map(recomputing, books)},
        }
        wanted = kinds.replace(",", " ").split() or [kinds] if isinstance(kinds, str) else kinds
        for name in (wanted := list(steps if wanted is None else wanted)):
            if name not in steps:
                raise unknown("kind of row", name, steps)
        is_whole = True
        try:
            with transaction(self.connection, write=False):
                for name in filter(wanted.__contains__, steps):
                    self._checked[name] = 0
                    for key, messages in steps[name]():
                        self._checked[name] += 1
                        self._found += [Finding(kind=name, row=key, message=m) for m in messages]
                        self.executor.time_left()
        except (TimeLimitReached, OutOfTime):
            is_whole = False
        found = sorted(self._found, key=lambda f: (list(steps).index(f.kind), str(f.row)))
        plain = [Finding(kind=f.kind, row=str(f.row), message=str(f.message)) for f in found]
        is_open = [isinstance(f.message, Unchecked) for f in found]
        return Verification(
            valid=all(is_open),
            complete=is_whole and not any(isinstance(f.message, _Unfinished) for f in found),
            checked=self._checked,
            problems=tuple(f for f, skip in zip(plain, is_open, strict=True) if not skip),
            unchecked=tuple(f for f, keep in zip(plain, is_open, strict=True) if keep),
        )

    def _select(self, query: str, parameters: Mapping[str, Any]) -> Iterator[Row]:
        cursor = self.connection.execute(query, parameters)
        names = [description[0] for description in cursor.description]
        return (Row(zip(names, cells, strict=True)) for cells in cursor)

    def _scoped(self, rows: str, within: str) -> tuple[str, dict[str, Any]]:
        condition = "1" if self.collection is None else within
        return f"SELECT * FROM ({rows}) WHERE {condition}", {"collection": self.collection}

    def _rows(self, kind: Kind, executor: Executor) -> Iterator[tuple[str, list[str]]]:
        query, parameters = self._scoped(kind.rows, kind.within)
        (total,) = self.connection.execute(f"SELECT count(*) FROM ({query})", parameters).fetchone()
        if not total:
            return
        self.progress.start(f"Checking {kind.name}", 0, total)
        rows = (
            Row(row | {name: list(self._select(q, row)) for name, q in kind.children.items()})
            for row in self._select(query, parameters)
        )
        size = min(kind.batch, 1 + total // 64)
        batches = iter(lambda: list(islice(rows, size)), [])
        task = partial(_check_rows, kind.check, self.budget)
        for batch, results in executor.run(task, batches, size * self.budget + GRACE_SECONDS):
            if isinstance(results, Lost):
                results = [[_Unfinished(f"it was not checked ({results.reason})")]] * len(batch)
            yield from zip((row["key"] for row in batch), results, strict=True)
            self.progress.update(self._checked[kind.name])

    def _file(self) -> Iterator[tuple[str, list[str]]]:
        if self.collection is None:
            execute = self.connection.execute
            damage = [text for (text,) in execute("PRAGMA quick_check") if text != "ok"]
            links = execute('SELECT DISTINCT "table", parent FROM pragma_foreign_key_check')
            lost = [
                f"a row of {table} refers to one that {parent} lacks" for table, parent in links
            ]
            yield "tables", damage + lost

    def _graphs(self) -> Iterator[tuple[str, list[str]]]:
        rows = (
            "SELECT DISTINCT dimension, 'perfect-forms-dim' || dimension AS key FROM voronoi_cones"
        )
        for row in list(self._select(*self._scoped(rows, "key = :collection"))):
            found = voronoi_checks.faults(self.connection, row["dimension"])
            yield row["key"], _messages(found, self.executor.time_left())

    def _runs(self) -> Iterator[tuple[str, list[str]]]:
        from k3cat.topics.k3.checks.runs import verify_run
        from k3cat.topics.k3.stored_runs import StoredRun

        def faults(label: str) -> Iterator[str]:
            report = verify_run(StoredRun(self.connection, label), self.executor, self.progress)
            yield from (*report.problems, *map(Unchecked, report.unchecked))

        member = "label IN (SELECT run FROM k3_collection_members WHERE collection = :collection)"
        rows = "SELECT label FROM k3_runs ORDER BY chambers, label"
        for row in list(self._select(*self._scoped(rows, member))):
            yield row["label"], _messages(faults(row["label"]), self.executor.time_left())
