"""Executors that start no worker, or none for work that is over in a moment."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from k3cat.computations.budget import checkpoint, time_budget
from k3cat.engine.executors.base import Executor, Lost, Result, Task
from k3cat.errors import OutOfTime

_SECONDS = 0.3  # about what it takes to start the workers


class InlineExecutor(Executor):
    """In order and in this process, for tasks that do not pickle or need no worker."""

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], timeout: float = math.inf
    ) -> Iterator[tuple[Task, Result]]:
        return ((task, function(task)) for task in tasks)

    def close(self) -> None:
        pass


class QuickStart(Executor):
    """Runs tasks here until its allowance is spent, and from then on hands them to `later`."""

    def __init__(self, later: Executor) -> None:
        super().__init__(later.time_limit)
        self._later, self._allowance = later, _SECONDS

    def seconds_to_deadline(self) -> float:
        return self._later.seconds_to_deadline()

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], timeout: float = math.inf
    ) -> Iterator[tuple[Task, Result | Lost]]:
        waiting = iter(tasks)
        while self._allowance > 0 and (task := next(waiting, None)) is not None:
            start = time.monotonic()
            try:
                with time_budget(min(self._allowance, self.time_left())):
                    result = function(task)
                    checkpoint()  # a task may have taken the allowance for its own budget
            except OutOfTime:
                self._allowance, waiting = 0, chain([task], waiting)
            else:
                self._allowance -= time.monotonic() - start
                yield task, result
        if self._allowance <= 0:
            yield from self._later.run(function, waiting, timeout)

    def close(self) -> None:
        self._later.close()
