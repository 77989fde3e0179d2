"""`plot domain`, `plot tessellation` and `plot chambers`."""

from dataclasses import dataclass
from typing import Annotated, Literal

from k3cat.cli import options
from k3cat.cli.declaring import command, option
from k3cat.cli.output import print_written
from k3cat.cli.statuses import done_if
from k3cat.cli.work import ParallelWork

_RUN = (
    "RUN is the label that k3 aut or vinberg prints; or a Néron-Severi lattice, or the label of a "
    "surface, for which k3 aut is then run."
)
_MODEL = option("[poincare|klein]", "The disc. Default: poincare.")
_CENTRE = option("VECTOR", "The middle of the disc. Default: that of the domain.")
_TOWARDS = option("VECTOR", "It goes to the right. Default: a cusp or a corner.")
_DEPTH = option("N", "Words up to this length. Default: all visible tiles.")


@dataclass
class _View:
    output: options.Figure
    model: Annotated[Literal["poincare", "klein"], _MODEL] = "poincare"
    centre: Annotated[str | None, _CENTRE] = None
    towards: Annotated[str | None, _TOWARDS] = None


def _label(run: str, work: ParallelWork, *, plane: bool) -> tuple[str, bool]:
    """The label of the run, and whether it has been cut short just now."""
    from k3cat.topics.reflections.figures import check_rank_3

    if run.strip().startswith(("aut-", "vinberg-")):
        return run, False
    surface = work.catalog.k3_surface(run, store=False)
    if plane:
        check_rank_3(surface.gram)
    found = work.follow(work.catalog.k3_automorphisms, surface)
    return found.label, not found.complete


@command(epilog=_RUN)
def domain(run: str, view: _View, work: ParallelWork, no_labels: options.NoLabels = False) -> None:
    """A fundamental domain in rank 3, with its chambers, its gluings and thick (-2)-walls."""
    label, _ = _label(run, work, plane=True)
    print_written(work.catalog.plot_domain(label, labels=not no_labels, **vars(view)), work.json)


@command(epilog=_RUN)
def tessellation(
    run: str, view: _View, work: ParallelWork, depth: Annotated[int | None, _DEPTH] = None
) -> None:
    """The tessellation by a fundamental domain in rank 3, with thick (-2)-walls."""
    label, _ = _label(run, work, plane=True)
    print_written(work.catalog.plot_tessellation(label, depth=depth, **vars(view)), work.json)


@command()
def chambers(
    run: str, output: options.Figure, work: ParallelWork, no_labels: options.NoLabels = False
) -> int:
    """The graph of the chambers of a run of k3 aut, in any rank.

    RUN is its label; or a Néron-Severi lattice, or the label of a surface, for which it is run.
    """
    label, is_cut_short = _label(run, work, plane=False)
    print_written(work.catalog.plot_chambers(label, output, labels=not no_labels), work.json)
    warning = "the run stopped at the limit, so the graph has only the chambers expanded so far"
    return done_if(not is_cut_short, warning)
