"""Adjacency decomposition of a large cone, with its large faces in the database.

An orbit of facets is closed once the orbits next to it are stored. A small facet is closed by one
task. A large one is first decomposed in the same way, once for its whole orbit of faces. The
last few are closed together by witnesses, as docs/voronoi.md explains.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice

from k3cat.computations.perfect import cones
from k3cat.computations.perfect.cones import Crossing, Orbit, face_of, ray_count
from k3cat.engine.executors.base import Executor
from k3cat.engine.progress import Progress
from k3cat.schema.connection import transaction
from k3cat.topics.voronoi.rows import WHAT, GraphRows
from k3cat.topics.voronoi.tables import VORONOI_FACES

# A face with more rays than this beyond its dimension is too much for one task.
TASK_EXCESS = 18
# Facets up to this excess are too quick to take in order, or to spare by Balinski's rule.
_QUICK_EXCESS = 6
# The search for witnesses is one task. It lists every open facet, and takes about a minute at most.
_WITNESS_FACETS = 1 << 21
_WITNESS_STEPS = 60_000_000
_TASKS_PER_ROUND = 256
_RIDGES_PER_TASK = 20_000
_EDGES_PER_TASK = 500


class _ClosedElsewhere(Exception):
    """Another run has finished the cone, and dropped its faces."""


@dataclass
class _Face:
    id: int
    rays: bytes
    is_closed: bool
    sizes: dict[bytes, int]  # of every orbit found
    open: set[bytes]


class Decomposition:
    def __init__(
        self, rows: GraphRows, label: str, form: str, executor: Executor, progress: Progress
    ) -> None:
        self._rows, self._label, self._executor, self._progress = rows, label, executor, progress
        self._execute = rows.connection.execute
        self._cone = cones.Cone(form)
        self._published: set[bytes] = set()
        self._closed = 0

    def run(self) -> int:
        """Returns the number of orbits closed, in the cone and its faces."""
        cone = self._cone
        with suppress(_ClosedElsewhere):
            with self._transaction():
                self._rows.add_cone(self._label, cone.rank, cone.rays, cone.aut_order)
                stored = "SELECT incidence FROM voronoi_facets WHERE form = ?"
                self._published = {
                    face_of(int(incidence, 16))
                    for (incidence,) in self._execute(stored, [self._label])
                }
                (self._closed,) = self._execute(
                    """SELECT count(*) FROM voronoi_faces JOIN voronoi_face_facets AS f
                       ON f.face = id WHERE form = ? AND f.is_closed""",
                    [self._label],
                ).fetchone()
            self._progress.start(
                f"Closing orbits in a cone of {cone.rays} rays and its faces", self._closed, None
            )
            self._publish(self._solve(cone.whole, cones.cone_dimension(cone.rank)))
            with self._transaction():
                self._rows.close(self._label)
        return self._closed

    def _solve(self, rays: bytes, dimension: int) -> _Face:
        face = self._load(rays)
        while not face.is_closed:
            if rays == self._cone.whole:
                self._publish(face)
            waiting = sorted(sorted(face.open), key=ray_count)
            if self._is_finished(face, waiting, dimension - 1):
                with self._transaction():
                    self._execute("UPDATE voronoi_faces SET is_closed = 1 WHERE id = ?", [face.id])
                face.is_closed = True
            else:
                self._cross(face, self._next_round(waiting, dimension - 1))
        return face

    def _is_finished(self, face: _Face, waiting: list[bytes], dimension: int) -> bool:
        if not waiting:
            return True
        if len(waiting) == len(face.sizes) or ray_count(waiting[0]) - dimension <= _QUICK_EXCESS:
            return False
        orbits = [(facet, face.sizes[facet]) for facet in waiting]
        return self._cone.kernel.can_omit(face.rays, orbits) or self._witness(
            face, orbits, ray_count(waiting[0]) - dimension
        )

    def _witness(self, face: _Face, waiting: list[Orbit], excess: int) -> bool:
        """Stores witnesses for the open orbits, and tells whether they were all known.

        The search gets about the time that decomposing these orbits would take.
        """
        if sum(size for _, size in waiting) > min(_WITNESS_FACETS, 32 << excess):
            return False
        steps = min(_WITNESS_STEPS, len(waiting) << (excess + 6))
        function = partial(cones.witnesses, self._cone.form, face.rays, steps)
        ((_, found),) = self._executor.results(function, [[facet for facet, _ in waiting]], WHAT)
        if found is None:
            return False
        with self._transaction():
            self._add(face, found)
        return len(face.open) == len(waiting)

    def _next_round(self, waiting: list[bytes], dimension: int) -> list[Crossing]:
        """The facets with the fewest rays go first, as the largest may never be needed."""
        least = ray_count(waiting[0])
        if least - dimension > TASK_EXCESS:
            ridges = sorted(self._solve(self._cone.kernel.canonical(waiting[0]), dimension).sizes)
            return [
                Crossing(waiting[:1], ridges[start : start + _RIDGES_PER_TASK])
                for start in range(0, len(ridges), _RIDGES_PER_TASK)
            ]
        most = max(least, dimension + _QUICK_EXCESS)
        crossings: list[Crossing] = []
        for rays, group in groupby(waiting, ray_count):
            if rays > most:
                break
            # Each further ray about doubles the work.
            batch = min(512, max(1, 8192 >> (rays - dimension)))
            facets = list(islice(group, batch * (_TASKS_PER_ROUND - len(crossings))))
            crossings += (Crossing(facets[at : at + batch]) for at in range(0, len(facets), batch))
        return crossings

    def _cross(self, face: _Face, crossings: list[Crossing]) -> None:
        function = partial(cones.adjacent, self._cone.form, face.rays, frozenset(face.sizes))
        pending = Counter(crossing.facets[0] for crossing in crossings)
        for crossing, found in self._executor.results(function, crossings, WHAT):
            pending[crossing.facets[0]] -= 1
            closed = [] if pending[crossing.facets[0]] else crossing.facets
            with self._transaction():
                self._add(face, found)
                self._rows.connection.executemany(
                    "UPDATE voronoi_face_facets SET is_closed = 1 WHERE face = ? AND facet = ?",
                    [(face.id, facet) for facet in closed],
                )
                face.open.difference_update(closed)
                if face.rays == self._cone.whole:
                    self._execute(
                        """UPDATE voronoi_cones SET closed_orbits = max(closed_orbits, ?)
                           WHERE form = ?""",
                        [len(face.sizes) - len(face.open), self._label],
                    )
            self._closed += len(closed)
            self._progress.update(self._closed)

    def _load(self, rays: bytes) -> _Face:
        key = [self._label, rays]
        with self._transaction():
            row = {"form": self._label, "face": rays, "is_closed": False}
            VORONOI_FACES.insert(self._rows.connection, [row])
            query = "SELECT id, is_closed FROM voronoi_faces WHERE form = ? AND face = ?"
            number, is_closed = self._execute(query, key).fetchone()
            face = _Face(number, rays, is_closed, {}, set())
            query = "SELECT facet, size, is_closed FROM voronoi_face_facets WHERE face = ?"
            for facet, size, is_closed in self._execute(query, [number]):
                face.sizes[facet] = size
                if not is_closed:
                    face.open.add(facet)
            if not face.sizes:
                self._add(face, self._cone.kernel.first_facets(rays))
        return face

    def _add(self, face: _Face, orbits: list[Orbit]) -> None:
        new = [orbit for orbit in orbits if orbit[0] not in face.sizes]
        self._rows.connection.executemany(
            """INSERT OR IGNORE INTO voronoi_face_facets (face, facet, size, is_closed)
               VALUES (?, ?, ?, 0)""",
            [(face.id, facet, size) for facet, size in new],
        )
        face.sizes.update(new)
        face.open.update(facet for facet, _ in new)

    def _publish(self, whole: _Face) -> None:
        """Gives each new orbit of the cone its row, with its neighbour."""
        new = [
            (facet, whole.sizes[facet]) for facet in sorted(whole.sizes.keys() - self._published)
        ]
        tasks = (new[at : at + _EDGES_PER_TASK] for at in range(0, len(new), _EDGES_PER_TASK))
        for _, edges in self._executor.results(partial(cones.edges, self._cone.form), tasks, WHAT):
            self._rows.store_neighbours(edges)
            with self._transaction():
                self._rows.add_edges(self._label, edges)
            self._published.update(edge.facet for edge in edges)

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with transaction(self._rows.connection):
            if self._rows.is_closed(self._label):
                raise _ClosedElsewhere
            yield
