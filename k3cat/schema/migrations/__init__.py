"""The steps from each format to the next: a file of SQL for each, which is never edited once it is
released. `make generate` drafts the next one from the declarations.
"""

import os
import re
from pathlib import Path
from sqlite3 import Connection

FOLDER = Path(__file__).parent
FILES = sorted(name for name in os.listdir(FOLDER) if name.endswith(".sql"))
FORMAT_VERSION = len(FILES)


def migrate(connection: Connection) -> None:
    """Apply the migrations that a catalogue lacks. Call it in a transaction."""
    from sqlite_utils import Database, Migrations

    migrations = Migrations("k3cat")
    for version, name in enumerate(FILES, 1):

        @migrations(name=name.removesuffix(".sql"))
        def step(_: Database, file: Path = FOLDER / name, version: int = version) -> None:
            _apply(connection, file, version)

    migrations.apply(Database(connection, execute_plugins=False))


def _apply(connection: Connection, file: Path, version: int) -> None:
    # `executescript` would commit the transaction that makes a migration all or nothing.
    for statement in file.read_text(encoding="utf-8").split(";\n"):
        _make_room(connection, statement)
        connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {version}")


def _make_room(connection: Connection, statement: str) -> None:
    """A user's table or column whose name a new format takes gets the suffix _own."""
    execute = connection.execute
    if new := re.search(r"^CREATE (?:TABLE|VIEW) (\w+)", statement, re.MULTILINE):
        query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE"
        if execute(query, [new[1]]).fetchone():
            execute(f"ALTER TABLE {new[1]} RENAME TO {new[1]}_own")
    elif new := re.search(r'^ALTER TABLE (\w+) ADD COLUMN "?(\w+)', statement, re.MULTILINE):
        table, column = new.groups()
        names = {name for (name,) in execute("SELECT name FROM pragma_table_info(?)", [table])}
        if column not in names:
            return
        for suffix in ("", "_approx")[: 1 + (f"{column}_approx" in names)]:
            execute(f"ALTER TABLE {table} RENAME COLUMN {column}{suffix} TO {column}_own{suffix}")
        rule = column if table == "lattices" else f"{table}.{column}"
        execute("UPDATE extra_columns SET name = name || '_own' WHERE name = ?", [rule])
        execute(
            """UPDATE stamps SET rule = rule || '_own', columns = replace(columns, ?2, ?2 || '_own')
               WHERE rule = 'extra ' || ?1""",
            [rule, column],
        )
