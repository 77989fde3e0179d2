"""Root systems in a positive definite lattice (Martinet, Note on "qf..." functions, 6 and 7)."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from math import lcm
from operator import mul

from k3cat.computations.lattices.arithmetic import smith_invariants
from k3cat.computations.lattices.matrices import Matrix, product, restricted
from k3cat.computations.native import _kernels


@dataclass(frozen=True)
class RootComponent:
    """An irreducible root system, such as of `type` "B3"."""

    type: str
    simple_roots: Matrix


def _norms(gram: Matrix, vectors: Matrix) -> list[int]:
    return [sum(map(mul, v, w)) for v, w in zip(vectors, product(vectors, gram), strict=True)]


def components(gram: Matrix, positive_roots: Matrix) -> list[RootComponent]:
    """The components of a reduced root system, in the order in which types are written."""
    if not positive_roots:
        return []
    # The simple roots are those of height 1, and the height of x is the sum of (x, r) / (r, r).
    norms = _norms(gram, positive_roots)
    unit = lcm(*set(norms))
    (heights,) = product(product([[unit // norm for norm in norms]], positive_roots), gram)
    simple = [r for r in positive_roots if sum(map(mul, r, heights)) == unit]
    cartan = restricted(gram, simple)
    diagram = [[j for j, x in enumerate(row) if x < 0] for row in cartan]
    result = []
    unseen = set(range(len(simple)))
    while unseen:
        nodes = [unseen.pop()]
        for i in nodes:
            reached = unseen.intersection(diagram[i])
            unseen -= reached
            nodes.extend(reached)
        letter = _letter([cartan[i][i] for i in nodes], [diagram[i] for i in nodes], diagram)
        result.append(RootComponent(f"{letter}{len(nodes)}", [simple[i] for i in sorted(nodes)]))
    return sorted(result, key=lambda c: (c.type[0], len(c.simple_roots)), reverse=True)


def _letter(norms: list[int], neighbours: list[list[int]], diagram: list[list[int]]) -> str:
    short = norms.count(min(norms))
    if max(norms) == 3 * min(norms):
        return "G"
    if short < len(norms):
        return "B" if short == 1 else "C" if short == len(norms) - 1 else "F"
    for arms in neighbours:
        if len(arms) == 3:
            return "D" if sum(len(diagram[j]) == 1 for j in arms) >= 2 else "E"
    return "A"


def _terms(system: Iterable[RootComponent]) -> list[str]:
    counts = Counter(component.type for component in system)
    return [f"{count if count > 1 else ''}{name}" for name, count in counts.items()]


def type_of(system: Iterable[RootComponent]) -> str:
    """As in "E6+3A2+A1"; "0" for the empty system."""
    return "+".join(_terms(system)) or "0"


def root_type(gram: Matrix) -> str:
    """The type of the vectors of norm 2."""
    return type_of(components(gram, _kernels.vectors_by_norm(gram, 2, 2).get(2, [])))


def coxeter_numbers(root_type: str) -> set[int]:
    """Of the components of a type such as "E6+3A2"."""
    return {
        {"A": int(n) + 1, "D": 2 * int(n) - 2}.get(letter) or {"6": 12, "7": 18, "8": 30}[n]
        for letter, n in re.findall(r"([ADE])([0-9]+)", root_type)
    }


def glue_group(gram: Matrix) -> list[int]:
    """The invariants of the primitive hull of the vectors of norm 2, modulo their span."""
    system = components(gram, _kernels.vectors_by_norm(gram, 2, 2).get(2, []))
    return [d for d in smith_invariants([r for c in system for r in c.simple_roots]) if d]


def root_sublattice(gram: Matrix) -> tuple[str, Matrix]:
    """The sublattice spanned by norms 1 and 2: its type, as in "2A2 D4 I3", and a basis."""
    shells = _kernels.vectors_by_norm(gram, 1, 2)
    system = components(gram, shells.get(1, []) + shells.get(2, []))
    # The units split off, with the sums of two of them, as one component.
    system = [c for c in reversed(system) if 1 not in _norms(gram, c.simple_roots)]
    units = shells.get(1, [])
    terms = _terms(system) + ([f"I{len(units)}"] if units else [])
    return " ".join(terms) or "0", [r for c in system for r in c.simple_roots] + units


def reflection_system(gram: Matrix) -> tuple[Matrix, list[RootComponent]]:
    """The positive primitive vectors whose reflections keep the lattice, and their components."""
    roots = _kernels.reflecting_vectors(gram)
    return roots, components(gram, roots)
