"""Filling a collection that a TOML file declares. Each fill makes its list of members anew."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection

from k3cat.computations.genera.genus import Genus, genus_of
from k3cat.computations.genera.notation import is_symbol, parse_symbol
from k3cat.digits import to_json
from k3cat.engine.collections import FillRequest
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.executors.inline import QuickStart
from k3cat.engine.jobs.search import Ground
from k3cat.engine.reports import FillReport
from k3cat.engine.rules.extra_columns import make_columns, with_columns
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.query_cells import columns_with_rules, undecided
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.rules.writer import Writer
from k3cat.errors import InputError, OutOfTime, excerpt, unknown
from k3cat.loaders.declarations import Declaration, read_declaration
from k3cat.loaders.expressions import parse_expression
from k3cat.loaders.formats.reading import Entry
from k3cat.schema.connection import connect, transaction
from k3cat.schema.queries import columns_read, read_only_query
from k3cat.topics.genera.jobs import StoredGenus
from k3cat.topics.lattices import adding
from k3cat.topics.lattices.family import LatticeFamily
from k3cat.topics.lattices.sql_functions import FUNCTIONS

# For each label, in order: the name and the matrix that it was given with.
_Members = dict[str, tuple[str | None, str | None]]


def fill_declared(path: Path, book: Rulebook, request: FillRequest) -> FillReport:
    file = Path(request.collection)
    declaration = read_declaration(file)
    try:
        collection = _Declared(path, book, declaration, request)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    return collection.fill()


class _Declared:
    def __init__(
        self, path: Path, book: Rulebook, declaration: Declaration, request: FillRequest
    ) -> None:
        """Checks all that can be checked before anything is written."""
        self._path, self._book, self._declaration = path, book, declaration
        self._request = replace(request, collection=declaration.name)
        self._family, self._is_whole = LatticeFamily(book), True
        adding.check_collection_name(declaration.name)
        book.select(request.columns)
        wanted = declaration.columns
        self._columns = wanted and [column.name for column in book.select(",".join(wanted))]
        self._entries = [
            ("expressions", Entry(place, parse_expression(text), text))
            for place, text in enumerate(declaration.expressions, 1)
        ]
        if declaration.files:
            files = declaration.files, declaration.format, declaration.reading
            self._entries += adding.read_files(*files, skip_bad=False)[0]
        self._genera = list(map(_genus, declaration.genera))
        self._query = f"SELECT label FROM lattices WHERE ({declaration.where or 1}\n)"
        with connect(path, write=False) as connection:
            self._check_names(connection)
            with closing(with_columns(connection, book)) as layout:
                self._reads = columns_with_rules(
                    book, columns_read(layout, self._query, (), FUNCTIONS)
                )

    def _check_names(self, connection: Connection) -> None:
        name = self._declaration.name
        taken = """SELECT name FROM collections WHERE name = ?
                   EXCEPT SELECT name FROM declared_collections"""
        if connection.execute(taken, [name]).fetchone():
            raise InputError(f"{name} is a collection that add has made: choose another name")
        for source in self._declaration.collections:
            if source == name:
                raise InputError("a collection cannot be its own source")
            if not self._family.has(connection, source):
                raise unknown("collection of lattices", source, self._family.names(connection))

    def fill(self) -> FillReport:
        request, name = self._request, self._declaration.name
        added = cells = 0
        timed_out = False
        with connect(self._path, write=True) as connection, request.executor:
            ledger = Ledger(connection, self._book)
            try:
                members, cells = self._chosen(ledger, self._candidates(ledger))
                added = self._store(ledger, members)
            except (TimeLimitReached, OutOfTime):
                timed_out = True
                if not self._family.has(connection, name):
                    self._is_whole = False
                    self._store(ledger, {})
            if timed_out:
                status = replace(self._family.status(connection, name), complete=False, ground=None)
                return request.report(status, 0, 0, timed_out)
        report = self._family.fill(self._path, request)
        is_cut_short = not self._is_whole and not report.stopped_by
        return replace(
            report,
            rows_added=added,
            cells_computed=report.cells_computed + cells,
            stopped_by="limit" if is_cut_short else report.stopped_by,
        )

    def _candidates(self, ledger: Ledger) -> _Members:
        request, members = self._request, _Members()
        executor = QuickStart(request.executor)
        if not self._declaration.has_sources:
            return _bare(_labels(ledger, "SELECT label FROM lattices ORDER BY rank, det_approx, 1"))
        rows = adding.identify_entries(
            self._entries, self._book, request.budget, executor, request.progress
        )
        with transaction(ledger.connection):
            writer = Writer(ledger)
            for (_, entry), (identity, basics) in zip(self._entries, rows, strict=True):
                writer.add_lattice(identity, basics)
                name = entry.name and entry.name[: adding.MAX_NAME_LENGTH]
                members.setdefault(identity.label, (name, to_json(entry.form.gram)))
        labels = []
        for genus in self._genera:
            stored = StoredGenus(ledger, genus)
            stored.store(executor, request.budget, request.retry)
            request.progress.start("Finding classes", 0, None)
            self._is_whole &= not stored.find_classes(request.limit, executor, request.progress)
            labels += stored.members()
        for source in self._declaration.collections:
            report = self._family.fill(self._path, replace(request, collection=source, columns=()))
            request.executor.time_left()
            self._is_whole &= report.complete
            query = "SELECT label FROM collection_members WHERE collection = ? ORDER BY position"
            labels += _labels(ledger, query, source)
        return members | {
            label: bare for label, bare in _bare(labels).items() if label not in members
        }

    def _chosen(self, ledger: Ledger, candidates: _Members) -> tuple[_Members, int]:
        """Those that meet the condition, and the number of cells that it took to decide."""
        if not self._declaration.where:
            return candidates, 0
        request = self._request
        make_columns(ledger)
        filler = CellFiller(
            ledger, self._book.rules_for(self._reads), request.budget, request.retry
        )
        filler.fill(
            (r for r in ledger.rows() if r[0] in candidates), request.executor, request.progress
        )
        open_rows = undecided(ledger, self._reads) & candidates.keys()
        self._is_whole &= not open_rows
        query = f"""SELECT label FROM lattices WHERE CASE
                    WHEN label IN (SELECT value FROM json_each(?))
                    THEN ({self._declaration.where}\n) END"""
        decided = to_json(list(candidates.keys() - open_rows))
        rows = read_only_query(ledger.connection, query, [decided], FUNCTIONS).rows
        met = {label for (label,) in rows}
        return {x: given for x, given in candidates.items() if x in met}, filler.cells_computed

    def _store(self, ledger: Ledger, members: _Members) -> int:
        """Returns the number of new members."""
        declaration, execute = self._declaration, ledger.connection.execute
        name = declaration.name
        with transaction(ledger.connection):
            self._check_names(ledger.connection)
            old = _labels(ledger, "SELECT label FROM collection_members WHERE collection = ?", name)
            execute("DELETE FROM collection_members WHERE collection = ?", [name])
            execute(
                "REPLACE INTO collections (name, description) VALUES (?, ?)",
                [name, declaration.description],
            )
            execute(
                "REPLACE INTO declared_collections VALUES (?, ?, ?)",
                [name, None if self._columns is None else to_json(self._columns), declaration.text],
            )
            writer = Writer(ledger)
            for position, (label, given) in enumerate(members.items(), 1):
                writer.add_member(name, label, position, *given)
            if self._is_whole:
                writer.mark_complete(name, Ground("definition", _detail(declaration)))
        return len(members.keys() - set(old))


def _detail(declaration: Declaration) -> str:
    if not declaration.has_sources:
        return "Its members are the stored lattices that met its condition at its last fill."
    condition = " that meet its condition" if declaration.where else ""
    return f"Its members are the lattices of its sources{condition}, and each source is complete."


def _genus(text: str) -> Genus:
    if is_symbol(text):
        return parse_symbol(text)
    form = parse_expression(text)
    if form.denominator > 1:
        raise InputError(f"{excerpt(text)} is not integral, so it has no genus here")
    return genus_of(form.gram)


def _labels(ledger: Ledger, query: str, *parameters: str) -> list[str]:
    return [label for (label,) in ledger.connection.execute(query, parameters)]


def _bare(labels: Iterable[str]) -> _Members:
    return dict.fromkeys(labels, (None, None))
