"""The rows of the Voronoi graph. Two runs may write them at once: each row has one right value."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from k3cat.computations.labels import stored_identity
from k3cat.computations.perfect.cones import Edge, ray_count
from k3cat.digits import from_json
from k3cat.engine.executors.base import Executor, Lost
from k3cat.engine.rules.records import Ledger
from k3cat.errors import K3catError
from k3cat.settings import DEFAULT_BUDGET
from k3cat.topics.lattices import lookup

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def results(
    executor: Executor, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
) -> Iterator[tuple[_Task, _Result]]:
    """As `Executor.run`, but a lost task ends the run: a cone with a gap proves nothing."""
    for task, result in executor.run(function, tasks):
        if isinstance(result, Lost):
            raise K3catError(f"the Voronoi graph stopped, with its work saved: {result.reason}")
        yield task, result


class GraphRows:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.connection = ledger.connection
        self._stored: set[tuple[str, str]] = set()

    def is_closed(self, label: str) -> bool:
        query = "SELECT 1 FROM voronoi_cones WHERE form = ? AND is_closed"
        return bool(self.connection.execute(query, [label]).fetchone())

    def store_neighbours(self, edges: list[Edge]) -> None:
        """Gives each a row in `lattices`, or checks the one it has. Not within a transaction."""
        for label, gram in sorted({edge.neighbour for edge in edges} - self._stored):
            identity = stored_identity(label, from_json(gram))
            lookup.store_row(self._ledger, identity, DEFAULT_BUDGET, None)
            self._stored.add((label, gram))

    def add_cone(self, label: str, rank: int, rays: int, aut_order: int) -> None:
        self.connection.execute(
            "INSERT OR IGNORE INTO voronoi_cones VALUES (?, ?, ?, ?, 0, 0, 0, 0)",
            [label, rank, rays, aut_order],
        )

    def add_edges(self, label: str, edges: list[Edge]) -> None:
        execute = self.connection.execute
        added = []
        for facet, size, (neighbour, _) in edges:
            row = label, facet.hex().lstrip("0"), ray_count(facet), size, neighbour
            if execute("INSERT OR IGNORE INTO voronoi_facets VALUES (?, ?, ?, ?, ?)", row).rowcount:
                added.append(size)
        execute(
            "UPDATE voronoi_cones SET orbits = orbits + ?, facets = facets + ? WHERE form = ?",
            [len(added), sum(added), label],
        )

    def close(self, label: str) -> None:
        """Marks a cone whose edges are all stored, and drops the faces that led to them."""
        execute = self.connection.execute
        execute(
            "UPDATE voronoi_cones SET is_closed = 1, closed_orbits = orbits WHERE form = ?", [label]
        )
        execute(
            """DELETE FROM voronoi_face_facets
               WHERE face IN (SELECT id FROM voronoi_faces WHERE form = ?)""",
            [label],
        )
        execute("DELETE FROM voronoi_faces WHERE form = ?", [label])
