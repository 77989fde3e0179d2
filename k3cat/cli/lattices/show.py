"""`show`."""

from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.output import (
    count,
    matrix_lines,
    note,
    plain,
    print_json,
    print_table,
    printable,
    rescaling_text,
)
from k3cat.digits import fraction_text, to_json, to_text

if TYPE_CHECKING:
    from k3cat.engine.reports import Lattice
    from k3cat.engine.rules.rule import Column

# Unless asked for by name, these are summed up: they can run to megabytes.
_LISTS = {"minimal_vectors": "pair", "aut_generators": "generator", "canonical_filtration": "step"}


@click.command(short_help="Compute what a lattice lacks, store it and print it.")
@click.argument("lattice")
@options.columns
@click.option("--provenance", is_flag=True, help="Also say how each value was obtained.")
@options.input_format
@options.reading
@options.time_limit
@options.budget
@options.retry
@options.rules
@options.db
@options.json
def show(
    lattice: str, columns: str | None, provenance: bool, db: str | None, json: bool, **settings: Any
) -> int:
    """Compute what a lattice lacks, store it and print it.

    LATTICE is a label, a name (E8), an expression ('U+2E8(-1)'), a matrix ('[2,1;1,2]') or a file.
    Vectors and matrices come in the basis that you gave.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    catalog = Catalog(db, rules=settings.pop("rules"))
    with progress_display() as progress:
        row = catalog.show(lattice, columns, progress=progress, **settings)
    if json:
        print_json(_as_json(row, catalog._book.select(row), provenance))
    else:
        _print(row, in_full=columns is not None)
        if provenance:
            _print_provenance(row)
    if row.scale > 1:
        note(
            "the lattice is not integral; these are the values for its form times "
            f"{to_text(row.scale)}"
        )
    if row.get("identified_by") == "matrix":
        note("the isometry class was not decided, so this label belongs to this matrix only")
    return options.exit_status([record.outcome for record in row.provenance.values()])


def _as_json(row: "Lattice", columns: list["Column"], provenance: bool) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for column in columns:
        result |= column.for_json(row[column.name])
    result["scale"] = row.scale
    result["rescaling_of"] = plain(row.rescaling_of)
    result["collections"] = list(row.collections)
    result["missing"] = {
        name: {"outcome": record.outcome, "reason": record.reason}
        for name, record in row.missing.items()
    }
    if provenance:
        result["provenance"] = {name: asdict(record) for name, record in row.provenance.items()}
    return result


def _print(row: "Lattice", in_full: bool) -> None:
    fields = {name: _lines(row, name, in_full) for name in row}
    if not in_full:
        fields["collections"] = [", ".join(row.collections) or "none"]
        first = ["label", "name"]
        if row.scale > 1:
            fields["scale"] = [f"the form given, times {to_text(row.scale)}"]
            first.append("scale")
        if row.rescaling_of:
            fields["rescaling_of"] = [rescaling_text(other) for other in row.rescaling_of]
            first.append("rescaling_of")
        last = ["identified_by", "collections", "gram"]
        order = first + [name for name in fields if name not in first + last] + last
        fields = {name: fields[name] for name in order}
    width = max(map(len, fields)) + 2
    for name, lines in fields.items():
        for i, line in enumerate(lines):
            print(("" if i else name).ljust(width) + printable(line))


def _lines(row: "Lattice", name: str, in_full: bool) -> list[str]:
    from k3cat.computations.radicals import Radical
    from k3cat.schema.codecs import approximate

    value = row[name]
    if value is None:
        record = row.provenance[name]
        return [f"{record.outcome}: {record.reason}" if record.reason else record.outcome]
    if name in _LISTS:
        if in_full:
            return [to_json(item) for item in value]
        return [f"{count(len(value), _LISTS[name])} (see --columns {name})"]
    if name == "gram":
        return matrix_lines(value)
    if name == "theta_series":
        terms = [f"{n} q^{to_text(norm)}" if norm else "1" for norm, n in value.items()]
        return [" + ".join([*terms, "..."])]
    if name == "canonical_polygon":
        return [", ".join(f"({rank}, {to_text(det)})" for rank, det in value)]
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if isinstance(value, Fraction):
        return [fraction_text(value)]
    if isinstance(value, Radical):
        text = str(value)
        return [text if text.isdigit() else f"{text}  (about {approximate(value):.6g})"]
    return [value if isinstance(value, str) else to_json(value)]


def _print_provenance(row: "Lattice") -> None:
    print()
    print_table(
        ["rule", "version", "k3cat", "seconds", "outcome"],
        [
            [r.rule, str(r.rule_version), str(r.program_version), f"{r.seconds:.6f}", r.outcome]
            for r in dict.fromkeys(row.provenance.values())
            if r.seconds is not None
        ],
    )
