"""The matrices and polynomials of a row, for code in other systems."""

from typing import Any

from k3cat.digits import from_json
from k3cat.site.reading import Reader, Row

_SURFACE = "FROM k3_surfaces JOIN k3_runs ON surface = k3_surfaces.label WHERE k3_runs.label = ?"
_MEMBERS = "FROM {} JOIN lattices USING (label) WHERE {}.{} = ? ORDER BY position"
# By table, the query for each variable, on the key of a row. With a star, each row is an item.
_VARIABLES = {
    "lattices": {
        "gram": "SELECT gram FROM lattices WHERE label = ?",
        "generators": "SELECT aut_generators FROM lattices WHERE label = ?",
    },
    "genera": {
        "gram": "SELECT representative FROM genera WHERE label = ?",
        "*classes": "SELECT gram " + _MEMBERS.format("genus_classes", "genus_classes", "genus"),
    },
    "collections": {
        "*grams": "SELECT gram "
        + _MEMBERS.format("collection_members", "collection_members", "collection"),
        "*neron_severi": """SELECT gram FROM k3_collection_members JOIN k3_surfaces
                            ON surface = label WHERE collection = ? ORDER BY position""",
    },
    "embedding_problems": {
        "gram": "SELECT gram FROM embedding_problems WHERE label = ?",
        "ambient": "SELECT ambient_gram FROM embedding_problems WHERE label = ?",
        "*embeddings": "SELECT matrix FROM embeddings WHERE problem = ? ORDER BY position",
    },
    "k3_surfaces": {
        "gram": "SELECT gram FROM k3_surfaces WHERE label = ?",
        "ample": "SELECT ample FROM k3_surfaces WHERE label = ?",
    },
    "k3_runs": {
        "gram": f"SELECT gram {_SURFACE}",
        "ample": f"SELECT ample {_SURFACE}",
        "*generators": "SELECT matrix FROM k3_generators WHERE run = ? ORDER BY generator",
        "*curves": "SELECT curve FROM k3_curve_orbits WHERE run = ? ORDER BY curve_orbit",
    },
    "k3_chambers": {
        "gram": f"SELECT gram {_SURFACE} AND ? NOT NULL",
        "*wall_orbits": "SELECT normal FROM k3_wall_orbits WHERE run = ? AND chamber = ? "
        "ORDER BY orbit",
    },
    "vinberg_runs": {
        "gram": "SELECT gram FROM vinberg_runs WHERE label = ?",
        "*simple_roots": "SELECT root FROM vinberg_roots WHERE run = ? ORDER BY position",
    },
}


def variables(
    reader: Reader, table: str, row: Row, limit: int | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The values by name, and the names of those that take more than `limit` characters."""
    key = [row[column] for column in reader.tables[table].keys]
    values, left_out = {}, []
    if table == "surfaces":
        (found,) = reader.rows("SELECT * FROM surfaces WHERE label = ?", *key)
        values["F"] = found["polynomial"]
        if limit and len(found["parametrization"] or "") > limit:
            left_out.append("parametrization")
        elif found["parametrization"]:
            values["parametrization"] = from_json(found["parametrization"])
            if found["field"] != "Q":
                values["field"] = found["field"]
    for name, query in _VARIABLES.get(table, {}).items():
        cells, size = [], 0
        for (cell,) in reader.connection.execute(query, key):
            cells += [cell] if cell else []
            if limit and (size := size + len(cell or "")) > limit * (4 if name == "gram" else 1):
                left_out.append(name.lstrip("*"))
                break
        else:
            if cells:
                text = f"[{','.join(cells)}]" if name.startswith("*") else cells[0]
                values[name.lstrip("*")] = from_json(text)
    return values, left_out
