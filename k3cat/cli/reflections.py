"""`vinberg` and `leech-roots`."""

from collections.abc import Callable
from typing import Any

import click

from k3cat.cli import options
from k3cat.cli.output import count, note, plain, print_json, print_table
from k3cat.digits import to_json, to_text
from k3cat.settings import DEFAULT_MAX_ROOTS

_SEARCH = [
    click.argument("lattice"),
    click.option("--all-reflections", is_flag=True, help="Roots of any norm. Default: norm -2."),
    click.option("--norms", metavar="A,B", help="Roots of these norms; signs are ignored."),
    click.option(
        "--control",
        metavar="VECTOR",
        help="A vector of positive or zero norm in the chamber. Default: a short one.",
    ),
    click.option("--direction", metavar="VECTOR", help="Chooses a chamber around the control."),
    click.option(
        "--max-roots",
        type=int,
        default=DEFAULT_MAX_ROOTS,
        metavar="N",
        help=f"Stop past this many roots. Default: {DEFAULT_MAX_ROOTS}.",
    ),
    click.option(
        "--max-height", metavar="H", help="Stop where (r, control)^2 / |(r, r)| passes H."
    ),
    options.time_limit,
    options.db,
]


def with_search(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the arguments of `Catalog.vinberg`, and --db."""
    for option in reversed(_SEARCH):
        command = option(command)
    return command


def searched(db: str | None, settings: dict[str, Any]) -> Any:
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        chamber = Catalog(db).vinberg(progress=progress, **settings)
    if chamber.sign_changed:
        note("the lattice has signature (n, 1), so its negative is used")
    if not chamber.complete:
        note(f"stopped, since {chamber.stopped_by}; the volume has not been shown to be finite")
    return chamber


@click.command(short_help="The simple roots of a hyperbolic lattice, by Vinberg's algorithm.")
@with_search
@options.json
def vinberg(db: str | None, json: bool, **settings: Any) -> int:
    """The simple roots of a hyperbolic lattice and their Coxeter diagram, by Vinberg's algorithm.

    It ends when the chamber has finite volume, or at a limit with status 3. Example: k3cat vinberg
    'II(1,9)'
    """
    chamber = searched(db, settings)
    if json:
        print_json(plain(chamber))
        return options.DONE if chamber.complete else options.STOPPED
    print(f"{chamber.label}: {count(len(chamber.roots), 'simple root')}", end="")
    if chamber.finite_volume:
        cusps = count(len(chamber.cusps), "cusp")
        print(f"; finite volume, with {cusps} and {chamber.vertices} other vertices")
    else:
        print(" and no more; infinite volume" if chamber.complete else " so far")
    bonds: list[list[str]] = [[] for _ in chamber.roots]
    for i, j, m in chamber.diagram:
        if m != "ultraparallel":
            bonds[i].append(f"{j + 1}" if m == 3 else f"{j + 1}({m})")
    rows = [
        [str(i + 1), to_text(chamber.norms[i]), to_json(root), " ".join(bonds[i])]
        for i, root in enumerate(chamber.roots)
    ]
    if rows:
        print_table(["", "norm", "root", "joined to (ultraparallel walls apart)"], rows)
    return options.DONE if chamber.complete else options.STOPPED


@click.command("leech-roots", short_help="Conway's simple roots of II(1,25), up to a bound.")
@click.option("--bound", required=True, metavar="N", help="The greatest norm of x - centre.")
@click.option("--centre", metavar="VECTOR", help="24 rational coordinates. Default: 0.")
@options.time_limit
@options.json
def leech_roots(bound: str, centre: str | None, time_limit: float | None, json: bool) -> None:
    """Conway's simple roots ((x, x)/2 - 1, 1, x) of U+Leech(-1), for the Leech vectors x in a ball.

    Nothing is stored.
    """
    from k3cat.api.functions import arguments, leech

    with arguments.time_limit(time_limit):
        result = leech.leech_roots(bound, centre)
    if json:
        print_json(vars(result))
    else:
        print("".join(f"{to_json(root)}\n" for root in result.roots), end="")
