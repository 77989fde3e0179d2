"""`k3 frames` and `k3 generators`."""

from collections import Counter
from typing import Annotated

from k3cat.cli.declaring import command, flag, option
from k3cat.cli.k3.options import ParallelSurfaceWork
from k3cat.cli.output import count, note, print_json, print_table, word_text
from k3cat.cli.statuses import done_if
from k3cat.cli.work import Work
from k3cat.digits import fraction_text, to_json
from k3cat.schema.json_values import json_result

_FIBRES = flag("--fibres", "Also find the class of a fibre for each frame.")


@command()
def frames(
    work: ParallelSurfaceWork,
    fibres: Annotated[bool, _FIBRES] = False,
    limit: Annotated[int | None, option("N", "Stop at N frames.")] = None,
) -> int:
    """The frames of all Jacobian fibrations: reducible fibres and Mordell-Weil groups.

    They are the classes of one genus, so its mass proves that none is missing.
    """
    surface = work.surface()
    result = work.follow(work.catalog.k3_frames, surface, fibres=fibres, limit=limit)
    if work.json:
        print_json(json_result(result) | {"count": len(result.frames)})
    else:
        mass, found = fraction_text(result.mass), fraction_text(result.mass_found)
        share = "all" if result.complete else f"NOT all: they have {found}"
        print(f"{result.surface}, with the ample class {to_json(result.ample)}")
        print(f"{count(len(result.frames), 'frame')}, {share} of the mass {mass}")
        header = ["frame", "reducible fibres", "rank", "torsion", "fibre"][: 4 + fibres]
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
    return done_if(not result.stopped_by, f"stopped, with the work saved: {result.stopped_by}")


@command()
def generators(run: str, work: Work) -> int:
    """Replace the generators of a run by double-plane involutions, translations and inversions.

    RUN is the label that k3 aut prints. Its generators g and the new ones x are each written as
    words in the others. One of the kind "other" has no such replacement that could be found.
    """
    result = work.follow(work.catalog.k3_geometric_generators, run)
    if work.json:
        print_json(json_result(result))
    else:
        kinds = Counter(g.kind for g in result.generators)
        summary = "".join(f", {n} of the kind {kind}" for kind, n in kinds.most_common())
        print(f"{result.run}: {count(len(result.generators), 'generator')}{summary}")
        rows = []
        for k, g in enumerate(result.generators, 1):
            classes = zip("hfzt", (g.polarization, g.fibre, g.zero_section, g.section), strict=True)
            given = " ".join(f"{name}={to_json(v)}" for name, v in classes if v)
            order = str(g.element_order or "infinite")
            rows.append([f"x{k}", g.kind, order, g.root_type or "", word_text("g", g.word), given])
        if rows:
            print_table(["", "kind", "order", "root type", "equals", "classes"], rows)
            print()
        for k, word in enumerate(result.words, 1):
            print(f"g{k} = {word_text('x', word)}")
    if not result.complete:
        note("the run is not complete, so these may generate only a subgroup of Aut(X)")
    if result.stopped_by:
        note(f"stopped, with the work saved: {result.stopped_by}")
    return done_if(result.complete and not result.stopped_by)
