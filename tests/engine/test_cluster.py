"""A real Dask scheduler and real workers, on loopback."""

import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from k3cat import Catalog, K3catError
from k3cat.engine.executors.base import Lost, TimeLimitReached
from k3cat.engine.executors.cluster import ClusterExecutor
from tests.engine import toys
from tests.engine.test_interruptions import CELLS, ROWS, has_stored, wait_until
from tests.helpers import content

pytestmark = pytest.mark.slow

COLLECTION, LIMIT = "perfect-forms-dim8", 1200


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, file = folder, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        # From the checkout, so that workers can import the toys.
        process = subprocess.Popen(
            command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def add_worker(self):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", self._folder
        return self._start("worker", self.address, *options)


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as running:
        yield running


def test_workers_may_die_and_join_during_a_fill(cluster, tmp_path):
    local, remote = (
        Catalog(tmp_path / "local.db"),
        Catalog(tmp_path / "remote.db", scheduler=cluster.address),
    )
    worker = cluster.add_worker()
    with ThreadPoolExecutor() as pool:
        fill = pool.submit(remote.fill, COLLECTION, limit=LIMIT, time_limit=200)
        for stage in (ROWS, CELLS):
            wait_until(lambda stage=stage: has_stored(remote, stage) or fill.done())
            worker.kill()
            assert not fill.done()
            worker = cluster.add_worker()
        assert fill.result().stopped_by == "limit"
    local.fill(COLLECTION, limit=LIMIT)
    assert content(remote.path) == content(local.path)


def test_each_search_and_each_way_to_fail(cluster, cli, catalog):
    cluster.add_worker()
    for command in (["genus", "Z^19"], ["k3", "aut", "--ns", "U+<-22>"]):
        status, output, _ = cli(*command, "--json", "--scheduler", cluster.address)
        ours, theirs = json.loads(output), json.loads(cli(*command, "--json", "--db", "b.db")[1])
        assert (status, ours | {"seconds": 0}) == (0, theirs | {"seconds": 0})

    remote = Catalog(catalog.path, scheduler=cluster.address)
    remote._file._books["lattices"] = toys.DIES
    assert remote.fill("perfect-forms-dim5", "minimum").unfinished["minimum"]["failed"] == 1

    with ClusterExecutor(cluster.address, None) as executor:
        assert dict(executor.run(time.sleep, [0, 60], timeout=2)) == {
            0: None,
            60: Lost("the worker did not answer", True),
        }
    with ClusterExecutor(cluster.address, None, 1) as executor, pytest.raises(TimeLimitReached):
        list(executor.run(time.sleep, [60]))
    with ClusterExecutor(cluster.address, None, 100) as executor:
        cluster.scheduler.kill()
        with pytest.raises(K3catError, match="saved"):
            list(executor.run(time.sleep, [1]))


def test_an_address_without_a_scheduler(cli, catalog, monkeypatch):
    monkeypatch.setattr("k3cat.engine.executors.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        status, _, errors = cli("fill", "perfect-forms-dim2", "--scheduler", address)
    assert (status, errors.count("\n"), catalog.path.exists()) == (2, 1, False)
    assert cli("fill", "perfect-forms-dim2")[0] == 0
