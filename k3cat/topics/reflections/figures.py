"""The pictures of groups that act on a hyperbolic space."""

from pathlib import Path

from k3cat.computations.hyperbolic.polygons import Region, fundamental_region, reflection_region
from k3cat.computations.hyperbolic.slices import pairing
from k3cat.engine.catalog_file import Work
from k3cat.errors import InputError, OverBudget, unknown
from k3cat.loaders.k3_classes import ClassInput, read_ray
from k3cat.output.figures.discs import Disc
from k3cat.output.figures.graphs import draw_diagram
from k3cat.output.figures.tilings import disc_for
from k3cat.topics.k3.answers import stored_run
from k3cat.topics.k3.stored_runs import K3Automorphisms
from k3cat.topics.reflections.answers import ReflectionChamber, stored_chamber

MODELS = ("poincare", "klein")


def _chamber(work: Work, run: ReflectionChamber | str) -> ReflectionChamber:
    return stored_chamber(work, run.strip()) if isinstance(run, str) else run


def plot_coxeter(
    work: Work, run: ReflectionChamber | str, target: Path, ultraparallel: bool, labels: bool
) -> None:
    chamber = _chamber(work, run)
    bonds = [bond for bond in chamber.diagram if ultraparallel or bond[2] != "ultraparallel"]
    draw_diagram(target, chamber.norms, bonds, arrows=False, labels=labels)


def hyperbolic_plane(
    work: Work,
    run: K3Automorphisms | ReflectionChamber | str,
    model: str,
    centre: ClassInput | None,
    towards: ClassInput | None,
) -> tuple[Region, Disc, str]:
    """A fundamental domain, the disc to draw it in, and a letter for the generators."""
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    if isinstance(run, K3Automorphisms) or (isinstance(run, str) and "vinberg" not in run):
        with stored_run(work, run) as stored:
            check_rank_3(stored.surface.gram)
            if not stored.row["is_complete"]:
                raise OverBudget("the run is not complete, so it has no fundamental domain yet")
            region, letter = fundamental_region(stored.domain()), "g"
    else:
        chamber = _chamber(work, run)
        check_rank_3(chamber.gram)
        if not chamber.finite_volume:
            raise OverBudget("the chamber has not been shown to have finite area")
        region, letter = reflection_region(chamber.gram, chamber.roots, chamber.norms), "s"
    gram, corner = region.gram, region.boundary[0][0].start
    middle = None if centre is None else read_ray(gram, centre, "the centre")
    if middle and min(pairing(gram, middle, middle), pairing(gram, middle, corner)) <= 0:
        raise InputError("the centre must lie inside the positive cone")
    aim = None if towards is None else read_ray(gram, towards, "the direction")
    return region, disc_for(region, middle, aim, model == "poincare"), letter


def check_rank_3(gram: list[list[int]]) -> None:
    if len(gram) != 3:
        raise InputError(f"the rank is {len(gram)}, and only rank 3 gives a hyperbolic plane")
