"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from k3cat.engine.progress import Progress

if TYPE_CHECKING:
    import rich.progress

_LOG_INTERVAL = 2.0  # seconds
_QUICK = 0.5  # a stage that ends sooner is not worth a line

_UNITS = {"days": 86400, "h": 3600, "min": 60}


def _roughly(seconds: float) -> str:
    for unit, length in _UNITS.items():
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


class _Log(Progress):
    _reported = sys.maxsize  # nothing is printed for a job that names no stage

    def start(self, stage: str, done: int, total: int | None) -> None:
        self._stage, self._first, self._total = stage, done, total
        self._began = self._printed = time.monotonic()
        self._reported = done

    def update(self, done: int) -> None:
        now = time.monotonic()
        if done <= self._reported or (done != self._total and now - self._printed < _LOG_INTERVAL):
            return
        if now - self._began < _QUICK:
            return
        if not self._total:
            state = f"{done} so far"
        elif done == self._total:
            state = f"{done}/{self._total}, in {now - self._began:.1f} s"
        else:
            left = (self._total - done) * (now - self._began) / (done - self._first)
            state = f"{done}/{self._total}, about {_roughly(left)} left"
        self._printed, self._reported = now, done
        print(f"{self._stage}: {state}", file=sys.stderr, flush=True)


class _Bar(Progress):
    def __init__(self, bar: "rich.progress.Progress") -> None:
        self._bar = bar

    def start(self, stage: str, done: int, total: int | None) -> None:
        for task in self._bar.task_ids:
            self._bar.remove_task(task)
        self._bar.add_task(stage, completed=done, total=total)

    def update(self, done: int) -> None:
        for task in self._bar.task_ids:
            self._bar.update(task, completed=done)


@contextmanager
def progress_display() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        progress.TaskProgressColumn("{task.completed}/{task.total}", "{task.completed}"),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        yield _Bar(bar)
