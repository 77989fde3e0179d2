"""Storing a genus, finding its classes, and making them the members of a collection."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from sqlite3 import Connection

from k3cat.computations.budget import checkpoint
from k3cat.computations.genera.classes import MAX_UNASKED_CLASSES, needs_neighbours, too_large
from k3cat.computations.genera.genus import Genus
from k3cat.computations.genera.notation import symbol_text
from k3cat.computations.labels import genus_label, stored_identity
from k3cat.digits import from_json
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.jobs.job import CollectionJob, Ground
from k3cat.engine.jobs.runner import LIMIT, run_within
from k3cat.engine.jobs.search_job import SEARCH_TABLES, SearchJob
from k3cat.engine.progress import Progress
from k3cat.engine.rules.evaluation import Evaluator
from k3cat.engine.rules.filling import fill_row
from k3cat.engine.rules.reading import read_cells
from k3cat.engine.rules.writer import Writer
from k3cat.errors import OverBudget
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Row
from k3cat.schema.tables import COLLECTIONS
from k3cat.topics.genera.searches import KneserSearch, ListedClasses
from k3cat.topics.genera.tables import COLLECTION_GENERA, GENERA, GENUS_CLASSES
from k3cat.topics.lattices.storing import FIRST_BUDGET, add_lattice, new_lattice
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS, LATTICES

_ROWS_PER_COMMIT = 1000


class GenusClasses(SearchJob):
    """Up to `limit` classes of a genus. With no limit at all, a large one is left alone.

    The progress counts on from `before`.
    """

    name = "genus-classes"
    writes = {GENERA: "label", GENUS_CLASSES: "genus", **SEARCH_TABLES}
    condition = "label IN (SELECT name FROM searches)"
    keeps = (GENERA,)
    restores = (GENERA, GENUS_CLASSES)

    def __init__(self, genus: Genus, limit: int | None, before: int = 0) -> None:
        super().__init__(genus_label(genus))
        self.genus, self._limit, self._before = genus, limit, before

    @classmethod
    def discard(cls, connection: Connection, label: str) -> None:
        super().discard(connection, label)
        unknown = dict.fromkeys(("class_number", "mass_found", "ground", "ground_detail"))
        GENERA.update(connection, unknown | {"classes_found": 0}, label=label)

    def members(self, connection: Connection) -> list[str]:
        """The classes stored, up to the first that someone has deleted."""
        rows = connection.execute(
            """SELECT position, label FROM genus_classes JOIN lattices USING (label)
               WHERE genus_classes.genus = ? ORDER BY position""",
            [self.label],
        )
        return [label for k, (position, label) in enumerate(rows, 1) if position == k]

    def load(self, connection: Connection) -> None:
        self._published = len(self.members(connection))
        self._is_whole = (
            GENERA.get(connection, label=self.label).get("class_number") == self._published
        )

    def is_done(self) -> bool:
        return self._is_whole

    def prepare(self, work: Work) -> None:
        """Stores the row of the genus, with k3cat's own derived columns."""
        records = work.records(GENERA)
        if records.state(self.label) is None:
            given = {"label": self.label, "symbol": symbol_text(self.genus)}
            with work.timed():
                runs = Evaluator(records.book, work.budget).basics(given)
                checkpoint()
            with transaction(work.writer):
                if records.state(self.label) is None:
                    Writer(records).add_row(given, runs)
        own = [c.name for c in records.book.select(None) if not records.book.is_extra(c.name)]
        fill_row(
            records, self.label, records.book.rules_for(own), replace(work, progress=Progress())
        )

    def steps(self, work: Work) -> Iterator[int]:
        records = work.records(GENERA)
        self._values, provenance = read_cells(records, self.label, records.book.select(None))
        for name in ("mass", "representative"):
            if self._values[name] is None and (name != "mass" or self.genus.is_definite):
                raise OverBudget(f"the {name} is not known: {provenance[name].reason}")
        unasked = MAX_UNASKED_CLASSES if work.executor.time_left() == math.inf else None
        bound = self._values["class_number_bound"] or 0
        if unasked and not self._limit and bound > unasked:
            raise OverBudget(too_large(bound))
        self._wanted = self._limit or unasked or sys.maxsize
        yield from super().steps(work)
        if not self._is_whole:
            raise OverBudget(
                f"the search stopped at {self._published} classes, and goes on under a higher limit"
            )

    def driver(self, work: Work) -> SearchDriver:
        mass, start = self._values["mass"], self._values["representative"]
        if needs_neighbours(self.genus):
            return SearchDriver(work.writer, KneserSearch(self.genus, mass, start))
        return SearchDriver(work.writer, ListedClasses(self.genus, mass))

    def is_over(self, driver: SearchDriver, work: Work) -> bool:
        return bool(driver.ground() or driver.count >= self._wanted)

    def publish(self, driver: SearchDriver, work: Work) -> Iterator[int]:
        while True:
            self._store(driver, work, min(self._wanted, self._published + _ROWS_PER_COMMIT))
            yield self._before + self._published
            if self._published >= min(self._wanted, driver.count):
                return

    def _store(self, driver: SearchDriver, work: Work, up_to: int) -> None:
        records, connection = work.records(LATTICES), work.writer
        rows = [
            (position, new_lattice(records.book, stored_identity(x, from_json(gram)), FIRST_BUDGET))
            for position, x, gram in driver.nodes(self._published, up_to)
        ]
        self._published = published = self._published + len(rows)
        ground = driver.ground() if published == driver.count else None
        self._is_whole, is_definite = bool(ground), self.genus.is_definite
        if not rows and not ground:
            return
        with transaction(connection):
            writer, weights = Writer(records), driver.weights(published)
            for position, lattice in rows:
                add_lattice(writer, lattice)
                order = weights[position - 1].denominator if is_definite else None
                row = {"genus": self.label, "position": position, "label": lattice[0].label}
                GENUS_CLASSES.insert(connection, [row | {"aut_order": order}], replace=True)
            stored = GENERA.get(connection, label=self.label)
            # Another process may be further on.
            if stored["classes_found"] <= published and not stored["ground"]:
                found = sum(weights, Fraction(0)) if is_definite else None
                values: Row = {"classes_found": published, "mass_found": found}
                if ground:
                    values |= {
                        "class_number": published,
                        "ground": ground.kind,
                        "ground_detail": ground.detail,
                    }
                GENERA.update(connection, values, label=self.label)


class GenusMembers(CollectionJob):
    """The members of a collection that is made of genera, one genus after another."""

    name = "genus-collections"
    writes = {
        COLLECTIONS: "name",
        COLLECTION_GENERA: "collection",
        COLLECTION_MEMBERS: "collection",
    }
    rests_on = (GenusClasses,)
    condition = "name IN (SELECT collection FROM collection_genera)"
    restores = (COLLECTIONS, COLLECTION_MEMBERS)
    least_seconds = math.inf  # each genus keeps to the time limit itself

    def __init__(self, genera: Callable[[], Iterator[Genus]], label: str) -> None:
        super().__init__(label)
        self._genera = genera

    def load(self, connection: Connection) -> None:
        query = """SELECT count(*) FROM collection_members JOIN lattices USING (label)
                   WHERE collection = ?1 AND label IN (
                       SELECT c.label FROM collection_genera AS g
                       JOIN genus_classes AS c ON c.genus = g.label WHERE collection = ?1)"""
        (members,) = connection.execute(query, [self.label]).fetchone()
        self.is_stored = members == class_count(connection, self.label)

    def steps(self, work: Work) -> Iterator[int]:
        work, limit = work.quick(), work.limit
        work.progress.start("Finding classes", 0, None)
        done = place = 0
        for place, genus in enumerate(self._genera(), 1):
            if done == limit:
                raise OverBudget(LIMIT)
            job = GenusClasses(genus, room := limit and limit - done, done)
            try:
                stop = run_within(job, work)
            finally:
                labels = job.members(work.writer)
                self._enrol(work.writer, job.label, place, done, labels[:room])
            yield (done := done + len(labels))
            if stop or done > (limit or done):
                raise OverBudget(stop or LIMIT)
        detail = f"In each of the {place} genera, the sum of 1/|O(L)| over the classes is the mass."
        if place == 1:
            detail = GENERA.get(work.writer, label=job.label)["ground_detail"]
        self.found = Ground("mass formula", detail)

    def _enrol(
        self, connection: Connection, genus: str, place: int, done: int, labels: list[str]
    ) -> None:
        key = {"collection": self.label}
        with transaction(connection):
            if GENERA.count(connection, label=genus):
                COLLECTION_GENERA.insert(connection, [key | {"label": genus, "position": place}])
            rows = (key | {"label": x, "position": k} for k, x in enumerate(labels, done + 1))
            COLLECTION_MEMBERS.insert(connection, rows)


def class_count(connection: Connection, collection: str) -> int | None:
    """The sum of the class numbers of its genera, once it is complete."""
    query = """SELECT sum(class_number) FROM collection_genera JOIN genera USING (label)
               JOIN collections ON name = collection WHERE name = ? AND is_complete"""
    count: int | None = connection.execute(query, [collection]).fetchone()[0]
    return count
