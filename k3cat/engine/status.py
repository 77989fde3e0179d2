"""Counting what a collection has and lacks."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from k3cat.engine.reports import CollectionStatus
from k3cat.engine.rules.evaluation import (
    COMPUTED,
    FAILED,
    NOT_APPLICABLE,
    NOT_COMPUTED,
    OVER_BUDGET,
)
from k3cat.engine.rules.records import Ledger, State
from k3cat.engine.rules.rule import Column
from k3cat.schema.connection import transaction

OUTDATED = "outdated"
_UNFINISHED = (NOT_COMPUTED, OUTDATED, OVER_BUDGET, FAILED)


class Census(NamedTuple):
    """A collection at one moment. Taking it reads every member."""

    name: str
    stored: tuple[str, str | None, str | None] | None  # its description, ground and detail
    states: list[tuple[State, int]]  # each with its number of members


def take_census(ledger: Ledger, name: str) -> Census:
    states: dict[int, State] = {}
    rows: Counter[int] = Counter()
    with transaction(ledger.connection, write=False):
        stored = ledger.connection.execute(
            "SELECT description, ground, ground_detail FROM collections WHERE name = ?", [name]
        ).fetchone()
        for _, state in ledger.members(name):
            states[id(state)] = state
            rows[id(state)] += 1
    return Census(name, stored, [(state, rows[key]) for key, state in states.items()])


def collection_status(
    ledger: Ledger,
    census: Census,
    columns: Sequence[Column],
    description: str = "",
    expected: int | None = None,
) -> CollectionStatus:
    """The `description` stands until the collection is stored; `expected` is its size if known."""
    description, ground, detail = census.stored or (description, None, None)
    total = sum(rows for _, rows in census.states)
    if expected is not None and total < expected:  # someone has deleted members
        ground = detail = None

    cells = dict.fromkeys((COMPUTED, NOT_APPLICABLE, *_UNFINISHED), 0)
    unfinished: dict[str, dict[str, int]] = {}
    for state, rows in census.states:
        outdated = ledger.outdated(state)
        for column in columns:
            if not (rule := ledger.book.owners.get(column.name)):
                continue
            kind = state[rule.name].outcome.kind if rule.name in state else NOT_COMPUTED
            kind = OUTDATED if rule.name in outdated else kind
            cells[kind] += rows
            if kind in _UNFINISHED:
                unfinished.setdefault(column.name, dict.fromkeys(_UNFINISHED, 0))[kind] += rows
    return CollectionStatus(
        collection=census.name,
        description=description,
        rows=total,
        expected_rows=expected,
        complete=ground is not None,
        ground=ground,
        ground_detail=detail,
        cells=cells,
        unfinished=unfinished,
    )
