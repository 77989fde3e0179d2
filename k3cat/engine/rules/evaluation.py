"""Running rules on rows. This is a worker's side of a fill: it never sees the database."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from k3cat.computations.budget import time_budget
from k3cat.engine.executors.base import Lost
from k3cat.engine.rules.rule import NotApplicable, Rule, Rulebook
from k3cat.errors import OutOfTime, OverBudget

COMPUTED, NOT_COMPUTED, NOT_APPLICABLE = "computed", "not computed", "not applicable"
OVER_BUDGET, FAILED = "over budget", "failed"

# A batch hands back the rows that it has not begun after this many seconds.
BATCH_SECONDS = 1.0


class Outcome(NamedTuple):
    """How a rule ended on a row. A budget greater than `retry_above` earns it another try."""

    kind: str
    reason: str | None = None
    retry_above: float | None = None


_DONE = Outcome(COMPUTED)  # one object pickles once in a batch


def out_of_time(budget: float) -> Outcome:
    return Outcome(OVER_BUDGET, f"not finished in {budget:g} s", budget)


class Run(NamedTuple):
    """One rule on one row."""

    rule: str
    outcome: Outcome
    microseconds: int
    cells: dict[str, Any]


class RowTask(NamedTuple):
    """The rules to run on a row, its stored cells, and how the rules that left none ended."""

    label: str
    rules: Sequence[str]
    cells: Mapping[str, Any]
    obstacles: Mapping[str, Outcome]


@dataclass(frozen=True)
class Evaluator:
    book: Rulebook
    budget: float

    def __call__(self, tasks: list[RowTask]) -> list[list[Run]]:
        """The runs of the first task, and of as many more as there is time for."""
        stop = time.monotonic() + BATCH_SECONDS
        results = []
        for task in tasks:
            results.append(self.evaluate(task))
            if time.monotonic() > stop:
                break
        return results

    def basics(self, given: Mapping[str, Any]) -> list[Run]:
        """The runs that a new row is stored with, from its given cells."""
        rules = [rule.name for rule in self.book.basic_rules]
        return self.evaluate(RowTask(given["label"], rules, given, {}))

    def evaluate(self, task: RowTask) -> list[Run]:
        values, obstacles = self.decoded(task.cells, task.label), dict(task.obstacles)
        runs = []
        for name in task.rules:
            cells: dict[str, Any] = {}
            outcome, microseconds = self.run(self.book.rules[name], values, obstacles, cells)
            runs.append(Run(name, outcome, microseconds, cells))
        return runs

    def decoded(self, cells: Mapping[str, Any], label: str) -> dict[str, Any]:
        values = self.book.table.decoded(cells, label)
        return {name: value for name, value in values.items() if value is not None}

    def run(
        self,
        rule: Rule,
        values: dict[str, Any],
        obstacles: dict[str, Outcome],
        cells: dict[str, Any],
    ) -> tuple[Outcome, int]:
        """One rule on a row, with its microseconds. It adds to `values` and `cells`, or else to
        `obstacles`.
        """
        start = time.perf_counter_ns()
        outcome = self._obstacle(rule, values, obstacles) or self._apply(rule, values, cells)
        if outcome is not _DONE:
            obstacles[rule.name] = outcome
            for column in rule.columns:
                values.pop(column.name, None)
            for name in rule.sql_names:
                cells.pop(name, None)
        return outcome, (time.perf_counter_ns() - start) // 1000

    def _obstacle(
        self, rule: Rule, values: dict[str, Any], obstacles: dict[str, Outcome]
    ) -> Outcome | None:
        for name in rule.reads:
            if name not in values:
                if name not in self.book.owners:
                    return Outcome(NOT_APPLICABLE, f"{name} is empty")
                cause = obstacles[self.book.owners[name].name]
                return Outcome(cause.kind, f"needs {name}: {cause.reason}")
            if rule.applies and name == rule.applies.column and not rule.applies.test(values[name]):
                return Outcome(NOT_APPLICABLE, rule.applies.otherwise)
        return None

    def _apply(self, rule: Rule, values: dict[str, Any], cells: dict[str, Any]) -> Outcome:
        assert rule.function, "an absent rule is never planned"
        try:
            with time_budget(self.budget):
                results = rule.function(*map(values.__getitem__, rule.inputs))
            for column, value in zip(rule.columns, results, strict=True):
                cells |= column.cells(value)
                values[column.name] = value
        except NotApplicable as error:
            return Outcome(NOT_APPLICABLE, str(error))
        except OutOfTime:
            return out_of_time(self.budget)
        except OverBudget as error:
            return Outcome(OVER_BUDGET, str(error))
        except Exception as error:
            return Outcome(FAILED, Lost.to(error).reason)
        return _DONE
