"""The matrices and polynomials of a row, for code in other systems."""

from collections.abc import Iterator
from typing import Any

from k3cat.engine.pages import Code
from k3cat.schema.declarations import Row, quoted
from k3cat.site.metadata import parts
from k3cat.site.reading import Reader
from k3cat.site.shapes import Shape


def _follow(reader: Reader, start: Shape, key: list[Any], path: list[str]) -> Iterator[Any]:
    """The length and the value at the path's end, from each row whose key begins with `key`."""
    table, source = start, f"{start.name} AS t0"
    for n, step in enumerate(path[:-1]):
        table = reader.tables[table.columns[step].codec.references or ""]
        source += (
            f" JOIN {table.name} AS t{n + 1} ON t{n + 1}.{table.keys[0]} = t{n}.{quoted(step)}"
        )
    cells = ", ".join(f"t{len(path) - 1}.{quoted(name)}" for name in (*table.keys, path[-1]))
    where = " AND ".join(f"t0.{quoted(name)} = ?" for name in start.keys[: len(key)])
    order = "position" if "position" in start.columns else start.keys[-1]
    query = f"SELECT {cells} FROM {source} WHERE {where} ORDER BY t0.{quoted(order)}"
    for row in reader.each(query, *key):
        if (cell := row[path[-1]]) is not None:
            yield len(str(cell)), table.declared.decoded(row)[path[-1]]


def variables(
    reader: Reader, table: Shape, row: Row, limit: int | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The values by name, and the names of those that take more than `limit` characters."""
    values: dict[str, Any] = {}
    left_out, key = [], [row[column] for column in table.keys]
    paths = (pair for code in parts(Code, table.name) for pair in code.variables.items())
    for place, (name, text) in enumerate(paths):
        path, found, size = text.split("."), [], 0
        is_list = bool(path[1:]) and path[0] not in table.columns
        if not (start := reader.tables.get(path.pop(0)) if is_list else table):
            continue
        for length, value in _follow(reader, start, key, path):
            found.append(value)
            # The first is what the others are about, so it may be longer.
            if limit and (size := size + length) > limit * (1 if place or is_list else 4):
                left_out.append(name)
                break
        else:
            if found:
                values[name] = found if is_list else found[0]
    return values, left_out
