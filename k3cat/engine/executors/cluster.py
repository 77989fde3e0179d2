"""An executor on a dask.distributed cluster.

Each thread of a Dask worker passes its tasks to a process of its own. So a task can be ended at its
timeout, a crash costs no worker, and libraries that are not safe in threads never run in one.
"""

import math
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import Any

from k3cat._version import __version__
from k3cat.engine.executors.base import Executor, Lost, Result, Task
from k3cat.engine.executors.processes import ProcessExecutor
from k3cat.errors import InputError, K3catError, excerpt

_CONNECT_SECONDS = 10
# One task runs and the next waits at the worker, which hides the way there and back.
_TASKS_PER_THREAD = 2

_thread = threading.local()


class _Pickled:
    """A function that stays bytes until it is called, on a task that is bytes too."""

    def __init__(self, function: bytes) -> None:
        self._function = function

    def __call__(self, task: bytes) -> bytes:
        return pickle.dumps(_unpickled(self._function)(pickle.loads(task)))


@lru_cache(maxsize=1)
def _unpickled(function: bytes) -> Any:
    return pickle.loads(function)


def _run_on_worker(version: str, function: _Pickled, task: bytes, timeout: float) -> bytes | Lost:
    if version != __version__:
        raise RuntimeError(f"a worker has k3cat {__version__}, not {version}")
    if not hasattr(_thread, "executor"):
        _thread.executor = ProcessExecutor(1)
    result: bytes | Lost = next(_thread.executor.run(function, [task], timeout))[1]
    return result


@contextmanager
def _faults() -> Iterator[None]:
    """A task's own errors come back as values, so whatever is raised is a fault of the cluster."""
    try:
        yield
    except Exception as error:
        reason = Lost.to(error).reason
        raise K3catError(f"the cluster failed; the work so far is saved: {reason}") from None


class ClusterExecutor(Executor):
    """It connects when it is made. Workers may come and go; `jobs` caps the tasks in flight."""

    def __init__(self, address: str, jobs: int | None, time_limit: float | None = None) -> None:
        super().__init__(time_limit)
        try:
            import distributed
        except ImportError:
            raise InputError(
                "a scheduler needs Dask: install k3cat with its extra cluster"
            ) from None
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {excerpt(address)}") from error
        self._jobs, self._threads, self._counted = jobs, 0, -math.inf

    def _window(self) -> int:
        if time.monotonic() > self._counted + 1:
            with _faults():
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._jobs or max(1, _TASKS_PER_THREAD * self._threads)

    def _submit(self, *call: Any) -> Any:
        with _faults():
            return self._client.submit(*call, pure=False)

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], timeout: float = math.inf
    ) -> Iterator[tuple[Task, Result | Lost]]:
        waiting = iter(tasks)
        # As the result of a task, and not as scattered data, it outlives the worker that holds it.
        shared = self._submit(_Pickled, pickle.dumps(function))
        running: dict[Any, Task] = {}
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        finished: list[tuple[Task, Result | Lost]] = []
        while True:
            for task in islice(waiting, max(0, self._window() - len(running))):
                # No task outlives the deadline by long, though nobody waits for it.
                seconds = min(timeout, self.time_left() + 1)
                future = self._submit(
                    _run_on_worker, __version__, shared, pickle.dumps(task), seconds
                )
                running[future] = task
                future.add_done_callback(ended.put)
            yield from finished
            if not running:
                return
            try:
                futures = [ended.get(timeout=min(self.time_left(), 1.0))]
            except queue.Empty:
                futures = []
            futures += (ended.get() for _ in range(ended.qsize()))
            finished = [(running.pop(future), self._result(future)) for future in futures]

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        while True:
            patience = min(self.time_left(), 5.0)
            # After a timeout, the worker with the result has died, and the task runs again.
            with _faults(), suppress(TimeoutError):
                try:
                    result = future.result(timeout=patience)
                except KilledWorker:
                    return Lost("the workers that took it died")
                return result if isinstance(result, Lost) else pickle.loads(result)

    def close(self) -> None:
        self._client.close()
