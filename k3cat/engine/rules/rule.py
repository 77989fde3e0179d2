"""The language in which columns and rules are declared."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from k3cat.errors import unknown
from k3cat.schema.codecs import Codec, approximate

Matrix = list[list[int]]


class NotApplicable(Exception):
    """Raised by a rule's function, with the reason, for a row on which it has no meaning."""


@dataclass(frozen=True)
class Column:
    """A column of a table with rules.

    A value that depends on the basis has `rebase`, which takes it and the stored basis in other
    coordinates, and returns it in those coordinates.
    """

    name: str
    codec: Codec
    description: str
    rebase: Callable[[Any, Matrix], Any] | None = None

    @cached_property
    def sql_names(self) -> tuple[str, ...]:
        return (self.name, f"{self.name}_approx") if self.codec.approximated else (self.name,)

    def for_json(self, value: Any) -> dict[str, Any]:
        """The column and its companion, as JSON has them."""
        if value is None:
            return dict.fromkeys(self.sql_names)
        fields = {self.name: self.codec.for_json(value)}
        return fields | {name: approximate(value) for name in self.sql_names[1:]}

    def cells(self, value: Any) -> dict[str, Any]:
        cells = {self.name: self.codec.encode(value)}
        if self.codec.approximated:
            cells[f"{self.name}_approx"] = approximate(value)
        return cells


@dataclass(frozen=True)
class Condition:
    """The rows that a rule applies to: those whose `column` passes the test."""

    column: str
    test: Callable[[Any], bool]
    otherwise: str


@dataclass(frozen=True)
class Rule:
    """`function` takes the `inputs` in order, and returns a tuple with a value for each column.

    It must be pure. Raising the `version` makes stored values, and those computed from them,
    outdated.
    """

    name: str
    version: int
    columns: tuple[Column, ...]
    inputs: tuple[str, ...]
    function: Callable[..., tuple[Any, ...]]
    applies: Condition | None = None

    @cached_property
    def reads(self) -> tuple[str, ...]:
        return (self.applies.column, *self.inputs) if self.applies else self.inputs

    @cached_property
    def sql_names(self) -> list[str]:
        return [name for column in self.columns for name in column.sql_names]


class Extra(NamedTuple):
    """What a catalogue records of a user's rule: a row of extra_columns."""

    name: str
    kind: str
    description: str
    inputs: str
    version: int
    fingerprint: str

    def is_like(self, other: "Extra | None") -> bool:
        """Whether the two give the same values."""
        return other is not None and self == other._replace(description=self.description)


@dataclass(frozen=True)
class Storage:
    """The table that a rulebook fills, keyed by `label`, and the tables that go with it.

    `numbers` gives each label a `number`, which the column `key` of `runs` holds. `members` has
    `collection`, `label` and `position`.
    """

    table: str
    numbers: str
    runs: str
    key: str
    members: str


LATTICES = Storage("lattices", "lattice_numbers", "rule_runs", "lattice", "collection_members")


class Rulebook:
    """Rules in an order in which they can run. It travels to workers by its `address`."""

    def __init__(
        self,
        address: str,
        given: Sequence[Column],
        rules: Sequence[Rule],
        basic: Sequence[str],
        storage: Storage = LATTICES,
    ) -> None:
        """`given` columns come with a row, and `basic` ones are computed when it is stored."""
        self.address, self.storage = address, storage
        self.rules = {rule.name: rule for rule in rules}
        self.columns = {column.name: column for column in given}
        self.owners: dict[str, Rule] = {}
        self.upstream: dict[str, set[str]] = {}  # every rule that a rule's values rest on
        for rule in rules:
            if unready := [name for name in rule.reads if name not in self.columns]:
                raise ValueError(f"rule {rule.name} reads {unready}, which no earlier rule fills")
            if taken := [c.name for c in rule.columns if c.name in self.columns]:
                raise ValueError(f"rule {rule.name} fills {taken}, which is declared already")
            self.upstream[rule.name] = {r.name for r in self.rules_for(rule.reads)}
            self.columns |= {column.name: column for column in rule.columns}
            self.owners |= {column.name: rule for column in rule.columns}
        self.basic = tuple(basic)
        # Users' rules by name, and those of them that a catalogue knows but that are not loaded.
        self.extras: dict[str, Extra] = {}
        self.absent: set[str] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        from pkgutil import resolve_name

        return resolve_name, (self.address,)

    def descriptions(self) -> dict[str, str]:
        """Of every SQL column."""
        descriptions = {}
        for column in self.columns.values():
            descriptions[column.name] = column.description
            for companion in column.sql_names[1:]:
                descriptions[companion] = f"{column.name} as a float, for sorting and ranges."
        return descriptions

    def select(self, names: str | Iterable[str] | None) -> list[Column]:
        """The named columns, or all that can be filled. A companion stands for its exact column."""
        if names is None:
            absent = {self.extras[rule].name for rule in self.absent}
            return [column for column in self.columns.values() if column.name not in absent]
        if isinstance(names, str):
            names = names.replace(",", " ").split() or [names]
        known = {name: column for column in self.columns.values() for name in column.sql_names}
        selected = {}
        for name in names:
            if name not in known:
                raise unknown("column", name, known)
            selected[known[name].name] = known[name]
        return list(selected.values())

    def rules_for(self, columns: Iterable[str]) -> list[Rule]:
        """The rules that these columns need, in running order."""
        direct = {self.owners[name].name for name in columns if name in self.owners}
        needed = direct.union(*(self.upstream[name] for name in direct))
        return [rule for rule in self.rules.values() if rule.name in needed]
