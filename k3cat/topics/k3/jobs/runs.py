"""Starting, advancing and concluding a run of Borcherds' method."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from sqlite3 import Connection
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.computations.hyperbolic.covolume import area_over_pi, finite_order, is_finite
from k3cat.computations.hyperbolic.curve_orbits import Tile, curve_orbits
from k3cat.computations.hyperbolic.domain import Domain
from k3cat.computations.hyperbolic.separating import reflected
from k3cat.computations.hyperbolic.slices import dot, times
from k3cat.computations.hyperbolic.tessellation import Tessellation
from k3cat.computations.hyperbolic.words import first_inner_point
from k3cat.computations.k3.request import ALL, PERIOD, Request
from k3cat.computations.k3.setup import SetUp
from k3cat.computations.lattices.matrices import identity, negated
from k3cat.computations.lattices.roots import root_type
from k3cat.digits import to_json
from k3cat.engine.executors.base import Executor, Result, Task, TimeLimitReached
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.progress import Progress
from k3cat.errors import InputError, OutOfTime
from k3cat.schema.codecs import INTEGER
from k3cat.schema.connection import transaction
from k3cat.topics.k3.chamber_rows import REFLECTION, ChamberJournal
from k3cat.topics.k3.chamber_walk import ChamberWalk
from k3cat.topics.k3.jobs.surfaces import store_surface
from k3cat.topics.k3.stored_runs import StoredRun

_ROUND_SECONDS = 2.0  # a round is lost if the time runs out in it
_LARGEST_ROUND = 512
_SECONDS_ALONE = 1.0  # a shorter run is over before workers would have started


class InlineExecutor(Executor):
    """In order and in this process, for tasks that do not pickle or need no worker."""

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], timeout: float = math.inf
    ) -> Iterator[tuple[Task, Result]]:
        return ((task, function(task)) for task in tasks)

    def close(self) -> None:
        pass


def is_stored(connection: Connection, label: str) -> bool:
    return bool(connection.execute("SELECT 1 FROM k3_runs WHERE label = ?", [label]).fetchone())


def start_run(connection: Connection, request: Request, setup: SetUp) -> None:
    """Inside a transaction."""
    first, *others = setup.embeddings
    complement = first.complement_gram()
    store_surface(connection, request.surface)
    connection.execute(
        """INSERT OR IGNORE INTO k3_runs (label, surface, subgroup, unimodular_rank,
           complement_root_type, complement, embedding, ambient, other_embeddings,
           first_weyl_vectors) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        [
            *(request.label, request.surface.label, request.subgroup, len(first.ambient)),
            root_type(negated(complement)) if complement else "0",
            *(to_json(complement), to_json(first.rows), to_json(first.ambient)),
            to_json([[e.ambient, e.rows] for e in others]),
            to_json(setup.first),
        ],
    )


def check_test(run: StoredRun, request: Request) -> None:
    if request.test and not all(map(request.test, run.generators())):
        raise InputError("a run with another membership test has this name")


def advance_run(
    connection: Connection,
    request: Request,
    limit: int | None,
    executor: Executor,
    progress: Progress,
) -> bool:
    """Until `limit` chambers are expanded or the executor's time is up; True if nothing is left."""
    with transaction(connection, write=False):
        run = StoredRun(connection, request.label)
        check_test(run, request)
    if run.is_finished:
        return True

    def stored(label: str) -> str | None:
        query = "SELECT payload FROM search_nodes WHERE search = ? AND label = ?"
        row = connection.execute(query, [run.label, label]).fetchone()
        return row and str(row[0])

    with suppress(OutOfTime, TimeLimitReached), time_budget(executor.time_left()):
        group = request.group()
        walk = ChamberWalk(
            run.label, run.surface.gram, run.embeddings, run.first, group, group.test and stored
        )
        driver = SearchDriver(connection, walk, ChamberJournal(connection, run.label, run.surface))
        _search(driver, walk, limit or math.inf, executor, progress)
        if driver.is_closed:
            return _conclude(connection, run, walk.tessellation)
    if run.row["is_finite"] is None and not is_finite(run.surface.gram, run.generators()):
        with transaction(connection):
            connection.execute("UPDATE k3_runs SET is_finite = 0 WHERE label = ?", [run.label])
    return False


def _search(
    driver: SearchDriver, walk: ChamberWalk, limit: float, executor: Executor, progress: Progress
) -> None:
    size, start, done = 1, time.monotonic(), driver.count - driver.waiting
    progress.start("Chambers", done, None)
    while not driver.is_closed and done < limit:
        began, walk.round_size = time.monotonic(), int(min(size, limit - done))
        allowed = min(_ROUND_SECONDS, executor.time_left() / 4)
        is_alone = walk.group.test or began - start < _SECONDS_ALONE
        driver.advance(InlineExecutor() if is_alone else executor)
        before, done = done, driver.count - driver.waiting
        progress.update(done)
        pace = allowed * (done - before) / (time.monotonic() - began)
        size = max(1, min(2 * size, int(pace), _LARGEST_ROUND))


def _conclude(connection: Connection, run: StoredRun, tessellation: Tessellation) -> bool:
    """The count of curves goes last, since a bound is worth keeping if the time runs out."""
    with transaction(connection, write=False):
        domain = run.domain()
    cells = size_of_group(run, domain, tessellation)
    orbits, is_exact = curve_orbits(domain)
    with transaction(connection):
        if StoredRun(connection, run.label).is_finished:
            return True
        _store_curves(connection, run, domain, orbits)
        cells |= {"is_complete": 1, "curve_orbits": len(orbits), "curve_orbits_exact": is_exact}
        connection.execute(
            f"UPDATE k3_runs SET {', '.join(f'{name} = ?' for name in cells)} WHERE label = ?",
            [*cells.values(), run.label],
        )
    return is_exact


def size_of_group(run: StoredRun, domain: Domain, tessellation: Tessellation) -> dict[str, Any]:
    """Those cells of a complete run."""
    surface, order, area = run.surface, None, None
    if finite := is_finite(surface.gram, domain.generators):
        order = finite_order(domain, first_inner_point(domain, surface.ample))
        order *= surface.kernel_order if run.row["subgroup"] == PERIOD else 1
    if len(surface.gram) == 3:
        area = area_over_pi(domain, tessellation)
    return {
        "is_finite": finite,
        "aut_order": order,
        "covolume_over_pi": area and str(area),
        "covolume_over_pi_approx": area and float(area),
    }


def _store_curves(
    connection: Connection, run: StoredRun, domain: Domain, orbits: list[list[Tile]]
) -> None:
    gram, ample = run.surface.gram, run.surface.ample
    journal = ChamberJournal(connection, run.label, run.surface)
    connection.execute("DELETE FROM k3_curve_orbits WHERE run = ?", [run.label])
    for number, tiles in enumerate(orbits, 1):
        roots = [domain.chambers[chamber].orbits[index].normal for chamber, index in tiles]
        form = times(ample, gram)
        degree, curve = min((dot(form, root), root) for root in roots)
        connection.execute(
            "INSERT INTO k3_curve_orbits VALUES (?, ?, ?, ?, ?)",
            [run.label, number, INTEGER.encode(degree), len(tiles), to_json(curve)],
        )
        for (chamber, index), root in zip(tiles, roots, strict=True):
            letter = None
            if run.row["subgroup"] == ALL:
                reflection = [reflected(gram, v, root) for v in identity(len(gram))]
                letter = journal.letter(reflection, REFLECTION, chamber)
            connection.execute(
                """UPDATE k3_wall_orbits SET curve_orbit = ?, generator = ?
                   WHERE run = ? AND chamber = ? AND orbit = ?""",
                [number, letter, run.label, chamber, index + 1],
            )
