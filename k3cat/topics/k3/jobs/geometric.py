"""Finding and storing the geometric generators of a run."""

from collections.abc import Iterator
from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import Vector, pairing, times
from k3cat.computations.k3.geometric import GeometricGenerator, GeometricGenerators, Rewriting
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.recognition import OTHER
from k3cat.computations.k3.request import PERIOD
from k3cat.computations.lattices.matrices import scaled_inverse
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Job
from k3cat.errors import InputError
from k3cat.topics.k3.jobs.runs import BorcherdsRun
from k3cat.topics.k3.stored_runs import StoredRun
from k3cat.topics.k3.tables.maps import K3_GEOMETRIC_GENERATORS, K3_GEOMETRIC_WORDS
from k3cat.topics.k3.tables.runs import K3_CHAMBERS


def chamber_centres(run: StoredRun) -> dict[int, Vector]:
    """The projections of the Weyl vectors, if the run is complete and they have positive norm."""
    gram = run.surface.gram
    dual = scaled_inverse(gram)[0]
    rows = run.rows(K3_CHAMBERS, "weyl_projection") if run.row["is_complete"] else []
    centres = {row["chamber"]: times(row["weyl_projection"], dual) for row in rows}
    return centres if all(pairing(gram, v, v) > 0 for v in centres.values()) else {}


class GeometricRewriting(Job):
    name = "k3-geometric-generators"
    writes = {K3_GEOMETRIC_GENERATORS: "run", K3_GEOMETRIC_WORDS: "run"}
    rests_on = (BorcherdsRun,)
    wrong_totals = """SELECT 1 FROM k3_geometric_words, json_each(iif(json_valid(word), word, 0))
        WHERE run = :label
        AND abs(value) > (SELECT count(*) FROM k3_geometric_generators WHERE run = :label)"""

    def __init__(self, run: StoredRun) -> None:
        if run.row["subgroup"] != PERIOD:
            raise InputError("the run is for another group than Aut(X)")
        super().__init__(run.label)
        self._run, self._domain, self._centres = run, run.domain(), chamber_centres(run)

    def load(self, connection: Connection) -> None:
        rows = K3_GEOMETRIC_GENERATORS.select(connection, run=self.label)
        self._is_done = all(row["is_final"] for row in rows)
        fields = GeometricGenerator.__dataclass_fields__
        self._generators = [GeometricGenerator(**{x: row[x] for x in fields}) for row in rows]
        self._words = [row["word"] for row in K3_GEOMETRIC_WORDS.select(connection, run=self.label)]
        if len(self._words) != len(self._domain.generators):  # the run has gone on since
            self._generators, self._words, self._is_done = [], [], False

    def is_done(self) -> bool:
        return self._is_done

    def prepare(self, work: Work) -> None:
        cone = NefCone(self._run.surface.gram, self._run.surface.ample)
        self._rewriting = Rewriting(cone, self._domain, self._generators, self._words)

    def steps(self, work: Work) -> Iterator[int]:
        work.progress.start("Generators", 0, len(self._domain.generators))
        return self._rewriting.steps(self._centres)

    def save(self, connection: Connection) -> None:
        """They replace those of an earlier state of the run."""
        self._generators, self._words = generators, words = self._rewriting.result()
        self.discard(connection, self.label)
        key, is_final = {"run": self.label}, self._rewriting.is_done
        rows = (
            {**key, "position": i, "is_final": is_final or g.kind != OTHER, **vars(g)}
            for i, g in enumerate(generators, 1)
        )
        K3_GEOMETRIC_GENERATORS.insert(connection, rows)
        spelt = (
            {**key, "generator": k, "word": word}
            | {"is_geometric": all(generators[abs(x) - 1].kind != OTHER for x in word)}
            for k, word in enumerate(words, 1)
        )
        K3_GEOMETRIC_WORDS.insert(connection, spelt)

    def report(self, stopped_by: str | None) -> GeometricGenerators:
        return GeometricGenerators(
            run=self.label,
            complete=self._run.row["is_complete"],
            stopped_by=stopped_by,
            all_geometric=all(g.kind != OTHER for g in self._generators),
            generators=self._generators,
            words=self._words,
        )
