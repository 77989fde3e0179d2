"""Lattices as text for other programs. Every format here can be read back by `loaders.formats`."""

import html
import re
from collections.abc import Callable, Sequence
from typing import Any

from k3cat.computations.lattices.arithmetic import is_even
from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.lattices.nipp import nipp_discriminant, nipp_places
from k3cat.digits import to_json, to_text
from k3cat.errors import InputError
from k3cat.output.spreadsheets import csv_text

# Values as JSON has them; always with "label", "name" and "gram".
Row = dict[str, Any]
_Writer = Callable[[Sequence[Row]], str]

# The columns that a format holds besides those three.
COLUMNS = {
    "nipp": ("aut_order",),
    "lmfdb-upload": (
        *("rank", "det", "level", "density", "hermite_invariant", "minimum", "kissing_number"),
        *("minimal_vectors", "aut_order", "aut_generators"),
    ),
}
TAKES_COLUMNS = ("json", "jsonl", "csv")
SUFFIXES = {
    **{f".{name}": name for name in ("gp", "magma", "gap", "sage", "json", "jsonl", "csv")},
    **{".g": "gap", ".jl": "oscar", ".wl": "mathematica", ".txt": "plain"},
    **{".std": "nebe-sloane", ".html": "nebe-sloane-html"},
}


def _title(row: Row) -> str:
    """Safe in any language's comment: a user's name cannot end the comment or the line."""
    name = (
        re.sub(r"[^\w +\-^*(),.:]", "_", row["name"] or "")
        .replace("(*", "( *")
        .replace("*)", "* )")
    )
    return f"{row['label']} {name}".strip()


def _rows(gram: Matrix, between_entries: str, between_rows: str) -> str:
    return between_rows.join(between_entries.join(map(str, row)) for row in gram)


def _listing(opening: str, item: Callable[[Matrix], str], comment: str, closing: str) -> _Writer:
    def write(rows: Sequence[Row]) -> str:
        items = (f"{comment.format(_title(row))}\n{item(row['gram'])}" for row in rows)
        return f"{opening}\n" + ",\n".join(items) + f"\n{closing}\n"

    return write


def _gp(gram: Matrix) -> str:
    return f"[{_rows(gram, ',', ';')}]" if len(gram) > 1 else f"Mat({gram[0][0]})"


def _oscar(gram: Matrix) -> str:
    return (
        f"integer_lattice(; gram = matrix(ZZ, {len(gram)}, {len(gram)}, [{_rows(gram, ',', ',')}]))"
    )


def _lmfdb(rows: Sequence[Row]) -> str:
    items = ",\\\n".join(f"Matrix({to_json(row['gram'])})" for row in rows)
    return f"# Gram matrices of {len(rows)} lattices, from k3cat.\ndata = [\\\n{items}]\n"


def _lmfdb_upload(rows: Sequence[Row]) -> str:
    """The class number and the genus are not in the catalogue, and are marked incomplete."""
    lines = []
    for row in rows:
        group = (
            f'[{row["aut_order"]},{len(row["aut_generators"])},{to_json(row["aut_generators"])},""]'
        )
        fields = [row["rank"], 0, row["det"], row["level"], to_json(row["gram"])]
        fields += [f'"{row["density_approx"]!r}"', f'"{row["hermite_invariant_approx"]!r}"']
        fields += [
            row["minimum"],
            row["kissing_number"],
            to_json(row["minimal_vectors"]),
            group,
            '""',
        ]
        fields += ["incomplete", "incomplete", to_json(row["name"] or ""), to_json(row["label"])]
        lines.append(f"[{', '.join(map(str, fields))}]\n")
    return "".join(lines)


def _lower(gram: Matrix) -> Matrix:
    return [row[: i + 1] for i, row in enumerate(gram)]


def _triangle(gram: Matrix) -> str:
    size = f"{len(gram)} 0\n" if len(gram) > 1 else ""
    return size + _rows(_lower(gram), " ", "\n")


def _carat(rows: Sequence[Row]) -> str:
    items = (
        f"{len(r['gram'])}x0 % {_title(r)}\n" + _rows(_lower(r["gram"]), " ", "\n") for r in rows
    )
    return f"#{len(rows)}\n" + "".join(f"{item}\n" for item in items)


def _sections(row: Row) -> dict[str, str]:
    n, name = len(row["gram"]), " ".join((row["name"] or row["label"]).split()).lstrip("% ")
    gram = f"{n} {n}\n" + _rows(row["gram"], " ", "\n")
    return {"NAME": name, "DIMENSION": str(n), "GRAM": gram, "LAST_LINE": ""}


def _nebe_sloane(rows: Sequence[Row]) -> str:
    return "".join(f"%{key}\n{text}\n" for row in rows for key, text in _sections(row).items())


def _nebe_sloane_html(rows: Sequence[Row]) -> str:
    sections = (
        f'<a NAME="{key}"><STRONG>{key}</STRONG></a><br>\n'
        + "".join(f"{html.escape(line)}<br>\n" for line in text.splitlines())
        for row in rows
        for key, text in _sections(row).items()
    )
    return '<!DOCTYPE html>\n<meta charset="utf-8">\n<title>Lattices</title>\n' + "".join(sections)


def _nipp(rows: Sequence[Row]) -> str:
    lines = []
    for row in rows:
        gram = row["gram"]
        if not is_even(gram):
            raise InputError(f"Nipp's tables hold even lattices, and {row['label']} is odd")
        coefficients = (gram[i][j] // (2 if i == j else 1) for i, j in nipp_places(len(gram)))
        lines.append(f"D= {to_text(nipp_discriminant(gram))}; GENUS not stated\n")
        lines.append("".join(f" {x:3}" for x in coefficients) + f"; {row['aut_order']:>6}\n")
    return "".join(lines)


def _csv(rows: Sequence[Row]) -> str:
    def cell(value: Any) -> str:
        return "" if value is None else value if isinstance(value, str) else to_json(value)

    header = rows[0] if rows else ["label", "name", "gram"]
    return csv_text([header, *(map(cell, row.values()) for row in rows)])


def _blocks(block: Callable[[Matrix], str]) -> _Writer:
    return lambda rows: "\n".join(f"# {_title(row)}\n{block(row['gram'])}\n" for row in rows)


WRITERS: dict[str, _Writer] = {
    "gp": _listing("{lattices = [", _gp, "\\\\ {}", "];}"),
    "magma": _listing(
        "lattices := [*", lambda g: f"Matrix(Integers(), {to_json(g)})", "// {}", "*];"
    ),
    "gap": _listing("return [", to_json, "# {}", "];"),
    "sage": _listing("lattices = [", lambda g: f"matrix(ZZ, {to_json(g)})", "# {}", "]"),
    "oscar": _listing("lattices = [", _oscar, "# {}", "]"),
    "mathematica": _listing("{", lambda g: "{{" + _rows(g, ",", "},{") + "}}", "(* {} *)", "}"),
    "fplll": lambda rows: "".join("[[" + _rows(r["gram"], " ", "]\n[") + "]]\n" for r in rows),
    "json": lambda rows: "[\n" + ",\n".join(map(to_json, rows)) + "\n]\n",
    "jsonl": lambda rows: "".join(to_json(row) + "\n" for row in rows),
    "lmfdb": _lmfdb,
    "lmfdb-upload": _lmfdb_upload,
    "carat": _carat,
    "nebe-sloane": _nebe_sloane,
    "nebe-sloane-html": _nebe_sloane_html,
    "nipp": _nipp,
    "csv": _csv,
    "plain": _blocks(lambda gram: _rows(gram, " ", "\n")),
    "triangles": _blocks(_triangle),
}
