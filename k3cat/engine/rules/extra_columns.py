"""Matching users' rules with the columns that a catalogue has from such rules."""

import sqlite3
from sqlite3 import Connection

from k3cat.digits import from_json
from k3cat.engine.rules.extensions import CODECS, PREFIX, ExtendedBook, is_usable
from k3cat.engine.rules.records import Ledger, stored_extras
from k3cat.engine.rules.rule import Column, Extra, Rulebook
from k3cat.errors import InputError
from k3cat.schema.connection import transaction


def book_for_catalogue(connection: Connection, book: Rulebook) -> Rulebook:
    """The book, with the catalogue's other columns as absent rules, which are read but not run.

    Raises InputError if a loaded rule would mix its values with those of a different one.
    """
    stored = stored_extras(connection)
    for extra in book.extras.values():
        _check_succession(connection, stored.get(extra.name), extra)
    files, rules = (book.files, list(book.declared)) if isinstance(book, ExtendedBook) else ((), [])
    while ready := [extra for extra in stored.values() if is_usable(extra, book.columns)]:
        rules += [(extra, None) for extra in ready]
        book = ExtendedBook(files, rules)
    return book


def _check_succession(connection: Connection, old: Extra | None, new: Extra) -> None:
    if not old or old.version < new.version or new.is_like(old):
        return
    if connection.execute(f'SELECT 1 FROM lattices WHERE "{new.name}" IS NOT NULL').fetchone():
        raise InputError(
            f"the stored values of {new.name} come from a different rule (version {old.version}); "
            f"to replace them, declare it with @k3cat.rule(version={old.version + 1})"
        )


def add_extra_columns(ledger: Ledger) -> None:
    """Give each loaded rule its column. Call it in a transaction."""
    connection = ledger.connection
    for rule, extra in ledger.book.extras.items():
        old = (stored := stored_extras(connection)).get(extra.name)
        if rule in ledger.book.absent:
            continue
        if extra.is_like(old):
            update = "UPDATE extra_columns SET description = ? WHERE name = ?"
            connection.execute(update, [extra.description, extra.name])
            continue
        _check_succession(connection, old, extra)
        column = ledger.book.columns[extra.name]
        if old:
            _forget(connection, ledger.book, stored, extra.name)
        if old and old.kind != extra.kind:
            for name in Column(extra.name, CODECS[old.kind], "").sql_names:
                connection.execute(f'ALTER TABLE lattices DROP COLUMN "{name}"')
        if not old or old.kind != extra.kind:
            for name, type_ in zip(column.sql_names, (column.codec.sql_type, "REAL"), strict=False):
                connection.execute(f'ALTER TABLE lattices ADD COLUMN "{name}" {type_}')
        connection.execute("REPLACE INTO extra_columns VALUES (?, ?, ?, ?, ?, ?)", extra)
    ledger.read_columns()


def _forget(connection: Connection, book: Rulebook, stored: dict[str, Extra], name: str) -> None:
    """Empty a column and those that rest on it, so that SQL never sees two versions at once."""
    cells = Column(name, CODECS[stored.pop(name).kind], "").sql_names
    connection.execute("UPDATE lattices SET " + ", ".join(f'"{cell}" = NULL' for cell in cells))
    connection.execute(
        "DELETE FROM rule_runs WHERE stamp IN (SELECT id FROM stamps WHERE rule = ?)",
        [PREFIX + name],
    )
    for other in book.extras.values():
        if other.name in stored and name in from_json(stored[other.name].inputs):
            _forget(connection, book, stored, other.name)


def make_columns(ledger: Ledger) -> None:
    """For a query that names the columns before any has a value."""
    if ledger.has_new_rules:
        with transaction(ledger.connection):
            add_extra_columns(ledger)


def with_columns(connection: Connection, book: Rulebook) -> Connection:
    """An empty catalogue in memory with the same tables, and the columns of all these rules.

    A query is checked against it, so that a bad one leaves the file as it was.
    """
    layout = sqlite3.connect(":memory:", isolation_level=None)
    for (statement,) in connection.execute(
        r"""SELECT sql FROM sqlite_master WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'
            AND (sql LIKE 'CREATE TABLE %' OR sql LIKE 'CREATE VIEW %')"""
    ):
        layout.execute(statement)
    present = {name for (name,) in layout.execute("SELECT name FROM pragma_table_info('lattices')")}
    for name in book.descriptions().keys() - present:
        layout.execute(f'ALTER TABLE lattices ADD COLUMN "{name}"')
    return layout
