"""Reading the cells of a row of any table, each with its origin."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from k3cat.engine.rules.evaluation import NOT_COMPUTED
from k3cat.engine.rules.records import CellRecords
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Column


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """How a cell was filled, or why it is empty.

    `outcome` is "computed", "not applicable", "over budget", "failed" or "not computed"; for the
    last, only `rule` is known.
    """

    rule: str
    outcome: str
    reason: str | None = None
    rule_version: int | None = None
    program_version: str | None = None
    seconds: float | None = None


def unasked_columns(records: CellRecords, label: str) -> list[Column]:
    """The columns of costly rules, and of rules that are not loaded, in which a row is current."""
    book, state = records.book, records.state(label) or {}
    current = (book.absent | book.costly) & state.keys() - records.outdated(state)
    return [book.columns[name] for name, rule in book.owners.items() if rule.name in current]


def read_cells(
    records: CellRecords, label: str, columns: Sequence[Column]
) -> tuple[dict[str, Any], dict[str, Provenance]]:
    """The current values of a row, and the provenance of the derived ones."""
    storage = records.book.storage
    with transaction(records.connection, write=False):
        cells = records.cells(label, [column.name for column in columns])
        state = records.state(label) or {}
        current = state.keys() - records.outdated(state)
        runs = records.connection.execute(
            f"""SELECT rule, outcome, reason, rule_version, program_version, microseconds
                FROM {storage.numbers} JOIN {storage.runs} ON {storage.key} = number
                JOIN stamps ON stamps.id = stamp WHERE label = ?""",
            [label],
        ).fetchall()
    origins = {
        rule: Provenance(
            rule=rule,
            outcome=outcome,
            reason=reason,
            rule_version=version,
            program_version=program,
            seconds=microseconds / 1e6,
        )
        for rule, outcome, reason, version, program, microseconds in runs
        if rule in current
    }
    values: dict[str, Any] = {"label": label}
    provenance = {}
    for column in columns:
        cell = cells[column.name]
        if rule := records.book.owners.get(column.name):
            not_computed = Provenance(rule=rule.name, outcome=NOT_COMPUTED)
            provenance[column.name] = origins.get(rule.name, not_computed)
            cell = cell if rule.name in origins else None
        values[column.name] = cell
    return records.book.table.decoded(values, label), provenance
