"""The canonical polygon of a definite lattice (Kim, On semistability of root lattices)."""

import math
from fractions import Fraction
from pathlib import Path

from matplotlib.ticker import MaxNLocator

from k3cat.output.figures.saving import BLUE, GREY, INK, figure_file


def _short(det: Fraction) -> str:
    if max(det.numerator, det.denominator) < 10**9:
        return f"det {det}"
    exponent, rest = divmod(math.log10(det.numerator) - math.log10(det.denominator), 1)
    return rf"det $\approx {10**rest:.2f} \cdot 10^{{{exponent:.0f}}}$"


def draw_polygon(target: Path, vertices: list[tuple[int, int]], scale: int, labels: bool) -> None:
    """From the (rank, determinant) of each step of the filtration of the form times `scale`."""
    ranks = [0, *(rank for rank, _ in vertices)]
    heights = [0, *((math.log(abs(det)) - k * math.log(scale)) / 2 for k, det in vertices)]
    with figure_file(target, 4.6, 3.2) as figure:
        axes = figure.add_subplot()
        if len(vertices) > 1:
            axes.fill(ranks, heights, color=BLUE, alpha=0.15, linewidth=0)
            chord = [0, ranks[-1]], [0, heights[-1]]
            axes.plot(
                *chord, color=GREY, linestyle="--", linewidth=0.8, label="slope of the lattice"
            )
        name = "canonical polygon" + " (semistable)" * (len(vertices) == 1)
        axes.plot(ranks, heights, "o-", color=INK, linewidth=1.2, markersize=4, label=name)
        for (rank, det), height in zip(vertices, heights[1:], strict=True) if labels else ():
            text = _short(Fraction(abs(det), scale**rank))
            axes.annotate(text, (rank, height), (4, -10), textcoords="offset points")
        axes.set(xlabel="rank of $M$", ylabel=r"$\log\,\mathrm{vol}\,M$")
        axes.margins(0.08, 0.12)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, fontsize=9, loc="upper left")
