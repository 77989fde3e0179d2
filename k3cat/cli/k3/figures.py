"""The `plot` group of commands."""

from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options, surfaces
from k3cat.cli.output import note, print_json, printable
from k3cat.cli.reflections import searched, with_search

if TYPE_CHECKING:
    from pathlib import Path

    from k3cat.api.catalog import Catalog

_RUN = (
    "RUN is the label that k3 aut or vinberg prints; or a Néron-Severi lattice, or the label of a "
    "surface, for which k3 aut is then run."
)


def _checked(context: click.Context, parameter: click.Parameter, path: str) -> str:
    from k3cat.output.figures.saving import check_target

    check_target(path)
    return path


_output = click.option(
    "--output", "-o", required=True, metavar="FILE", callback=_checked, help=".svg, .png or .pdf."
)
_labels = click.option("--no-labels", "labels", flag_value=False, default=True, help="No numbers.")
_model = click.option(
    "--model",
    type=click.Choice(["poincare", "klein"]),
    default="poincare",
    help="The disc. Default: poincare.",
)
_centre = click.option(
    "--centre", metavar="VECTOR", help="The middle of the disc. Default: that of the domain."
)
_towards = click.option(
    "--towards", metavar="VECTOR", help="It goes to the right. Default: a cusp or a corner."
)


def _written(path: "Path", json: bool) -> None:
    if json:
        print_json({"output": str(path)})
    else:
        print(printable(f"wrote {path}"))


def _run(
    db: str | None, run: str, jobs: int | None, time_limit: float | None, *, plane: bool
) -> tuple["Catalog", str, bool]:
    """The catalogue, the label of the run, and whether it has been cut short just now."""
    from k3cat.api.catalog import Catalog
    from k3cat.api.catalog.plots import check_rank_3
    from k3cat.cli.progress import progress_display

    catalog = Catalog(db)
    if run.strip().startswith(("aut-", "vinberg-")):
        return catalog, run, False
    surface = catalog.k3_surface(run, store=False)
    if plane:
        check_rank_3(surface.gram)
    with progress_display() as progress:
        found = catalog.k3_automorphisms(
            surface, jobs=jobs, time_limit=time_limit, progress=progress
        )
    return catalog, found.label, not found.complete


@click.command(short_help="A fundamental domain in the hyperbolic plane.", epilog=_RUN)
@click.argument("run")
@_output
@_model
@_centre
@_towards
@_labels
@options.jobs
@options.time_limit
@options.db
@options.json
def domain(
    run: str, jobs: int | None, time_limit: float | None, db: str | None, json: bool, **style: Any
) -> None:
    """A fundamental domain in rank 3, with its chambers, its gluings and thick (-2)-walls."""
    catalog, label, _ = _run(db, run, jobs, time_limit, plane=True)
    _written(catalog.plot_domain(label, **style), json)


@click.command(short_help="The images of that domain under the group.", epilog=_RUN)
@click.argument("run")
@_output
@_model
@_centre
@_towards
@click.option(
    "--depth", type=int, metavar="N", help="Words up to this length. Default: all visible tiles."
)
@options.jobs
@options.time_limit
@options.db
@options.json
def tessellation(
    run: str, jobs: int | None, time_limit: float | None, db: str | None, json: bool, **style: Any
) -> None:
    """The tessellation by a fundamental domain in rank 3, with thick (-2)-walls."""
    catalog, label, _ = _run(db, run, jobs, time_limit, plane=True)
    _written(catalog.plot_tessellation(label, **style), json)


@click.command(short_help="The graph of the chambers of a run of k3 aut.")
@click.argument("run")
@_output
@_labels
@options.jobs
@options.time_limit
@options.db
@options.json
def chambers(
    run: str, jobs: int | None, time_limit: float | None, db: str | None, json: bool, **style: Any
) -> int:
    """The graph of the chambers of a run of k3 aut, in any rank.

    RUN is its label; or a Néron-Severi lattice, or the label of a surface, for which it is run.
    """
    catalog, label, is_cut_short = _run(db, run, jobs, time_limit, plane=False)
    _written(catalog.plot_chambers(label, **style), json)
    if is_cut_short:
        note("the run stopped at the limit, so the graph has only the chambers expanded so far")
    return options.STOPPED if is_cut_short else options.DONE


@click.command(short_help="The Coxeter diagram of a hyperbolic lattice.")
@with_search
@_output
@click.option(
    "--no-ultraparallel",
    "ultraparallel",
    flag_value=False,
    default=True,
    help="Leave out the dotted lines.",
)
@_labels
@options.json
def coxeter(
    output: str, ultraparallel: bool, labels: bool, db: str | None, json: bool, **settings: Any
) -> int:
    """The Coxeter diagram that vinberg finds, with the same options and the same numbering.

    Angles pi/3, pi/4 and pi/6 get one, two and three lines. Parallel walls get a bold line, and
    ultraparallel walls a dotted one.
    """
    from k3cat.api.catalog import Catalog

    chamber = searched(db, settings)
    path = Catalog(db).plot_coxeter(chamber, output, ultraparallel=ultraparallel, labels=labels)
    _written(path, json)
    return options.DONE if chamber.complete else options.STOPPED


@click.command(short_help="The Dynkin diagram of a definite lattice.")
@click.argument("lattice")
@_output
@click.option("--all-reflections", is_flag=True, help="Roots of any norm. Default: norm 2 or -2.")
@options.time_limit
@options.db
@options.json
def dynkin(time_limit: float | None, db: str | None, json: bool, **settings: Any) -> None:
    """The Dynkin diagram of the roots of a definite lattice. Arrows point to shorter roots."""
    from k3cat.api.catalog import Catalog
    from k3cat.api.functions.arguments import time_limit as limited

    with limited(time_limit):
        _written(Catalog(db).plot_dynkin(**settings), json)


@click.command(short_help="The canonical polygon of a definite lattice.")
@click.argument("lattice")
@_output
@_labels
@options.time_limit
@options.db
@options.json
def polygon(db: str | None, json: bool, **settings: Any) -> None:
    """The canonical polygon of a definite lattice: the least log volume of sublattices by rank."""
    from k3cat.api.catalog import Catalog

    _written(Catalog(db).plot_polygon(**settings), json)


@click.group(
    commands=[domain, tessellation, chambers, coxeter, dynkin, polygon, *surfaces.PLOT_COMMANDS]
)
def plot() -> None:
    """Figures, as SVG, PNG or PDF."""
