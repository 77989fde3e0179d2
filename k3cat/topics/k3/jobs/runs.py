"""Starting, advancing and concluding a run of Borcherds' method."""

import math
import time
from collections.abc import Iterator
from sqlite3 import Connection
from typing import Any

from k3cat.computations.hyperbolic.covolume import area_over_pi, finite_order, is_finite
from k3cat.computations.hyperbolic.curve_orbits import Tile, curve_orbits
from k3cat.computations.hyperbolic.domain import Domain
from k3cat.computations.hyperbolic.separating import reflected
from k3cat.computations.hyperbolic.slices import dot, times
from k3cat.computations.hyperbolic.tessellation import Tessellation
from k3cat.computations.hyperbolic.words import first_inner_point
from k3cat.computations.k3.request import ALL, PERIOD, Request
from k3cat.computations.k3.setup import set_up
from k3cat.computations.lattices.matrices import identity, negated
from k3cat.computations.lattices.roots import root_type
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.inline import InlineExecutor
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.runner import TIME_LIMIT
from k3cat.engine.jobs.search_job import SEARCH_TABLES, SearchJob
from k3cat.errors import InputError, OutOfTime
from k3cat.schema.connection import transaction
from k3cat.schema.tables import SEARCH_NODES
from k3cat.topics.k3.chamber_rows import REFLECTION, ChamberRows
from k3cat.topics.k3.chamber_walk import CLOSED, ChamberWalk
from k3cat.topics.k3.jobs.surfaces import OnSurface
from k3cat.topics.k3.stored_runs import StoredRun
from k3cat.topics.k3.tables.classes import K3_WALL_CLASSES
from k3cat.topics.k3.tables.maps import K3_GEOMETRIC_GENERATORS, K3_GEOMETRIC_WORDS
from k3cat.topics.k3.tables.runs import (
    K3_CHAMBERS,
    K3_CURVE_ORBITS,
    K3_GENERATORS,
    K3_RUNS,
    K3_WALL_ORBITS,
)

# The set-up cannot be saved in parts, so a shorter time limit would never let a run begin.
_SET_UP_SECONDS = 10
_ROUND_SECONDS = 2.0  # a round is lost if the time runs out in it
_LARGEST_ROUND = 512
_SECONDS_ALONE = 1.0  # a shorter run is over before workers would have started


class BorcherdsRun(OnSurface, SearchJob):
    """Until `limit` chambers are expanded; with 0, it only stores the set-up."""

    name = "k3-runs"
    writes = {
        K3_RUNS: "label",
        **dict.fromkeys((K3_CHAMBERS, K3_WALL_ORBITS, K3_GENERATORS, K3_CURVE_ORBITS), "run"),
        **SEARCH_TABLES,
    }
    wrong_totals = """
        SELECT 1 FROM k3_runs WHERE label = :label AND (
            (chambers, generators, coalesce(curve_orbits, 0)) <> (
                (SELECT count(*) FROM k3_chambers WHERE run = :label),
                (SELECT count(*) FROM k3_generators WHERE run = :label AND kind <> 'reflection'),
                (SELECT count(*) FROM k3_curve_orbits WHERE run = :label))
            OR (SELECT total(wall_orbits) FROM k3_chambers WHERE run = :label)
               <> (SELECT count(*) FROM k3_wall_orbits WHERE run = :label)
            OR (SELECT max(abs(generator)) FROM k3_wall_orbits WHERE run = :label)
               > (SELECT count(*) FROM k3_generators WHERE run = :label))"""

    def __init__(self, request: Request, limit: int | None) -> None:
        super().__init__(request.label, request.surface)
        self._request, self._limit = request, math.inf if limit is None else limit

    @classmethod
    def discard(cls, connection: Connection, label: str) -> None:
        """With the rows of other jobs that hold the numbers of its chambers and generators."""
        super().discard(connection, label)
        for table in (K3_GEOMETRIC_GENERATORS, K3_GEOMETRIC_WORDS, K3_WALL_CLASSES):
            table.delete(connection, run=label)

    def load(self, connection: Connection) -> None:
        is_stored, test = K3_RUNS.count(connection, label=self.label), self._request.test
        self.run = StoredRun(connection, self.label) if is_stored else None
        if self.run and test and not all(map(test, self.run.generators())):
            raise InputError("a run with another membership test has this name")

    def ground(self) -> Ground | None:
        return CLOSED if self.run and self.run.is_finished else None

    def prepare(self, work: Work) -> None:
        if self.run:
            return
        with work.timed(at_least=_SET_UP_SECONDS):
            setup = set_up(self._request)
        first, *others = setup.embeddings
        complement = first.complement_gram()
        row = {
            "label": self.label,
            "surface": self.surface.label,
            "subgroup": self._request.subgroup,
            "unimodular_rank": len(first.ambient),
            "complement_root_type": root_type(negated(complement)) if complement else "0",
            "complement": complement,
            "embedding": first.rows,
            "ambient": first.ambient,
            "other_embeddings": [[e.ambient, e.rows] for e in others],
            "first_weyl_vectors": setup.first,
        }
        super().prepare(work)
        with transaction(work.writer):
            K3_RUNS.insert(work.writer, [row])

    def driver(self, work: Work) -> SearchDriver:
        connection, group = work.writer, self._request.group()
        run = StoredRun(connection, self.label)

        def stored(label: str) -> str | None:
            return SEARCH_NODES.get(connection, search=run.label, label=label).get("payload")

        self._walk = ChamberWalk(
            run.label, run.surface.gram, run.embeddings, run.first, group, group.test and stored
        )
        driver = SearchDriver(
            connection, self._walk, ChamberRows(connection, run.label, run.surface)
        )
        self._size, self._start, self._done = 1, time.monotonic(), driver.count - driver.waiting
        work.progress.start("Chambers", self._done, None)
        return driver

    def is_over(self, driver: SearchDriver, work: Work) -> bool:
        return driver.is_closed or self._done >= self._limit

    def advance(self, driver: SearchDriver, work: Work) -> None:
        began, before = time.monotonic(), self._done
        self._walk.round_size = int(min(self._size, self._limit - before))
        allowed = min(_ROUND_SECONDS, work.executor.time_left() / 4)
        is_alone = self._walk.group.test or began - self._start < _SECONDS_ALONE
        driver.advance(InlineExecutor() if is_alone else work.executor)
        self._done = driver.count - driver.waiting
        pace = allowed * (self._done - before) / (time.monotonic() - began)
        self._size = max(1, min(2 * self._size, int(pace), _LARGEST_ROUND))

    def publish(self, driver: SearchDriver, work: Work) -> Iterator[int]:
        """The rounds write their own rows, so only the conclusion is left."""
        yield self._done
        if (
            self._limit
            and driver.is_closed
            and not _conclude(
                work.writer, StoredRun(work.writer, self.label), self._walk.tessellation
            )
        ):
            raise OutOfTime(TIME_LIMIT)

    def save(self, connection: Connection) -> None:
        """A partial run can already show that its group is infinite."""
        self.run = run = StoredRun(connection, self.label)
        if run.row["is_finite"] is None and not is_finite(run.surface.gram, run.generators()):
            K3_RUNS.update(connection, {"is_finite": False}, label=self.label)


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
        K3_RUNS.update(connection, cells, label=run.label)
    return is_exact


def size_of_group(run: StoredRun, domain: Domain, tessellation: Tessellation) -> dict[str, Any]:
    """Those cells of a complete run."""
    surface, order, area = run.surface, None, None
    if finite := is_finite(surface.gram, domain.generators):
        order = finite_order(domain, first_inner_point(domain, surface.ample))
        order *= surface.kernel_order if run.row["subgroup"] == PERIOD else 1
    if len(surface.gram) == 3:
        area = area_over_pi(domain, tessellation)
    return {"is_finite": finite, "aut_order": order, "covolume_over_pi": area}


def _store_curves(
    connection: Connection, run: StoredRun, domain: Domain, orbits: list[list[Tile]]
) -> None:
    gram, ample = run.surface.gram, run.surface.ample
    recorder = ChamberRows(connection, run.label, run.surface)
    K3_CURVE_ORBITS.delete(connection, run=run.label)
    for number, tiles in enumerate(orbits, 1):
        roots = [domain.chambers[chamber].orbits[index].normal for chamber, index in tiles]
        form = times(ample, gram)
        degree, curve = min((dot(form, root), root) for root in roots)
        row = {"run": run.label, "curve_orbit": number, "degree": degree, "curve": curve}
        K3_CURVE_ORBITS.insert(connection, [row | {"wall_orbits": len(tiles)}])
        for (chamber, index), root in zip(tiles, roots, strict=True):
            letter = None
            if run.row["subgroup"] == ALL:
                reflection = [reflected(gram, v, root) for v in identity(len(gram))]
                letter = recorder.letter(reflection, REFLECTION, chamber)
            values = {"curve_orbit": number, "generator": letter}
            K3_WALL_ORBITS.update(
                connection, values, run=run.label, chamber=chamber, orbit=index + 1
            )
