"""`genus`, `genera` and `embed`."""

from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.output import (
    matrix_lines,
    note,
    number_text,
    plain,
    print_json,
    print_table,
)

if TYPE_CHECKING:
    from k3cat.topics.genera.results import EmbeddingReport, GenusReport

_PRINTED_MATRICES = 3


@click.command(short_help="The symbol, mass and classes of a genus.")
@click.argument("lattice")
@click.option("--classes/--no-classes", default=True, help="Search for the classes. Default: yes.")
@click.option("--limit", type=int, metavar="N", help="Stop at N classes.")
@options.jobs
@options.time_limit
@options.budget
@options.db
@options.json
def genus(lattice: str, db: str | None, json: bool, **settings: Any) -> int:
    """The symbol, mass and classes of a genus. They are stored, and another run resumes.

    LATTICE is a lattice as for show, a symbol ('II(2,0) 3^-1') or the label of a genus. A genus
    with more than 5000 classes needs --limit or --time-limit.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        report = Catalog(db).genus(lattice, progress=progress, **settings)
    if json:
        print_json(plain(report))
    else:
        _print_genus(report)
    return _status(report.stopped_by)


def _status(stopped_by: str | None) -> int:
    if stopped_by:
        note(stopped_by)
    return options.STOPPED if stopped_by else options.DONE


def _print_fields(fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        if value is not None:
            print(f"{name:<16}{value}")


def _print_genus(report: "GenusReport") -> None:
    mass, found, size = report.mass, report.mass_found, report.class_number
    share = None
    if mass and found and not report.complete:
        # Rounded down, so that a partial list never shows the whole mass.
        share = f"{found * 10**8 // mass / 10**6:.6f}%" if found * 10**4 > mass else None
        share = share or f"about {float(100 * found / mass):.2e}%"
    _print_fields(
        {
            "genus": report.label,
            "symbol": report.symbol,
            **{f"  at {number_text(p)} ": text for p, text in report.local_symbols.items()},
            "det": number_text(report.det),
            "mass": mass and number_text(mass),
            "spinor genera": report.spinor_genera,
            "class number": size or f"at least {number_text(report.class_number_bound)}",
            "complete by": report.ground,
            "mass found": share,
        }
    )
    if report.classes:
        print()
        rows = [
            [
                c.label,
                c.name or "",
                c.root_type or "",
                number_text(c.aut_order) if c.aut_order else "",
                str(c.gram).replace(" ", ""),
            ]
            for c in sorted(report.classes, key=lambda c: -(c.aut_order or 0))
        ]
        shown = [0, 1, *[2, 3] * bool(mass), *[4] * (sum(report.signature) <= 4)]
        header = ["label", "name", "root_type", "aut_order", "gram"]
        print_table([header[i] for i in shown], [[row[i] for i in shown] for row in rows])


@click.command(short_help="List the genera of a signature and determinant.")
@click.option("--signature", required=True, metavar="P,Q", help="As in 3,0 or 1,9.")
@click.option("--det", required=True, metavar="D", help="The determinant, or its absolute value.")
@click.option("--even/--odd", default=None, help="Only those of this parity.")
@options.time_limit
@options.json
def genera(
    signature: str, det: str, even: bool | None, time_limit: float | None, json: bool
) -> None:
    """List the genera of a signature and determinant. Nothing is stored.

    k3cat genus takes each symbol. To store all lattices of a rank up to a determinant, fill a
    collection such as genera-rank3-det20.
    """
    from k3cat.api.functions import genera as functions
    from k3cat.api.functions.arguments import time_limit as limited

    with limited(time_limit):
        found = functions.genera(signature, det, even=even)
    if json:
        print_json({"count": len(found), "genera": plain(found)})
    elif found:
        print_table(["label", "symbol"], [[g.label, g.symbol] for g in found])
    else:
        print("There is no such genus.")


@click.command(short_help="The primitive embeddings of a lattice into another.")
@click.argument("lattice")
@click.option("--into", required=True, metavar="LATTICE", help="Such as K3, 'II(1,25)' or E8.")
@click.option("--maps", is_flag=True, help="Count maps up to O(L), and not only their images.")
@click.option("--limit", type=int, metavar="N", help="Stop at N embeddings.")
@options.jobs
@options.time_limit
@options.budget
@options.db
@options.json
def embed(lattice: str, db: str | None, json: bool, **settings: Any) -> int:
    """The primitive embeddings of a lattice S into a lattice L, with complements and glue.

    Two count as one if an isometry of L takes one image to the other. The list is complete if L is
    definite or even unimodular. Matrices are in the bases that you gave. If there is no embedding,
    the obstruction is the answer, and the exit status is 0.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        report = Catalog(db).embed(lattice, progress=progress, **settings)
    if json:
        print_json(plain(report))
    else:
        _print_embeddings(report)
    return _status(report.stopped_by)


def _print_embeddings(report: "EmbeddingReport") -> None:
    if report.obstruction:
        print(f"There is no primitive embedding: {report.obstruction}.")
        return
    groups = "O(L)" if report.equivalence == "maps" else "O(L) and O(S)"
    _print_fields(
        {
            "problem": report.label,
            "exists": "yes" if report.exists else "undecided",
            "count": f"{'' if report.complete else 'at least '}{report.count}, up to {groups}",
            "complete as": report.ground,
            "complements": report.complement_genus,
        }
    )
    if report.embeddings:
        print()
        rows = [
            [
                str(k),
                e.complement or "0",
                e.complement_root_type or "",
                " ".join(map(number_text, e.glue_group)) or "1",
            ]
            for k, e in enumerate(report.embeddings, 1)
        ]
        print_table(["position", "complement", "root_type", "glue_group"], rows)
    for k, embedding in enumerate(report.embeddings[:_PRINTED_MATRICES], 1):
        print(f"\nmatrix {k}:", *matrix_lines(embedding.matrix), sep="\n  ")
    if report.count > _PRINTED_MATRICES:
        print("\nThe other matrices are in --json, and in the table embeddings.")


COMMANDS: list[click.Command] = [genus, genera, embed]
