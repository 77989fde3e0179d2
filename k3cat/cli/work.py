"""The sets of options for work that takes time, and how they reach the catalogue."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import k3cat
from k3cat.cli import options
from k3cat.cli.opening import open_catalog
from k3cat.cli.progress import progress_display
from k3cat.settings import DEFAULT_BUDGET

_Result = TypeVar("_Result")


@dataclass
class Work:
    time_limit: options.TimeLimit = None
    db: options.Db = None
    json: options.Json = False

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in names}

    @cached_property
    def catalog(self) -> "k3cat.Catalog":
        return open_catalog(**self._given("db", "scheduler", "rules"))

    def call(self, method: Callable[..., _Result], *arguments: Any, **more: Any) -> _Result:
        """Call a method of the catalogue within the limits that were given."""
        return method(*arguments, **self._given("jobs", "time_limit", "budget", "retry"), **more)

    def follow(self, method: Callable[..., _Result], *arguments: Any, **more: Any) -> _Result:
        """Call it, and show its progress."""
        with progress_display() as progress:
            return self.call(method, *arguments, progress=progress, **more)


@dataclass
class ParallelWork(Work):
    jobs: options.Jobs = None
    scheduler: options.Scheduler = None


@dataclass
class BudgetedWork(ParallelWork):
    budget: options.Budget = DEFAULT_BUDGET


@dataclass
class CellWork(Work):
    budget: options.Budget = DEFAULT_BUDGET
    retry: options.Retry = False
    rules: options.Rules = None


@dataclass
class Filling(CellWork, ParallelWork):
    pass
