"""The sanitizers reach every process that `make test-sanitized` starts, and no other."""

import os
from contextlib import closing

from k3cat.computations.native import _kernels
from k3cat.engine.executors.processes import ProcessExecutor


def _loaded_kernels(_):
    return _kernels.__file__, _kernels.SANITIZED


def test_the_kernels_are_sanitized_only_on_request():
    assert ("K3CAT_EXPECT_SANITIZED" in os.environ) == _kernels.SANITIZED


def test_workers_load_the_same_kernels():
    with closing(ProcessExecutor(1)) as executor:
        assert list(executor.run(_loaded_kernels, [0])) == [(0, _loaded_kernels(0))]
