"""Collecting rows for a writer of `loaders.formats`."""

from collections.abc import Mapping, Sequence
from sqlite3 import Connection
from typing import Any

from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Column, Rulebook
from k3cat.errors import InputError
from k3cat.loaders.formats.reading import format_name
from k3cat.output import lattice_files as writing


class Export:
    def __init__(
        self, book: Rulebook, format: str, extra: Sequence[Column], as_given: bool
    ) -> None:
        self._book, self._format = book, format_name(format)
        if extra and self._format not in writing.TAKES_COLUMNS:
            raise InputError(f"only the formats {', '.join(writing.TAKES_COLUMNS)} take --columns")
        self._needed = writing.COLUMNS.get(self._format, ())
        names = ["label", "name", "gram", *self._needed, *(column.name for column in extra)]
        self.columns = book.select(names)
        self._as_given = as_given
        if as_given and (tied := [column.name for column in self.columns if column.rebase]):
            raise InputError(f"{tied[0]} is stored for the stored basis: leave out --as-given")
        self._rows: list[writing.Row] = []

    def add_collection(self, connection: Connection, collection: str | None) -> None:
        """With None, every lattice."""
        ledger = Ledger(connection, self._book)
        cells = {column.name: ledger.cell(column.name) for column in self.columns}
        source = "lattices AS l ORDER BY rank, det_approx, label"
        if collection is not None:
            cells["name"] = "coalesce(given_name, name)"
            cells["gram"] = "coalesce(given_gram, gram)" if self._as_given else "gram"
            source = """collection_members JOIN lattices AS l USING (label)
                        WHERE collection = ? ORDER BY position"""
        query = f"SELECT {', '.join(cells.values())} FROM {source}"
        rows = connection.execute(query, [] if collection is None else [collection]).fetchall()
        if not rows:
            raise InputError(f"{collection or 'the catalogue'} has no rows yet: run k3cat fill")
        for row in rows:
            pairs = zip(self.columns, row, strict=True)
            self.add_lattice({c.name: None if x is None else c.codec.decode(x) for c, x in pairs})

    def add_lattice(self, values: Mapping[str, Any]) -> None:
        for name in self._needed:
            if values[name] is None:
                raise InputError(
                    f"the format {self._format} needs {name}, which {values['label']} lacks; see "
                    "k3cat fill"
                )
        self._rows.append(
            {k: v for c in self.columns for k, v in c.for_json(values[c.name]).items()}
        )

    def text(self) -> str:
        return writing.WRITERS[self._format](self._rows)
