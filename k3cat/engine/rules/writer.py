"""The only code that writes rows with rules, cells and collections. Call it in a transaction."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from k3cat._version import __version__
from k3cat.computations.labels import Identity, belongs_to
from k3cat.digits import from_json, to_json
from k3cat.engine.jobs.search import Ground
from k3cat.engine.rules.evaluation import COMPUTED, Outcome, Run, given_cells
from k3cat.engine.rules.extra_columns import add_extra_columns
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rule
from k3cat.errors import K3catError
from k3cat.topics.lattices.new_rows import NewRow, RowMaker


class Writer:
    """Good for one transaction, since a rollback would take back the stamps that it remembers."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._book = ledger.book
        self._execute = ledger.connection.execute
        self._stamps: dict[tuple[str, Outcome], int] = {}

    def has_lattice(self, identity: Identity) -> bool:
        """Whether its row is stored. An equal label is not enough: the hash could have clashed."""
        label = identity.label
        stored = self._execute("SELECT gram FROM lattices WHERE label = ?", [label]).fetchone()
        if stored and not belongs_to(identity, from_json(stored[0])):
            raise K3catError(f"the label {label} is taken by a different lattice")
        return bool(stored)

    def add_lattice(self, identity: Identity, basics: Sequence[Run]) -> bool:
        """Store a row with its basic columns. Returns False if it is there already."""
        if self.has_lattice(identity):
            return False
        self.add_row(given_cells(identity), basics)
        return True

    def add_lattices(self, maker: RowMaker, rows: Sequence[NewRow]) -> list[NewRow]:
        """Store those of these distinct rows that are not there yet, and return them."""
        if self._ledger.has_new_rules:
            add_extra_columns(self._ledger)
        new = []
        for row in rows:
            label, identified_by, gram = row.cells[:3]
            if not self.has_lattice(Identity(label, identified_by, from_json(gram))):
                new.append(row)
        columns, rules = maker.columns, [self._book.rules[name] for name in maker.rules]
        self._ledger.connection.executemany(
            f"""INSERT INTO lattices ("{'", "'.join(columns)}")
                VALUES ({",".join("?" * len(columns))})""",
            [row.cells for row in new],
        )
        stamps = {
            outcomes: list(map(self._stamp, rules, outcomes))
            for outcomes in dict.fromkeys(row.outcomes for row in new)
        }
        records = []
        for row in new:
            number = self._number(row.cells[0])
            records.append([number, *stamps[row.outcomes], *row.microseconds])
        # A row that someone has deleted has left its records.
        forget = "DELETE FROM rule_runs WHERE lattice = ?"
        self._ledger.connection.executemany(forget, [record[:1] for record in records])
        values = (f"(?1, ?{i + 2}, ?{i + 2 + len(rules)})" for i in range(len(rules)))
        self._ledger.connection.executemany(
            f"INSERT INTO rule_runs VALUES {', '.join(values)}", records
        )
        return new

    def add_row(self, given: Mapping[str, Any], basics: Sequence[Run]) -> None:
        """Store a row that is not there yet, from its given cells, `label` among them."""
        self._execute(
            f"""INSERT INTO {self._book.storage.table} ({", ".join(given)})
                VALUES ({",".join("?" * len(given))})""",
            list(given.values()),
        )
        self._store(given["label"], basics, obsolete=self._book.rules)

    def add_collection(self, name: str, description: str) -> None:
        self._execute(
            "INSERT OR IGNORE INTO collections (name, description) VALUES (?, ?)",
            [name, description],
        )

    def add_member(
        self,
        collection: str,
        label: str,
        position: int,
        name: str | None = None,
        gram: str | None = None,
    ) -> bool:
        """Returns False if the lattice is a member already."""
        query = """INSERT OR IGNORE INTO collection_members
                   (collection, label, position, given_name, given_gram)
                   VALUES (?, ?, ?, ?, ?)"""
        return bool(self._execute(query, [collection, label, position, name, gram]).rowcount)

    def mark_complete(self, collection: str, ground: Ground) -> None:
        self._execute(
            "UPDATE collections SET is_complete = 1, ground = ?, ground_detail = ? WHERE name = ?",
            [ground.kind, ground.detail, collection],
        )

    def record(self, label: str, runs: Sequence[Run]) -> None:
        """Store results, except where another process has already stored a current value."""
        state = self._ledger.state(label)
        if state is None:
            return
        obsolete: set[str] = set()
        accepted = []
        for run in runs:
            stamp = state.get(run.rule)
            if stamp and run.rule not in obsolete:
                if stamp.outcome.kind == COMPUTED and stamp.version >= self._version(run):
                    continue
                # Values that rest on the old record go with it, even if this fill skips them.
                obsolete |= {
                    name for name in state if run.rule in self._book.upstream.get(name, ())
                }
            obsolete.add(run.rule)
            accepted.append(run)
        if accepted:
            self._store(label, accepted, obsolete)

    def _version(self, run: Run) -> int:
        return self._book.rules[run.rule].version

    def _store(self, label: str, runs: Sequence[Run], obsolete: Iterable[str]) -> None:
        if self._ledger.has_new_rules:
            add_extra_columns(self._ledger)
        names, storage = sorted(obsolete), self._book.storage
        cells: dict[str, Any] = {
            c: None for name in names for c in self._book.rules[name].sql_names
        }
        for run in runs:
            cells |= run.cells
        assignments = ", ".join(f'"{name}" = ?' for name in cells)
        self._execute(
            f"UPDATE {storage.table} SET {assignments} WHERE label = ?", [*cells.values(), label]
        )
        number = self._number(label)
        self._execute(
            f"""DELETE FROM {storage.runs} WHERE {storage.key} = ?
                AND (SELECT rule FROM stamps WHERE id = stamp) IN ({",".join("?" * len(names))})""",
            [number, *names],
        )
        self._ledger.connection.executemany(
            f"INSERT INTO {storage.runs} VALUES (?, ?, ?)",
            [
                (number, self._stamp(self._book.rules[run.rule], run.outcome), run.microseconds)
                for run in runs
            ],
        )

    def _number(self, label: str) -> int:
        table = self._book.storage.numbers
        added = self._execute(f"INSERT OR IGNORE INTO {table} (label) VALUES (?)", [label])
        if added.rowcount and added.lastrowid:
            return added.lastrowid
        query = f"SELECT number FROM {table} WHERE label = ?"
        return int(self._execute(query, [label]).fetchone()[0])

    def _stamp(self, rule: Rule, outcome: Outcome) -> int:
        if (rule.name, outcome) not in self._stamps:
            fields = "rule, rule_version, columns, program_version, outcome, reason, retry_above"
            values = [rule.name, rule.version, to_json(rule.sql_names), __version__, *outcome]
            marks = ",".join("?" * len(values))
            find = f"SELECT id FROM stamps WHERE ({fields}) IS ({marks})"
            if not self._execute(find, values).fetchone():
                self._execute(f"INSERT INTO stamps ({fields}) VALUES ({marks})", values)
            (self._stamps[rule.name, outcome],) = self._execute(find, values).fetchone()
        return self._stamps[rule.name, outcome]
