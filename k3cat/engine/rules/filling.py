"""Filling the missing and outdated cells of a list of rows, in batches, with one writer."""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from k3cat.computations.budget import checkpoint
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import Lost
from k3cat.engine.rules.evaluation import (
    BATCH_SECONDS,
    FAILED,
    Evaluator,
    Outcome,
    RowTask,
    Run,
    out_of_time,
)
from k3cat.engine.rules.records import CellRecords, Plan, State
from k3cat.engine.rules.rule import Rule
from k3cat.engine.rules.writer import Writer
from k3cat.schema.connection import transaction

_MAX_BATCH = 256
_BATCH_TARGET = 0.1  # seconds
# A rule that never checks its budget is killed this long after it should have stopped.
GRACE_SECONDS = 10.0


class CellFiller:
    def __init__(self, records: CellRecords, rules: Sequence[Rule], work: Work) -> None:
        self._records, self._rules, self._work = records, rules, work
        self._budget, self._retry = work.budget, work.retry
        self._evaluator = Evaluator(records.book, work.budget)
        self._plans: dict[int, Plan] = {}
        self._batch_size = 1
        self.cells_computed = 0

    def plan(self, state: State) -> Plan:
        # There is one object for each state, so a million rows need a few plans.
        if id(state) not in self._plans:
            self._plans[id(state)] = self._records.plan(
                state, self._rules, self._budget, self._retry
            )
        return self._plans[id(state)]

    def fill(self, rows: Iterable[tuple[str, State]]) -> None:
        executor, progress = self._work.executor, self._work.progress
        pending = deque((label, plan) for label, state in rows if (plan := self.plan(state)).rules)
        if not pending:
            return
        progress.start("Computing columns", 0, len(pending))
        done = 0
        suspects: list[str] = []
        timeout = BATCH_SECONDS + len(self._rules) * self._budget + GRACE_SECONDS
        while pending:
            for batch, results in executor.run(self._evaluator, self._batches(pending), timeout):
                if isinstance(results, Lost):
                    suspects += [task.label for task in batch]
                    continue
                self._record(zip((task.label for task in batch), results, strict=False))
                for task in batch[len(results) :]:
                    pending.append((task.label, Plan(task.rules, task.obstacles)))
                spent = sum(run.microseconds for runs in results for run in runs) / 1e6
                fitting = int(_BATCH_TARGET * len(results) / max(spent, 1e-6))
                self._batch_size = max(1, min(fitting, 2 * self._batch_size, _MAX_BATCH))
                done += len(results)
                progress.update(done)
        self.fill_singly(suspects)
        progress.update(done + len(suspects))

    def _batches(self, pending: deque[tuple[str, Plan]]) -> Iterator[list[RowTask]]:
        while pending:
            size = min(self._batch_size, len(pending))
            yield [self._records.task(*pending.popleft()) for _ in range(size)]

    def fill_singly(self, labels: list[str]) -> None:
        """One rule on one row to a task, which shows what it was that took a batch down."""
        for rule in self._rules:
            singles = (
                self._records.single_task(x, rule, self._budget, self._retry) for x in labels
            )
            tasks = ([task] for task in singles if task)
            start = time.monotonic()
            timeout = self._budget + GRACE_SECONDS
            for (task,), results in self._work.executor.run(self._evaluator, tasks, timeout):
                if isinstance(results, Lost):
                    if results.error:
                        raise results.error
                    # The cause of a death may lie outside, so the next fill tries again.
                    died = Outcome(FAILED, results.reason, retry_above=0)
                    outcome = out_of_time(self._budget) if results.timed_out else died
                    seconds = min(timeout, time.monotonic() - start)
                    results = [[Run(rule.name, outcome, int(seconds * 1e6), {})]]
                self._record([(task.label, results[0])])

    def _record(self, results: Iterable[tuple[str, list[Run]]]) -> None:
        rules, cells = self._records.book.rules, 0
        with transaction(self._records.connection):
            writer = Writer(self._records)
            for label, runs in results:
                writer.record(label, runs)
                cells += sum(len(rules[run.rule].columns) for run in runs if run.cells)
        self.cells_computed += cells


def fill_row(records: CellRecords, label: str, rules: Sequence[Rule], work: Work) -> None:
    """Run and store the rules one by one, in this process. Raises OutOfTime at the time limit."""
    for rule in rules:
        if task := records.single_task(label, rule, work.budget, work.retry):
            work.progress.start(f"Computing {rule.columns[0].name}", 0, None)
            with work.timed():
                (run,) = Evaluator(records.book, work.budget).evaluate(task)
                if not run.cells:
                    checkpoint()
            with transaction(records.connection):
                Writer(records).record(label, [run])
