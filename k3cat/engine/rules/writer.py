"""The only code that writes the cells of rules, and their records. Call it in a transaction."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from k3cat._version import __version__
from k3cat.digits import to_json
from k3cat.engine.rules.evaluation import COMPUTED, Outcome, Run
from k3cat.engine.rules.extra_columns import add_extra_columns
from k3cat.engine.rules.records import CellRecords
from k3cat.schema.declarations import equal, quoted


class NewRow(NamedTuple):
    """A row with its cells, in the form that is quickest to send and write."""

    cells: list[Any]  # the label first
    outcomes: tuple[Outcome, ...]  # one for each rule, and so are the times
    microseconds: tuple[int, ...]


class Writer:
    """Good for one transaction, since a rollback would take back the records that it remembers."""

    def __init__(self, records: CellRecords) -> None:
        self._records = records
        self.connection, self._book = records.connection, records.book
        self._execute = records.connection.execute
        self._ids: dict[tuple[str, Outcome], int] = {}

    def add_rows(
        self, columns: Sequence[str], rules: Sequence[str], rows: Sequence[NewRow]
    ) -> None:
        """Store new rows in bulk, each with its cells in `columns` and the runs of `rules`."""
        if self._records.has_new_rules:
            add_extra_columns(self._records)
        many, (_, runs, key, _, _) = self.connection.executemany, self._book.storage
        marks = ",".join("?" * len(columns))
        many(
            f"INSERT INTO {self._book.table.name} ({quoted(*columns)}) VALUES ({marks})",
            [row.cells for row in rows],
        )
        ids = {
            outcomes: list(map(self._record_id, rules, outcomes))
            for outcomes in dict.fromkeys(row.outcomes for row in rows)
        }
        lines = [[self._number(r.cells[0]), *ids[r.outcomes], *r.microseconds] for r in rows]
        # A row that someone has deleted has left its records.
        many(f"DELETE FROM {runs} WHERE {key} = ?", [line[:1] for line in lines])
        values = (f"(?1, ?{i + 2}, ?{i + 2 + len(rules)})" for i in range(len(rules)))
        many(f"INSERT INTO {runs} ({key}, stamp, microseconds) VALUES {', '.join(values)}", lines)

    def add_row(self, given: Mapping[str, Any], basics: Sequence[Run]) -> None:
        """Store a row that is not there yet, from its given cells, `label` among them."""
        self._execute(
            f"""INSERT INTO {self._book.table.name} ({", ".join(given)})
                VALUES ({",".join("?" * len(given))})""",
            list(given.values()),
        )
        self._store(given["label"], basics, obsolete=self._book.rules)

    def forget(self, rules: Iterable[str], **where: Any) -> None:
        """Empty the columns of these rules in the rows that have these cells."""
        table = self._book.table
        if stored := [name for name in rules if self._records.has_columns(name)]:
            query = f"SELECT label FROM {table.name} WHERE {equal(where)}"
            for (label,) in self._execute(query, list(where.values())).fetchall():
                self._store(label, [], stored)

    def record(self, label: str, runs: Sequence[Run]) -> None:
        """Store results, except where another process has already stored a current value."""
        state = self._records.state(label)
        if state is None:
            return
        obsolete: set[str] = set()
        accepted = []
        for run in runs:
            old = state.get(run.rule)
            if old and run.rule not in obsolete:
                if (
                    old.outcome.kind == COMPUTED
                    and old.version >= self._book.rules[run.rule].version
                ):
                    continue
                # Values that rest on the old record go with it, even if this fill skips them.
                obsolete |= {
                    name for name in state if run.rule in self._book.upstream.get(name, ())
                }
            obsolete.add(run.rule)
            accepted.append(run)
        if accepted:
            self._store(label, accepted, obsolete)

    def _store(self, label: str, runs: Sequence[Run], obsolete: Iterable[str]) -> None:
        if self._records.has_new_rules:
            add_extra_columns(self._records)
        names, storage = sorted(obsolete), self._book.storage
        cells: dict[str, Any] = {
            c: None for name in names for c in self._book.rules[name].sql_names
        }
        for run in runs:
            cells |= run.cells
        assignments = ", ".join(f'"{name}" = ?' for name in cells)
        self._execute(
            f"UPDATE {self._book.table.name} SET {assignments} WHERE label = ?",
            [*cells.values(), label],
        )
        number = self._number(label)
        self._execute(
            f"""DELETE FROM {storage.runs} WHERE {storage.key} = ?
                AND (SELECT rule FROM stamps WHERE id = stamp) IN ({",".join("?" * len(names))})""",
            [number, *names],
        )
        self.connection.executemany(
            f"INSERT INTO {storage.runs} ({storage.key}, stamp, microseconds) VALUES (?, ?, ?)",
            [(number, self._record_id(run.rule, run.outcome), run.microseconds) for run in runs],
        )

    def _number(self, label: str) -> int:
        table = self._book.storage.numbers
        added = self._execute(f"INSERT OR IGNORE INTO {table} (label) VALUES (?)", [label])
        if added.rowcount and added.lastrowid:
            return added.lastrowid
        query = f"SELECT number FROM {table} WHERE label = ?"
        return int(self._execute(query, [label]).fetchone()[0])

    def _record_id(self, name: str, outcome: Outcome) -> int:
        rule = self._book.rules[name]
        if (rule.name, outcome) not in self._ids:
            fields = "rule, rule_version, columns, program_version, outcome, reason, retry_above"
            values = [rule.name, rule.version, to_json(rule.sql_names), __version__, *outcome]
            marks = ",".join("?" * len(values))
            find = f"SELECT id FROM stamps WHERE ({fields}) IS ({marks})"
            if not self._execute(find, values).fetchone():
                self._execute(f"INSERT INTO stamps ({fields}) VALUES ({marks})", values)
            (self._ids[rule.name, outcome],) = self._execute(find, values).fetchone()
        return self._ids[rule.name, outcome]
