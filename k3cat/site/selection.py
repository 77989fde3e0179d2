"""The rows that a table's address asks for: Datasette's filters, with exact ranges and sorting.

SQLite compares long numbers, which are text, letter by letter. Here their floats are compared, and
ties are broken exactly: rounding keeps the order, and spares most of the calls into Python.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from sqlite3 import Connection
from typing import Any

from datasette.filters import Filters

from k3cat.digits import fraction_text, read_fraction
from k3cat.errors import InputError, excerpt, unknown
from k3cat.schema.codecs import BOOLEAN, FRACTION, INTEGER, INTEGER_64, LONG_INTEGER
from k3cat.schema.declarations import Row, quoted
from k3cat.site.reading import Reader, beginning
from k3cat.site.shapes import Shape

Arguments = Sequence[tuple[str, str]]

RANGES = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
LOOKUPS = {
    **{"exact": "=", "not": "≠", "gt": ">", "gte": "≥", "lt": "<", "lte": "≤"},
    **{"contains": "contains", "startswith": "starts with", "in": "is among"},
    **{"isnull": "is empty", "notnull": "is not empty"},
}
MAX_SIZE = 1000
_MAX_ARGUMENTS = 100
_MAX_DIGITS = 20_000
_MAX_CELL = 300  # characters read for a cell of a page


@lru_cache(maxsize=4096)
def _exact(text: str) -> Fraction | None:
    is_fraction = re.fullmatch(r"-?[0-9]{1,100000}(/[1-9][0-9]{0,100000})?\s?", text)
    return read_fraction(text.rstrip()) if is_fraction else None


def _compare(first: str, second: str) -> int:
    if first == second or (a := _exact(first)) is None or (b := _exact(second)) is None:
        return 0  # radicals go by their floats alone
    return (a > b) - (a < b)


def _float(value: Fraction | None) -> float | None:
    try:
        return None if value is None else float(value)
    except OverflowError:
        return sys.float_info.max if value and value > 0 else -sys.float_info.max


def add_functions(connection: Connection) -> None:
    connection.create_collation("k3cat_exact", _compare)
    connection.create_function("k3cat_float", 1, lambda x: _float(_exact(x)), deterministic=True)


def read_bound(text: str) -> Fraction:
    """An integer, a fraction, a decimal, or a power such as 10^30 or 2.5e40."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    power = re.fullmatch(r"(-?)([0-9]{1,9})\^([0-9]{1,4})", text)
    if len(text) > _MAX_DIGITS or (power and len(power[2]) * int(power[3]) > _MAX_DIGITS):
        raise InputError(f"a bound is past the limit of {_MAX_DIGITS} digits")
    if power:
        return Fraction(int(power[2]) ** int(power[3]) * (-1 if power[1] else 1))
    if re.fullmatch(r"-?[0-9]{0,99}\.?[0-9]{1,99}([eE][+-]?[0-9]{1,4})?", text):
        return Fraction(text)
    if (value := _exact(text)) is None:
        raise InputError(f"{excerpt(text)} is not a number such as 48, 1/3, 0.25 or 10^30")
    return value


def _approximation(table: Shape, column: str) -> str | None:
    """SQL for the float of a column that holds exact numbers."""
    if column not in table.columns:
        return None
    if f"{column}_approx" in table.columns:
        return quoted(f"{column}_approx")
    if table.columns[column].codec.is_like(BOOLEAN, INTEGER, INTEGER_64, LONG_INTEGER, FRACTION):
        name = quoted(column)
        return f"CASE typeof({name}) WHEN 'text' THEN k3cat_float({name}) ELSE {name} END"
    return None


def _split(key: str) -> tuple[str, str]:
    """Into the column and the comparison."""
    column, separator, lookup = key.rpartition("__")
    return (column, lookup) if separator else (key, "exact")


def _is_numeric(table: Shape, key: str, value: str) -> bool:
    """Whether a filter needs the exact comparison."""
    column, lookup = _split(key)
    is_long = lookup in ("exact", "not") and re.fullmatch(r"-?([0-9]{16,}|[0-9]+\^[0-9]+)", value)
    return bool((lookup in RANGES or is_long) and _approximation(table, column))


def compares_numbers(table: Shape, arguments: Arguments) -> bool:
    """Whether SQLite's own order could give a wrong answer to this request."""
    return any(
        _approximation(table, x) if key in ("_sort", "_sort_desc") else _is_numeric(table, key, x)
        for key, x in arguments
    )


def through(column: str, value: str) -> tuple[str, str]:
    """Datasette's argument for the rows that a third table links to a value of TABLE.COLUMN."""
    table, column = column.split(".")
    return "_through", json.dumps({"table": table, "column": column, "value": value})


class Selection:
    def __init__(self, tables: Mapping[str, Shape], name: str, arguments: Arguments) -> None:
        if len(arguments) > _MAX_ARGUMENTS:
            raise InputError(f"the address is past the limit of {_MAX_ARGUMENTS} arguments")
        self.table, self.arguments = tables[name], arguments
        self.conditions: list[tuple[tuple[str, str], str]] = []  # each argument, and in words
        self._clauses: list[str] = []
        self._parameters: dict[str, Any] = {}
        self._order = self.table.declared.order or quoted(*self.table.keys)
        self._positions = ""  # SQL for the keys in order, from an index of a table of members
        if "_where" in dict(arguments):
            raise InputError("_where cannot be used here; ask the question on the SQL page")
        for key, value in arguments:
            if key == "_through":
                self._add_through(tables, value)
            elif not key.startswith("_"):
                self._add_filter(key, value)
        options = dict(arguments)
        self.descending = bool(options.get("_sort_desc"))
        self.sort = options.get("_sort_desc") or options.get("_sort")
        if self.sort:
            self._add_sort(self._column(self.sort))
        size = options.get("_size", "50")
        self.size = MAX_SIZE if size == "max" else _count("_size", size, MAX_SIZE)
        self.offset = _count("_next", options.get("_next") or "0", 10**12)

    def _column(self, name: str) -> str:
        if name not in self.table.columns:
            raise unknown("column", name, self.table.columns)
        return name

    def _bind(self, value: Any) -> str:
        name = f"v{len(self._parameters)}"
        self._parameters[name] = value
        return f":{name}"

    def _add_filter(self, key: str, value: str) -> None:
        column, lookup = _split(key)
        name = quoted(self._column(column))
        if _is_numeric(self.table, key, value):
            bound, sign = read_bound(value), (RANGES | {"exact": "=", "not": "<>"})[lookup]
            near, exact = self._bind(_float(bound)), self._bind(fraction_text(bound))
            # Through a float, an integer past 2^53 is rounded as the bound is.
            rough = f"CAST({_approximation(self.table, column)} AS REAL)"
            tie = f"CAST({name} AS TEXT) COLLATE k3cat_exact {sign} {exact}"
            self._clauses.append(f"iif({rough} = {near}, {tie}, {rough} {sign} {near})")
        elif known := Filters._filters_by_key.get(lookup):
            try:
                clause, bound_values = known.where_clause(self.table.name, column, value, 0)
            except ValueError:
                raise InputError(f"cannot read the list {excerpt(value)}") from None
            values = bound_values if isinstance(bound_values, list) else [bound_values]
            names = [
                self._bind(x if isinstance(x, float | int) and abs(x) < 2**53 else str(x))
                for x in values
            ]
            self._clauses.append(re.sub(":p([0-9]+)", lambda place: names[int(place[1])], clause))
        else:
            raise unknown("comparison", lookup, Filters._filters_by_key)
        operand = "" if lookup in ("isnull", "notnull") else f" {value}"
        self.conditions.append(((key, value), f"{column} {LOOKUPS.get(lookup, lookup)}{operand}"))

    def _add_through(self, tables: Mapping[str, Shape], text: str) -> None:
        try:
            asked = json.loads(text)
            members, column, value = tables[asked["table"]], asked["column"], str(asked["value"])
            references = {c.codec.references: c.name for c in reversed(members.columns.values())}
            pointer = quoted(references[self.table.name])
            (key,), _ = self.table.keys, members.columns[column]
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(f"_through does not lead to this table: {excerpt(text)}") from None
        source = f"FROM {members.name} AS m WHERE m.{quoted(column)} = {self._bind(value)}"
        self._clauses.append(f"{key} IN (SELECT m.{pointer} {source})")
        if "position" in members.columns:
            self._order = f"(SELECT m.position {source} AND m.{pointer} = {self.table.name}.{key})"
            self._positions = f"SELECT m.{pointer} {source} ORDER BY m.position"
        self.conditions.append((("_through", text), f"{column} = {value}"))

    def _add_sort(self, column: str) -> None:
        terms = [quoted(column)]
        if rough := _approximation(self.table, column):
            terms = [rough, f"{quoted(column)} COLLATE k3cat_exact"]
        direction = " DESC" if self.descending else " NULLS LAST"
        ties = map(quoted, self.table.keys or list(self.table.columns)[:1])
        self._order = ", ".join([*(term + direction for term in terms), *ties])

    def listed(self, key: str) -> list[str]:
        """The columns that are named by the arguments with this key."""
        return [self._column(value) for name, value in self.arguments if name == key]

    def columns(self, default: Sequence[str]) -> list[str]:
        chosen = [*self.table.keys, *self.listed("_col")] if self.listed("_col") else default
        return [column for column in dict.fromkeys(chosen) if column not in self.listed("_nocol")]

    @property
    def _source(self) -> str:
        return f"FROM {self.table.name} WHERE {' AND '.join(self._clauses) or 1}"

    def rows(self, reader: Reader, columns: Sequence[str], *, whole: bool = False) -> list[Row]:
        """A page of them. Unless they are wanted `whole`, long cells are cut."""
        cells = ", ".join(
            beginning(c, _MAX_CELL) if self.table.columns[c].bulky and not whole else quoted(c)
            for c in columns
        )
        order = f"ORDER BY {self._order}" if self._order else ""
        window = f"LIMIT {self.size} OFFSET {self.offset}"
        page = f"{self._source} {order} {window}"
        if keys := quoted(*self.table.keys):
            # Only the keys go through the sort, so no long cell is read for a row that is left out.
            chosen = f"SELECT {keys} {page}"
            if self._positions and len(self._clauses) == 1 and not self.sort:
                chosen = f"{self._positions} {window}"
            page = f"FROM {self.table.name} WHERE ({keys}) IN ({chosen}) {order}"
        return list(reader.each(f"SELECT {cells or 1} {page}", **self._parameters))

    def counts(
        self, connection: Connection, facets: Sequence[str] = ()
    ) -> tuple[int, dict[str, Counter[Any]]]:
        """The number of rows, and of those with each value of each facet, in one pass."""
        if bulky := [name for name in facets if self.table.columns[name].bulky]:
            raise InputError(f"the cells of {min(bulky)} are too long for a facet")
        names = quoted(*facets)
        query = f"SELECT count(*), {names or 1} {self._source}"
        total, counters = 0, {column: Counter[Any]() for column in facets}
        for count, *values in connection.execute(
            f"{query} GROUP BY {names}" if facets else query, self._parameters
        ):
            total += count
            for column, value in zip(facets, values, strict=False):
                if value is not None:
                    counters[column][value] += count
        return total, counters


def _count(name: str, text: str, limit: int) -> int:
    if not re.fullmatch("[0-9]{1,13}", text) or int(text) > limit:
        raise InputError(f"{name} must be a number from 0 to {limit}, not {excerpt(text)}")
    return int(text)
