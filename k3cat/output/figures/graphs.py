"""Coxeter and Dynkin diagrams, and the graph of the chambers of a run."""

import cmath
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import igraph
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from k3cat.computations.hyperbolic.domain import Domain
from k3cat.digits import to_text
from k3cat.errors import InputError
from k3cat.output.figures.saving import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, figure_file

MAX_NODES = 300

_Edge = tuple[int, int]
_FILLS = ("white", INK, SKY, ORANGE, GREEN, RED, BLUE, GREY)
_UNIT = 0.5  # inches for an edge
_RADIUS = 0.12


def _comb(graph: Any) -> list[complex] | None:
    """A tree as a longest path with straight branches, where it has that shape."""
    if not graph.is_tree():
        return None
    spine = graph.get_diameter()
    spine = min(spine, spine[::-1])
    places = {v: complex(x) for x, v in enumerate(spine)}
    for v in spine:
        branches = [w for w in graph.neighbors(v) if w not in spine]
        for w, step in zip(branches, (1j, -1j), strict=False):
            places[w] = places[v] + step
            while onward := [u for u in graph.neighbors(w) if u not in places]:
                places[onward[0]] = places[w] + step
                w = onward[0]
    return [places[v] for v in range(graph.vcount())] if len(places) == graph.vcount() else None


def _spring(graph: Any) -> list[complex]:
    """Kamada and Kawai's layout, the least strained of a few, lying on its long axis."""
    n, edges = graph.vcount(), np.array(graph.get_edgelist())
    distances = np.array(graph.distances(), dtype=float) + np.eye(n)
    generator, layouts = np.random.default_rng(0), []
    for attempt in range(8 if n <= 80 else 1):
        start = generator.normal(size=(n, 2)) * n**0.5
        z = np.array(graph.layout_kamada_kawai(seed=start.tolist()).coords) @ [1, 1j]
        ratios = (abs(z[:, None] - z) / distances)[~np.eye(n, dtype=bool)]
        layouts.append((round(float(ratios.std() / ratios.mean()), 6), attempt, z))
    z = min(layouts)[2]
    z -= z.mean()
    z *= cmath.exp(-0.5j * cmath.phase((z * z).sum()))
    nearest = np.sort(abs(z[:, None] - z), axis=1)[:, 1]
    unit = min(np.median(abs(z[edges[:, 0]] - z[edges[:, 1]])), 1.2 * np.quantile(nearest, 0.2))
    return [complex(x) for x in z / max(unit, np.ptp(z.real) / 30)]


def layout(n: int, edges: Sequence[_Edge]) -> list[complex]:
    """With edges of length about 1, and the components in rows."""
    graph = igraph.Graph(n, list(edges)).simplify()
    places, corner, height = [0j] * n, 0j, 0.0
    for members in graph.connected_components():
        part = graph.induced_subgraph(members)
        z = _comb(part) or _spring(part)
        left, right = min(p.real for p in z), max(p.real for p in z)
        if corner.real and corner.real + right - left > 14:
            corner, height = complex(0, corner.imag - height - 2.4), 0.0
        for v, p in zip(members, z, strict=True):
            places[v] = p - left + corner
        corner += right - left + 1.2
        height = max(height, -min(p.imag for p in z))
    return places


def _ring(n: int, solid: set[_Edge], apart: set[_Edge]) -> list[complex]:
    """Each wall beside one that it meets, so that the walls of a polygon come in their order."""
    order, rest = [0], set(range(1, n))
    while rest:
        pairs = {v: (min(v, order[-1]), max(v, order[-1])) for v in rest}
        order.append(min(rest, key=lambda v: (pairs[v] not in solid, pairs[v] in apart, v)))
        rest.remove(order[-1])
    radius = min(max(1, n / 5), 12)
    return [radius * 1j * cmath.exp(-2j * cmath.pi * order.index(v) / n) for v in range(n)]


@contextmanager
def _canvas(target: Path, places: list[complex], unit: float) -> Iterator[Axes]:
    """Bare axes with a margin around the places. `unit` is in inches."""
    xs, ys = [z.real for z in places], [z.imag for z in places]
    size = unit * (max(xs) - min(xs) + 1.4), unit * (max(ys) - min(ys) + 1.4)
    with figure_file(target, *size) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set(xlim=(min(xs) - 0.7, max(xs) + 0.7), ylim=(min(ys) - 0.7, max(ys) + 0.7))
        axes.set_axis_off()
        yield axes


def _lines(axes: Axes, segments: Sequence[Sequence[complex]], **style: Any) -> None:
    points = [[(z.real, z.imag) for z in segment] for segment in segments]
    axes.add_collection(LineCollection(points, **{"color": INK, "linewidth": 0.8, **style}))


def _arc(axes: Axes, p: complex, q: complex, bend: float, **style: Any) -> None:
    ends = (p.real, p.imag), (q.real, q.imag)
    shape = {"arrowstyle": "-", "connectionstyle": f"arc3,rad={bend}", "shrinkA": 0, "shrinkB": 0}
    axes.add_artist(FancyArrowPatch(*ends, **{**shape, **style}))


def _is_blocked(p: complex, q: complex, places: list[complex]) -> bool:
    """Whether the straight line would run through another node."""
    seen = ((z - p) / (q - p) for z in places if z not in (p, q))
    return any(0 < w.real < 1 and abs(w.imag * (q - p)) < 1.6 * _RADIUS for w in seen)


def _free_direction(z: complex, neighbours: list[complex]) -> complex:
    """Downwards if there is room, and otherwise as far from all edges as can be."""
    taken = [(w - z) / abs(w - z) for w in neighbours if w != z]
    options = [-1j * cmath.exp(1j * cmath.pi * k / 6) for k in sorted(range(-5, 7), key=abs)]
    return max(options, key=lambda d: round(min([1.3, *(abs(d - t) for t in taken)]), 3))


def _legend(axes: Axes, entries: dict[str, dict[str, Any]]) -> None:
    handles = [Line2D([], [], label=label, **style) for label, style in entries.items()]
    where: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
    axes.legend(handles=handles, frameon=False, fontsize=9, columnspacing=1.2, **where)


def _node_style(fill: str, width: float = 0.8) -> dict[str, Any]:
    return {"linestyle": "", "marker": "o", "mfc": fill, "mec": INK, "mew": width, "ms": 8}


def root_type_text(name: str) -> str:
    return "$" + re.sub(r"([A-G])(\d+)", r"\1_{\2}", name) + "$"


def draw_diagram(
    target: Path,
    norms: list[int],
    bonds: Sequence[tuple[int, int, int | str]],
    *,
    arrows: bool,
    labels: bool,
    caption: str | None = None,
) -> None:
    """Angles pi/3, pi/4 and pi/6 get 1, 2 and 3 lines; parallel walls a bold line, and
    ultraparallel ones a dotted line. With `arrows` to the shorter root, it is a Dynkin diagram."""
    if not 0 < len(norms) <= MAX_NODES:
        raise InputError(f"a diagram has from 1 to {MAX_NODES} roots, and this has {len(norms)}")
    solid = [(i, j) for i, j, m in bonds if m != "ultraparallel"]
    apart = {(i, j) for i, j, m in bonds if m == "ultraparallel"}
    if apart and not igraph.Graph(len(norms), solid).is_connected():
        places = _ring(len(norms), set(solid), apart)
    else:
        places = layout(len(norms), solid)
    kinds = sorted(set(norms), key=lambda norm: (norm != -2, abs(norm)))
    fills = dict(zip(kinds, _FILLS, strict=False)) if len(kinds) <= len(_FILLS) else {}
    with _canvas(target, places, _UNIT) as axes:
        neighbours: list[list[complex]] = [[] for _ in norms]
        for i, j, m in bonds:
            neighbours[i].append(places[j])
            neighbours[j].append(places[i])
            long, short = sorted((i, j), key=lambda k: -abs(norms[k]))
            _bond(axes, places[long], places[short], m, arrows, places)
        for k, (z, norm) in enumerate(zip(places, norms, strict=True)):
            fill = "white" if arrows else fills.get(norm, "white")
            axes.add_artist(Circle((z.real, z.imag), _RADIUS, fc=fill, ec=INK, lw=0.8, zorder=3))
            if labels:
                w = z + 0.33 * _free_direction(z, neighbours[k])
                text = str(k + 1) if fills or arrows else f"{k + 1} (${to_text(norm)}$)"
                axes.text(w.real, w.imag, text, ha="center", va="center_baseline", size=8)
        if caption:
            axes.text(0.5, 0, caption, ha="center", va="top", transform=axes.transAxes, size=11)
        elif len(fills) > 1:
            _legend(axes, {f"norm ${to_text(n)}$": _node_style(fill) for n, fill in fills.items()})


def _bond(
    axes: Axes, p: complex, q: complex, m: int | str, arrow: bool, places: list[complex]
) -> None:
    bend, along = 0.2 * _is_blocked(p, q, places), (q - p) / abs(q - p)
    if m == "ultraparallel":
        _arc(axes, p, q, bend, color=GREY, linewidth=0.8, linestyle=(0, (0.1, 2.2)), zorder=0)
        return
    for offset in {4: (-0.05, 0.05), 6: (-0.075, 0, 0.075)}.get(
        m if isinstance(m, int) else 3, (0,)
    ):
        shift = 1j * offset * along
        _arc(axes, p + shift, q + shift, bend, color=INK, linewidth=2.6 if m == "parallel" else 0.8)
    if arrow and m != 3:
        tip = (p + q) / 2 + 0.09 * along
        _lines(axes, [[tip - along * (0.18 + 0.17j), tip, tip - along * (0.18 - 0.17j)]])


def _by_levels(domain: Domain, inner: list[_Edge]) -> list[complex]:
    """Columns by the distance from the first chamber, each in the order of the one before."""
    graph = igraph.Graph(len(domain.chambers), inner)
    order, starts, _ = graph.bfs(0)
    places = [0j] * len(order)
    tallest = max(b - a for a, b in pairwise(starts))
    for level, (a, b) in enumerate(pairwise(starts)):
        for k, v in enumerate(order[a:b]):
            places[v] = complex(28 * level / len(starts), 20 * (k - (b - a - 1) / 2) / tallest)
    return places


def draw_chambers(target: Path, domain: Domain, labels: bool) -> None:
    """Solid edges join chambers that touch; dashed ones, chambers that a generator glues."""
    n = len(domain.chambers)
    index = {number: i for i, number in enumerate(domain.chambers)}
    inner: set[_Edge] = set()
    glued: set[_Edge] = set()
    for number, chamber in domain.chambers.items():
        for wall in chamber.orbits:
            if wall.neighbour in index:
                assert wall.neighbour
                i, j = sorted((index[number], index[wall.neighbour]))
                (glued if wall.gluing else inner).add((i, j))
    is_small = n <= MAX_NODES
    places = layout(n, sorted(inner)) if is_small else _by_levels(domain, sorted(inner))
    on_curve = [any(not wall.neighbour for wall in c.orbits) for c in domain.chambers.values()]
    if is_small and len(glued) > n:
        places = [1.6 * z for z in places]
    with _canvas(target, places, _UNIT if is_small else _UNIT / 2) as axes:
        dashed: dict[str, Any] = {"color": BLUE, "linestyle": (0, (4, 2)), "linewidth": 0.8}
        if is_small:
            _lines(axes, [[places[i], places[j]] for i, j in sorted(inner)])
            _gluings(axes, places, sorted(inner), sorted(glued), dashed)
        else:
            thin = {"linewidth": 0.15, "rasterized": True}
            _lines(axes, [[places[i], places[j]] for i, j in sorted(glued)], color=SKY, **thin)
            _lines(axes, [[places[i], places[j]] for i, j in sorted(inner)], **thin)
        for k, (number, z) in enumerate(zip(domain.chambers, places, strict=True)):
            fill, rim = ORANGE if k == 0 else "white", 1.9 if on_curve[k] else 0.6
            radius, rim = (0.24, rim) if is_small else (0.05, rim / 4)
            axes.add_artist(Circle((z.real, z.imag), radius, fc=fill, ec=INK, lw=rim, zorder=3))
            if labels and is_small:
                axes.text(z.real, z.imag, str(number), ha="center", va="center_baseline", size=8)
        entries = {
            "adjacent": {"color": INK, "linewidth": 0.8},
            "glued by the group": dashed if is_small else {"color": SKY, "linewidth": 0.8},
            "has a $(-2)$-wall": _node_style("white", 1.9),
        }
        _legend(axes, entries)


def _gluings(
    axes: Axes, places: list[complex], inner: list[_Edge], glued: list[_Edge], style: dict[str, Any]
) -> None:
    for i, j in glued:
        p, q = places[i], places[j]
        if i != j:
            _arc(axes, p, q, 0.2 * ((i, j) in inner or _is_blocked(p, q, places)), **style)
            continue
        around = [places[a + b - i] for a, b in inner + glued if i in (a, b)]
        z = p + 0.36 * _free_direction(p, around)
        axes.add_artist(Circle((z.real, z.imag), 0.22, fill=False, **style))
