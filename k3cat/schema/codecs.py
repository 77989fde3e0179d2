"""The kinds of column: how exact values are kept in SQLite, read back, and written in JSON."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Rational
from typing import Any

from k3cat.digits import fraction_text, from_json, from_text, read_fraction, to_json, to_text
from k3cat.schema.json_values import KEEP_AS_TEXT, is_safe, json_integer


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Codec:
    """A kind of column. An `approximated` one has a REAL companion named `<column>_approx`.

    `decode` raises an exception for a cell that `encode` cannot have written. `TEXT | None` is the
    kind of a column of text that may be NULL. `style` names one of the ways of `output.typeset`.
    """

    sql_type: str
    encode: Callable[[Any], Any] = _same
    decode: Callable[[Any], Any] = _same
    for_json: Callable[[Any], Any] = _same
    approximated: bool = False
    optional: bool = False
    references: str | None = None
    style: str = ""

    def __or__(self, _: None) -> "Codec":
        return replace(self, optional=True)

    def styled(self, style: str) -> "Codec":
        return replace(self, style=style)

    def is_like(self, *others: "Codec") -> bool:
        """Whether it holds the same values as one of these."""
        return any(self.decode == other.decode for other in others)


def approximate(value: Any) -> float:
    """The nearest finite float."""
    try:
        return float(value)
    except OverflowError:
        return (
            -sys.float_info.max if isinstance(value, Rational) and value < 0 else sys.float_info.max
        )


def _typed(kind: type, cell: Any) -> Any:
    if not isinstance(cell, kind):
        raise TypeError
    return cell


def _integers(depth: int, cell: str) -> Any:
    """Lists of integers, nested to a depth. A test of the text is far quicker than a loop."""
    lists = [value := from_json(cell)]
    brackets = 1
    for _ in range(depth - 1):
        lists = [item for outer in lists for item in outer]
        brackets += len(lists)
    is_even = len(set(map(len, lists))) <= 1
    if not is_even or cell.encode().translate(None, b"0123456789-,] ") != b"[" * brackets:
        raise ValueError
    return value


def _polygon_for_json(vertices: list[tuple[int, int]]) -> list[list[object]]:
    return [[rank, to_text(det)] for rank, det in vertices]


def _texts(values: Any) -> Any:
    return list(map(_texts, values)) if isinstance(values, list) else fraction_text(values)


TEXT = Codec("TEXT", decode=partial(_typed, str))
BLOB = Codec("BLOB")
REAL = Codec("REAL")
BOOLEAN = Codec("INTEGER", int, {0: False, 1: True}.__getitem__)
INTEGER = Codec(
    "INTEGER",
    lambda n: n if is_safe(n) else to_text(n) + KEEP_AS_TEXT,
    lambda cell: from_text(cell.rstrip()) if isinstance(cell, str) else _typed(int, cell),
    json_integer,
)
# For numbers that SQL adds up or compares. SQLite refuses one that is too large.
INTEGER_64 = Codec("INTEGER", decode=partial(_typed, int), for_json=json_integer)
LONG_INTEGER = Codec("TEXT", to_text, from_text, to_text, approximated=True)
FRACTION = Codec("TEXT", fraction_text, read_fraction, fraction_text, approximated=True)
BARE_INTEGER = replace(LONG_INTEGER, approximated=False)
BARE_FRACTION = replace(FRACTION, approximated=False)
JSON = Codec("TEXT", to_json, from_json)
VECTOR, MATRIX, MATRICES = (Codec("TEXT", to_json, partial(_integers, d)) for d in (1, 2, 3))
RATIONAL_MATRIX = Codec(
    "TEXT",
    lambda rows: to_json(_texts(rows)),
    lambda cell: [list(map(read_fraction, row)) for row in from_json(cell)],
    _texts,
)
POLYGON = Codec(
    "TEXT",
    lambda vertices: to_json(_polygon_for_json(vertices)),
    lambda cell: [(rank, from_text(det)) for rank, det in from_json(cell)],
    _polygon_for_json,
).styled("points")
LONG_INTEGERS = Codec(
    "TEXT",
    lambda values: to_json(_texts(list(values))),
    lambda cell: [from_text(text) for text in _typed(list, from_json(cell))],
    lambda values: _texts(list(values)),
)
SERIES = Codec(
    "TEXT",
    lambda series: to_json(list(series.items())),
    lambda cell: dict(_integers(2, cell)),
    lambda series: [list(term) for term in series.items()],
).styled("series")
# These differ from the above only in how they are typeset.
NAME, SYMBOL, PLAIN = map(TEXT.styled, ("name", "symbol", "plain"))
ORDER, ORDER_64 = LONG_INTEGER.styled("order"), INTEGER_64.styled("order")
DETERMINANT, GROUP = LONG_INTEGER.styled("factored"), LONG_INTEGERS.styled("group")


def key_of(table: str, codec: Codec = TEXT) -> Codec:
    """The kind of a column that refers to a row of this table."""
    return replace(codec, references=table)
