"""Running the rules again, for the cells that have no witness. This is not independent of them."""

import math
from collections.abc import Iterator
from functools import partial

from k3cat.computations.labels import MATRIX, identify, identify_as_matrix
from k3cat.engine.rules.evaluation import NOT_APPLICABLE, Evaluator, Job
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.verification.checks import Kind, Row, Unchecked, unless

# Another answer would be as right, and the witness is checked.
_CHOICES = ("aut_generators", "representative", "parametrization")


def _recomputed(book: Rulebook, row: Row) -> Iterator[str]:
    if row.get("identified_by"):
        labelled = identify_as_matrix if row["identified_by"] == MATRIX else identify
        yield from unless(labelled(row.json("gram")).label == row["label"], "the label is wrong")
    stored = [
        name
        for name, rule in book.owners.items()
        if row.get(name) is not None and name not in _CHOICES and rule.name not in _CHOICES
    ]
    rules = [rule.name for rule in book.rules_for(stored) if rule.name not in book.absent]
    given = {name: row[name] for name in book.columns if name not in book.owners}
    for run in Evaluator(book, math.inf).evaluate(Job(row["label"], rules, given, {})):
        for name in (c.name for c in book.rules[run.rule].columns if c.name in stored):
            if not run.cells and run.outcome.kind != NOT_APPLICABLE:
                yield Unchecked(f"{name} was not computed again ({run.outcome.kind})")
            elif run.cells.get(name) != row[name]:
                yield f"{name} is not what its rule gives"


def recomputing(book: Rulebook) -> Kind:
    storage = book.storage
    return Kind(
        f"{storage.table}-recomputed",
        f"SELECT label AS key, * FROM {storage.table}",
        partial(_recomputed, book),
        f"label IN (SELECT label FROM {storage.members} WHERE collection = :collection)",
        batch=8,
    )
