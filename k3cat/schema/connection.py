"""Opening a catalogue: recognising the file, migrating it, and transactions."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from k3cat.errors import InputError, K3catError
from k3cat.schema.migrations import FORMAT_VERSION, migrate

APPLICATION_ID = int.from_bytes(b"k3ct")
LOCK_WAIT = 120.0  # seconds


@contextmanager
def connect(path: Path, *, write: bool) -> Iterator[sqlite3.Connection]:
    """A connection to a catalogue in the current format. SQLite's errors become K3catError.

    Without `write`, a catalogue that does not exist yet is read as an empty one and is not made.
    """
    try:
        with closing(_open(path, write)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise _explained(error, path) from error


@contextmanager
def transaction(connection: sqlite3.Connection, *, write: bool = True) -> Iterator[None]:
    """All or nothing, and one state of the file throughout; with `write`, as its only writer."""
    try:
        if write:
            _when_unlocked(connection, "BEGIN IMMEDIATE")
        else:
            connection.execute("BEGIN")
        yield
        connection.commit()
    finally:
        connection.rollback()


def _when_unlocked(connection: sqlite3.Connection, statement: str) -> None:
    # Waiting here and not inside SQLite lets Ctrl-C through.
    give_up = time.monotonic() + LOCK_WAIT
    while True:
        try:
            connection.execute(statement)
            return
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)


def open_file(path: Path, mode: str = "rwc", immutable: bool = False) -> sqlite3.Connection:
    """A bare connection, which checks and migrates nothing. The mode "ro" only reads."""
    # In a folder that it cannot write to, SQLite cannot otherwise read without making its log.
    immutable |= not os.access(path.parent, os.W_OK) and not os.path.exists(f"{path}-wal")
    uri = f"{path.absolute().as_uri()}?{'immutable=1' if immutable else f'mode={mode}'}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, timeout=5)


def _open(path: Path, write: bool) -> sqlite3.Connection:
    if not os.path.exists(path):
        if not write:
            return empty_catalogue()
        if not os.path.isdir(path.parent):
            raise InputError(f"cannot create {path}: there is no folder {path.parent}")
    elif not path.is_file():
        raise InputError(f"{path} is not a k3cat catalogue")
    connection = open_file(path)
    try:
        with transaction(connection, write=False):
            version = _format_version(connection, path)
        if version == 0 and not write:
            connection.close()
            return empty_catalogue()
        if version < FORMAT_VERSION:
            _migrate(connection, path)
        if write:
            # With a write-ahead log, readers never wait for a fill.
            _when_unlocked(connection, "PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute("PRAGMA cache_size = -65536")
            # Labels are hashes, so each commit touches pages all over the indexes.
            connection.execute("PRAGMA wal_autocheckpoint = 8192")
    except BaseException:
        connection.close()
        raise
    return connection


def _format_version(connection: sqlite3.Connection, path: Path) -> int:
    """0 for a file with nothing in it."""
    (application,) = connection.execute("PRAGMA application_id").fetchone()
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if application != APPLICATION_ID:
        if application or version or connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise InputError(f"{path} is not a k3cat catalogue")
    elif version > FORMAT_VERSION:
        raise InputError(
            f"{path} comes from a newer k3cat (format {version}; this one reads up to "
            f"{FORMAT_VERSION}): upgrade k3cat"
        )
    return int(version)


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    with transaction(connection):
        _format_version(connection, path)  # another process may have been quicker
        migrate(connection)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")


def empty_catalogue() -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:", isolation_level=None)
    _migrate(connection, Path(":memory:"))
    return connection


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _explained(error: sqlite3.Error, path: Path) -> K3catError:
    code = _code(error)
    if code == sqlite3.SQLITE_NOTADB:
        return InputError(f"{path} is not a k3cat catalogue")
    if code == sqlite3.SQLITE_CORRUPT:
        return InputError(f"{path} is damaged: {error}")
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return K3catError(
            f"cannot write to {path} ({error}); what was saved is intact, so free some disk space "
            "and run the command again"
        )
    return K3catError(f"{path}: {error}")
