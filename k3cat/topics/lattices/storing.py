"""Storing a lattice as a row."""

from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any

from k3cat.computations.budget import checkpoint
from k3cat.computations.labels import Identity, belongs_to
from k3cat.digits import to_json
from k3cat.engine.rules.evaluation import Evaluator, Run
from k3cat.engine.rules.records import CellRecords
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.rules.writer import Writer
from k3cat.errors import K3catError
from k3cat.schema.connection import transaction
from k3cat.topics.lattices.tables import LATTICES

FIRST_BUDGET = 0.2  # for a rule on a row of a search; one that needs longer runs again in a fill
NewLattice = tuple[Identity, Sequence[Run]]  # with the runs of its basic rules


def given_cells(identity: Identity) -> dict[str, Any]:
    gram = to_json(identity.gram)
    return {"label": identity.label, "identified_by": identity.identified_by, "gram": gram}


def new_lattice(book: Rulebook, identity: Identity, budget: float) -> NewLattice:
    basics = Evaluator(book, budget).basics(given_cells(identity))
    checkpoint()  # or the caller's time limit would be recorded as a rule's budget
    return identity, basics


def is_stored(connection: Connection, identity: Identity) -> bool:
    """An equal label is not enough: the hash could have clashed."""
    row = LATTICES.get(connection, label=identity.label)
    if row and not belongs_to(identity, row["gram"]):
        raise K3catError(f"the label {identity.label} is taken by a different lattice")
    return bool(row)


def add_lattice(writer: Writer, lattice: NewLattice) -> bool:
    """In a transaction. Returns False if it is there already."""
    if is_new := not is_stored(writer.connection, lattice[0]):
        writer.add_row(given_cells(lattice[0]), lattice[1])
    return is_new


def store_lattice(records: CellRecords, identity: Identity, budget: float) -> None:
    """The same in a transaction of its own."""
    if not is_stored(records.connection, identity):
        lattice = new_lattice(records.book, identity, budget)
        with transaction(records.connection):
            add_lattice(Writer(records), lattice)
