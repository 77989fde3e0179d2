"""Filling the collections whose members are lattices."""

import os
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection
from typing import TYPE_CHECKING

from k3cat.digits import from_json
from k3cat.engine.collections import Family, FillRequest
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.reports import CollectionStatus, FillReport
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Column, Rule, Rulebook
from k3cat.engine.status import Census, collection_status, take_census
from k3cat.errors import OutOfTime
from k3cat.schema.connection import connect
from k3cat.topics.genera.collections import STANDARD, genus_collection
from k3cat.topics.lattices.collections import COLLECTIONS
from k3cat.topics.lattices.jobs import RowFiller

if TYPE_CHECKING:
    from k3cat.topics.genera.members import ClassFiller


class LatticeFamily(Family):
    def __init__(self, book: Rulebook) -> None:
        self._book = book

    def names(self, connection: Connection) -> list[str]:
        """Those that k3cat can make, then those that only this catalogue has."""
        stored = connection.execute(
            """SELECT name FROM collections WHERE EXISTS
               (SELECT 1 FROM collection_members WHERE collection = name)
               UNION SELECT name FROM declared_collections ORDER BY name"""
        )
        return list(dict.fromkeys([*COLLECTIONS, *STANDARD, *(name for (name,) in stored)]))

    def has(self, connection: Connection, name: str) -> bool:
        return bool(genus_collection(name)) or super().has(connection, name)

    def status(self, connection: Connection, name: str) -> CollectionStatus:
        columns = self._book.select(self.wanted(connection, name))
        ledger = Ledger(connection, self._book)
        return self._status(ledger, take_census(ledger, name), columns)

    def wanted(self, connection: Connection, name: str) -> list[str] | None:
        """The columns that a declared collection asks for."""
        query = "SELECT columns FROM declared_collections WHERE name = ? AND columns IS NOT NULL"
        row = connection.execute(query, [name]).fetchone()
        return row and [column for column in from_json(row[0]) if column in self._book.columns]

    def _status(
        self, ledger: Ledger, census: Census, columns: Sequence[Column]
    ) -> CollectionStatus:
        name = census.name
        if known := COLLECTIONS.get(name):
            return collection_status(ledger, census, columns, known.description, known.size)
        if genera := genus_collection(name):
            (size,) = ledger.connection.execute(
                """SELECT sum(class_number) FROM collection_genera JOIN genera USING (label)
                   JOIN collections ON name = collection WHERE name = ? AND is_complete""",
                [name],
            ).fetchone()
            return collection_status(ledger, census, columns, genera.description, size)
        return collection_status(ledger, census, columns)

    def fill(self, path: Path, request: FillRequest) -> FillReport:
        book, name = self._book, request.collection
        selected = book.select(request.columns)
        timed_out, is_cut_short, census = False, False, None
        with request.executor as executor, self._connect(path, request) as connection:
            if request.columns is None:
                selected = book.select(self.wanted(connection, name))
            rules = book.rules_for([*book.basic, *(column.name for column in selected)])
            ledger = Ledger(connection, book)
            rows = self._row_filler(ledger, rules, request)
            cells = CellFiller(ledger, rules, request.budget, request.retry)
            try:
                if rows:
                    is_cut_short = bool(rows.fill(request.limit, executor, request.progress))
                census = take_census(ledger, name)
                if any(cells.plan(state).rules for state, _ in census.states):
                    census = None
                    cells.fill(ledger.members(name, request.limit), executor, request.progress)
            except (TimeLimitReached, OutOfTime):
                timed_out = True
            status = self._status(ledger, census or take_census(ledger, name), selected)
        computed = cells.cells_computed + (
            rows.cells_computed if isinstance(rows, RowFiller) else 0
        )
        report = request.report(status, rows.rows_added if rows else 0, computed, timed_out)
        return replace(report, stopped_by="limit") if is_cut_short and not timed_out else report

    def _connect(self, path: Path, request: FillRequest) -> AbstractContextManager[Connection]:
        """The workers start while a new catalogue gets its tables."""
        if request.collection in COLLECTIONS and not os.path.exists(path):
            request.executor.prepare("k3cat.topics.lattices.jobs", "k3cat.topics.lattices.rules")
        return connect(path, write=True)

    def _row_filler(
        self, ledger: Ledger, rules: Sequence[Rule], request: FillRequest
    ) -> "RowFiller | ClassFiller | None":
        if known := COLLECTIONS.get(request.collection):
            return RowFiller(ledger, known, rules, request.budget)
        if genera := genus_collection(request.collection):
            from k3cat.topics.genera.members import ClassFiller

            return ClassFiller(ledger, genera, request)
        return None
