"""Finite groups of isometries that keep a big and nef class and the nef cone."""

from math import factorial, prod

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.separating import simple_roots
from k3cat.computations.hyperbolic.slices import Vector, combination, times
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.periods import Action, Period
from k3cat.computations.lattices.finite_groups import inverse
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    identity,
    negated,
    product,
    reduced,
    restricted,
)
from k3cat.computations.native import _kernels
from k3cat.errors import OverBudget

MAX_INDEX = 10**5

# The order, and generators.
Group = tuple[int, list[Matrix]]


def lattice_symmetries(cone: NefCone, h: Vector) -> Group:
    """All such isometries: the stabiliser of h, divided by the Weyl group of its roots."""
    gram = cone.gram
    if len(gram) == 1:
        return 1, []
    # In this definite form a basis of the complement of h is shorter than anything outside it.
    form = times(h, gram)
    complement = reduced(negated(restricted(gram, annihilator([form]))))[1]
    weight = 2 + max(row[i] for i, row in enumerate(complement))
    definite = [combination(weight * x, form, -1, row) for x, row in zip(form, gram, strict=True)]
    order, generators = automorphism_group(definite)
    system = cone.contracted(h)
    curves = simple_roots(system)
    kept = [
        cone.corrected_by_reflections(g if times(h, g) == h else negated(g), curves)
        for g in generators
    ]
    return order // 2 // prod(_weyl_order(c.type) for c in system), _distinct(kept)


def _weyl_order(name: str) -> int:
    n = int(name[1:])
    if name[0] == "E":
        return {6: 51840, 7: 2903040, 8: 696729600}[n]
    return factorial(n + 1) if name[0] == "A" else factorial(n) << (n - 1)


def _distinct(matrices: list[Matrix]) -> list[Matrix]:
    return list({str(g): g for g in matrices if g != identity(len(g))}.values())


def meeting_period(group: Group, period: Period) -> Group:
    """The subgroup that meets the period condition, by Schreier's lemma."""
    order, generators = group
    if all(map(period.admits, generators)):
        return group
    allowed = [[list(v) for v in action] for action in period.actions]

    def coset(g: Matrix) -> Action:
        return min(period.discriminant.reduced(product(images, g)) for images in allowed)

    transversal = [identity(len(generators[0]))]
    known = {coset(transversal[0]): transversal[0]}
    loops = {}
    for t in transversal:
        checkpoint()
        if len(transversal) > MAX_INDEX:
            raise OverBudget(
                f"the automorphisms have index more than {MAX_INDEX} in the symmetries"
            )
        for g in (product(t, s) for s in generators):
            if (other := known.setdefault(coset(g), g)) is g:
                transversal.append(g)
            elif other != g:
                loop = product(g, inverse(other))
                loops[str(loop)] = loop
    order //= len(transversal)
    found = list(loops.values())
    return order, _kernels.few_generators(found, order, transversal[0]) if found[1:] else found
