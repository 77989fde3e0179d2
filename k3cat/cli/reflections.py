"""`vinberg`, `plot coxeter` and `leech-roots`."""

from dataclasses import dataclass
from typing import Annotated, Any

import k3cat
from k3cat.cli import options
from k3cat.cli.declaring import command, flag, option
from k3cat.cli.output import count, note, print_json, print_table, print_written
from k3cat.cli.statuses import done_if
from k3cat.cli.work import Work
from k3cat.digits import to_json, to_text
from k3cat.schema.json_values import json_result
from k3cat.settings import DEFAULT_MAX_ROOTS

_ALL_REFLECTIONS = flag("--all-reflections", "Roots of any norm. Default: norm -2.")
_NORMS = option("A,B", "Roots of these norms; signs are ignored.")
_CONTROL = option(
    "VECTOR", "A vector of positive or zero norm in the chamber. Default: a short one."
)
_DIRECTION = option("VECTOR", "Chooses a chamber around the control.")
_MAX_ROOTS = option("N", f"Stop past this many roots. Default: {DEFAULT_MAX_ROOTS}.")
_MAX_HEIGHT = option("H", "Stop where (r, control)^2 / |(r, r)| passes H.")
_NO_ULTRAPARALLEL = flag("--no-ultraparallel", "Leave out the dotted lines.")
_CENTRE = option("VECTOR", "24 rational coordinates. Default: 0.")


@dataclass
class _Search:
    """The arguments of `Catalog.vinberg`."""

    lattice: str
    all_reflections: Annotated[bool, _ALL_REFLECTIONS] = False
    norms: Annotated[str | None, _NORMS] = None
    control: Annotated[str | None, _CONTROL] = None
    direction: Annotated[str | None, _DIRECTION] = None
    max_roots: Annotated[int, _MAX_ROOTS] = DEFAULT_MAX_ROOTS
    max_height: Annotated[str | None, _MAX_HEIGHT] = None


def _searched(search: _Search, work: Work) -> Any:
    chamber = work.follow(work.catalog.vinberg, **vars(search))
    if chamber.sign_changed:
        note("the lattice has signature (n, 1), so its negative is used")
    if not chamber.complete:
        note(f"stopped, since {chamber.stopped_by}; the volume has not been shown to be finite")
    return chamber


@command()
def vinberg(search: _Search, work: Work) -> int:
    """The simple roots of a hyperbolic lattice and their Coxeter diagram, by Vinberg's algorithm.

    It ends when the chamber has finite volume, or at a limit with status 3. Example: k3cat vinberg
    'II(1,9)'
    """
    chamber = _searched(search, work)
    if work.json:
        print_json(json_result(chamber))
        return done_if(chamber.complete)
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
    return done_if(chamber.complete)


@command()
def coxeter(
    search: _Search,
    output: options.Figure,
    work: Work,
    no_ultraparallel: Annotated[bool, _NO_ULTRAPARALLEL] = False,
    no_labels: options.NoLabels = False,
) -> int:
    """The Coxeter diagram that vinberg finds, with the same options and the same numbering.

    Angles pi/3, pi/4 and pi/6 get one, two and three lines. Parallel walls get a bold line, and
    ultraparallel walls a dotted one.
    """
    chamber = _searched(search, work)
    path = work.catalog.plot_coxeter(
        chamber, output, ultraparallel=not no_ultraparallel, labels=not no_labels
    )
    print_written(path, work.json)
    return done_if(chamber.complete)


@command()
def leech_roots(
    bound: Annotated[str, option("N", "The greatest norm of x - centre.")],
    centre: Annotated[str | None, _CENTRE] = None,
    time_limit: options.TimeLimit = None,
    json: options.Json = False,
) -> None:
    """Conway's simple roots ((x, x)/2 - 1, 1, x) of U+Leech(-1), for the Leech vectors x in a ball.

    Nothing is stored.
    """
    with k3cat.time_limit(time_limit):
        result = k3cat.leech_roots(bound, centre)
    if json:
        print_json(vars(result))
    else:
        print("".join(f"{to_json(root)}\n" for root in result.roots), end="")
