"""Running the rules again, for the cells that have no witness. This is not independent of them."""

import math
from collections.abc import Iterator
from functools import partial

from k3cat.engine.rules.evaluation import NOT_APPLICABLE, Evaluator, RowTask
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.verification.checks import Check, Row, Unchecked


def _recomputed(book: Rulebook, row: Row) -> Iterator[str]:
    # For a choice, another answer would be as right, and the witness is checked.
    stored = [x for x in book.owners if row.get(x) is not None and not book.columns[x].is_choice]
    rules = [rule.name for rule in book.rules_for(stored) if rule.name not in book.absent]
    given = {name: row[name] for name in book.columns if name not in book.owners}
    for run in Evaluator(book, math.inf).evaluate(RowTask(row["label"], rules, given, {})):
        for name in (c.name for c in book.rules[run.rule].columns if c.name in stored):
            if not run.cells and run.outcome.kind != NOT_APPLICABLE:
                yield Unchecked(f"{name} was not computed again ({run.outcome.kind})")
            elif run.cells.get(name) != row[name]:
                yield f"{name} is not what its rule gives"


def recomputing(book: Rulebook) -> Check:
    name, function = f"{book.table.name}-recomputed", partial(_recomputed, book)
    return Check(name, book.table, function, batch=8, recomputes=True)
