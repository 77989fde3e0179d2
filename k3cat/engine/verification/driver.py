"""Running the checks over one state of a catalogue, on workers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from sqlite3 import Connection
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import Collection
from k3cat.engine.executors.base import Lost, TimeLimitReached
from k3cat.engine.reports import Finding, Verification
from k3cat.engine.rules.filling import GRACE_SECONDS
from k3cat.engine.verification.checks import DAMAGE, Check, Row, Unchecked
from k3cat.engine.verification.recomputing import recomputing
from k3cat.errors import OutOfTime, OverBudget, unknown
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Table
from k3cat.settings import listed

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
    except DAMAGE as error:
        return [*messages, f"the cells do not fit together ({Lost.to(error).reason})"]
    return list(messages)


def _file(work: Work, _: Row) -> Iterator[str]:
    execute = work.reader.execute
    yield from (text for (text,) in execute("PRAGMA quick_check") if text != "ok")
    for table, parent in execute('SELECT DISTINCT "table", parent FROM pragma_foreign_key_check'):
        yield f"a row of {table} refers to one that {parent} lacks"


def verify(
    work: Work, collection: Collection | None, kinds: str | Iterable[str] | None, recompute: bool
) -> Verification:
    """With `recompute`, the rules are run again too."""
    registry = work.file.registry
    books = (work.file.book(name) for name in registry.books if recompute)
    checks = [*registry.parts("checks", Check), *(recomputing(b) for b in books if b.rules)]
    checks = [check for check in checks if recompute or not check.recomputes]
    # The slow ones go last, so that a time limit leaves out as little as it can.
    checks.sort(key=lambda check: (check.recomputes, check.reads_file))
    checks.insert(0, Check("file", "SELECT 'tables' AS key", _file, reads_file=True))
    names = list(dict.fromkeys(check.name for check in checks))
    for name in (wanted := names if kinds is None else listed(kinds)):
        if name not in names:
            raise unknown("kind of row", name, names)
    checked: dict[str, int] = {}
    found: list[tuple[str, str, str]] = []
    is_whole, quick = True, work.quick()
    try:
        with transaction(work.reader, write=False):
            for check in (check for check in checks if check.name in wanted):
                checked.setdefault(check.name, 0)
                own = work if check.recomputes or check.reads_file else quick
                for count, (key, messages) in enumerate(_results(check, collection, own), 1):
                    checked[check.name] = max(checked[check.name], count)
                    found += [(check.name, str(key), message) for message in messages]
                    work.executor.time_left()
    except (TimeLimitReached, OutOfTime):
        is_whole = False
    found.sort(key=lambda finding: (names.index(finding[0]), finding[1]))

    def findings(are_open: bool) -> tuple[Finding, ...]:
        chosen = (f for f in found if isinstance(f[2], Unchecked) == are_open)
        return tuple(Finding(kind=kind, row=row, message=str(text)) for kind, row, text in chosen)

    return Verification(
        valid=not findings(False),
        complete=is_whole and not any(isinstance(text, _Unfinished) for *_, text in found),
        checked=checked,
        problems=findings(False),
        unchecked=findings(True),
    )


def _select(connection: Connection, query: str, parameters: Mapping[str, Any]) -> Iterator[Row]:
    cursor = connection.execute(query, parameters)
    names = [description[0] for description in cursor.description]
    return (Row(zip(names, cells, strict=True)) for cells in cursor)


def _results(
    check: Check, collection: Collection | None, work: Work
) -> Iterator[tuple[str, list[str]]]:
    """The key of each row, with its messages."""
    connection, query, within = work.reader, check.rows, check.within
    if isinstance(query, Table):
        members = collection and collection.member_queries.get(query.name)
        within = f"label IN (SELECT label FROM ({members}))" if members else "0"
        query = f"SELECT label AS key, * FROM {query.name}"
    query = f"SELECT * FROM ({query}) WHERE {within if collection else 1}"
    parameters = {"collection": collection and collection.name}
    rows = (
        Row(row | {name: list(_select(connection, q, row)) for name, q in check.children.items()})
        for row in _select(connection, query, parameters)
    )
    if check.reads_file:
        for row in list(rows):
            yield row["key"], _messages(check.function(work, row), work.executor.time_left())
        return
    if not (
        total := connection.execute(f"SELECT count(*) FROM ({query})", parameters).fetchone()[0]
    ):
        return
    work.progress.start(f"Checking {check.name}", done := 0, total)
    size = min(check.batch, 1 + total // 64)
    batches = iter(lambda: list(islice(rows, size)), [])
    task = partial(_check_rows, check.function, work.budget)
    for batch, results in work.executor.run(task, batches, size * work.budget + GRACE_SECONDS):
        if isinstance(results, Lost):
            results = [[_Unfinished(f"it was not checked ({results.reason})")]] * len(batch)
        yield from zip((row["key"] for row in batch), results, strict=True)
        work.progress.update(done := done + len(batch))
