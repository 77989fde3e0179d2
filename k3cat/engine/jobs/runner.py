"""Results as rows of plain tables: lists are JSON, and fractions are text."""

import time
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from sqlite3 import Connection
from typing import Any

from k3cat.digits import fraction_text, to_json
from k3cat.engine.progress import Progress
from k3cat.errors import OverBudget
from k3cat.schema.codecs import INTEGER

_SAVE_SECONDS = 2.0


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        return to_json(value)
    if isinstance(value, Fraction):
        return fraction_text(value)
    return INTEGER.encode(value) if isinstance(value, int) else value


def insert(connection: Connection, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    """Inside a transaction. A row whose key is stored already is left as it is."""
    for row in rows:
        connection.execute(
            f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))}) "
            "ON CONFLICT DO NOTHING",
            [_cell(value) for value in row.values()],
        )


def select(connection: Connection, table: str, order: str, **key: str) -> list[dict[str, Any]]:
    ((column, value),) = key.items()
    cursor = connection.execute(
        f"SELECT * FROM {table} WHERE {column} = ? ORDER BY {order}", [value]
    )
    names = [description[0] for description in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor]


def work_and_save(steps: Iterable[int], save: Callable[[], None], progress: Progress) -> str | None:
    """Take the steps, which count what is done; save now and then, and however they end.

    Returns the limit that stopped them, if one did.
    """
    saved = time.monotonic()
    try:
        for done in steps:
            progress.update(done)
            if time.monotonic() - saved > _SAVE_SECONDS:
                save()
                saved = time.monotonic()
    except OverBudget as error:
        return str(error)
    finally:
        save()
    return None


def truth(cell: int | None) -> bool | None:
    return None if cell is None else bool(cell)
