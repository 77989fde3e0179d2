"""The matrices and polynomials of a row, for code in other systems."""

from typing import Any

from k3cat.engine.pages import Code
from k3cat.schema.declarations import Row, quoted
from k3cat.site.metadata import parts
from k3cat.site.reading import Reader
from k3cat.site.shapes import Shape


def _follow(reader: Reader, start: Shape, length: int, path: list[str]) -> tuple[Shape, str]:
    """The table at the end of a path, and a query for its key and cell on the start of a key."""
    table, source = start, f"{start.name} AS t0"
    for n, step in enumerate(path[:-1]):
        table = reader.tables[table.columns[step].codec.references or ""]
        alias = f"t{n + 1}"
        source += f" JOIN {table.name} AS {alias} ON {alias}.{table.keys[0]} = t{n}.{quoted(step)}"
    cells = ", ".join(f"t{len(path) - 1}.{quoted(name)}" for name in (*table.keys, path[-1]))
    where = " AND ".join(f"t0.{quoted(name)} = ?" for name in start.keys[:length])
    order = "position" if "position" in start.columns else start.keys[-1]
    return table, f"SELECT {cells} FROM {source} WHERE {where} ORDER BY t0.{quoted(order)}"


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
        end, query = _follow(reader, start, len(key), path)
        for cells in (cells for cells in reader.each(query, *key) if cells[path[-1]] is not None):
            found.append(cells)
            size += len(str(cells[path[-1]]))
            # The first is what the others are about, so it may be longer.
            if limit and size > limit * (1 if place or is_list else 4):
                left_out.append(name)
                break
        else:
            if items := [end.declared.decoded(cells)[path[-1]] for cells in found]:
                values[name] = items if is_list else items[0]
    return values, left_out
