"""The methods of `Catalog` that draw figures."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from k3cat.api.catalog.borcherds import BorcherdsMethods
from k3cat.errors import InputError, OverBudget, unknown
from k3cat.loaders.lattice_input import LatticeInput
from k3cat.output.figures.saving import check_target
from k3cat.settings import DEFAULT_BUDGET

if TYPE_CHECKING:
    from k3cat.computations.hyperbolic.polygons import Region
    from k3cat.loaders.k3_classes import ClassInput
    from k3cat.output.figures.discs import Disc
    from k3cat.topics.k3.stored_runs import K3Automorphisms
    from k3cat.topics.reflections.jobs import ReflectionChamber

Target: TypeAlias = str | os.PathLike[str]
Group: TypeAlias = "K3Automorphisms | ReflectionChamber | str"

MODELS = ("poincare", "klein")


class PlotMethods(BorcherdsMethods):
    """Each writes `output`, whose suffix is .svg, .png or .pdf, and returns its path."""

    def plot_domain(
        self,
        run: Group,
        output: Target,
        *,
        model: str = "poincare",
        centre: "ClassInput | None" = None,
        towards: "ClassInput | None" = None,
        labels: bool = True,
    ) -> Path:
        """A fundamental domain in rank 3, with its chambers and with thick (-2)-walls.

        `run` is a complete run of `k3_automorphisms` or of `vinberg`, or its label. `model` is
        "poincare" or "klein". The class `centre` goes to the middle of the disc, and `towards` to
        its right.
        """
        from k3cat.output.figures.tilings import draw_domain

        target = self._target(output)
        region, disc, letter = self._plane(run, model, centre, towards)
        draw_domain(target, region, disc, labels, letter)
        return target

    def plot_tessellation(
        self,
        run: Group,
        output: Target,
        *,
        model: str = "poincare",
        centre: "ClassInput | None" = None,
        towards: "ClassInput | None" = None,
        depth: int | None = None,
    ) -> Path:
        """The images of the domain of `plot_domain`: those under words of length up to `depth`,
        or else all that are large enough to see."""
        from k3cat.output.figures.tilings import draw_tessellation

        target = self._target(output)
        if depth is not None and (not isinstance(depth, int) or depth < 0):
            raise InputError("the depth must be an integer, and not negative")
        region, disc, _ = self._plane(run, model, centre, towards)
        draw_tessellation(target, region, disc, depth)
        return target

    def plot_chambers(
        self, run: "K3Automorphisms | str", output: Target, *, labels: bool = True
    ) -> Path:
        """The graph of the chambers that a run of `k3_automorphisms` has expanded, in any rank."""
        from k3cat.output.figures.graphs import draw_chambers

        target = self._target(output)
        with self._stored_run(run) as stored:
            domain = stored.domain()
        if not domain.chambers:
            raise OverBudget("the run has not expanded a chamber yet")
        draw_chambers(target, domain, labels)
        return target

    def plot_coxeter(
        self,
        run: "ReflectionChamber | str",
        output: Target,
        *,
        ultraparallel: bool = True,
        labels: bool = True,
    ) -> Path:
        """The Coxeter diagram of a run of `vinberg`, or of its label."""
        from k3cat.output.figures.graphs import draw_diagram

        target, chamber = self._target(output), self._chamber(run)
        bonds = [bond for bond in chamber.diagram if ultraparallel or bond[2] != "ultraparallel"]
        draw_diagram(target, chamber.norms, bonds, arrows=False, labels=labels)
        return target

    def plot_dynkin(
        self,
        lattice: LatticeInput,
        output: Target,
        *,
        all_reflections: bool = False,
    ) -> Path:
        """The Dynkin diagram of the vectors of norm 2 or -2 of a definite lattice, or of all its
        reflections."""
        from k3cat.computations.hyperbolic.vinberg import coxeter_diagram
        from k3cat.computations.lattices import matrices, roots
        from k3cat.computations.native import _kernels
        from k3cat.loaders.k3_input import integral
        from k3cat.output.figures.graphs import draw_diagram, root_type_text

        target, gram = self._target(output), integral(self.gram(lattice), "the lattice")
        if 0 not in matrices.signature(gram):
            raise InputError("the lattice is indefinite; a hyperbolic one has a Coxeter diagram")
        gram = matrices.reduced(matrices.positive_form(gram))[1]
        if all_reflections:
            system = roots.reflection_system(gram)[1]
        else:
            system = roots.components(gram, _kernels.vectors_by_norm(gram, 2, 2).get(2, []))
        if not (simple := [r for component in system for r in component.simple_roots]):
            raise InputError("the lattice has no roots")
        norms = [row[i] for i, row in enumerate(matrices.restricted(gram, simple))]
        caption = root_type_text(roots.type_of(system))
        bonds = coxeter_diagram(gram, simple)
        draw_diagram(target, norms, bonds, arrows=True, labels=False, caption=caption)
        return target

    def plot_polygon(
        self,
        lattice: LatticeInput,
        output: Target,
        *,
        labels: bool = True,
        time_limit: float | None = None,
    ) -> Path:
        """The canonical polygon of a definite lattice, which is computed and stored if need be."""
        from k3cat.computations.lattices.matrices import cleared, signature
        from k3cat.output.figures.polygons import draw_polygon

        target = self._target(output)
        if 0 not in signature(cleared(self.gram(lattice))[0]):
            raise InputError("the lattice is indefinite, so it has no canonical polygon")
        budget = time_limit or DEFAULT_BUDGET
        row = self.show(lattice, ["canonical_polygon"], time_limit=time_limit, budget=budget)
        if row["canonical_polygon"] is None:
            raise OverBudget(
                "the canonical polygon was not found in time; give a greater time limit"
            )
        draw_polygon(target, row["canonical_polygon"], row.scale, labels)
        return target

    def _target(self, output: Target) -> Path:
        target = check_target(os.fspath(output))
        if target.exists() and self.path.exists() and self.path.samefile(target):
            raise InputError("the figure would replace the catalogue itself")
        return target

    def _chamber(self, run: "ReflectionChamber | str") -> "ReflectionChamber":
        from k3cat.topics.reflections.jobs import stored_chamber

        return stored_chamber(self.path, run.strip()) if isinstance(run, str) else run

    def _plane(
        self, run: Group, model: str, centre: "ClassInput | None", towards: "ClassInput | None"
    ) -> tuple["Region", "Disc", str]:
        """With the letter for the generators."""
        from k3cat.computations.hyperbolic.polygons import fundamental_region, reflection_region
        from k3cat.computations.hyperbolic.slices import pairing
        from k3cat.loaders.k3_classes import read_ray
        from k3cat.output.figures.tilings import disc_for
        from k3cat.topics.k3.stored_runs import K3Automorphisms

        if model not in MODELS:
            raise unknown("model", model, MODELS)
        if isinstance(run, K3Automorphisms) or (isinstance(run, str) and "vinberg" not in run):
            with self._stored_run(run) as stored:
                check_rank_3(stored.surface.gram)
                if not stored.row["is_complete"]:
                    raise OverBudget("the run is not complete, so it has no fundamental domain yet")
                region, letter = fundamental_region(stored.domain()), "g"
        else:
            chamber = self._chamber(run)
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
