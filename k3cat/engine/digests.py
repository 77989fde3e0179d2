"""Hashes of what a collection says, which do not depend on bases, order of discovery or timings.

docs/tables.md is their specification.
"""

import hashlib
from collections.abc import Iterable
from sqlite3 import Connection
from typing import Any

from k3cat.digits import to_json
from k3cat.engine.reports import CollectionStatus, Digest
from k3cat.engine.rules.query_cells import undecided
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rulebook
from k3cat.errors import InputError, unknown
from k3cat.schema.connection import transaction

# These are choices, or follow from one: a basis, a parametrization, an embedding.
_CHOICES = (
    "gram identified_by ground field field_degree is_real proper parametrization_degree "
    "parametrization inverse"
)
_K3_COLUMNS = (
    "picard_number discriminant characteristic period_order kernel_order is_finite aut_order "
    "curve_orbits covolume_over_pi"
)


def _hash(value: Any) -> str:
    return hashlib.sha256(to_json(value).encode()).hexdigest()


def _chosen(columns: str | Iterable[str] | None, known: list[str], default: list[str]) -> list[str]:
    if columns is None:
        return default
    names = columns.replace(",", " ").split() if isinstance(columns, str) else list(columns)
    for name in names:
        if name not in ("label", *known):
            raise unknown("column of a digest", name, known)
    return [name for name in known if name in names]


def collection_digest(
    connection: Connection,
    books: Iterable[Rulebook],
    status: CollectionStatus,
    columns: str | Iterable[str] | None,
    wanted: list[str] | None,
) -> Digest:
    """`wanted` is the default for `columns`, if the collection declares one."""
    name = status.collection
    if not status.rows and not status.complete:
        raise InputError(f"{name} has no rows yet: run k3cat fill")
    with transaction(connection, write=False):
        for book in books:
            member = f"SELECT 1 FROM {book.storage.members} WHERE collection = ?"
            if connection.execute(member, [name]).fetchone() or not status.rows:
                names, rows, is_filled = _cells(Ledger(connection, book), name, columns, wanted)
                break
        else:
            names = _chosen(columns, _K3_COLUMNS.split(), _K3_COLUMNS.split())
            rows = connection.execute(
                f"""SELECT {", ".join(["s.label", *names])} FROM k3_collection_members AS m
                    JOIN k3_surfaces AS s ON s.label = m.surface
                    JOIN k3_runs AS r ON r.label = m.run WHERE collection = ? ORDER BY 1""",
                [name],
            ).fetchall()
            is_filled = not status.unfinished
    hashes = {"label": _hash([row[0] for row in rows])}
    hashes |= {x: _hash([[row[0], row[i]] for row in rows]) for i, x in enumerate(names, 1)}
    return Digest(
        collection=name,
        digest=_hash(sorted(hashes.items())),
        rows=len(rows),
        complete=status.complete and is_filled,
        columns=hashes,
    )


def _cells(
    ledger: Ledger, collection: str, columns: str | Iterable[str] | None, wanted: list[str] | None
) -> tuple[list[str], list[Any], bool]:
    book = ledger.book
    choices = ("label", *_CHOICES.split())
    known = [name for name, c in book.columns.items() if not c.rebase and name not in choices]
    extras = {extra.name for extra in book.extras.values()}
    default = [name for name in known if (name not in extras if wanted is None else name in wanted)]
    names = _chosen(columns, known, default)
    rows = ledger.connection.execute(
        f"""SELECT {", ".join(map(ledger.cell, ["label", *names]))}
            FROM {book.storage.members} JOIN {book.storage.table} AS l USING (label)
            WHERE collection = ? ORDER BY 1""",
        [collection],
    ).fetchall()
    open_rows = undecided(ledger, (name for name in names if name in book.owners))
    return names, rows, open_rows.isdisjoint(row[0] for row in rows)
