"""Filling the missing and outdated cells of a list of rows, in batches, with one writer."""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from k3cat.engine.executors.base import Executor, Lost
from k3cat.engine.progress import Progress
from k3cat.engine.rules.evaluation import (
    BATCH_SECONDS,
    FAILED,
    Evaluator,
    Job,
    Outcome,
    Run,
    out_of_time,
)
from k3cat.engine.rules.records import Ledger, Plan, State
from k3cat.engine.rules.rule import Rule
from k3cat.engine.rules.writer import Writer
from k3cat.schema.connection import transaction

_MAX_BATCH = 256
_BATCH_TARGET = 0.1  # seconds
# A rule that never checks its budget is killed this long after it should have stopped.
GRACE_SECONDS = 10.0


class CellFiller:
    def __init__(self, ledger: Ledger, rules: Sequence[Rule], budget: float, retry: bool) -> None:
        self._ledger, self._rules, self._budget, self._retry = ledger, rules, budget, retry
        self._evaluator = Evaluator(ledger.book, budget)
        self._plans: dict[int, Plan] = {}
        self._batch_size = 1
        self.cells_computed = 0

    def plan(self, state: State) -> Plan:
        # The ledger keeps one object for each state, so a million rows need a few plans.
        if id(state) not in self._plans:
            self._plans[id(state)] = self._ledger.plan(
                state, self._rules, self._budget, self._retry
            )
        return self._plans[id(state)]

    def fill(
        self, rows: Iterable[tuple[str, State]], executor: Executor, progress: Progress
    ) -> None:
        pending = deque((label, plan) for label, state in rows if (plan := self.plan(state)).rules)
        if not pending:
            return
        progress.start("Computing columns", 0, len(pending))
        done = 0
        suspects: list[str] = []
        timeout = BATCH_SECONDS + len(self._rules) * self._budget + GRACE_SECONDS
        while pending:
            for jobs, results in executor.run(self._evaluator, self._batches(pending), timeout):
                if isinstance(results, Lost):
                    suspects += [job.label for job in jobs]
                    continue
                self._record(zip((job.label for job in jobs), results, strict=False))
                for job in jobs[len(results) :]:
                    pending.append((job.label, Plan(job.rules, job.obstacles)))
                spent = sum(run.microseconds for runs in results for run in runs) / 1e6
                fitting = int(_BATCH_TARGET * len(results) / max(spent, 1e-6))
                self._batch_size = max(1, min(fitting, 2 * self._batch_size, _MAX_BATCH))
                done += len(results)
                progress.update(done)
        self.fill_singly(suspects, executor)
        progress.update(done + len(suspects))

    def _batches(self, pending: deque[tuple[str, Plan]]) -> Iterator[list[Job]]:
        while pending:
            size = min(self._batch_size, len(pending))
            yield [self._ledger.job(*pending.popleft()) for _ in range(size)]

    def fill_singly(self, labels: list[str], executor: Executor) -> None:
        """One rule on one row to a task, which shows what it was that took a batch down."""
        for rule in self._rules:
            jobs = (self._ledger.single_job(x, rule, self._budget, self._retry) for x in labels)
            tasks = ([job] for job in jobs if job)
            start = time.monotonic()
            timeout = self._budget + GRACE_SECONDS
            for (job,), results in executor.run(self._evaluator, tasks, timeout):
                if isinstance(results, Lost):
                    # The cause of a death may lie outside, so the next fill tries again.
                    died = Outcome(FAILED, results.reason, retry_above=0)
                    outcome = out_of_time(self._budget) if results.timed_out else died
                    seconds = min(timeout, time.monotonic() - start)
                    results = [[Run(rule.name, outcome, int(seconds * 1e6), {})]]
                self._record([(job.label, results[0])])

    def _record(self, results: Iterable[tuple[str, list[Run]]]) -> None:
        rules, cells = self._ledger.book.rules, 0
        with transaction(self._ledger.connection):
            writer = Writer(self._ledger)
            for label, runs in results:
                writer.record(label, runs)
                cells += sum(len(rules[run.rule].columns) for run in runs if run.cells)
        self.cells_computed += cells
