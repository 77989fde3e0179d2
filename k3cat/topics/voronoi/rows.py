"""The rows of the Voronoi graph. Two runs may write them at once: each row has one right value."""

from sqlite3 import Connection

from k3cat.computations.labels import stored_identity
from k3cat.computations.perfect.cones import Edge, ray_count
from k3cat.digits import from_json
from k3cat.engine.rules.records import CellRecords
from k3cat.settings import DEFAULT_BUDGET
from k3cat.topics.lattices.storing import store_lattice
from k3cat.topics.voronoi.tables import VORONOI_CONES, VORONOI_FACES

WHAT = "the Voronoi graph"  # for the message at a lost task


class GraphRows:
    def __init__(self, records: CellRecords) -> None:
        self._records = records
        self.connection = records.connection
        self._stored: set[tuple[str, str]] = set()

    def is_closed(self, label: str) -> bool:
        query = "SELECT 1 FROM voronoi_cones WHERE form = ? AND is_closed"
        return bool(self.connection.execute(query, [label]).fetchone())

    def store_neighbours(self, edges: list[Edge]) -> None:
        """Gives each a row in `lattices`, or checks the one it has. Not within a transaction."""
        for label, gram in sorted({edge.neighbour for edge in edges} - self._stored):
            identity = stored_identity(label, from_json(gram))
            store_lattice(self._records, identity, DEFAULT_BUDGET)
            self._stored.add((label, gram))

    def add_cone(self, label: str, rank: int, rays: int, aut_order: int) -> None:
        row = {"form": label, "dimension": rank, "rays": rays, "aut_order": aut_order}
        totals = dict.fromkeys(("is_closed", "orbits", "closed_orbits", "facets"), 0)
        VORONOI_CONES.insert(self.connection, [row | totals])

    def add_edges(self, label: str, edges: list[Edge]) -> None:
        execute, added = self.connection.execute, []
        insert = """INSERT OR IGNORE INTO voronoi_facets (form, incidence, rays, size, neighbour)
                    VALUES (?, ?, ?, ?, ?)"""
        for facet, size, (neighbour, _) in edges:
            if execute(
                insert, (label, facet.hex().lstrip("0"), ray_count(facet), size, neighbour)
            ).rowcount:
                added.append(size)
        execute(
            "UPDATE voronoi_cones SET orbits = orbits + ?, facets = facets + ? WHERE form = ?",
            [len(added), sum(added), label],
        )

    def close(self, label: str) -> None:
        """Marks a cone whose edges are all stored, and drops the faces that led to them."""
        closing = "UPDATE voronoi_cones SET is_closed = 1, closed_orbits = orbits WHERE form = ?"
        self.connection.execute(closing, [label])
        drop_faces(self.connection, label)


def drop_faces(connection: Connection, label: str) -> None:
    faces = "SELECT id FROM voronoi_faces WHERE form = ?"
    connection.execute(f"DELETE FROM voronoi_face_facets WHERE face IN ({faces})", [label])
    VORONOI_FACES.delete(connection, form=label)
