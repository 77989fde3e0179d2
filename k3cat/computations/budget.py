"""Time budgets, which the kernels and the long Python loops check as they go."""

from k3cat.computations.native import _kernels

checkpoint = _kernels.checkpoint


class time_budget:
    """Make this thread's computations raise OutOfTime after `seconds`, or an outer budget."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:
        self._outer = _kernels.tighten_deadline(self._seconds)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        _kernels.restore_deadline(self._outer)
