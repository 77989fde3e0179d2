"""A fundamental domain in the hyperbolic plane, and its images under the group.

Compare Figures 9.2 to 9.4 of Shimada, An algorithm to compute automorphism groups of K3 surfaces.
"""

import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.polygons import Region, Side
from k3cat.computations.hyperbolic.slices import Vector, pairing
from k3cat.computations.hyperbolic.tiles import (
    central_point,
    tile_width,
    tiles_to_depth,
    visible_tiles,
)
from k3cat.computations.lattices.matrices import Matrix, product
from k3cat.output.figures.discs import Disc
from k3cat.output.figures.saving import GREY, INK, figure_file

MAX_SIDES = 20_000  # of all tiles together

_DOMAIN, _TILES = "#f6cf7d", ("#dcecf7", "#a9d0ea")
_POINTS = 72  # in an inch


def _corners(loop: list[Side]) -> Matrix:
    return [side.start for side in loop] + [loop[0].start]


def disc_for(region: Region, centre: Vector | None, towards: Vector | None, poincare: bool) -> Disc:
    """By default the region is in the middle, with a cusp or else a corner on its right."""
    gram = region.gram
    corners = sorted(
        (side.start for side in region.sides),
        key=lambda v: (pairing(gram, v, v), sum(map(abs, v))),
    )
    aims = [towards] if towards else []
    return Disc(gram, centre or central_point(gram, corners), aims + corners, poincare)


def _plane(axes: Axes) -> None:
    axes.add_patch(Circle((0, 0), 1, fill=False, edgecolor=INK, linewidth=0.6, zorder=3))
    axes.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect="equal")
    axes.set_axis_off()


def _stroke(axes: Axes, disc: Disc, chains: list[Matrix], width: float, colour: str = INK) -> None:
    patch = PathPatch(disc.path(chains), fill=False, edgecolor=colour, linewidth=width, zorder=2)
    patch.set(capstyle="round", joinstyle="round")
    axes.add_artist(patch)


def _fill(axes: Axes, disc: Disc, chains: list[Matrix], colour: str) -> None:
    axes.add_artist(PathPatch(disc.path(chains), facecolor=colour, linewidth=0))


def draw_domain(target: Path, region: Region, disc: Disc, labels: bool, letter: str) -> None:
    """With its chambers, and on each glued side the generator, which is named `letter`."""
    outline = [_corners(loop) for loop in region.boundary]
    box = disc.path(outline).get_extents()
    margin = 0.1 * max(box.width, box.height)
    scale = 6 / (max(box.width, box.height) + 2 * margin)  # inches for the radius
    size = scale * (box.width + 2 * margin), scale * (box.height + 2 * margin)
    with figure_file(target, *size) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        _plane(axes)
        axes.set(xlim=(box.x0 - margin, box.x1 + margin), ylim=(box.y0 - margin, box.y1 + margin))
        _fill(axes, disc, outline, _DOMAIN)
        _stroke(axes, disc, [_corners(cell) for cell in region.cells.values()], 0.35, GREY)
        _stroke(axes, disc, outline, 0.8)
        _stroke(axes, disc, [[side.start, side.end] for side in region.sides if side.thick], 2.6)
        if labels:
            _label_cells(axes, region, disc, scale * _POINTS)
            _label_sides(axes, region.sides, disc, scale * _POINTS, letter)


def _label_cells(axes: Axes, region: Region, disc: Disc, scale: float) -> None:
    """Those that have room for their number."""
    for number, cell in region.cells.items() if len(region.cells) > 1 else ():
        marks = [disc.middle(side.start, side.end) for side in cell]
        # For a triangle this is the centre of the inscribed circle, nearly.
        perimeter = sum(abs(chord) for _, chord in marks) or 1
        z = sum(
            disc.point(side.start) * (perimeter - abs(marks[i][1]) - abs(marks[i - 1][1]))
            for i, side in enumerate(cell)
        ) / (perimeter * (len(cell) - 2))
        z += sum(m - disc.point(s.start) - c / 2 for s, (m, c) in zip(cell, marks, strict=True)) / 2
        room = scale * min(abs(((z - m) / c).imag * c) if c else 0 for m, c in marks)
        if room > 2.4:
            size = min(9, 1.5 * room)
            axes.text(z.real, z.imag, str(number), ha="center", va="center_baseline", size=size)


def _label_sides(axes: Axes, sides: list[Side], disc: Disc, scale: float, letter: str) -> None:
    """Outside the region, the longest first, where there is room."""
    marks = [(side, *disc.middle(side.start, side.end)) for side in sides if side.letter]
    placed: list[complex] = []
    for side, middle, chord in sorted(marks, key=lambda mark: -abs(mark[2])):
        assert side.letter
        z = middle + 10j * chord / (abs(chord) * scale or 1)
        if all(abs(z - other) * scale > 14 for other in placed):
            placed.append(z)
            text = f"${letter}_{{{abs(side.letter)}}}{'^{-1}' * (side.letter < 0)}$"
            axes.text(z.real, z.imag, text, ha="center", va="center", size=11)


def draw_tessellation(target: Path, region: Region, disc: Disc, depth: int | None) -> None:
    """The images under the words up to a length, or else all that are large enough to see."""
    outline = [_corners(loop) for loop in region.boundary]
    finite = [side.start for side in region.sides if pairing(region.gram, side.start, side.start)]
    most = max(100, MAX_SIDES // len(region.sides))
    if depth is None:
        tiles = visible_tiles(region, disc, most)
    else:
        tiles = tiles_to_depth(region, depth, most)
    with figure_file(target, 5, 5) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        _plane(axes)
        # Lines thin out towards the rim with the tiles, or they would blot it out.
        strokes: dict[tuple[bool, int], list[Matrix]] = {}
        for g, length in tiles:
            checkpoint()
            chains = [product(chain, g) for chain in outline]
            _fill(axes, disc, chains, _TILES[length % 2] if length else _DOMAIN)
            body = tile_width(disc, product(finite, g) if finite[1:] else chains[0])
            smallness = min(10, max(0, round(-math.log2(body + 1e-9))))
            strokes.setdefault((False, smallness), []).extend(chains)
            walls = (product([side.start, side.end], g) for side in region.sides if side.thick)
            strokes.setdefault((True, smallness), []).extend(walls)
        for (thick, smallness), chains in sorted(strokes.items()):
            _stroke(axes, disc, chains, (1.9 if thick else 0.5) * 0.8**smallness)
