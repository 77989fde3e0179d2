"""The jobs that find the perfect forms, and that close their cones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from sqlite3 import Connection

from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import cones
from k3cat.digits import to_json
from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import mark_complete
from k3cat.engine.jobs.job import Job
from k3cat.engine.jobs.search import Search
from k3cat.schema.connection import transaction
from k3cat.topics.lattices.jobs import LatticeSearch
from k3cat.topics.lattices.tables import LATTICES
from k3cat.topics.voronoi.faces import Decomposition
from k3cat.topics.voronoi.rows import WHAT, GraphRows, drop_faces
from k3cat.topics.voronoi.tables import VORONOI_CONES, VORONOI_FACETS
from k3cat.topics.voronoi.walk import VoronoiWalk

PREFIX, PROVED = "perfect-forms-dim", "closed search"
# A cone with more rays than this beyond its dimension is shared among the workers.
WHOLE_EXCESS = 14


def _walk(collection: str) -> VoronoiWalk:
    return VoronoiWalk(collection, int(collection.removeprefix(PREFIX)))


class PerfectForms(LatticeSearch):
    name = "perfect-forms"
    condition = f"name GLOB '{PREFIX}*'"
    has_quick_cells = True

    def search(self) -> Search:
        return _walk(self.label)


@dataclass(frozen=True, order=True)
class _Form:
    excess: int  # of its rays over the dimension of its cone
    label: str
    gram: str


class Cones(Job):
    """The cones of stored primitive perfect forms, from the fewest rays to at most `max_rays`."""

    name = "voronoi-cones"
    writes = {VORONOI_CONES: "form", VORONOI_FACETS: "form"}
    wrong_totals = """SELECT 1 FROM voronoi_cones WHERE form = :label AND (orbits, facets) <>
        (SELECT count(*), coalesce(sum(size), 0) FROM voronoi_facets WHERE form = :label)"""

    def __init__(
        self, label: str, forms: Mapping[str, Matrix], max_rays: int | None = None
    ) -> None:
        super().__init__(label)
        self._forms, self._max_rays = forms, max_rays

    @property
    def labels(self) -> Sequence[str]:
        return list(self._forms)

    @classmethod
    def discard(cls, connection: Connection, label: str) -> None:
        """A list that this cone has helped to prove rests on its cited count again."""
        super().discard(connection, label)
        drop_faces(connection, label)
        query = f"""SELECT name, (SELECT count(*) FROM collection_members WHERE collection = name)
                    FROM collections JOIN collection_members ON collection = name
                    WHERE label = ? AND ground = ? AND {PerfectForms.condition}"""
        for name, count in connection.execute(query, [label, PROVED]).fetchall():
            mark_complete(connection, name, _walk(name).ground(Fraction(count), False))

    def load(self, connection: Connection) -> None:
        closed = {
            x for (x,) in connection.execute("SELECT form FROM voronoi_cones WHERE is_closed")
        }
        self._open = [label for label in self._forms if label not in closed]

    def is_done(self) -> bool:
        return not self._open

    def steps(self, work: Work) -> Iterator[int]:
        rows, forms = GraphRows(work.records(LATTICES)), []
        for label in self._open:
            gram = self._forms[label]
            if (rays := len(_kernels.minimal_vectors(gram)[1])) <= (self._max_rays or rays):
                forms.append(_Form(rays - cones.cone_dimension(len(gram)), label, to_json(gram)))
        forms.sort()
        small, done = [form for form in forms if form.excess <= WHOLE_EXCESS], 0
        if small:
            work.progress.start("Closing cones", done, len(small))
        for batch, solved in work.executor.results(_solve_whole, _batches(small), WHAT):
            for _, edges in solved:
                rows.store_neighbours(edges)
            with transaction(work.writer):
                for form, (cone, edges) in zip(batch, solved, strict=True):
                    rows.add_cone(form.label, *cone)
                    rows.add_edges(form.label, edges)
                    rows.close(form.label)
            yield (done := done + len(batch))
        for form in forms[len(small) :]:
            yield Decomposition(rows, form.label, form.gram, work.executor, work.progress).run()


def _batches(forms: list[_Form]) -> Iterator[list[_Form]]:
    batch: list[_Form] = []
    for form in forms:
        batch.append(form)
        if len(batch) << form.excess >= 32:
            yield batch
            batch = []
    if batch:
        yield batch


def _solve_whole(forms: list[_Form]) -> list[tuple[tuple[int, int, int], list[cones.Edge]]]:
    solved = []
    for form in forms:
        cone = cones.cone_of(form.gram)
        solved.append(((cone.rank, cone.rays, cone.aut_order), cones.all_edges(form.gram)))
    return solved
