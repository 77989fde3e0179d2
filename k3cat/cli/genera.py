"""`genus` and `genera`."""

from typing import Annotated

import k3cat
from k3cat.cli import options
from k3cat.cli.declaring import command, flag, option
from k3cat.cli.output import print_fields, print_json, print_table
from k3cat.cli.statuses import done_if
from k3cat.cli.work import BudgetedWork
from k3cat.digits import fraction_text
from k3cat.schema.json_values import json_result

_CLASSES = flag("--classes/--no-classes", "Search for the classes. Default: yes.")


@command()
def genus(
    lattice: str,
    work: BudgetedWork,
    classes: Annotated[bool, _CLASSES] = True,
    limit: Annotated[int | None, option("N", "Stop at N classes.")] = None,
) -> int:
    """The symbol, mass and classes of a genus. They are stored, and another run resumes.

    LATTICE is a lattice as for show, a symbol ('II(2,0) 3^-1') or the label of a genus. A genus
    with more than 5000 classes needs --limit or --time-limit.
    """
    report = work.follow(work.catalog.genus, lattice, classes=classes, limit=limit)
    if work.json:
        print_json(json_result(report))
    else:
        _print_genus(report)
    return done_if(not report.stopped_by, report.stopped_by)


def _print_genus(report: "k3cat.GenusReport") -> None:
    mass, found, size = report.mass, report.mass_found, report.class_number
    share = None
    if mass and found and not report.complete:
        # Rounded down, so that a partial list never shows the whole mass.
        share = f"{found * 10**8 // mass / 10**6:.6f}%" if found * 10**4 > mass else None
        share = share or f"about {float(100 * found / mass):.2e}%"
    fields = {
        "genus": report.label,
        "symbol": report.symbol,
        **{f"  at {fraction_text(p)} ": text for p, text in report.local_symbols.items()},
        "det": fraction_text(report.det),
        "mass": None if mass is None else fraction_text(mass),
        "spinor genera": report.spinor_genera,
        "class number": size or f"at least {fraction_text(report.class_number_bound)}",
        "complete by": report.ground,
        "mass found": share,
    }
    print_fields(fields, width=16)
    if report.classes:
        print()
        rows = [
            [
                c.label,
                c.name or "",
                c.root_type or "",
                fraction_text(c.aut_order) if c.aut_order else "",
                str(c.gram).replace(" ", ""),
            ]
            for c in sorted(report.classes, key=lambda c: -(c.aut_order or 0))
        ]
        shown = [0, 1, *[2, 3] * bool(mass), *[4] * (sum(report.signature) <= 4)]
        header = ["label", "name", "root_type", "aut_order", "gram"]
        print_table([header[i] for i in shown], [[row[i] for i in shown] for row in rows])


@command()
def genera(
    signature: Annotated[str, option("P,Q", "As in 3,0 or 1,9.")],
    det: Annotated[str, option("D", "The determinant, or its absolute value.")],
    even: Annotated[bool | None, flag("--even/--odd", "Only those of this parity.")] = None,
    time_limit: options.TimeLimit = None,
    json: options.Json = False,
) -> None:
    """List the genera of a signature and determinant. Nothing is stored.

    k3cat genus takes each symbol. To store all lattices of a rank up to a determinant, fill a
    collection such as genera-rank3-det20.
    """
    with k3cat.time_limit(time_limit):
        found = k3cat.genera(signature, det, even=even)
    if json:
        print_json({"count": len(found), "genera": json_result(found)})
    elif found:
        print_table(["label", "symbol"], [[g.label, g.symbol] for g in found])
    else:
        print("There is no such genus.")
