"""What the catalogue records about each rule on each row, and what that leaves to do."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from sqlite3 import Connection
from typing import Any, NamedTuple

from k3cat.engine.rules.evaluation import (
    COMPUTED,
    FAILED,
    NOT_APPLICABLE,
    OVER_BUDGET,
    Outcome,
    RowTask,
)
from k3cat.engine.rules.rule import Extra, Rule, Rulebook


class RuleRecord(NamedTuple):
    id: int
    rule: str
    version: int
    outcome: Outcome


# The records of a row by rule. Rows in the same state share one dict: never change it.
State = Mapping[str, RuleRecord]


class Plan(NamedTuple):
    rules: Sequence[str]
    obstacles: Mapping[str, Outcome]


def stored_extras(connection: Connection, book: Rulebook) -> dict[str, Extra]:
    """The users' columns of a table, except any that someone has dropped."""
    rows = connection.execute(
        f"""SELECT c.name, e.{", e.".join(Extra._fields[1:])} FROM extra_columns AS e
            JOIN pragma_table_info(?) AS c ON e.name = ? || c.name ORDER BY e.rowid""",
        [book.table.name, book.prefix],
    )
    return {row[0]: Extra(*row) for row in rows}


class CellRecords:
    def __init__(self, connection: Connection, book: Rulebook) -> None:
        self.connection = connection
        self.book = book
        self._states: dict[tuple[str | None, str], State] = {}
        self._retired: list[object] = []
        self.read_columns()

    def read_columns(self) -> None:
        """A user's column counts as empty until a writer has added it for this very rule."""
        book = self.book
        self._pending: set[str] = set()
        self.has_new_rules = False
        if book.extras:
            stored = stored_extras(self.connection, book)
            loaded = (e for rule, e in book.extras.items() if rule not in book.absent)
            self.has_new_rules = any(stored.get(e.name) != e for e in loaded)
            self._pending = {
                e.name for e in book.extras.values() if not e.is_like(stored.get(e.name))
            }
            # What was computed from such a column is not current either.
            new = {rule for rule, extra in book.extras.items() if extra.name in self._pending}
            self._pending |= {
                e.name for rule, e in book.extras.items() if book.upstream[rule] & new
            }
            self._retired.append(self._states)  # callers tell states apart by their id
            self._states = {}
        # typeof() does not read a long value, as IS NULL would.
        filled = "".join(
            " || ("
            + " AND ".join(f"typeof({self.cell(name)}) <> 'null'" for name in rule.sql_names)
            + ")"
            for rule in book.rules.values()
        )
        storage = book.storage
        self._select = f"""
            SELECT l.label, ''{filled},
                   (SELECT group_concat(stamp) FROM {storage.numbers} AS n
                    JOIN {storage.runs} ON {storage.key} = n.number WHERE n.label = l.label)
            FROM {book.table.name} AS l"""

    def has_columns(self, rule: str) -> bool:
        return self.book.rules[rule].columns[0].name not in self._pending

    def cell(self, column: str) -> str:
        """As SQL, for the table under the alias l."""
        return "NULL" if column.removesuffix("_approx") in self._pending else f'l."{column}"'

    def state(self, label: str) -> State | None:
        """None if there is no such row."""
        row = self.connection.execute(f"{self._select} WHERE l.label = ?", [label]).fetchone()
        return row and self._decode(row[2], row[1])

    def rows(self, members: str = "", limit: int | None = None) -> Iterator[tuple[str, State]]:
        """Every row of the table; or those that a query for `label` and `position` gives."""
        chosen = members and f"JOIN ({members}) AS m ON m.label = l.label ORDER BY m.position"
        query = f"{self._select} {chosen} LIMIT {-1 if limit is None else min(limit, 2**62)}"
        for label, filled, ids in self.connection.execute(query):
            yield label, self._decode(ids, filled)

    def _decode(self, ids: str | None, filled: str) -> State:
        if (ids, filled) not in self._states:
            # A value that someone has set to NULL is missing, whatever its record says.
            emptied = {
                name for name, bit in zip(self.book.rules, filled, strict=True) if bit == "0"
            }
            extras = self.book.extras
            rows = self.connection.execute(
                f"""SELECT id, rule, rule_version, outcome, reason, retry_above
                    FROM stamps WHERE id IN ({ids or ""})"""
            )
            self._states[ids, filled] = {
                rule: RuleRecord(number, rule, version, Outcome(*outcome))
                for number, rule, version, *outcome in rows
                if rule in self.book.rules
                and not (outcome[0] == COMPUTED and rule in emptied)
                and not (rule in extras and extras[rule].name in self._pending)
            }
        return self._states[ids, filled]

    def outdated(self, state: State) -> set[str]:
        """The rules whose record is from an earlier version, or rests on one that is."""
        rules = self.book.rules
        old = {n for n, record in state.items() if record.version < rules[n].version}
        return old | {n for n in state if self.book.upstream[n] & old}

    def plan(self, state: State, rules: Sequence[Rule], budget: float, retry: bool) -> Plan:
        """Which of the rules must run on a row in this state."""
        outdated = self.outdated(state)
        todo, obstacles = [], {}
        retried: set[str] = set()
        for rule in rules:
            record = state.get(rule.name)
            if rule.name in self.book.absent:
                continue
            if record is None or rule.name in outdated:
                todo.append(rule.name)
            elif record.outcome.kind != COMPUTED:
                kind, _, retry_above = record.outcome
                if (
                    (retry and kind in (FAILED, OVER_BUDGET))
                    or (retry_above is not None and budget > retry_above)
                    or self.book.upstream[rule.name] & retried
                ):
                    todo.append(rule.name)
                    retried.add(rule.name)
                else:
                    obstacles[rule.name] = record.outcome
        return Plan(tuple(todo), obstacles)

    def task(self, label: str, plan: Plan) -> RowTask:
        rules = [self.book.rules[name] for name in plan.rules]
        reads = {name for rule in rules for name in rule.reads}
        reads -= {column.name for rule in rules for column in rule.columns}
        return RowTask(label, plan.rules, self.cells(label, reads), plan.obstacles)

    def single_task(self, label: str, rule: Rule, budget: float, retry: bool) -> RowTask | None:
        """The task for one rule, if it must run. The rules before it must have had their turn."""
        state = self.state(label) or {}
        if not self.plan(state, [rule], budget, retry).rules:
            return None
        obstacles = {name: record.outcome for name, record in state.items()}
        return self.task(label, Plan([rule.name], obstacles))

    def cells(self, label: str, columns: Iterable[str]) -> dict[str, Any]:
        names = list(columns)
        selected = "".join(f", {self.cell(name)}" for name in names)
        row = self.connection.execute(
            f"SELECT label{selected} FROM {self.book.table.name} AS l WHERE label = ?", [label]
        ).fetchone()
        return dict(zip(names, row[1:], strict=True))

    def undecided(self, columns: Iterable[str]) -> set[str]:
        """The rows in which one of the columns has no current value, though it may have one."""
        rules = {self.book.owners[name].name for name in columns}
        verdicts: dict[int, bool] = {}
        labels = set()
        for label, state in self.rows() if rules else ():
            if id(state) not in verdicts:
                kinds = COMPUTED, NOT_APPLICABLE
                settled = {name for name, record in state.items() if record.outcome.kind in kinds}
                verdicts[id(state)] = rules <= settled - self.outdated(state)
            if not verdicts[id(state)]:
                labels.add(label)
        return labels
