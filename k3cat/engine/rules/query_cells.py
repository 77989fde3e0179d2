"""Finding the derived cells that a query reads."""

import re
import sqlite3
from contextlib import closing
from sqlite3 import Connection

from k3cat.engine.registry import Registry
from k3cat.engine.rules.rule import Rulebook
from k3cat.schema.definitions import provide
from k3cat.schema.queries import Parameters, columns_read


class QueryCells:
    """`reads` has the columns that a query reads in each table and view. A bad one raises
    InputError, and leaves the file as it was: it is tried on an empty copy, which has the columns
    of all the rules.
    """

    def __init__(
        self, connection: Connection, registry: Registry, query: str, parameters: Parameters = ()
    ) -> None:
        tables = connection.execute(
            r"""SELECT name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'
                AND (sql LIKE 'CREATE TABLE %' OR sql LIKE 'CREATE VIEW %')"""
        ).fetchall()
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
            for _, statement in tables:
                copy.execute(statement)
            for name in registry.plugin_tables:
                provide(copy, name, registry.tables)
            for table, book in registry.books.items():
                rows = copy.execute("SELECT name FROM pragma_table_info(?)", [table])
                present = {name for (name,) in rows}
                for name in {column.name for column in book.table.sql_columns} - present:
                    copy.execute(f'ALTER TABLE {table} ADD COLUMN "{name}"')
            self.reads = columns_read(copy, query, parameters, registry.sql_functions)
        views = (sql for name, sql in tables if name in self.reads and "CREATE VIEW" in sql)
        self._words = set(re.findall(r"\w+", " ".join([query, *views]).lower()))

    def columns(self, book: Rulebook) -> list[str]:
        """Those that the book fills. A star does not ask for a costly one."""
        read = self.reads.get(book.table.name, set())
        named = {name for name in read if name.lower() in self._words}
        return [
            name
            for name, rule in book.owners.items()
            if (named if rule.name in book.costly else read) & set(book.columns[name].sql_names)
        ]
