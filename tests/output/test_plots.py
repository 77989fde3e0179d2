import cmath
import json
import math
from fractions import Fraction
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from k3cat import Catalog, InputError, OverBudget
from k3cat.computations.hyperbolic.polygons import fundamental_region, reflection_region
from k3cat.computations.hyperbolic.slices import pairing
from k3cat.computations.hyperbolic.tiles import tiles_to_depth, visible_tiles
from k3cat.computations.lattices.matrices import product
from k3cat.output.figures import graphs, tilings
from k3cat.output.figures.discs import Disc
from k3cat.topics.k3.answers import stored_run
from k3cat.topics.k3.examples import EXAMPLES

EXAMPLE = [[0, 1, 0], [1, -2, 0], [0, 0, -22]]
BEGINNINGS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """A catalogue with the run of Example 9.1."""
    catalog = Catalog(tmp_path_factory.mktemp("plots") / "catalog.db")
    member = EXAMPLES["k3-elliptic-rank3"].members[9]
    return catalog, catalog.k3_automorphisms(
        catalog.k3_surface(**member.surface), jobs=1, **member.run
    )


def region_of(catalog, run):
    with catalog._own_work() as work, stored_run(work, run) as stored:
        return fundamental_region(stored.domain())


def area_over_pi(disc, chains):
    """Of what is drawn: the integral of 2 (x dy - y dx) / (1 - r^2) along its curves."""
    total = 0
    for curve, _ in disc.path(chains).iter_bezier():
        points = [complex(*curve((1 - math.cos(math.pi * k / 400)) / 2)) for k in range(401)]
        for p, q in pairwise(points):
            total += 2 * (p.conjugate() * q).imag / max(1e-9, 1 - abs((p + q) / 2) ** 2)
    return -total / math.pi


def defect_over_pi(gram, loops):
    """By the angle defects of triangles with a common corner inside the cone."""
    apex = [sum(c) for c in zip(*(side.start for loop in loops for side in loop), strict=True)]
    disc = Disc(gram, apex, [], poincare=True)
    ends = [(disc.point(side.start), disc.point(side.end)) for loop in loops for side in loop]
    return sum(2 * cmath.phase(1 - p.conjugate() * q) for p, q in ends) / math.pi


def test_the_domain_of_figure_9_2(example):
    region = region_of(*example)
    (loop,) = region.boundary
    assert (len(region.cells), len(loop), sum(side.thick for side in loop)) == (27, 5, 2)
    assert [side.start for side in loop if not pairing(EXAMPLE, side.start, side.start)] == [
        [1, 0, 0]
    ]
    assert defect_over_pi(EXAMPLE, region.boundary) == pytest.approx(1)
    assert defect_over_pi(EXAMPLE, list(region.cells.values())) == pytest.approx(1)


def test_the_disc_is_that_of_formula_9_1():
    klein, poincare = (Disc(EXAMPLE, [2, 1, 0], [[1, 0, 0]], flag) for flag in (False, True))
    x, y = 0.3, -0.1
    z = complex(1 - 2 * x, 2 * math.sqrt(11) * y)
    r = math.sqrt(2 * x - 2 * x * x - 22 * y * y)
    assert klein.point([10, 3, -1]) == pytest.approx(z)
    assert poincare.point([10**400, 3 * 10**399, -(10**399)]) == pytest.approx(z / (1 + 2**0.5 * r))


def test_the_arcs_that_are_drawn_are_geodesics(catalog):
    chamber = catalog.vinberg("<3>+<-1>+<-1>", all_reflections=True)
    region = reflection_region(chamber.gram, chamber.roots, chamber.norms)
    assert sorted(m for *_, m in chamber.diagram) == [4, 6]
    corners = [side.start for side in region.boundary[0]]
    disc = Disc(chamber.gram, [2, 1, 2], [], poincare=True)
    drawn = area_over_pi(disc, [[*corners, corners[0]]])
    assert drawn == pytest.approx(1 - 1 / 2 - 1 / 4 - 1 / 6, rel=1e-3)


@pytest.mark.parametrize(
    "lattice", ["U+<-4>", "<2>+<-2>+<-2>", "U(2)+<-4>", "<6>+A2(-1)", "U(3)+<-6>"]
)
def test_chambers_with_stabilisers_are_cut_to_the_area_of_the_run(catalog, lattice):
    run = catalog.k3_automorphisms(lattice, group="all", jobs=1)
    region = region_of(catalog, run)
    area = defect_over_pi(run.gram, region.boundary)
    assert Fraction(area).limit_denominator(1000) == run.covolume_over_pi


def test_the_tiles_of_figure_9_4_lie_in_the_nef_cone(example):
    catalog, run = example
    region = region_of(catalog, run)
    assert len(tiles_to_depth(region, 2, 100)) == 10
    disc = tilings.disc_for(region, [2, 1, 0], [1, 0, 0], poincare=True)
    corners = [side.start for side in region.boundary[0]]
    for g, _ in visible_tiles(region, disc, 30):
        assert all(catalog.k3_is_nef(run.surface, v) for v in product(corners, g))


def test_a_tree_is_drawn_as_a_comb():
    e6 = [(0, 1), (1, 2), (2, 3), (3, 4), (2, 5)]
    assert graphs.layout(6, e6) == [0, 1, 2, 3, 4, 2 + 1j]
    cycle = graphs.layout(6, [(i, (i + 1) % 6) for i in range(6)])
    assert [abs(cycle[i] - cycle[i - 1]) for i in range(6)] == pytest.approx([1] * 6, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "suffix"),
    [
        ("domain RUN --model klein --centre 2,1,0 --towards 1,0,0", "pdf"),
        ("tessellation RUN --depth 2", "svg"),
        ("chambers RUN", "svg"),
        ("coxeter <1>+<-1>+<-13> --all-reflections", "png"),
        ("dynkin D4+A2(3) --all-reflections", "svg"),
        ("polygon A2*+<4>", "svg"),
    ],
)
def test_each_kind_is_written_and_is_the_same_every_time(example, cli, tmp_path, arguments, suffix):
    catalog, run = example
    command = ["plot", *arguments.replace("RUN", run.label).split(), "--db", catalog.path]
    for name in ("first", "second"):
        status, out, _ = cli(*command, "-o", f"{name}.{suffix}", "--json")
        assert (status, json.loads(out)) == (0, {"output": f"{name}.{suffix}"})
    content = (tmp_path / f"first.{suffix}").read_bytes()
    assert content == (tmp_path / f"second.{suffix}").read_bytes()
    assert content.startswith(BEGINNINGS[suffix])


def test_a_coxeter_diagram_has_a_shape_for_each_node_and_line(catalog):
    path = catalog.plot_coxeter(catalog.vinberg("II(1,9)").label, "e10.svg", labels=False)
    names = [element.get("id", "") for element in ElementTree.parse(path).iter()]
    assert sum(name.startswith("patch_") for name in names) == 1 + 10 + 9


def test_a_lattice_alone_is_enough(cli, tmp_path):
    assert cli("plot", "domain", "U+<-4>", "--jobs", 1, "-o", "domain.svg")[0] == 0
    assert (tmp_path / "domain.svg").stat().st_size > 1000


def test_what_is_not_complete_is_not_drawn_as_a_domain(catalog):
    with pytest.raises(OverBudget, match="finite area"):
        catalog.plot_domain(catalog.vinberg("U+<-24>", max_roots=5), "x.svg")
    with pytest.raises(InputError, match="only rank 3"):
        catalog.plot_tessellation(catalog.vinberg("II(1,9)"), "x.svg")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("domain U+<-4> -o x.jpg", ".svg, .png or .pdf"),
        ("coxeter II(1,9) -o nowhere/x.svg", "no folder"),
        ("domain U+A2(-1) -o x.svg", "only rank 3"),
        ("domain aut-3-4-none -o x.svg", "no catalogue"),
        ("tessellation vinberg-3-none -o x.svg", "no run"),
        ("dynkin U -o x.svg", "indefinite"),
        ("dynkin <4> -o x.svg", "no roots"),
        ("polygon U -o x.svg", "indefinite"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, arguments, message):
    status, out, errors = cli("plot", *arguments.split())
    assert (status, out, len(errors.splitlines())) == (2, "", 1)
    assert message in errors
    assert list(tmp_path.iterdir()) == []


def test_the_centre_must_be_inside_the_cone(example):
    for centre in ([1, 0, 0], [-2, -1, 0], [0, 1, 0]):
        with pytest.raises(InputError, match="positive cone"):
            example[0].plot_domain(example[1], "x.svg", centre=centre)
