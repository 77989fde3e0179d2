"""How long integers go into JSON, where most readers round a number from 2^53 on.

A cell is a number below that, and text from there on. A kind of integer that is often long is
always text, so that its field has one type. Coordinates, and the other fields of a result, are
numbers of any length.
"""

import math
from dataclasses import is_dataclass
from fractions import Fraction
from typing import Any

from k3cat.digits import fraction_text, to_text

# SQLite would round a long string of digits in an INTEGER column to a float. This suffix keeps it
# text, which sorts above every number, and Python's `int` still reads it.
KEEP_AS_TEXT = "\N{NO-BREAK SPACE}"
_ALWAYS_TEXT = "aut_order class_number_bound det glue_group order orders smith_invariants"
_LONG_FIELDS = frozenset(_ALWAYS_TEXT.split())


def is_safe(n: int) -> bool:
    """Whether a double holds it, and its neighbours too."""
    return abs(n) < 2**53


def json_integer(n: int) -> int | str:
    return n if is_safe(n) else to_text(n)


def unmarked(cell: Any) -> Any:
    """A cell of any column, without the suffix of a long integer."""
    is_marked = isinstance(cell, str) and cell.endswith(KEEP_AS_TEXT)
    return cell[:-1] if is_marked and cell[:-1].removeprefix("-").isdigit() else cell


def json_cell(cell: Any, *, is_table: bool = True) -> Any:
    """A cell of the answer to a query. Only `k3cat sql` leaves SQLite's integers as they are."""
    if isinstance(cell, bytes):
        return cell.hex()
    if isinstance(cell, float) and not math.isfinite(cell):
        return str(cell)
    return json_integer(cell) if is_table and isinstance(cell, int) else cell


def json_result(value: Any, field: str = "") -> Any:
    """A result, with its records as dicts and its fractions as text."""
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return {
            key if isinstance(key, str) else fraction_text(key): json_result(item, key)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [json_result(item, field) for item in value]
    if isinstance(value, Fraction) or (field in _LONG_FIELDS and isinstance(value, int)):
        return fraction_text(value)
    return value
