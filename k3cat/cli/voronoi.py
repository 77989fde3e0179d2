"""`voronoi`."""

import re
from typing import Annotated

import typer

import k3cat
from k3cat.cli.declaring import command, option
from k3cat.cli.output import count, print_json, print_table
from k3cat.cli.statuses import done_if
from k3cat.cli.work import ParallelWork
from k3cat.errors import InputError
from k3cat.schema.json_values import json_result

_LISTED = 200  # orbits; past that, a table of each is no longer read
_MAX_RAYS = option("N", "Of a dimension, leave out cones with more rays.")


@command()
def voronoi(
    target: Annotated[str, typer.Argument(metavar="DIMENSION|LATTICE")],
    work: ParallelWork,
    max_rays: Annotated[int | None, _MAX_RAYS] = None,
) -> int:
    """The Voronoi graph: the orbits of facets of each cone, with their sizes and neighbours.

    For a DIMENSION from 2 to 8, it closes the cone of every perfect form, which proves the list of
    forms complete. For a perfect LATTICE, it closes and prints that cone. Work is saved as it goes:
    run the command again to resume. Examples: k3cat voronoi 7; k3cat voronoi E6
    """
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", target):
        graph = work.follow(work.catalog.voronoi_graph, int(target), max_rays=max_rays)
        print_json(json_result(graph)) if work.json else _describe_graph(graph, work.catalog)
        return done_if(graph.proved)
    if max_rays is not None:
        raise InputError("--max-rays goes with a dimension, not with a lattice")
    cone = work.follow(work.catalog.voronoi_cone, target)
    if work.json:
        print_json(vars(cone) | {"orbits": [vars(orbit) for orbit in cone.orbits]})
    else:
        named = work.catalog.sql("SELECT label, name FROM lattices WHERE name IS NOT NULL")
        _describe_cone(cone, {row["label"]: row["name"] for row in named})
    return done_if(cone.complete)


def _describe_graph(graph: "k3cat.VoronoiGraph", catalog: "k3cat.Catalog") -> None:
    print(
        f"Dimension {graph.dimension}: {graph.closed_cones} of {count(graph.forms, 'cone')} "
        f"closed; {count(graph.facets, 'facet')} in {count(graph.orbits, 'orbit')}."
    )
    for label in graph.open_cones:
        (cone,) = catalog.sql("SELECT * FROM voronoi_cones WHERE form = ?", [label])
        found = count(cone["orbits"], "orbit")
        print(f"The cone of {label} is open: {found} so far, {cone['closed_orbits']} closed.")
    if graph.proved:
        print("Proved without a cited count: no other perfect form has this dimension.")
    elif graph.stopped_by == "max rays":
        print("Not proved: the other cones have more rays than --max-rays.")
    else:
        print("Not proved: stopped at the time limit; run the command again to go on.")


def _describe_cone(cone: "k3cat.VoronoiCone", names: dict[str, str]) -> None:
    print(
        f"{cone.label}: {count(len(cone.minimal_vectors), 'ray')}; {count(cone.facets, 'facet')} "
        f"in {count(len(cone.orbits), 'orbit')}"
        + ("." if cone.complete else f" so far, {cone.closed_orbits} of them closed.")
    )
    if len(cone.orbits) > _LISTED:
        print("The orbits are in the table voronoi_facets, and in the output of --json.")
    elif cone.orbits:
        print_table(
            ["rays", "size", "neighbour", "name"],
            [
                [str(len(o.rays)), str(o.size), o.neighbour, names.get(o.neighbour, "")]
                for o in cone.orbits
            ],
        )
    if not cone.complete:
        print("Stopped at the time limit; run the command again to go on.")
