"""Lattices that are stored with their cells at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from k3cat.computations.labels import stored_identity
from k3cat.digits import from_json
from k3cat.engine.rules.evaluation import Evaluator, Outcome
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.rules.writer import NewRow
from k3cat.topics.lattices.storing import given_cells

StoredNode = tuple[int, str, str]  # a position, a label and a Gram matrix in JSON


@dataclass(frozen=True)
class RowMaker:
    book: Rulebook
    rules: Sequence[str]
    budget: float

    @property
    def columns(self) -> list[str]:
        derived = (name for rule in self.rules for name in self.book.rules[rule].sql_names)
        return ["label", "identified_by", "gram", *derived]

    def __call__(self, batch: tuple[int, Sequence[StoredNode]]) -> list[NewRow]:
        """From one of `shrinking_batches`."""
        evaluator, columns, nodes = Evaluator(self.book, self.budget), self.columns, batch[1]
        cells = [given_cells(stored_identity(label, from_json(gram))) for _, label, gram in nodes]
        rows: list[tuple[dict[str, Any], dict[str, Outcome], dict[str, Any]]]
        rows = [(evaluator.decoded(given, given["label"]), {}, given) for given in cells]
        # One rule on all rows is far quicker than all rules on one row: its code stays in cache.
        runs = [[evaluator.run(self.book.rules[name], *row) for row in rows] for name in self.rules]
        shared: dict[tuple[Outcome, ...], tuple[Outcome, ...]] = {}  # one object pickles once
        result = []
        for own, *by_rule in zip(cells, *runs, strict=True):
            outcomes, microseconds = zip(*by_rule, strict=True)
            outcomes = shared.setdefault(outcomes, outcomes)
            result.append(NewRow(list(map(own.get, columns)), outcomes, microseconds))
        return result
