"""The language in which rules are declared."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from k3cat.errors import InputError, unknown
from k3cat.schema.declarations import Column, Table
from k3cat.schema.tables import SHARED_RULE_TABLES
from k3cat.settings import listed


class NotApplicable(Exception):
    """Raised by a rule's function, with the reason, for a row on which it has no meaning."""


@dataclass(frozen=True)
class Condition:
    """The rows that a rule applies to: those whose `column` passes the test."""

    column: str
    test: Callable[[Any], bool]
    otherwise: str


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


@dataclass(frozen=True, eq=False)
class Rule:
    """`function` takes the `inputs` in order, and returns a tuple with a value for each column.

    It must be pure. Raising the `version` makes stored values, and those computed from them,
    outdated. A `costly` rule, and any that reads it, runs only when one of its columns is named.
    `table` is by default the first of the topic.
    """

    name: str
    version: int
    columns: Sequence[Column]
    inputs: Sequence[str]
    function: Callable[..., tuple[Any, ...]] | None  # None for a user's that is not loaded
    applies: Condition | None = None
    _: KW_ONLY
    costly: bool = False
    table: str = ""
    extra: Extra | None = None  # if it is a user's

    @cached_property
    def reads(self) -> Sequence[str]:
        return (self.applies.column, *self.inputs) if self.applies else self.inputs

    @cached_property
    def sql_names(self) -> list[str]:
        return [name for column in self.columns for name in column.sql_names]


def fills(
    *columns: Column,
    version: int = 1,
    applies: Condition | None = None,
    section: str = "",
    name: str = "",
    **options: Any,
) -> Callable[[Callable[..., Any]], Rule]:
    """Declare a function as the `Rule` for these columns, which stand in `section` on the site.

    Its parameters name the columns that it reads. It returns the value of its one column, or else a
    tuple. The rule has the function's name without a final _rule, unless a `name` is given. The
    `options` are `costly` and `table`.
    """

    def declare(function: Callable[..., Any]) -> Rule:
        inputs = function.__code__.co_varnames[: function.__code__.co_argcount]
        placed = [replace(column, section=column.section or section) for column in columns]
        values = function if columns[1:] else lambda *cells: (function(*cells),)
        own = name or function.__name__.removesuffix("_rule")
        return Rule(own, version, placed, inputs, values, applies, **options)

    return declare


class Rulebook:
    """The rules of a table, in an order in which they can run."""

    source: Callable[[], "Rulebook"] | None = None  # makes it again in a worker

    def __init__(self, given: Table, rules: Sequence[Rule]) -> None:
        self._given, self.storage = given, given.rule_tables or SHARED_RULE_TABLES
        self.rules = {rule.name: rule for rule in rules}
        self.columns = dict(given.by_name)
        self.owners: dict[str, Rule] = {}
        self.upstream: dict[str, set[str]] = {}  # every rule that a rule's values rest on
        for rule in rules:
            if unready := [name for name in rule.reads if name not in self.columns]:
                raise InputError(f"rule {rule.name} reads {unready}, which no earlier rule fills")
            if taken := [c.name for c in rule.columns if c.name in self.columns]:
                raise InputError(f"rule {rule.name} fills {taken}, which is declared already")
            self.upstream[rule.name] = {r.name for r in self.rules_for(rule.reads)}
            self.columns |= {
                c.name: replace(c, codec=c.codec | None, is_derived=True) for c in rule.columns
            }
            self.owners |= {column.name: rule for column in rule.columns}
        self.table = replace(given, columns=list(self.columns.values()))
        self.prefix = f"{given.name}." if self.storage.prefix is None else self.storage.prefix
        # Users' rules by name, and those of them that a catalogue knows but that are not loaded.
        self.extras = {rule.name: rule.extra for rule in rules if rule.extra}
        self.absent = {rule.name for rule in rules if not rule.function}
        costly = {rule.name for rule in rules if rule.costly}
        self.costly = costly | {name for name in self.rules if self.upstream[name] & costly}

    def extended(self, rules: Sequence[Rule]) -> "Rulebook":
        book = Rulebook(self._given, [*self.rules.values(), *rules])
        book.source = self.source
        return book

    def __reduce__(self) -> tuple[Any, ...]:
        return self.source, ()

    @property
    def basic_rules(self) -> list[Rule]:
        """Those that run when a row is stored."""
        return self.rules_for(self.table.basic)

    def is_extra(self, column: str) -> bool:
        """Whether it is a user's."""
        return column in self.owners and self.owners[column].name in self.extras

    def select(self, names: str | Iterable[str] | None) -> list[Column]:
        """The named columns, or all that are filled unasked. A companion stands for its column."""
        if names is None:
            left_out = {c.name for r in self.absent | self.costly for c in self.rules[r].columns}
            return [column for column in self.columns.values() if column.name not in left_out]
        known = {name: column for column in self.columns.values() for name in column.sql_names}
        selected = {}
        for name in listed(names):
            if name not in known:
                raise unknown("column", name, known)
            selected[known[name].name] = known[name]
        return list(selected.values())

    def rules_for(self, columns: Iterable[str]) -> list[Rule]:
        """The rules that these columns need, in running order."""
        direct = {self.owners[name].name for name in columns if name in self.owners}
        needed = direct.union(*(self.upstream[name] for name in direct))
        return [rule for rule in self.rules.values() if rule.name in needed]
