"""Filling what a query rests on, and then running it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.engine.collections import Family, FillRequest
from k3cat.engine.jobs.runner import insert
from k3cat.engine.reports import Table
from k3cat.engine.rules.extra_columns import make_columns, with_columns
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.query_cells import columns_with_rules, undecided
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rulebook
from k3cat.schema.connection import connect, transaction
from k3cat.schema.queries import Parameters, columns_read, read_only_query
from k3cat.topics.books import rulebooks
from k3cat.topics.k3 import named_tables
from k3cat.topics.k3.named_tables import CURVE_DEGREE, CURVES, NEF_DEGREE, SEXTIC, WALLS, Need
from k3cat.topics.lattices.family import LatticeFamily
from k3cat.topics.lattices.sql_functions import FUNCTIONS

_PARTIAL = "Partial: rows or cells are missing"
_IS_ANSWERED = {
    CURVES: f"SELECT 1 FROM six_cusp_polarization WHERE curves_up_to >= {CURVE_DEGREE}",
    named_tables.NEF_CLASSES: f"""SELECT 1 FROM six_cusp_polarization JOIN k3_nef_lists
                                  ON label = nef_list WHERE classes_up_to >= {NEF_DEGREE}""",
    WALLS: "SELECT 1 FROM six_cusp_walls",
}


@dataclass
class Tabulation:
    """The cells of a table with rules are those of the members of `needs`, or else of every row.

    Raises TimeLimitReached or OutOfTime at the deadline of the request's executor.
    """

    path: Path
    book: Rulebook
    family: Callable[[Connection, str], Family]
    query: str
    parameters: Parameters
    needs: Sequence[Need]
    questions: Sequence[str]

    def __post_init__(self) -> None:
        self._books = [self.book, *rulebooks()[1:]]
        with connect(self.path, write=False) as connection:
            self._families = {need: self.family(connection, need.collection) for need in self.needs}
            with closing(with_columns(connection, self.book)) as layout:
                self.reads = columns_read(layout, self.query, self.parameters, FUNCTIONS)

    def fill(self, request: FillRequest) -> None:
        with connect(self.path, write=False) as connection:
            if self._is_complete(connection):
                return
        for need, family in self._families.items():
            is_of_lattices = isinstance(family, LatticeFamily)
            columns = columns_with_rules(self.book, self.reads) if is_of_lattices else None
            family.fill(self.path, replace(request, columns=columns, **need._asdict()))
            request.executor.time_left()
        with connect(self.path, write=True) as connection, request.executor as executor:
            make_columns(Ledger(connection, self.book))
            for ledger, columns, labels in self._open_cells(connection):
                rules = ledger.book.rules_for(columns)
                rows = (row for row in ledger.rows() if row[0] in labels)
                filler = CellFiller(ledger, rules, request.budget, request.retry)
                filler.fill(rows, executor, request.progress)
            for question in self.questions:
                if not connection.execute(_IS_ANSWERED[question]).fetchone():
                    with time_budget(executor.time_left()):
                        self._ask(connection, question, request)
                    executor.time_left()

    def _open_cells(self, connection: Connection) -> Iterable[tuple[Ledger, list[str], set[str]]]:
        for book in self._books:
            ledger, columns = Ledger(connection, book), columns_with_rules(book, self.reads)
            labels = undecided(ledger, columns)
            query = f"SELECT label FROM {book.storage.members} WHERE collection = ?"
            members = [connection.execute(query, [n.collection]).fetchall() for n in self.needs]
            if any(members):
                labels &= {label for rows in members for (label,) in rows}
            if labels:
                yield ledger, columns, labels

    def _ask(self, connection: Connection, question: str, request: FillRequest) -> None:
        from k3cat.computations.k3.nef import NefCone
        from k3cat.computations.k3.symmetries import lattice_symmetries
        from k3cat.topics.k3.jobs.lists import DegreeLists
        from k3cat.topics.k3.jobs.surfaces import load_surface
        from k3cat.topics.k3.jobs.wall_classes import wall_class_rows

        query = "SELECT surface FROM k3_collection_members WHERE collection = ?"
        surface = load_surface(connection, connection.execute(query, [SEXTIC]).fetchone()[0])
        line = [1] + [0] * (len(surface.gram) - 1)
        lists = DegreeLists(self.path, surface, line, request.progress)
        if question == CURVES:
            lists.curves(CURVE_DEGREE)
            return
        group = lattice_symmetries(NefCone(surface.gram, surface.ample), line)
        lists.nef_classes(2, 1 if question == WALLS else NEF_DEGREE, "all", *group)
        if question == WALLS:
            labels = connection.execute("SELECT run, nef_list FROM six_cusp_polarization")
            rows = list(wall_class_rows(connection, *labels.fetchone()))
            with transaction(connection):
                insert(connection, "k3_wall_classes", rows)

    def _is_complete(self, connection: Connection) -> bool:
        if "NULL" in map(Ledger(connection, self.book).cell, self.reads.get("lattices", ())):
            return False
        return (
            all(self._has(connection, need) for need in self.needs)
            and all(connection.execute(_IS_ANSWERED[q]).fetchone() for q in self.questions)
            and not any(self._open_cells(connection))
        )

    def _has(self, connection: Connection, need: Need) -> bool:
        """Its rows; and if they are K3 surfaces, their runs."""
        status = self._families[need].status(connection, need.collection)
        runs, finished = connection.execute(
            """SELECT count(*), total(is_complete) FROM k3_collection_members
               JOIN k3_runs ON run = label WHERE collection = ? AND position <= ?""",
            [need.collection, need.limit or status.rows],
        ).fetchone()
        return bool(runs == finished and (status.complete or runs == need.limit))

    def table(self, title: str | None, is_ordered: bool) -> Table:
        """As the catalogue is now. Rows in no stated order are sorted."""
        with connect(self.path, write=False) as connection:
            complete = self._is_complete(connection)  # before the rows, which only grow
            columns, rows = read_only_query(connection, self.query, self.parameters, FUNCTIONS)
        if not is_ordered and not re.search(r"(?i)\border\s+by\b", self.query):
            rows.sort(key=lambda row: list(map(_sort_key, row)))
        return Table(
            title=title if complete else ". ".join(filter(None, [title, _PARTIAL])),
            columns=tuple(columns),
            rows=tuple(rows),
            complete=complete,
        )


def _sort_key(cell: Any) -> tuple[int, Any]:
    """As SQLite orders values."""
    return (cell is not None) + isinstance(cell, str) + 2 * isinstance(cell, bytes), cell


def tables_behind(reads: Mapping[str, Set[str]]) -> list[named_tables.NamedTable]:
    """The named tables whose views a query reads."""
    return [table for table in named_tables.NAMED_TABLES.values() if table.view in reads]
