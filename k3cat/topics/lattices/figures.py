"""The pictures of a definite lattice."""

from dataclasses import replace
from pathlib import Path

from k3cat.computations.hyperbolic.vinberg import coxeter_diagram
from k3cat.computations.lattices import matrices, roots
from k3cat.computations.native import _kernels
from k3cat.engine.catalog_file import Work
from k3cat.errors import InputError, OverBudget
from k3cat.loaders.k3_input import integral
from k3cat.loaders.lattice_input import LatticeInput
from k3cat.output.figures.graphs import draw_diagram, root_type_text
from k3cat.output.figures.polygons import draw_polygon
from k3cat.topics.lattices.lookup import gram_of, show


def plot_dynkin(form: matrices.RationalMatrix, target: Path, all_reflections: bool) -> None:
    gram = integral(form, "the lattice")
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


def plot_polygon(work: Work, lattice: LatticeInput, target: Path, labels: bool) -> None:
    if 0 not in matrices.signature(matrices.cleared(gram_of(work, lattice))[0]):
        raise InputError("the lattice is indefinite, so it has no canonical polygon")
    row = show(replace(work, columns=["canonical_polygon"]), lattice)
    if row["canonical_polygon"] is None:
        raise OverBudget("the canonical polygon was not found in time; give a greater time limit")
    draw_polygon(target, row["canonical_polygon"], row.scale, labels)
