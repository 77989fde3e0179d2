"""One lattice on demand: finding its row, filling its cells here, and reading them back."""

import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from sqlite3 import OperationalError
from typing import Any

from k3cat.computations.budget import checkpoint
from k3cat.computations.labels import Identity, identify_as_matrix, identify_within
from k3cat.computations.lattices.matrices import Matrix, determinant, restricted
from k3cat.computations.lattices.operations import Form
from k3cat.digits import from_json, from_text, to_json
from k3cat.engine.progress import Progress
from k3cat.engine.reports import Lattice, Provenance, Rescaling
from k3cat.engine.rules.evaluation import NOT_COMPUTED, Evaluator
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Column, Rule
from k3cat.engine.rules.writer import Writer
from k3cat.errors import InputError, excerpt
from k3cat.schema.connection import transaction

_SLOW_SECONDS = 0.05
_MAX_RESCALINGS = 5


def find_identity(
    ledger: Ledger, gram: Matrix, budget: float, retry: bool
) -> tuple[Identity, bool]:
    """The row for a Gram matrix, and whether finding it took long enough to be worth storing."""
    as_matrix = identify_as_matrix(gram)
    known = ledger.connection.execute(
        """SELECT label, identified_by, gram, basis FROM known_bases JOIN lattices USING (label)
           WHERE matrix_label = ?""",
        [as_matrix.label],
    ).fetchone()
    if known:
        identity = Identity(known[0], known[1], from_json(known[2]), from_json(known[3]))
        # The determinants are equal, so this makes the basis one of the whole lattice.
        if (
            identity.basis
            and restricted(gram, identity.basis) == identity.gram
            and determinant(gram) == determinant(identity.gram)
        ):
            return identity, False
    if not retry and ledger.state(as_matrix.label) is not None:
        return as_matrix, False
    start = time.monotonic()
    identity = identify_within(gram, budget)
    return identity, identity.basis is not None and time.monotonic() - start > _SLOW_SECONDS


def store_row(ledger: Ledger, identity: Identity, budget: float, remember: Matrix | None) -> None:
    """Store a lattice if it is new; and with `remember`, the basis that leads from that matrix."""
    if not Writer(ledger).has_lattice(identity):
        basics = Evaluator(ledger.book, budget).basics(identity)
        checkpoint()
        with transaction(ledger.connection):
            Writer(ledger).add_lattice(identity, basics)
    if remember:
        with suppress(OperationalError), transaction(ledger.connection):  # it may be read-only
            ledger.connection.execute(
                "REPLACE INTO known_bases VALUES (?, ?, ?)",
                [identify_as_matrix(remember).label, identity.label, to_json(identity.basis)],
            )


def given_lattice(ledger: Ledger, name: str) -> Matrix | None:
    """The matrix that was added under this name."""
    rows = ledger.connection.execute(
        "SELECT label, given_gram FROM collection_members WHERE given_name = ? GROUP BY label",
        [name],
    ).fetchall()
    if len(rows) > 1:
        raise InputError(
            f"{len(rows)} lattices were added as {excerpt(name)}, among them {rows[0][0]}"
        )
    return from_json(rows[0][1]) if rows else None


def rescalings(ledger: Ledger, label: str) -> tuple[Rescaling, ...]:
    """The other stored lattices that this one is a rescaling of, the nearest to primitive first."""
    rows = ledger.connection.execute(
        """SELECT other.label, other.name, own.content, other.content
           FROM lattices AS own JOIN lattices AS other USING (similarity_class)
           WHERE own.label = ? AND other.label <> own.label
           ORDER BY abs(other.content_approx), other.content_approx DESC LIMIT ?""",
        [label, _MAX_RESCALINGS],
    )
    return tuple(
        Rescaling(label=other, name=name, factor=Fraction(from_text(ours), from_text(theirs)))
        for other, name, ours, theirs in rows
    )


def fill_row(
    ledger: Ledger,
    label: str,
    rules: Sequence[Rule],
    budget: float,
    retry: bool,
    progress: Progress,
) -> None:
    """Run and store the rules one by one. Raises OutOfTime at a caller's time limit."""
    for rule in rules:
        if job := ledger.single_job(label, rule, budget, retry):
            progress.start(f"Computing {rule.columns[0].name}", 0, None)
            (run,) = Evaluator(ledger.book, budget).evaluate(job)
            if not run.cells:
                checkpoint()
            with transaction(ledger.connection):
                Writer(ledger).record(label, [run])


def absent_columns(ledger: Ledger, label: str) -> list[Column]:
    """The users' columns in which a row has a record, though their rules are not loaded."""
    book, state = ledger.book, ledger.state(label) or {}
    current = book.absent & state.keys() - ledger.outdated(state)
    return [rule.columns[0] for rule in book.rules.values() if rule.name in current]


def read_cells(
    ledger: Ledger, label: str, columns: Sequence[Column]
) -> tuple[dict[str, Any], dict[str, Provenance]]:
    """The current values of a row of any table, and the provenance of the derived ones."""
    storage = ledger.book.storage
    with transaction(ledger.connection, write=False):
        cells = ledger.cells(label, [column.name for column in columns])
        state = ledger.state(label) or {}
        current = state.keys() - ledger.outdated(state)
        runs = ledger.connection.execute(
            f"""SELECT rule, outcome, reason, rule_version, program_version, microseconds
                FROM {storage.numbers} JOIN {storage.runs} ON {storage.key} = number
                JOIN stamps ON stamps.id = stamp WHERE label = ?""",
            [label],
        ).fetchall()
    records = {
        rule: Provenance(
            rule=rule,
            outcome=outcome,
            reason=reason,
            rule_version=version,
            program_version=program,
            seconds=microseconds / 1e6,
        )
        for rule, outcome, reason, version, program, microseconds in runs
        if rule in current
    }
    values: dict[str, Any] = {"label": label}
    provenance = {}
    for column in columns:
        cell = cells[column.name]
        if rule := ledger.book.owners.get(column.name):
            not_computed = Provenance(rule=rule.name, outcome=NOT_COMPUTED)
            provenance[column.name] = records.get(rule.name, not_computed)
            cell = cell if rule.name in records else None
        values[column.name] = None if cell is None else column.codec.decode(cell)
    return values, provenance


def read_row(
    ledger: Ledger, label: str, columns: Sequence[Column], given: Form | None, basis: Matrix | None
) -> Lattice:
    """The stored values; for a `given` lattice, in its coordinates, which `basis` is given in."""
    values, provenance = read_cells(ledger, label, columns)
    for column in columns if given else ():
        if given and column.name == "gram":
            values["gram"] = given.gram
        elif column.rebase and values[column.name] is not None:
            assert basis is not None, "only an indefinite lattice is recognised without a basis"
            values[column.name] = column.rebase(values[column.name], basis)
    memberships = ledger.connection.execute(
        "SELECT collection FROM collection_members WHERE label = ? ORDER BY 1", [label]
    ).fetchall()
    return Lattice(
        label=label,
        collections=tuple(name for (name,) in memberships),
        scale=given.denominator if given else 1,
        rescaling_of=rescalings(ledger, label),
        provenance=provenance,
        _values=values,
    )
