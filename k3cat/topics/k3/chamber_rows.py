"""Writing the chambers, walls and generators of a run as the search finds them."""

from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import pairing, times
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.finite_groups import element_order, orbit_words
from k3cat.computations.lattices.matrices import (
    Matrix,
    identity,
    product,
    scaled_inverse,
    transposed,
)
from k3cat.digits import from_json, to_json
from k3cat.engine.jobs.driver import RoundRecorder
from k3cat.engine.jobs.search import Expansion, Node
from k3cat.schema.codecs import INTEGER
from k3cat.topics.k3.chamber_walk import Findings, gluing_between
from k3cat.topics.k3.tables.runs import K3_CHAMBERS, K3_WALL_ORBITS

STABILISER, GLUING, REFLECTION = "stabiliser", "gluing", "reflection"


class ChamberRows(RoundRecorder):
    """It reads all that it knows from the rows, so it can go on from any commit."""

    def __init__(self, connection: Connection, run: str, surface: K3Surface) -> None:
        self._execute, self._run, self._surface = connection.execute, run, surface
        self._connection = connection
        self._one = identity(len(surface.gram))
        self._dual, self._scale = scaled_inverse(surface.gram)

    def knows(self, payload: str) -> bool:
        return self._number(from_json(payload)) is not None

    def _number(self, chamber: Matrix) -> int | None:
        row = self._execute(
            """SELECT chamber FROM k3_chambers
               WHERE run = ? AND weyl_vector = ? AND other_weyl_vectors = ?""",
            [self._run, to_json(chamber[0]), to_json(chamber[1:])],
        ).fetchone()
        return row and int(row[0])

    def record(
        self, expanded: list[tuple[int, Expansion]], arrivals: dict[str, tuple[int, Node]]
    ) -> None:
        if not expanded:
            self._add_chamber(1, 0, from_json(next(iter(arrivals))))
        for number, expansion in expanded:
            self._record_chamber(number, expansion.findings, arrivals)
        self._execute(
            """UPDATE k3_runs SET
               chambers = (SELECT max(chamber) FROM k3_chambers WHERE run = ?1),
               generators = (SELECT coalesce(max(generator), 0) FROM k3_generators WHERE run = ?1)
               WHERE label = ?1""",
            [self._run],
        )

    def _add_chamber(self, number: int, level: int, chamber: Matrix) -> bool:
        """Returns whether its class is new."""
        row = {"run": self._run, "chamber": number, "level": level}
        vectors = {"weyl_vector": chamber[0], "other_weyl_vectors": chamber[1:]}
        return K3_CHAMBERS.insert(self._connection, [row | vectors]) > 0

    def _record_chamber(
        self, number: int, found: Findings, arrivals: dict[str, tuple[int, Node]]
    ) -> None:
        stabiliser = [self.letter(g, STABILISER, number) for g in found.stabiliser]
        key = {"run": self._run, "chamber": number}
        values = {
            "stabiliser_order": found.stabiliser_order,
            "walls": sum(orbit.size for orbit in found.orbits),
            "wall_orbits": len(found.orbits),
            "weyl_norm": found.weyl_norm,
            "stabiliser": stabiliser,
            "weyl_projection": found.projection,
        }
        K3_CHAMBERS.update(self._connection, values, **key)
        level, walls = K3_CHAMBERS.get(self._connection, only="level", **key)["level"], []
        for index, orbit in enumerate(found.orbits):
            neighbour = gluing = letter = None
            if orbit.beyond:
                neighbour, gluing = self._glue(orbit.beyond, level + 1, arrivals)
                # Walls are glued in pairs, and the first of a pair gives the generator.
                is_first = neighbour > number or (
                    neighbour == number and not _is_second(found, index, gluing)
                )
                if gluing != self._one and is_first:
                    letter = self.letter(gluing, GLUING, number)
            wall = {name: getattr(orbit, name) for name in ("size", "norm", "degree", "normal")}
            is_inner = gluing == self._one
            wall |= {"orbit": index + 1, "dual_vector": orbit.vector, "generator": letter}
            wall |= {
                "is_minus_two": neighbour is None,
                "neighbour": neighbour,
                "is_inner": is_inner,
            }
            walls.append(key | wall | {"gluing": None if is_inner else gluing})
        K3_WALL_ORBITS.insert(self._connection, walls)

    def _glue(
        self, chamber: Matrix, level: int, arrivals: dict[str, tuple[int, Node]]
    ) -> tuple[int, Matrix]:
        if known := self._number(chamber):
            return known, self._one
        number, node = arrivals[to_json(chamber)]
        if self._add_chamber(number, level, chamber):
            return number, self._one
        (representative,) = self._execute(
            "SELECT payload FROM search_nodes WHERE search = ? AND position = ?",
            [self._run, number],
        ).fetchone()
        return number, gluing_between(node.payload, representative)

    def letter(self, g: Matrix, kind: str, chamber: int) -> int:
        """The number of g as a generator, or minus that of its inverse. It is added if need be."""
        gram, ample = self._surface.gram, self._surface.ample
        degree = INTEGER.encode(pairing(gram, ample, times(ample, g)))
        text = to_json(g)
        for sign, matrix in ((1, text), (-1, to_json(self._inverse(g)))):
            if known := self._execute(
                """SELECT generator FROM k3_generators INDEXED BY k3_generators_by_degree
                   WHERE run = ?1 AND degree = ?2 AND length(matrix) = length(?3)
                   AND matrix = ?3""",
                [self._run, degree, matrix],
            ).fetchone():
                return sign * int(known[0])
        order = element_order(g)
        ((number,),) = self._execute(
            """INSERT INTO k3_generators
               (run, generator, kind, chamber, has_finite_order, element_order, degree, matrix)
               SELECT ?1, coalesce(max(generator), 0) + 1, ?, ?, ?, ?, ?, ?
               FROM k3_generators WHERE run = ?1 RETURNING generator""",
            [self._run, kind, chamber, order is not None, order, degree, text],
        )
        return int(number)

    def _inverse(self, g: Matrix) -> Matrix:
        """Of an isometry, which is its adjoint."""
        adjoint = product(product(self._surface.gram, transposed(g)), self._dual)
        return [[x // self._scale for x in row] for row in adjoint]


def _is_second(found: Findings, index: int, gluing: Matrix) -> bool:
    """Whether a wall that is glued to its own chamber is glued to an earlier orbit."""
    opposite = [-x for x in times(found.orbits[index].normal, gluing)]
    partners = orbit_words(opposite, dict(enumerate(found.stabiliser, 1)))
    return any(tuple(orbit.normal) in partners for orbit in found.orbits[:index])
