"""Storing the primitive embeddings of one lattice into another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from k3cat.computations.budget import checkpoint, time_budget
from k3cat.computations.genera.embeddings import Answer, Embedding, Problem
from k3cat.computations.genera.genus import Genus
from k3cat.computations.labels import Identity, embedding_label, identify_within
from k3cat.computations.lattices.matrices import Matrix, signature
from k3cat.digits import from_json, to_json
from k3cat.engine.executors.base import Executor, Lost
from k3cat.engine.jobs.runner import insert, select
from k3cat.engine.progress import Progress
from k3cat.engine.rules.evaluation import Evaluator
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.writer import Writer
from k3cat.errors import K3catError, OutOfTime, OverBudget
from k3cat.schema.codecs import LONG_INTEGERS
from k3cat.schema.connection import transaction
from k3cat.topics.genera.jobs import StoredGenus
from k3cat.topics.lattices.lookup import find_identity, store_row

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


@dataclass
class StoredProblem:
    """Its work raises OutOfTime or TimeLimitReached at the executor's deadline."""

    ledger: Ledger
    gram: Matrix
    ambient: Matrix
    as_maps: bool
    budget: float

    def __post_init__(self) -> None:
        self._equivalence = "maps" if self.as_maps else "sublattices"
        self._connection = self.ledger.connection
        self._key = to_json(self.gram), to_json(self.ambient), self.as_maps
        self.label = embedding_label(self.gram, self.ambient, self._equivalence)

    def row(self) -> dict[str, Any]:
        rows = select(self._connection, "embedding_problems", "label", label=self.label)
        if rows and (rows[0]["gram"], rows[0]["ambient_gram"]) != self._key[:2]:
            raise K3catError(f"the label {self.label} is taken by a different problem")
        return rows[0] if rows else {}

    def embeddings(self) -> list[dict[str, Any]]:
        return select(self._connection, "embeddings", "position", problem=self.label)

    def store(self, executor: Executor) -> None:
        if self.row():
            return
        row = {"label": self.label, "equivalence": self._equivalence}
        with time_budget(executor.time_left()):
            for name, gram in (("lattice", self.gram), ("ambient", self.ambient)):
                identity = find_identity(self.ledger, gram, self.budget, False)[0]
                store_row(self.ledger, identity, self.budget, None)
                row[name] = identity.label
        with transaction(self._connection):
            matrices = {"gram": self.gram, "ambient_gram": self.ambient}
            insert(self._connection, "embedding_problems", [row | matrices])

    def find(self, limit: int | None, executor: Executor, progress: Progress) -> str | None:
        """Store all embeddings and return None; or say what stopped that."""
        row = self.row()
        if row["is_complete"]:
            return None
        if limit and row["count"] >= limit:
            return "the limit was reached"
        progress.start("Finding embeddings", 0, None)
        with time_budget(executor.time_left()):
            answer = _problem(*self._key).solve()
            if isinstance(answer, Answer):
                identities = [self._identity(e.complement_gram) for e in answer.embeddings]
                self._save(
                    list(zip(answer.embeddings, identities, strict=True)), 0, 1, answer.ground
                )
                return None if answer.ground else _undecided(bool(answer.embeddings))
        return self._by_complements(answer, limit, executor, progress)

    def _identity(self, gram: Matrix) -> Identity | None:
        return identify_within(gram, self.budget) if gram else None

    def _by_complements(
        self, genus: Genus, limit: int | None, executor: Executor, progress: Progress
    ) -> str | None:
        stored = StoredGenus(self.ledger, genus)
        stored.store(executor, self.budget, False)
        is_definite = 0 in signature(self.ambient)
        with transaction(self._connection):
            self._connection.execute(
                """UPDATE embedding_problems SET complement_genus = ?,
                   is_possible = coalesce(?, is_possible) WHERE label = ?""",
                [stored.label, None if is_definite else 1, self.label],
            )
        # The first class comes first, so that any limit leaves an embedding.
        for wanted in (1, None if is_definite else limit):
            progress.start("Finding complements", 0, None)
            stop = stored.find_classes(wanted, executor, progress)
            failure = self._glue_all(stored.members(), limit, executor, progress)
            if not self.row()["count"] and not is_definite:
                self._glue_one(stored.values()[0]["representative"], executor)
            if failure:
                return failure
        if stop or self.row()["complements_done"] < len(stored.members()):
            return f"for the complements, {stop}" if stop and not limit else "the limit was reached"
        done = self.row()["complements_done"]
        self._save([], done, done, _NIKULIN)
        return None

    def _glue_one(self, complement: Matrix | None, executor: Executor) -> None:
        """This needs neither the mass nor the groups, which may be past their limits."""
        with time_budget(executor.time_left()):
            found = _problem(*self._key).with_complement(complement, True) if complement else []
            self._save([(e, self._identity(e.complement_gram)) for e in found], 0, 0, None)

    def _glue_all(
        self, labels: list[str], limit: int | None, executor: Executor, progress: Progress
    ) -> str | None:
        progress.start("Gluing complements", self.row()["complements_done"], len(labels))
        while (done := (row := self.row())["complements_done"]) < len(labels):
            if limit and row["count"] >= limit:
                break
            batch = labels[done : done + _COMPLEMENTS_PER_COMMIT]
            grams = [from_json(self.ledger.cells(x, ["gram"])["gram"]) for x in batch]
            runs = executor.run(partial(_glue, self._key), list(enumerate(grams)))
            results = {k: result for (k, _), result in runs}
            for k, label in enumerate(batch):
                found = results[k]
                if isinstance(found, Lost):
                    raise K3catError(f"gluing stopped, with its work saved: {found.reason}")
                if isinstance(found, str):
                    return found
                self._save([(e, label) for e in found], done + k, done + k + 1, None)
            progress.update(done + len(batch))
        return None

    def _save(
        self,
        found: Sequence[tuple[Embedding, Identity | str | None]],
        before: int,
        after: int,
        ground: str | None,
    ) -> None:
        """Takes `complements_done` from `before` to `after`, unless another process has."""
        evaluator = Evaluator(self.ledger.book, self.budget)
        new = [(x, evaluator.basics(x)) for _, x in found if isinstance(x, Identity)]
        checkpoint()
        with transaction(self._connection):
            row = self.row()
            if row["complements_done"] != before or (row["count"] and not after):
                return
            if not before and after:  # what is there was found without a count of gluings
                self._connection.execute("DELETE FROM embeddings WHERE problem = ?", [self.label])
                row["count"] = 0
            for identity, basics in new:
                Writer(self.ledger).add_lattice(identity, basics)
            rows = [
                vars(embedding)
                | {
                    "problem": self.label,
                    "position": position,
                    "complement": x.label if isinstance(x, Identity) else x,
                    "glue_group": LONG_INTEGERS.encode(embedding.glue_group),
                }
                for position, (embedding, x) in enumerate(found, row["count"] + 1)
            ]
            insert(self._connection, "embeddings", rows)
            count = row["count"] + len(rows)
            self._connection.execute(
                """UPDATE embedding_problems SET count = ?, complements_done = ?, ground = ?,
                   is_complete = ?, is_possible = coalesce(?, is_possible) WHERE label = ?""",
                [
                    count,
                    after,
                    ground,
                    bool(ground),
                    1 if count else 0 if ground else None,
                    self.label,
                ],
            )


def _undecided(found: bool) -> str:
    outcome = "there may be others" if found else "none was found, which proves nothing"
    return f"an indefinite lattice that is not even unimodular is only searched by trial; {outcome}"
