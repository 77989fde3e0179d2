"""The SQL that makes what is declared: for the drafts of migrations, and for plugins' tables."""

from collections.abc import Iterable, Mapping
from sqlite3 import Connection

from k3cat.schema.connection import transaction
from k3cat.schema.declarations import Column, Index, Table, View, quoted

Declarations = Mapping[str, Table | View]


def column_sql(column: Column, declared: Declarations) -> str:
    """One of a table's `sql_columns`."""
    words = [
        quoted(column.name),
        column.codec.sql_type,
        *["NOT NULL"] * (not column.codec.optional),
    ]
    if column.default is not None:
        words.append(f"DEFAULT {column.default}")
    if isinstance(target := declared.get(column.codec.references or ""), Table):
        words.append(f"REFERENCES {target.name} ({target.key[0]})")
    return " ".join(words)


def index_sql(table: Table, index: Index) -> str:
    kind, where = "UNIQUE " * index.unique + "INDEX", index.where and f" WHERE {index.where}"
    return f"CREATE {kind} {index.name} ON {table.name} ({index.terms}){where}"


def creation_sql(table: Table | View, declared: Declarations) -> list[str]:
    """With the indexes of a table."""
    if isinstance(table, View):
        return [f"CREATE VIEW {table.name} AS\n{table.sql}"]
    key = quoted(*table.key)
    lines = [*(column_sql(c, declared) for c in table.sql_columns), f"PRIMARY KEY ({key})"]
    lines += [f"UNIQUE ({quoted(*table.unique)})"] * bool(table.unique)
    lines += [f"CHECK ({table.check})"] * bool(table.check)
    lines += [f"FOREIGN KEY ({key}) REFERENCES {table.parent} ({key})"] * bool(table.parent)
    body, ending = ",\n    ".join(lines), " WITHOUT ROWID" * table.without_rowid
    indexes = (index_sql(table, index) for index in table.indexes)
    return [f"CREATE TABLE {table.name} (\n    {body}\n){ending}", *indexes]


def missing_sql(connection: Connection, names: Iterable[str], declared: Declarations) -> list[str]:
    """What adds those of these tables, views and their columns that a catalogue lacks."""
    statements = []
    for table in map(declared.__getitem__, names):
        rows = connection.execute("SELECT name FROM pragma_table_info(?, 'main')", [table.name])
        if not (present := {name for (name,) in rows}):
            statements += creation_sql(table, declared)
        elif isinstance(table, Table):
            new = (column for column in table.sql_columns if column.name not in present)
            statements += (
                f"ALTER TABLE {table.name} ADD COLUMN {column_sql(c, declared)}" for c in new
            )
    return statements


def provide(connection: Connection, name: str, declared: Declarations) -> None:
    """Make a table or view, or add the columns that it lacks."""
    if missing_sql(connection, [name], declared):
        with transaction(connection):  # another process may have been quicker
            for statement in missing_sql(connection, [name], declared):
                connection.execute(statement)


def stand_in(connection: Connection, name: str, declared: Declarations) -> None:
    """The same for this connection alone, which leaves the file as it is."""
    statements = missing_sql(connection, [name], declared)
    if added := [line.split()[5] for line in statements if line.startswith("ALTER")]:
        empty = "".join(f", NULL AS {column}" for column in added)
        connection.execute(f"CREATE TEMP VIEW {name} AS SELECT *{empty} FROM main.{name}")
    elif statements:
        connection.execute(statements[0].replace("CREATE", "CREATE TEMP", 1))
