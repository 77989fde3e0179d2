"""Storing a genus, and finding and storing its classes."""

import math
from fractions import Fraction
from typing import Any

from k3cat.computations.budget import checkpoint, time_budget
from k3cat.computations.genera.classes import MAX_UNASKED_CLASSES, needs_neighbours, too_large
from k3cat.computations.genera.genus import Genus
from k3cat.computations.genera.notation import symbol_text
from k3cat.computations.labels import genus_label, stored_identity
from k3cat.digits import from_json
from k3cat.engine.executors.base import Executor
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.jobs.search import Search
from k3cat.engine.progress import Progress
from k3cat.engine.rules.evaluation import Evaluator
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Column
from k3cat.engine.rules.writer import Writer
from k3cat.schema.codecs import LONG_INTEGER
from k3cat.schema.connection import transaction
from k3cat.topics.genera.rules import FRACTION, GENUS_RULES
from k3cat.topics.genera.searches import KneserSearch, ListedClasses
from k3cat.topics.lattices.lookup import fill_row, read_cells

_ROWS_PER_COMMIT = 1000
_BASIC_BUDGET = 0.2
_ORDER = Column("aut_order", LONG_INTEGER, "")


class StoredGenus:
    """Its work raises OutOfTime or TimeLimitReached at the executor's deadline."""

    def __init__(self, lattices: Ledger, genus: Genus) -> None:
        self._lattices, self._connection = lattices, lattices.connection
        self._ledger = Ledger(lattices.connection, GENUS_RULES)
        self.genus, self.label = genus, genus_label(genus)

    def exists(self) -> bool:
        return self._ledger.state(self.label) is not None

    def store(self, executor: Executor, budget: float, retry: bool) -> None:
        """The row, with all its derived columns."""
        if not self.exists():
            given = {"label": self.label, "symbol": symbol_text(self.genus)}
            with time_budget(executor.time_left()):
                runs = Evaluator(GENUS_RULES, budget).basics_of(given)
                checkpoint()
            with transaction(self._connection):
                if not self.exists():
                    Writer(self._ledger).add_row(given, runs)
        with time_budget(executor.time_left()):
            rules = list(GENUS_RULES.rules.values())
            fill_row(self._ledger, self.label, rules, budget, retry, Progress())

    def values(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return read_cells(self._ledger, self.label, GENUS_RULES.select(None))

    def members(self) -> list[str]:
        """The classes stored, up to the first that someone has deleted."""
        rows = self._connection.execute(
            """SELECT position, label FROM genus_classes JOIN lattices USING (label)
               WHERE genus_classes.genus = ? ORDER BY position""",
            [self.label],
        )
        return [label for k, (position, label) in enumerate(rows, 1) if position == k]

    def find_classes(
        self, limit: int | None, executor: Executor, progress: Progress, before: int = 0
    ) -> str | None:
        """Search until all classes are stored, and return None; or say what stopped that.

        With no limit on classes or on time, a large genus is left alone.
        """
        values, provenance = self.values()
        published = len(self.members())
        if values["class_number"] == published:
            return None
        for name in ("mass", "representative"):
            if values[name] is None and (name != "mass" or self.genus.is_definite):
                return f"the {name} is not known: {provenance[name].reason}"
        unasked = MAX_UNASKED_CLASSES if executor.time_left() == math.inf else None
        if unasked and not limit and (values["class_number_bound"] or 0) > unasked:
            return too_large(values["class_number_bound"])
        wanted = limit or unasked or 2**62
        driver = SearchDriver(self._connection, self._search(values))
        while True:
            up_to = min(wanted, published + _ROWS_PER_COMMIT)
            published = self._publish(driver, published, up_to)
            progress.update(before + published)
            if published == driver.count and driver.ground():
                return None
            if published >= wanted:
                return (
                    f"the search stopped at {published} classes, and goes on under a higher limit"
                )
            if published == driver.count:
                # The first round makes its seeds in this process.
                with time_budget(executor.time_left()):
                    driver.advance(executor)

    def _search(self, values: dict[str, Any]) -> Search:
        if needs_neighbours(self.genus):
            return KneserSearch(self.genus, values["mass"], values["representative"])
        return ListedClasses(self.genus, values["mass"])

    def _publish(self, driver: SearchDriver, after: int, up_to: int) -> int:
        evaluator = Evaluator(self._lattices.book, _BASIC_BUDGET)
        rows = []
        for position, label, payload in driver.nodes(after, up_to):
            identity = stored_identity(label, from_json(payload))
            rows.append((position, identity, evaluator.basics(identity)))
        published = after + len(rows)
        ground = driver.ground() if published == driver.count else None
        if not rows and not ground:
            return published
        with transaction(self._connection):
            writer, weights = Writer(self._lattices), driver.weights(published)
            for position, identity, basics in rows:
                writer.add_lattice(identity, basics)
                order = weights[position - 1].denominator
                cells = _ORDER.cells(order).values() if self.genus.is_definite else (None, None)
                self._connection.execute(
                    "REPLACE INTO genus_classes VALUES (?, ?, ?, ?, ?)",
                    [self.label, position, identity.label, *cells],
                )
            found = sum(weights, Fraction(0))
            share = (
                (FRACTION.encode(found), float(found)) if self.genus.is_definite else (None, None)
            )
            proof = (published, ground.kind, ground.detail) if ground else (None, None, None)
            # Another process may be further on.
            self._connection.execute(
                """UPDATE genera SET classes_found = ?, mass_found = ?, mass_found_approx = ?,
                   class_number = ?, ground = ?, ground_detail = ?
                   WHERE label = ? AND classes_found <= ? AND ground IS NULL""",
                [published, *share, *proof, self.label, published],
            )
        return published
