"""Finding the cells that a query reads, and which of them are still open."""

from collections.abc import Iterable, Mapping, Set

from k3cat.engine.rules.evaluation import COMPUTED, NOT_APPLICABLE
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rulebook


def columns_with_rules(book: Rulebook, read: Mapping[str, Set[str]]) -> list[str]:
    """Of the columns read in each table, those that this book fills."""
    names = read.get(book.storage.table, set())
    return [name for name in book.owners if names & set(book.columns[name].sql_names)]


def undecided(ledger: Ledger, columns: Iterable[str]) -> set[str]:
    """The rows in which one of the columns has no current value, though it may have one."""
    rules = {ledger.book.owners[name].name for name in columns}
    verdicts: dict[int, bool] = {}
    labels = set()
    for label, state in ledger.rows() if rules else ():
        if id(state) not in verdicts:
            settled = {n for n, s in state.items() if s.outcome.kind in (COMPUTED, NOT_APPLICABLE)}
            verdicts[id(state)] = rules <= settled - ledger.outdated(state)
        if not verdicts[id(state)]:
            labels.add(label)
    return labels
