"""Running rules on rows. This is a worker's side of a fill: it never sees the database."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from k3cat.computations.budget import time_budget
from k3cat.computations.labels import Identity
from k3cat.digits import to_json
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


class Job(NamedTuple):
    """The rules to run on a row, its stored cells, and how the rules that left none ended."""

    label: str
    rules: Sequence[str]
    cells: Mapping[str, Any]
    obstacles: Mapping[str, Outcome]


def given_cells(identity: Identity) -> dict[str, Any]:
    return {
        "label": identity.label,
        "identified_by": identity.identified_by,
        "gram": to_json(identity.gram),
    }


@dataclass(frozen=True)
class Evaluator:
    book: Rulebook
    budget: float

    def __call__(self, jobs: list[Job]) -> list[list[Run]]:
        """The runs of the first job, and of as many more as there is time for."""
        stop = time.monotonic() + BATCH_SECONDS
        results = []
        for job in jobs:
            results.append(self.evaluate(job))
            if time.monotonic() > stop:
                break
        return results

    def basics(self, identity: Identity) -> list[Run]:
        """The runs that a new lattice is stored with."""
        return self.basics_of(given_cells(identity))

    def basics_of(self, given: Mapping[str, Any]) -> list[Run]:
        """The same for a row of any table, from its given cells."""
        rules = [rule.name for rule in self.book.rules_for(self.book.basic)]
        return self.evaluate(Job(given["label"], rules, given, {}))

    def evaluate(self, job: Job) -> list[Run]:
        values, obstacles = self.decoded(job.cells), dict(job.obstacles)
        runs = []
        for name in job.rules:
            cells: dict[str, Any] = {}
            outcome, microseconds = self.run(self.book.rules[name], values, obstacles, cells)
            runs.append(Run(name, outcome, microseconds, cells))
        return runs

    def decoded(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        columns = self.book.columns
        return {name: columns[name].codec.decode(c) for name, c in cells.items() if c is not None}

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
                cause = obstacles[self.book.owners[name].name]
                return Outcome(cause.kind, f"needs {name}: {cause.reason}")
            if rule.applies and name == rule.applies.column and not rule.applies.test(values[name]):
                return Outcome(NOT_APPLICABLE, rule.applies.otherwise)
        return None

    def _apply(self, rule: Rule, values: dict[str, Any], cells: dict[str, Any]) -> Outcome:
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
