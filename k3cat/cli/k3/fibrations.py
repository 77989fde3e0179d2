"""The commands for the geometry of K3 surfaces, Vinberg's algorithm and pictures."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options, reflections
from k3cat.cli.k3 import classes, figures
from k3cat.cli.k3.options import with_surface
from k3cat.cli.output import count, note, number_text, plain, print_json, print_table
from k3cat.digits import to_json

if TYPE_CHECKING:
    from k3cat.api.catalog import Catalog
    from k3cat.computations.k3.surface import K3Surface


@click.command(short_help="The frames of all Jacobian fibrations, with the mass as proof.")
@with_surface
@click.option("--fibres", is_flag=True, help="Also find the class of a fibre for each frame.")
@click.option("--limit", type=int, metavar="N", help="Stop at N frames.")
@options.jobs
@options.time_limit
@options.json
def frames(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> int:
    """The frames of all Jacobian fibrations: reducible fibres and Mordell-Weil groups.

    They are the classes of one genus, so its mass proves that none is missing.
    """
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        result = catalog.k3_frames(surface, progress=progress, **settings)
    if json:
        print_json(plain(result) | {"count": len(result.frames)})
    else:
        share = "all" if result.complete else f"NOT all: they have {number_text(result.mass_found)}"
        print(f"{result.surface}, with the ample class {to_json(result.ample)}")
        print(
            f"{count(len(result.frames), 'frame')}, {share} of the mass {number_text(result.mass)}"
        )
        header = ["frame", "reducible fibres", "rank", "torsion", "fibre"][: 4 + settings["fibres"]]
        rows = [
            [
                *(frame.label or "0", frame.root_type, str(frame.mordell_weil_rank)),
                " x ".join(f"Z/{d}" for d in frame.torsion) or "0",
                to_json(frame.fibre) if frame.fibre else "not computed",
            ][: len(header)]
            for frame in result.frames
        ]
        if rows:
            print_table(header, rows)
    if result.stopped_by:
        note(f"stopped, with the work saved: {result.stopped_by}")
    return options.STOPPED if result.stopped_by else options.DONE


def _word(letter: str, word: list[int]) -> str:
    return " ".join(f"{letter}{abs(k)}{'^-1' * (k < 0)}" for k in word) or "1"


@click.command(short_help="Generators of Aut(X) from double planes and Jacobian fibrations.")
@click.argument("run")
@options.time_limit
@options.db
@options.json
def generators(run: str, time_limit: float | None, db: str | None, json: bool) -> int:
    """Replace the generators of a run by double-plane involutions, translations and inversions.

    RUN is the label that k3 aut prints. Its generators g and the new ones x are each written as
    words in the others. One of the kind "other" has no such replacement that could be found.
    """
    from k3cat.api.catalog import Catalog
    from k3cat.cli.progress import progress_display

    with progress_display() as progress:
        result = Catalog(db).k3_geometric_generators(run, time_limit=time_limit, progress=progress)
    if json:
        print_json(plain(result))
    else:
        kinds = Counter(g.kind for g in result.generators)
        summary = "".join(f", {n} of the kind {kind}" for kind, n in kinds.most_common())
        print(f"{result.run}: {count(len(result.generators), 'generator')}{summary}")
        rows = []
        for k, g in enumerate(result.generators, 1):
            classes = zip("hfzt", (g.polarization, g.fibre, g.zero_section, g.section), strict=True)
            given = " ".join(f"{name}={to_json(v)}" for name, v in classes if v)
            order = str(g.element_order or "infinite")
            rows.append([f"x{k}", g.kind, order, g.root_type or "", _word("g", g.word), given])
        if rows:
            print_table(["", "kind", "order", "root type", "equals", "classes"], rows)
            print()
        for k, word in enumerate(result.words, 1):
            print(f"g{k} = {_word('x', word)}")
    if not result.complete:
        note("the run is not complete, so these may generate only a subgroup of Aut(X)")
    if result.stopped_by:
        note(f"stopped, with the work saved: {result.stopped_by}")
    return options.DONE if result.complete and not result.stopped_by else options.STOPPED


COMMANDS: list[click.Command] = [reflections.vinberg, reflections.leech_roots, figures.plot]
K3_COMMANDS: list[click.Command] = [*classes.COMMANDS, frames, generators]
