"""Filling the collections whose members are surfaces in P^3."""

from collections.abc import Sequence
from pathlib import Path
from sqlite3 import Connection
from typing import TYPE_CHECKING

from k3cat.engine.collections import Family, FillRequest
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.jobs.search import Ground
from k3cat.engine.reports import CollectionStatus, FillReport
from k3cat.engine.rules.evaluation import Evaluator
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Column
from k3cat.engine.rules.writer import Writer
from k3cat.engine.status import collection_status, take_census
from k3cat.errors import K3catError
from k3cat.loaders.classical_surfaces import CLASSICAL, DESCRIPTION, NAME
from k3cat.schema.connection import connect, transaction
from k3cat.settings import DEFAULT_BUDGET
from k3cat.topics.surfaces.rules import SURFACE_RULES

if TYPE_CHECKING:
    from k3cat.loaders.surface_input import GivenSurface


def store_surface(ledger: Ledger, surface: "GivenSurface") -> None:
    """Make its row if there is none. Call it in a transaction."""
    from k3cat.loaders.surface_input import classical_name

    label, text = surface.label, surface.text
    if ledger.state(label) is None:
        given = {"label": label, "name": classical_name(surface), "polynomial": text}
        Writer(ledger).add_row(given, Evaluator(SURFACE_RULES, DEFAULT_BUDGET).basics_of(given))
    elif ledger.cells(label, ["polynomial"])["polynomial"] != text:
        raise K3catError(f"the label {label} is taken by a different surface")


class ClassicalSurfaces(Family):
    def names(self, connection: Connection) -> list[str]:
        return [NAME]

    def status(self, connection: Connection, name: str) -> CollectionStatus:
        return _status(Ledger(connection, SURFACE_RULES), SURFACE_RULES.select(None))

    def fill(self, path: Path, request: FillRequest) -> FillReport:
        selected = SURFACE_RULES.select(request.columns)
        rules = SURFACE_RULES.rules_for(column.name for column in selected)
        with connect(path, write=True) as connection:
            ledger = Ledger(connection, SURFACE_RULES)
            added, timed_out = _add_members(ledger, request.limit), False
            cells = CellFiller(ledger, rules, request.budget, request.retry)
            try:
                with request.executor as executor:
                    cells.fill(ledger.members(NAME, request.limit), executor, request.progress)
            except TimeLimitReached:
                timed_out = True
            return request.report(_status(ledger, selected), added, cells.cells_computed, timed_out)


def _status(ledger: Ledger, columns: Sequence[Column]) -> CollectionStatus:
    return collection_status(
        ledger, take_census(ledger, NAME), columns, DESCRIPTION, len(CLASSICAL)
    )


def _add_members(ledger: Ledger, limit: int | None) -> int:
    from k3cat.loaders.surface_input import read_surface

    surfaces = [read_surface(equation) for equation in list(CLASSICAL.values())[:limit]]
    with transaction(ledger.connection):
        before, writer = len(list(ledger.members(NAME))), Writer(ledger)
        writer.add_collection(NAME, DESCRIPTION)
        for position, surface in enumerate(surfaces, 1):
            store_surface(ledger, surface)
            ledger.connection.execute(
                "INSERT OR IGNORE INTO surface_members VALUES (?, ?, ?)",
                [NAME, surface.label, position],
            )
        if len(surfaces) == len(CLASSICAL):
            writer.mark_complete(
                NAME, Ground("definition", "Each member is given by its equation.")
            )
        return len(list(ledger.members(NAME))) - before


FAMILIES: list[Family] = [ClassicalSurfaces()]
