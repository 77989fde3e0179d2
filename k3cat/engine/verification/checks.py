"""The terms in which checks are written."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from k3cat.digits import from_json, from_text, read_fraction
from k3cat.errors import K3catError
from k3cat.schema.codecs import approximate
from k3cat.schema.declarations import Table

# What edited cells can make the arithmetic raise.
DAMAGE = (
    K3catError,
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
)


class Unchecked(str):
    """Yielded by a check, in place of a problem, for a claim that it could not decide."""


class Row(dict[str, Any]):
    """The cells of a row, with its `children` under their names."""

    def json(self, name: str) -> Any:
        return None if self[name] is None else from_json(self[name])

    def integer(self, name: str) -> int:
        cell = self[name]
        return from_text(cell.strip()) if isinstance(cell, str) else int(cell)

    def fraction(self, name: str) -> Fraction:
        return read_fraction(self[name])

    def wrong(self, **found: Any) -> Iterator[str]:
        """A problem for each cell that is stored and is not as found."""
        for name, value in found.items():
            if self[name] is not None and self._like(name, value) != value:
                yield f"{name} is wrong"

    def _like(self, name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [from_text(x) if isinstance(x, str) else x for x in self.json(name)]
        if isinstance(value, Fraction):
            return self.fraction(name)
        return self.integer(name) if isinstance(value, int) else self[name]

    def wrong_companions(self, *names: str) -> Iterator[str]:
        for name in filter(self.has, names):
            x = self.fraction(name)
            if self[f"{name}_approx"] != approximate(int(x) if x.denominator == 1 else x):
                yield f"{name}_approx is not {name}"

    def has(self, *names: str) -> bool:
        return all(self[name] is not None for name in names)


@dataclass(frozen=True)
class Check:
    """What `k3cat verify` does with one kind of row. `function` takes a Row, and yields a message
    for each problem. Checks that share a `name` are reported as one.

    `rows` is a labelled table, or a query with a column `key`; then `within` is the condition for
    belonging to the collection named `:collection`. `children` select more, by the cells of a row.

    The function runs in a worker, on `batch` rows at a time. If it `reads_file`, it runs in this
    process instead, and gets the Work before the row. One that `recomputes` runs only when asked.
    """

    name: str
    rows: Table | str
    function: Callable[..., Iterable[str]]
    within: str = "0"
    children: Mapping[str, str] = field(default_factory=dict)
    batch: int = 1
    reads_file: bool = False
    recomputes: bool = False


def unless(holds: object, problem: str) -> Iterator[str]:
    if not holds:
        yield problem


def is_numbered(rows: Sequence[Row], column: str = "position") -> bool:
    return [row[column] for row in rows] == list(range(1, len(rows) + 1))
