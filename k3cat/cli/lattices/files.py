"""`add` and `export`."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.output import count, note, plain, print_json, print_table, rescaling_text
from k3cat.errors import InputError, K3catError

if TYPE_CHECKING:
    from k3cat.engine.reports import AddedLattice

_LISTED = 20


@click.command(short_help="Store the lattices of files in a collection of your own.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--collection", required=True, metavar="NAME", help="The collection to add to.")
@options.input_format
@options.reading
@click.option("--skip-bad", is_flag=True, help="Add the good records even if some are bad.")
@options.jobs
@options.time_limit
@options.budget
@options.db
@options.json
def add(
    files: tuple[str, ...], collection: str, db: str | None, json: bool, **settings: Any
) -> None:
    """Store the lattices of files in a collection of your own; - is standard input.

    A lattice that is stored already, in any basis, is recognised. Run fill on the collection to
    compute its columns.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        report = Catalog(db).add(files, collection, progress=progress, **settings)
    for problem in report.skipped:
        note(f"skipped {problem}")
    if json:
        return print_json(plain(report))
    rows = [
        [str(x.line), x.label, x.name or x.given_name or "", _remarks(x)]
        for x in report.lattices[:_LISTED]
    ]
    print_table(["line", "label", "name", "remarks"], rows)
    if len(report.lattices) > _LISTED:
        print(f"... and {len(report.lattices) - _LISTED} more (see --json)")
    print(
        f"Read {count(len(report.lattices), 'lattice')}: {report.rows_added} new to the catalogue, "
        f"{report.members_added} new to {collection}."
    )
    if scaled := sum(lattice.scale > 1 for lattice in report.lattices):
        print(f"{count(scaled, 'rational form')} multiplied by the denominator of the entries.")
    if undecided := sum(lattice.identified_by == "matrix" for lattice in report.lattices):
        print(f"{undecided} stored by their matrix, as the isometry class was not decided.")
    return None


def _remarks(lattice: "AddedLattice") -> str:
    remarks = ["new" if lattice.is_new else "known"]
    if lattice.scale > 1:
        remarks.append(f"form multiplied by {plain(lattice.scale)}")
    return "; ".join([*remarks, *map(rescaling_text, lattice.rescaling_of[:1])])


@click.command(short_help="Write lattices in the format of another program.")
@click.argument("sources", metavar="[COLLECTION | LATTICE]...", nargs=-1)
@click.option("--collection", "collections", multiple=True, hidden=True)
@click.option("--format", metavar="NAME", help="Default: by the suffix of --output, else json.")
@click.option("--columns", metavar="A,B", help="More columns, for json, jsonl and csv.")
@click.option("--as-given", is_flag=True, help="Use the bases of the files that were added.")
@click.option("--output", "-o", metavar="FILE", help="Default: standard output.")
@options.db
@options.json
def export(
    sources: tuple[str, ...],
    collections: tuple[str, ...],
    format: str | None,
    columns: str | None,
    as_given: bool,
    output: str | None,
    db: str | None,
    json: bool,
) -> None:
    """Write collections or lattices, or else the whole catalogue, for another program.

    The formats are gp, magma, gap, sage, oscar, mathematica, fplll, carat, nebe-sloane,
    nebe-sloane-html, lmfdb, lmfdb-upload, nipp, triangles, json, jsonl, csv and plain.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.output.lattice_files import SUFFIXES

    catalog = Catalog(db)
    if json and format not in (None, "json"):
        raise InputError("--json and --format disagree")
    check_output(output, catalog.path)
    format = format or (not json and SUFFIXES.get(Path(output or "").suffix.lower())) or "json"
    text = catalog.export([*collections, *sources], format, columns or (), as_given=as_given)
    if output and output != "-":
        write_whole(Path(output), text)
    else:
        sys.stdout.write(text)


def check_output(output: str | None, catalog: Path) -> None:
    if output and (
        Path(output).resolve() == catalog.resolve()
        or (os.path.exists(output) and catalog.exists() and catalog.samefile(output))
    ):
        raise InputError("--output is the catalogue itself")


def write_whole(path: Path, text: str) -> None:
    """A failure leaves the file as it was."""
    is_special = path.exists() and not path.is_file()
    target = path if is_special else path.resolve().with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        target.write_text(text, encoding="utf-8")
        if not is_special:
            target.replace(path.resolve())
    except OSError as error:
        raise K3catError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not is_special:
            target.unlink(missing_ok=True)
