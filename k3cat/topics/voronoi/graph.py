"""Closing the cones of perfect forms, and proving a dimension complete from them."""

from collections.abc import Iterator
from dataclasses import dataclass
from sqlite3 import Connection

from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import cones
from k3cat.digits import from_json
from k3cat.engine.executors.base import Executor
from k3cat.engine.jobs.search import Ground
from k3cat.engine.progress import Progress
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.writer import Writer
from k3cat.errors import K3catError
from k3cat.schema.connection import transaction
from k3cat.topics.voronoi.checks import faults
from k3cat.topics.voronoi.faces import Decomposition
from k3cat.topics.voronoi.rows import GraphRows, results

PROVED = "closed search"
# A cone with more rays than this beyond its dimension is shared among the workers.
WHOLE_EXCESS = 14


@dataclass(frozen=True)
class VoronoiGraph:
    """How far the Voronoi graph of one dimension has come.

    `proved` is True once the cone of every form is closed. `open_cones` has the labels of those
    begun and not closed, and `stopped_by` is None, "time limit" or "max rays".
    """

    dimension: int
    forms: int
    closed_cones: int
    open_cones: list[str]
    orbits: int
    facets: int
    proved: bool
    stopped_by: str | None


@dataclass(frozen=True)
class FacetOrbit:
    """The positions in `minimal_vectors` of the rays on one facet of an orbit, the number of
    facets in the orbit, and the label of the perfect form across them.
    """

    rays: list[int]
    size: int
    neighbour: str


@dataclass(frozen=True)
class VoronoiCone:
    """The facets of a perfect form's cone up to its automorphisms: all of them, if `complete`.

    `label` is that of the primitive form, `minimal_vectors` are in the basis given, and `facets`
    is the sum of the sizes of `orbits`. Of `closed_orbits` every adjacent facet is known.
    """

    label: str
    complete: bool
    minimal_vectors: Matrix
    facets: int
    closed_orbits: int
    orbits: list[FacetOrbit]


@dataclass(frozen=True, order=True)
class PerfectForm:
    """A primitive perfect form by its row in `lattices`."""

    excess: int  # of its rays over the dimension of its cone
    label: str
    gram: str

    @classmethod
    def stored(cls, label: str, gram: str) -> "PerfectForm":
        matrix = from_json(gram)
        rays = len(_kernels.minimal_vectors(matrix)[1])
        return cls(rays - cones.cone_dimension(len(matrix)), label, gram)


def collection_name(dimension: int) -> str:
    return f"perfect-forms-dim{dimension}"


def unclosed_forms(connection: Connection, dimension: int) -> list[PerfectForm]:
    rows = connection.execute(
        """SELECT label, gram FROM collection_members JOIN lattices USING (label)
           WHERE collection = ?
           AND label NOT IN (SELECT form FROM voronoi_cones WHERE is_closed)""",
        [collection_name(dimension)],
    ).fetchall()
    return [PerfectForm.stored(label, gram) for label, gram in rows]


def close_cones(
    ledger: Ledger, forms: list[PerfectForm], executor: Executor, progress: Progress
) -> None:
    """From the fewest rays to the most. Work is saved as it goes."""
    rows = GraphRows(ledger)
    forms = sorted(forms)
    small = [form for form in forms if form.excess <= WHOLE_EXCESS]
    done = 0
    if small:
        progress.start("Closing cones", done, len(small))
    for batch, solved in results(executor, _solve_whole, _batches(small)):
        for _, edges in solved:
            rows.store_neighbours(edges)
        with transaction(ledger.connection):
            for form, (cone, edges) in zip(batch, solved, strict=True):
                rows.add_cone(form.label, *cone)
                rows.add_edges(form.label, edges)
                rows.close(form.label)
        done += len(batch)
        progress.update(done)
    for form in forms[len(small) :]:
        Decomposition(rows, form.label, form.gram, executor, progress).run()


def _batches(forms: list[PerfectForm]) -> Iterator[list[PerfectForm]]:
    batch: list[PerfectForm] = []
    for form in forms:
        batch.append(form)
        if len(batch) << form.excess >= 32:
            yield batch
            batch = []
    if batch:
        yield batch


def _solve_whole(forms: list[PerfectForm]) -> list[tuple[tuple[int, int, int], list[cones.Edge]]]:
    solved = []
    for form in forms:
        cone = cones.cone_of(form.gram)
        solved.append(((cone.rank, cone.rays, cone.aut_order), cones.all_edges(form.gram)))
    return solved


def prove(ledger: Ledger, dimension: int) -> None:
    """Marks the collection if every member's cone is closed, and every facet leads to a member.

    The Voronoi graph is connected, so the members are then all the perfect forms.
    """
    connection, name = ledger.connection, collection_name(dimension)
    with transaction(connection, write=False):
        graph = read_graph(connection, dimension)
        if graph.proved or not graph.forms or graph.closed_cones < graph.forms:
            return
        if outside := connection.execute(
            """SELECT neighbour FROM collection_members JOIN voronoi_facets ON form = label
               WHERE collection = ?1
               AND neighbour NOT IN (SELECT label FROM collection_members WHERE collection = ?1)""",
            [name],
        ).fetchone():
            raise K3catError(f"the Voronoi graph reaches {outside[0]}, which {name} lacks")
        if fault := next(faults(connection, dimension), None):
            raise K3catError(f"{name} is not proved: {fault}")
    forms = f"{graph.forms} perfect form{'s' * (graph.forms > 1)}"
    detail = (
        f"Proved without a cited count: every facet of the cones of the {forms} leads to one of "
        "them, and the Voronoi graph is connected."
    )
    with transaction(connection):
        Writer(ledger).mark_complete(name, Ground(PROVED, detail))


def read_graph(
    connection: Connection, dimension: int, stopped_by: str | None = None
) -> VoronoiGraph:
    name = collection_name(dimension)
    rows = connection.execute(
        """SELECT label, is_closed, coalesce(orbits, 0), coalesce(facets, 0)
           FROM collection_members LEFT JOIN voronoi_cones ON form = label
           WHERE collection = ? ORDER BY position""",
        [name],
    ).fetchall()
    marked = "SELECT 1 FROM collections WHERE name = ? AND ground = ?"
    closed = sum(row[1] == 1 for row in rows)
    proved = closed == len(rows) and bool(connection.execute(marked, [name, PROVED]).fetchone())
    return VoronoiGraph(
        dimension=dimension,
        forms=len(rows),
        closed_cones=closed,
        open_cones=[row[0] for row in rows if row[1] == 0],
        orbits=sum(row[2] for row in rows),
        facets=sum(row[3] for row in rows),
        proved=proved,
        stopped_by=None if proved else stopped_by,
    )


def read_cone(connection: Connection, label: str, minimal_vectors: Matrix) -> VoronoiCone:
    """The orbits with the most rays come first."""
    with transaction(connection, write=False):
        query = "SELECT is_closed, facets, closed_orbits FROM voronoi_cones WHERE form = ?"
        is_closed, facets, closed = connection.execute(query, [label]).fetchone() or (0, 0, 0)
        rows = connection.execute(
            """SELECT incidence, size, neighbour FROM voronoi_facets
               WHERE form = ? ORDER BY rays DESC, size, incidence""",
            [label],
        ).fetchall()
    orbits = [
        FacetOrbit([i for i, bit in enumerate(f"{int(incidence, 16):b}"[::-1]) if bit == "1"], *row)
        for incidence, *row in rows
    ]
    return VoronoiCone(label, bool(is_closed), minimal_vectors, facets, closed, orbits)
