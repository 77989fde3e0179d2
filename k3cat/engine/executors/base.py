"""Where pure tasks run. An executor for a cluster has only `run` and `close` to implement."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self, TypeVar

from k3cat.errors import K3catError, MalformedCell

Task = TypeVar("Task")
Result = TypeVar("Result")


def shrinking_batches(
    items: list[Task], least: int, most: int, parts: int
) -> Iterator[tuple[int, list[Task]]]:
    """Each with its offset, and one of `parts` of what is left, so that workers end together."""
    start = 0
    while start < len(items):
        size = max(least, min(most, (len(items) - start) // parts))
        yield start, items[start : start + size]
        start += size


class TimeLimitReached(Exception):
    """The executor's deadline has passed. Tasks that were running are abandoned."""


@dataclass(frozen=True)
class Lost:
    """In place of the result of a task that raised, killed its workers or ran past its timeout."""

    reason: str
    timed_out: bool = False
    error: MalformedCell | None = None  # no fault of the task, and for the user to mend

    @classmethod
    def to(cls, error: BaseException) -> "Lost":
        reason = " ".join(f"{type(error).__name__}: {error}".split())[:300].rstrip(": ")
        return cls(reason, error=error if isinstance(error, MalformedCell) else None)


class Executor(ABC):
    def __init__(self, time_limit: float | None = None) -> None:
        self.time_limit = time_limit
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)

    def seconds_to_deadline(self) -> float:
        return self._deadline - time.monotonic()

    def time_left(self) -> float:
        """The seconds to the deadline; TimeLimitReached if there are none."""
        left = self.seconds_to_deadline()
        if left <= 0:
            raise TimeLimitReached
        return left

    def prepare(self, *modules: str) -> None:  # noqa: B027
        """A hint that many tasks will come, from these modules."""

    @abstractmethod
    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], timeout: float = math.inf
    ) -> Iterator[tuple[Task, Result | Lost]]:
        """Yield each task with its result, in any order.

        The function, tasks and results must pickle. Tasks are drawn only as workers fall free, and
        one may run twice. Where it can, the executor ends a task after `timeout` seconds.
        """

    def results(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], what: str = "the job"
    ) -> Iterator[tuple[Task, Result]]:
        """As `run`, but a lost task ends the work, since a list with a gap proves nothing."""
        for task, result in self.run(function, tasks):
            if isinstance(result, Lost):
                raise K3catError(f"{what} stopped, with its work saved: {result.reason}")
            yield task, result

    @abstractmethod
    def close(self) -> None:
        """Stop every worker."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
