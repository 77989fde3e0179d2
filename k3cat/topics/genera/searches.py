"""The classes of a genus as a search."""

from copy import copy
from fractions import Fraction

from k3cat.computations.genera.classes import (
    GenusClass,
    check_mass,
    listed_classes,
)
from k3cat.computations.genera.genus import Genus
from k3cat.computations.genera.kneser import Neighbours, Sample, delay
from k3cat.computations.labels import genus_label
from k3cat.computations.lattices.matrices import Matrix
from k3cat.digits import fraction_text, from_json, to_json
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Candidate, Expansion, Node, Search
from k3cat.errors import K3catError


def _node(found: GenusClass, priority: int | None) -> Node:
    weight = Fraction(1, found.aut_order or 1)
    return Node(found.identity.label, to_json(found.identity.gram), priority, weight)


def _candidates(samples: list[Sample]) -> list[Candidate]:
    return [(key, to_json([canonical, order])) for key, canonical, order in samples]


class ListedClasses(Search):
    """Classes that theory lists: by reduced forms, or one in each indefinite spinor genus."""

    admit_batch = 64

    def __init__(self, genus: Genus, mass: Fraction | None) -> None:
        self.name, self._genus, self._mass = genus_label(genus), genus, mass

    def seeds(self) -> list[Candidate]:
        return [(None, to_json(gram)) for gram in listed_classes(self._genus)]

    def expand(self, node: Node, known: bytes) -> Expansion:
        return Expansion([])

    def admit(self, payload: str) -> Node:
        return _node(GenusClass.of(from_json(payload), self._genus.is_definite), None)

    def ground(self, weight: Fraction, closed: bool) -> Ground | None:
        if self._mass is not None:
            check_mass(weight, self._mass)
            if weight == self._mass:
                return Ground(
                    "mass formula",
                    f"The sum of 1/|O(L)| over the classes is {fraction_text(weight)}, which is "
                    "the mass of the genus by the formula of Smith, Minkowski and Siegel.",
                )
            if closed:
                raise K3catError(f"the reduced forms of {self.name} do not make up its mass")
        if not closed:
            return None
        if self._genus.rank == 2:
            return Ground("reduced forms", "Every reduced form of the determinant was looked at.")
        return Ground(
            "spinor genera",
            "There is one lattice for each spinor genus, and by Eichler's theorem each is a class.",
        )


class KneserSearch(ListedClasses):
    round_size = 8

    def __init__(self, genus: Genus, mass: Fraction, start: Matrix) -> None:
        super().__init__(genus, mass)
        self._neighbours, self._total, self._missing = Neighbours(start), mass, mass

    def aimed(self, weight: Fraction) -> Search:
        search = copy(self)
        search._missing = self._total - weight
        return search

    def seeds(self) -> list[Candidate]:
        return _candidates(self._neighbours.seeds())

    def expand(self, node: Node, known: bytes) -> Expansion:
        missing_ratio = self._missing / node.weight
        found = self._neighbours.visit(from_json(node.payload), node.visits, missing_ratio, known)
        return Expansion(_candidates(found), (node.priority or 0) + delay(missing_ratio))

    def admit(self, payload: str) -> Node:
        return _node(GenusClass.sampled(*from_json(payload)), 0)
