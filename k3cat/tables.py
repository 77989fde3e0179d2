"""The tables and views of a catalogue as SQLAlchemy's, for typed queries with `Catalog.engine`.

Each is an attribute of this module, such as `lattices`, and `metadata` holds the tables.
"""

from contextlib import closing
from typing import Any

import sqlalchemy as sa

from k3cat.engine.registry import Registry
from k3cat.schema.alchemy import codecs_in, metadata_of, type_of
from k3cat.schema.connection import empty_catalogue
from k3cat.schema.definitions import missing_sql
from k3cat.topics import ADDRESS

_declared = Registry(ADDRESS).tables
metadata = metadata_of(_declared)


def __dir__() -> list[str]:
    return ["metadata", *(name for name, table in _declared.items() if not table.private)]


def __getattr__(name: str) -> sa.Table:
    if name not in __dir__():
        raise AttributeError(f"a catalogue has no public table {name!r}")
    if name in metadata.tables:
        return metadata.tables[name]
    with closing(empty_catalogue()) as connection:  # only SQLite knows the columns of a view
        for statement in missing_sql(connection, _declared, _declared):
            connection.execute(statement)
        codecs = codecs_in(connection, _declared, name)
    columns: list[sa.Column[Any]] = [sa.Column(x, type_of(codec)) for x, codec in codecs.items()]
    globals()[name] = view = sa.Table(name, sa.MetaData(), *columns)
    return view
