"""The methods of `Catalog` for single lattices and for files."""

import math
import os
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches

from k3cat.api.catalog.base import CatalogFile
from k3cat.computations.budget import time_budget
from k3cat.computations.labels import LABEL
from k3cat.computations.lattices.matrices import RationalMatrix
from k3cat.computations.lattices.operations import Form
from k3cat.engine.progress import Progress
from k3cat.engine.reports import AddReport, Lattice
from k3cat.engine.rules.records import Ledger
from k3cat.errors import InputError, OutOfTime, unknown
from k3cat.loaders.expressions import UnknownName
from k3cat.loaders.lattice_input import LatticeInput, read_form
from k3cat.schema.connection import connect
from k3cat.settings import DEFAULT_BUDGET, check_positive, existing
from k3cat.topics.lattices import lookup
from k3cat.topics.lattices.family import LatticeFamily


class LatticeMethods(CatalogFile):
    def show(
        self,
        lattice: LatticeInput,
        columns: str | Iterable[str] | None = None,
        *,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        retry: bool = False,
        format: str | None = None,
        reading: str | None = None,
        progress: Progress | None = None,
    ) -> Lattice:
        """The columns of one lattice, after computing and storing those that are missing.

        `lattice` is a label, a name, an expression, a Gram matrix as rows or as text, or a file;
        `format` and `reading` are as for `add`. Values come in the basis given: for a name that of
        its definition, for a label the stored one. Cells not reached within `time_limit` are left
        "not computed"; if the row is not even stored in that time, OverBudget is raised.
        """
        check_positive(time_limit=time_limit, budget=budget)
        selected = self._book.select(columns)
        rules = self._book.rules_for(column.name for column in selected)
        progress = progress or Progress()
        with time_budget(time_limit or math.inf):
            label = lattice.strip() if isinstance(lattice, str) else ""
            given = None if LABEL.fullmatch(label) else self._read(lattice, format, reading)
            identity = None
            with connect(self.path, write=False) as connection:
                ledger = Ledger(connection, self._book)
                if given:
                    progress.start("Identifying the lattice", 0, None)
                    identity, was_slow = lookup.find_identity(ledger, given.gram, budget, retry)
                    label = identity.label
                is_new = ledger.state(label) is None
                if is_new and not identity:
                    raise InputError(f"{self.path} has no lattice with the label {label}")
            with connect(self.path, write=is_new) as connection:
                ledger = Ledger(connection, self._book)
                if given and identity:
                    lookup.store_row(ledger, identity, budget, given.gram if was_slow else None)
                with suppress(OutOfTime):
                    lookup.fill_row(ledger, label, rules, budget, retry, progress)
                if columns is None and self._book.absent:
                    selected += lookup.absent_columns(ledger, label)
                basis = identity.basis if identity else None
                return lookup.read_row(ledger, label, selected, given, basis)

    def gram(self, lattice: LatticeInput) -> RationalMatrix:
        """The Gram matrix of anything that `show` takes, labels included. Nothing is written."""
        if isinstance(lattice, str) and LABEL.fullmatch(lattice.strip()):
            gram: RationalMatrix = self.show(lattice, ["gram"])["gram"]
            return gram
        return self._read(lattice).entries

    def add(
        self,
        files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
        collection: str,
        *,
        format: str | None = None,
        reading: str | None = None,
        skip_bad: bool = False,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        progress: Progress | None = None,
    ) -> AddReport:
        """Store the lattices of files as members of a collection of your own; `fill` does the rest.

        The `format` is detected unless it is named. `reading` settles what a matrix is where the
        file does not: "gram", "basis", "column-basis", "lower" or "upper". All is stored or
        nothing: a bad record raises InputError unless `skip_bad` is set, and the time limit raises
        OverBudget. The file "-" is standard input.
        """
        from k3cat.topics.lattices import adding

        check_positive(time_limit=time_limit, budget=budget)
        adding.check_collection_name(collection)
        with self._executor(jobs, time_limit) as executor:
            with connect(self.path, write=False):  # refuses a foreign file before the work
                pass
            paths = [files] if isinstance(files, str | os.PathLike) else list(files)
            entries, skipped = adding.read_files(paths, format, reading, skip_bad)
            rows = adding.identify_entries(
                entries, self._book, budget, executor, progress or Progress()
            )
        with connect(self.path, write=True) as connection:
            return adding.store(Ledger(connection, self._book), collection, entries, rows, skipped)

    def export(
        self,
        sources: str | Iterable[LatticeInput] = (),
        format: str = "json",
        columns: str | Iterable[str] = (),
        *,
        as_given: bool = False,
    ) -> str:
        """Collections and single lattices, or with none the whole catalogue, as text in a format.

        Members of a collection come in the stored basis, or with `as_given` in that of the file
        they were added from. JSON and CSV can hold more `columns`, as they are stored. A single
        lattice goes through `show`.
        """
        from k3cat.topics.lattices.exporting import Export

        export = Export(self._book, format, self._book.select(columns), as_given)
        with connect(self.path, write=False) as connection:
            names = LatticeFamily(self._book).names(connection)
        for source in ([sources] if isinstance(sources, str) else list(sources)) or [None]:
            if source is None or (isinstance(source, str) and source in names):
                with connect(existing(self.path), write=False) as connection:
                    export.add_collection(connection, source)
            elif (
                isinstance(source, str)
                and get_close_matches(source[:100], names, cutoff=0.8)
                and not os.path.exists(source)
            ):
                raise unknown("collection", source, names)
            else:
                export.add_lattice(self.show(source, [column.name for column in export.columns]))
        return export.text()

    def _read(
        self, lattice: LatticeInput, format: str | None = None, reading: str | None = None
    ) -> Form:
        try:
            return read_form(lattice, format, reading)
        except UnknownName:
            with connect(self.path, write=False) as connection:
                gram = lookup.given_lattice(Ledger(connection, self._book), str(lattice))
            if gram:
                return Form(gram)
            raise
