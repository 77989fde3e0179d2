"""Matching users' rules with the columns that a catalogue has from such rules."""

from sqlite3 import Connection

from k3cat.digits import from_json
from k3cat.engine.rules.extensions import CODECS, is_usable, rule_of
from k3cat.engine.rules.records import CellRecords, stored_extras
from k3cat.engine.rules.rule import Extra, Rulebook
from k3cat.errors import InputError
from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Column
from k3cat.schema.definitions import column_sql
from k3cat.schema.tables import EXTRA_COLUMNS


def book_for_catalogue(connection: Connection, book: Rulebook) -> Rulebook:
    """The book, with the catalogue's other columns as absent rules, which are read but not run.

    Raises InputError if a loaded rule would mix its values with those of a different one.
    """
    stored = stored_extras(connection, book)
    for extra in book.extras.values():
        _check_succession(connection, book, stored.get(extra.name), extra)
    while ready := [extra for extra in stored.values() if is_usable(extra, book.columns)]:
        book = book.extended([rule_of(extra, book) for extra in ready])
    return book


def _check_succession(
    connection: Connection, book: Rulebook, old: Extra | None, new: Extra
) -> None:
    if not old or old.version < new.version or new.is_like(old):
        return
    if connection.execute(
        f'SELECT 1 FROM {book.table.name} WHERE "{new.name}" IS NOT NULL'
    ).fetchone():
        raise InputError(
            f"the stored values of {new.name} come from a different rule (version {old.version}); "
            f"to replace them, declare it with @k3cat.rule(version={old.version + 1})"
        )


def add_extra_columns(records: CellRecords) -> None:
    """Give each loaded rule its column. Call it in a transaction."""
    connection, book = records.connection, records.book
    for rule, extra in book.extras.items():
        if rule in book.absent:
            continue
        old = (stored := stored_extras(connection, book)).get(extra.name)
        name = book.prefix + extra.name
        if extra.is_like(old):
            EXTRA_COLUMNS.update(connection, {"description": extra.description}, name=name)
            continue
        _check_succession(connection, book, old, extra)
        if old:
            _forget(connection, book, stored, rule)
        if not old or old.kind != extra.kind:
            alter = f"ALTER TABLE {book.table.name}"
            for cell in Column(extra.name, CODECS[old.kind]).sql_names if old else ():
                connection.execute(f'{alter} DROP COLUMN "{cell}"')
            for column in book.columns[extra.name].sql_columns:
                connection.execute(f"{alter} ADD COLUMN {column_sql(column, {})}")
        EXTRA_COLUMNS.insert(connection, [extra._asdict() | {"name": name}], replace=True)
    records.read_columns()


def _forget(connection: Connection, book: Rulebook, stored: dict[str, Extra], rule: str) -> None:
    """Empty a column and those that rest on it, so that SQL never sees two versions at once."""
    name = book.extras[rule].name
    cells = Column(name, CODECS[stored.pop(name).kind]).sql_names
    emptied = ", ".join(f'"{cell}" = NULL' for cell in cells)
    connection.execute(f"UPDATE {book.table.name} SET {emptied}")
    connection.execute(
        f"DELETE FROM {book.storage.runs} WHERE stamp IN (SELECT id FROM stamps WHERE rule = ?)",
        [rule],
    )
    for other, extra in book.extras.items():
        if extra.name in stored and name in from_json(stored[extra.name].inputs):
            _forget(connection, book, stored, other)


def make_columns(records: CellRecords) -> None:
    """For a query that names the columns before any has a value."""
    if records.has_new_rules:
        with transaction(records.connection):
            add_extra_columns(records)
