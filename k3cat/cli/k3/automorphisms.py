"""The commands for automorphism groups of K3 surfaces."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.k3.options import with_surface
from k3cat.cli.output import count, matrix_lines, note, number_text, print_json, printable
from k3cat.digits import to_json

if TYPE_CHECKING:
    from k3cat.api.catalog import Catalog
    from k3cat.computations.k3.surface import K3Surface
    from k3cat.topics.k3.stored_runs import K3Automorphisms

_SHOWN_ENTRIES = 400  # of matrices or curves; more are left to --json and the tables


@click.command(short_help="Generators of Aut(X), a fundamental domain and the curves up to Aut(X).")
@with_surface
@click.option(
    "--group",
    default="period",
    metavar="NAME",
    help="period, for Aut(X); or all, for all of O+(S). Default: period.",
)
@click.option("--unimodular-rank", type=int, metavar="N", help="10, 18 or 26. Default: chosen.")
@click.option("--complement", metavar="LATTICE", help="The complement of S in L, or its root type.")
@click.option("--embedding", metavar="MATRIX", help="The basis of S, as rows in that of L.")
@click.option("--ambient", metavar="LATTICE", help="L for --embedding. Default: II(1,n-1).")
@click.option("--seed", default=0, metavar="N", help="For the search for a complement. Default: 0.")
@click.option("--limit", type=int, metavar="N", help="Stop once N chambers are expanded.")
@options.jobs
@options.time_limit
@options.json
def aut(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> int:
    """Generators of Aut(X), a fundamental domain, and the smooth rational curves up to Aut(X).

    Borcherds' method embeds the Néron-Severi lattice S in an even unimodular lattice L. Work is
    saved as it goes: run the command again to resume. Matrices act on rows, in your basis.
    """
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        run = catalog.k3_automorphisms(surface, progress=progress, **settings)
    if json:
        area = run.covolume_over_pi
        print_json(vars(run) | {"covolume_over_pi": area and number_text(area)})
    else:
        print("\n".join(_summary(run) + _listing(run)))
    if run.curve_orbits_exact:
        return options.DONE
    note("stopped at the limit, with the work saved; run the command again with more to go on")
    return options.STOPPED


def _summary(run: "K3Automorphisms") -> list[str]:
    is_aut = run.subgroup == "period"
    period = f"{run.period}, with {run.period_order} symmetries"
    size = {None: "not known", False: "infinite", True: f"finite, of order {run.order}"}
    kinds = Counter(sorted(run.generator_orders, key=lambda order: (not order, order)))
    orders = ", ".join(
        f"{n} of order {order}" if order else f"{n} of infinite order" for order, n in kinds.items()
    )
    bound = "" if run.curve_orbits_exact else "at most "
    area = run.covolume_over_pi
    facts = {
        "run": f"{run.label}, {'complete' if run.complete else 'NOT complete'}",
        "surface": f"{run.surface}, Picard number {len(run.gram)}",
        "ample class": to_json(run.ample),
        "period": is_aut and period,
        "acting trivially on S": is_aut and count(run.kernel_order, "automorphism"),
        "embedding": run.unimodular_rank
        and f"in II(1,{run.unimodular_rank - 1}), complement of root type "
        f"{run.complement_root_type}",
        "chambers": f"{run.chambers}{'' if run.complete else ' so far'}",
        "Aut(X)" if is_aut else "group of the nef cone": size[run.is_finite],
        "generators": f"{len(run.generators)}{f' ({orders})' if orders else ''}",
        "reflections": len(run.reflections),
        "area of a fundamental domain": area and f"{number_text(area)} pi",
        "smooth rational curves": run.curve_orbits is not None
        and f"{bound}{count(run.curve_orbits, 'orbit')}",
    }
    return [f"{name}: {printable(str(fact))}" for name, fact in facts.items() if fact]


def _listing(run: "K3Automorphisms") -> list[str]:
    rank, lines, matrices = len(run.gram), [], run.generators + run.reflections
    if rank * len(run.curves) <= _SHOWN_ENTRIES:
        lines += [f"  {to_json(curve)}" for curve in run.curves]
    if rank * rank * len(matrices) > _SHOWN_ENTRIES:
        return [*lines, "", "For the matrices, use --json or the table k3_generators."]
    for number, g in enumerate(matrices, 1):
        lines += ["", f"g{number}:", *(f"  {line}" for line in matrix_lines(g))]
    return lines


@click.command(short_help="Write an isometry as a word in the generators, or say why it is none.")
@click.argument("run")
@click.argument("matrix")
@options.time_limit
@options.db
@options.json
def word(run: str, matrix: str, time_limit: float | None, db: str | None, json: bool) -> None:
    """Write an isometry as a word in the generators, or say why it is not an automorphism.

    RUN is the label that k3 aut prints. MATRIX acts on rows. The status is 0 for either answer.
    """
    from k3cat.api.catalog import Catalog

    answer = Catalog(db).k3_word(run, matrix, time_limit=time_limit)
    if json:
        print_json(vars(answer))
    elif answer.word is None:
        print(f"not in the group: {answer.reason}")
    else:
        print(" ".join(f"g{k}" if k > 0 else f"g{-k}^-1" for k in answer.word) or "1")


@click.command(short_help="Check a stored run of k3 aut from its rows.")
@click.argument("run")
@options.jobs
@options.time_limit
@options.db
@options.json
def verify(run: str, db: str | None, json: bool, **settings: Any) -> int:
    """Check a stored run of k3 aut from its rows. The status is 1 if they have a fault.

    RUN is the label that k3 aut prints.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        result = Catalog(db).k3_verify(run, progress=progress, **settings)
    if json:
        print_json(vars(result))
    else:
        verdict = "its rows are right" if result.valid else count(len(result.problems), "fault")
        print(printable(f"{result.run}{'' if result.complete else ' (not complete)'}: {verdict}"))
        for line in result.problems + [f"not checked: {claim}" for claim in result.unchecked]:
            print(f"  {printable(line)}")
    return options.DONE if result.valid else options.FAILED


K3_COMMANDS: list[click.Command] = [aut, word, verify]
