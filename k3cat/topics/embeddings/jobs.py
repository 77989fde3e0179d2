"""The job that finds and stores the primitive embeddings of one lattice into another."""

from collections.abc import Generator, Iterator, Sequence
from functools import lru_cache, partial
from sqlite3 import Connection

from k3cat.computations.genera.embeddings import Answer, Embedding, Problem
from k3cat.computations.genera.genus import Genus
from k3cat.computations.labels import embedding_label, identify_within
from k3cat.computations.lattices.matrices import Matrix, signature
from k3cat.digits import from_json, to_json
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Ground, Job
from k3cat.engine.jobs.runner import LIMIT, run_within
from k3cat.engine.rules.reading import read_cells
from k3cat.engine.rules.writer import Writer
from k3cat.errors import K3catError, OutOfTime, OverBudget
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Row
from k3cat.topics.embeddings.tables import EMBEDDING_PROBLEMS, EMBEDDINGS
from k3cat.topics.genera.jobs import GenusClasses
from k3cat.topics.genera.tables import GENERA
from k3cat.topics.lattices.lookup import find_identity
from k3cat.topics.lattices.storing import add_lattice, new_lattice, store_lattice
from k3cat.topics.lattices.tables import LATTICES

_COMPLEMENTS_PER_COMMIT = 16
_NIKULIN = (
    "every class of the genus of the complement was glued on in every way, up to the groups "
    "(Nikulin)"
)


@lru_cache(maxsize=1)
def _problem(gram: str, ambient: str, as_maps: bool) -> Problem:
    """A worker keeps the groups and bases that all complements need."""
    return Problem(from_json(gram), from_json(ambient), as_maps)


def _glue(key: tuple[str, str, bool], task: tuple[int, Matrix]) -> list[Embedding] | str:
    try:
        return _problem(*key).with_complement(task[1])
    except OutOfTime:
        raise
    except OverBudget as error:
        return str(error)


class Embeddings(Job):
    name = "embeddings"
    writes = {EMBEDDING_PROBLEMS: "label", EMBEDDINGS: "problem"}
    rests_on = (GenusClasses,)
    wrong_totals = """SELECT 1 FROM embedding_problems WHERE label = :label
                      AND count <> (SELECT count(*) FROM embeddings WHERE problem = :label)"""

    def __init__(self, gram: Matrix, ambient: Matrix, as_maps: bool) -> None:
        self._equivalence = "maps" if as_maps else "sublattices"
        super().__init__(embedding_label(gram, ambient, self._equivalence))
        self._gram, self._ambient = gram, ambient
        self._key = to_json(gram), to_json(ambient), as_maps

    def load(self, connection: Connection) -> None:
        self.row = row = EMBEDDING_PROBLEMS.get(connection, label=self.label)
        if row and (row["gram"], row["ambient_gram"]) != (self._gram, self._ambient):
            raise K3catError(f"the label {self.label} is taken by a different problem")

    def ground(self) -> Ground | None:
        return Ground("theory", self.row["ground"]) if self.row.get("is_complete") else None

    def prepare(self, work: Work) -> None:
        if self.row:
            return
        records = work.records(LATTICES)
        row: Row = {"label": self.label, "equivalence": self._equivalence}
        with work.timed():
            for name, gram in (("lattice", self._gram), ("ambient", self._ambient)):
                identity = find_identity(records, gram, work.budget, False)[0]
                store_lattice(records, identity, work.budget)
                row[name] = identity.label
        with transaction(work.writer):
            matrices = {"gram": self._gram, "ambient_gram": self._ambient}
            EMBEDDING_PROBLEMS.insert(work.writer, [row | matrices])
            self.load(work.writer)

    def steps(self, work: Work) -> Iterator[int]:
        if work.limit and self.row["count"] >= work.limit:
            raise OverBudget(LIMIT)
        work.progress.start("Finding embeddings", 0, None)
        answer = _problem(*self._key).solve()
        if not isinstance(answer, Answer):
            yield from self._by_complements(answer, work)
            return
        self._store(work, answer.embeddings, None, range(1), answer.ground)
        if not answer.ground:
            raise OverBudget(_undecided(bool(answer.embeddings)))

    def _by_complements(self, genus: Genus, work: Work) -> Iterator[int]:
        is_definite, limit = 0 in signature(self._ambient), work.limit
        # The first class comes first, so that any limit leaves an embedding.
        for wanted in (1, None if is_definite else limit):
            work.progress.start("Finding complements", 0, None)
            (classes := GenusClasses(genus, wanted)).prepare(work)
            with transaction(work.writer):
                known = {"complement_genus": classes.label} | (
                    {} if is_definite else {"is_possible": True}
                )
                EMBEDDING_PROBLEMS.update(work.writer, known, label=self.label)
            stop = run_within(classes, work)
            failure = yield from self._glue_all(labels := classes.members(work.writer), work)
            if not self.row["count"] and not is_definite:
                self._glue_one(classes.label, work)
            if failure:
                raise OverBudget(failure)
        if stop or (done := self.row["complements_done"]) < len(labels):
            raise OverBudget(f"for the complements, {stop}" if stop and not limit else LIMIT)
        self._store(work, [], None, range(done, done), _NIKULIN)

    def _glue_one(self, genus: str, work: Work) -> None:
        """This needs neither the mass nor the groups, which may be past their limits."""
        records = work.records(GENERA)
        gram = read_cells(records, genus, records.book.select("representative"))[0][
            "representative"
        ]
        found = _problem(*self._key).with_complement(gram, True) if gram else []
        self._store(work, found, None, range(0), None)

    def _glue_all(self, labels: list[str], work: Work) -> Generator[int, None, str | None]:
        """Returns why a complement could not be glued, if one could not."""
        work.progress.start("Gluing complements", self.row["complements_done"], len(labels))
        while (done := self.row["complements_done"]) < len(labels):
            if work.limit and self.row["count"] >= work.limit:
                break
            batch = labels[done : done + _COMPLEMENTS_PER_COMMIT]
            grams = [LATTICES.get(work.writer, label=label)["gram"] for label in batch]
            runs = work.executor.results(partial(_glue, self._key), enumerate(grams), "gluing")
            results = {k: result for (k, _), result in runs}
            for k, label in enumerate(batch):
                if isinstance(found := results[k], str):
                    return found
                self._store(work, found, label, range(done + k, done + k + 1), None)
            yield done + len(batch)
        return None

    def _store(
        self,
        work: Work,
        found: Sequence[Embedding],
        complement: str | None,
        glued: range,
        ground: str | None,
    ) -> None:
        """Counts the complements in this range as done, unless another process has.

        Without the label of their `complement`, each embedding has its own identified.
        """
        records, connection, budget = work.records(LATTICES), work.writer, work.budget
        own = [
            new_lattice(records.book, identify_within(e.complement_gram, budget), budget)
            for e in found
            if e.complement_gram and not complement
        ]
        with transaction(connection):
            self.load(connection)
            count = self.row["count"]
            if self.row["complements_done"] != glued.start or (count and not glued.stop):
                return
            if not glued.start and glued.stop:  # what is there was found without a count of gluings
                EMBEDDINGS.delete(connection, problem=self.label)
                count = 0
            for lattice in own:
                add_lattice(Writer(records), lattice)
            labels = [own[k][0].label if own else complement for k in range(len(found))]
            rows = (
                vars(embedding) | {"problem": self.label, "position": k, "complement": label}
                for k, (embedding, label) in enumerate(zip(found, labels, strict=True), count + 1)
            )
            count += EMBEDDINGS.insert(connection, rows)
            values = {"count": count, "complements_done": glued.stop, "ground": ground}
            values |= {"is_complete": bool(ground)} | (
                {"is_possible": count > 0} if count or ground else {}
            )
            EMBEDDING_PROBLEMS.update(connection, values, label=self.label)
            self.load(connection)


def _undecided(found: bool) -> str:
    outcome = "there may be others" if found else "none was found, which proves nothing"
    return f"an indefinite lattice that is not even unimodular is only searched by trial; {outcome}"
