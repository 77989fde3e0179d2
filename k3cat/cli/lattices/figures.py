"""`plot dynkin` and `plot polygon`."""

from typing import Annotated

import k3cat
from k3cat.cli import options
from k3cat.cli.declaring import command, flag
from k3cat.cli.output import print_written
from k3cat.cli.work import Work

_ALL_REFLECTIONS = flag("--all-reflections", "Roots of any norm. Default: norm 2 or -2.")


@command()
def dynkin(
    lattice: str,
    output: options.Figure,
    work: Work,
    all_reflections: Annotated[bool, _ALL_REFLECTIONS] = False,
) -> None:
    """The Dynkin diagram of the roots of a definite lattice. Arrows point to shorter roots."""
    with k3cat.time_limit(work.time_limit):
        path = work.catalog.plot_dynkin(lattice, output, all_reflections=all_reflections)
    print_written(path, work.json)


@command()
def polygon(
    lattice: str, output: options.Figure, work: Work, no_labels: options.NoLabels = False
) -> None:
    """The canonical polygon of a definite lattice: the least log volume of sublattices by rank."""
    path = work.call(work.catalog.plot_polygon, lattice, output, labels=not no_labels)
    print_written(path, work.json)
