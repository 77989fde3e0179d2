"""Hashes of what a collection says, which do not depend on bases, order of discovery or timings.

docs/tables.md is their specification.
"""

import hashlib
from dataclasses import replace
from typing import Any

from k3cat.digits import to_json
from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import Collection
from k3cat.engine.reports import Digest
from k3cat.engine.rules.rule import Rulebook
from k3cat.errors import InputError, MalformedCell, unknown
from k3cat.schema.connection import transaction
from k3cat.settings import listed


def _hash(value: Any) -> str:
    return hashlib.sha256(to_json(value).encode()).hexdigest()


def _invariants(book: Rulebook) -> list[str]:
    """The columns that no choice of a basis, a parametrization or an embedding affects."""
    own = book.table.invariants.split()
    return [
        name
        for name, column in book.columns.items()
        if not (column.rebase or column.is_choice or name in ("label", "collection", "position"))
        and (not own or name in own or book.is_extra(name))
    ]


def collection_digest(collection: Collection, work: Work) -> Digest:
    """Of the `columns` of the work; or else of k3cat's own, or those that the collection names."""
    connection, status = work.reader, collection.status(replace(work, columns=()))
    if not status.rows and not status.complete:
        raise InputError(f"{collection.name} has no rows yet: run k3cat fill")
    queries, parts = collection.member_queries, collection.members.member_columns
    books = [work.file.book(table) for table in queries if table in parts or not parts]
    known = {name: book for book in books for name in _invariants(book)}
    default = (c.name for b in books for c in b.select(None) if not b.is_extra(c.name))
    wanted = list(default if collection.columns is None else collection.columns)
    for name in (wanted := listed(work.columns)) if work.columns is not None else ():
        if name not in ("label", *known):
            raise unknown("column of a digest", name, known)
    columns: dict[str, list[list[Any]]] = {}
    is_filled = not status.unfinished
    with transaction(connection, write=False):
        for book in books:
            records, table = work.records(book.table, write=False), book.table.name
            names = [name for name in known if known[name] is book and name in wanted]
            rows = connection.execute(
                f"""SELECT first.label, {", ".join(map(records.cell, ["label", *names]))}
                    FROM ({queries[books[0].table.name]}) AS first
                    JOIN ({queries[table]}) AS m USING (position)
                    JOIN {table} AS l ON l.label = m.label ORDER BY 1"""
            ).fetchall()
            if book is books[0]:
                labels = [row[0] for row in rows]
            for place, name in enumerate(names, 2):
                columns[name] = [[row[0], row[place]] for row in rows]
                for row in (row for row in rows if isinstance(row[place], bytes)):
                    raise MalformedCell.of(table, row[1], name, name in book.owners)
            open_rows = records.undecided(name for name in names if name in book.owners)
            is_filled &= open_rows.isdisjoint(row[1] for row in rows)
    hashes = {"label": _hash(labels)} | {name: _hash(cells) for name, cells in columns.items()}
    return Digest(
        collection=collection.name,
        digest=_hash(sorted(hashes.items())),
        rows=len(labels),
        complete=status.complete and is_filled,
        columns=hashes,
    )
