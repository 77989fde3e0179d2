"""Lattices as HTML for a notebook. It has inline styles only, since notebooks drop style sheets."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from k3cat.digits import fraction_text, to_json, to_text
from k3cat.output.tables import html_cell

# Unless asked for by name, these are summed up: they can run to megabytes.
COUNTED = {"minimal_vectors": "pair", "aut_generators": "generator", "canonical_filtration": "step"}
_MAX_RANK, _MAX_TEXT = 32, 300
_BRACKETS = (
    "display:inline-grid;gap:0 .7em;padding:0 .4em;text-align:right;border:solid;"
    "border-width:0 1px;border-radius:.5em"
)


def matrix_html(matrix: Sequence[Sequence[int | Fraction]]) -> str:
    if not 0 < len(matrix) <= _MAX_RANK:
        return f"a matrix of {len(matrix)} rows"
    entries = "".join(f"<span>{fraction_text(x)}</span>" for row in matrix for x in row)
    columns = f"grid-template-columns:repeat({len(matrix[0])},auto)"
    return f'<div style="{_BRACKETS};{columns}">{entries}</div>'.replace("<span>-", "<span>&minus;")


def value_text(name: str, value: Any) -> str:
    """A lattice's value as one line of plain text, which is also what `k3cat show` prints."""
    if name in COUNTED:
        return f"{len(value)} {COUNTED[name]}{'s' * (len(value) != 1)}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Fraction):
        return fraction_text(value)
    return to_json(value) if isinstance(value, list | Mapping) else str(value)


def value_html(name: str, value: Any) -> str:
    if name == "gram":
        return matrix_html(value)
    if name == "theta_series":
        terms = (f"{n} q<sup>{to_text(k)}</sup>" if k else "1" for k, n in value.items())
        return " + ".join([*terms, "&hellip;"])
    text = value_text(name, value)
    if isinstance(value, list | Mapping) and len(text) > _MAX_TEXT:
        text = text[:_MAX_TEXT] + "..."
    return html_cell(name, text)


def record_html(title: str, fields: Iterable[tuple[str, str]]) -> str:
    """The title is text, and the values are HTML."""
    left = 'style="text-align:left"'
    rows = "".join(f"<tr><th {left}>{name}</th><td {left}>{x}</td></tr>" for name, x in fields)
    return f"<table><caption {left}><b>{html_cell('', title)}</b></caption>{rows}</table>"
