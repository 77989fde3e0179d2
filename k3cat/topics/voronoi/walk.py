"""Voronoi's algorithm as a search."""

from fractions import Fraction

from k3cat.computations.labels import identify
from k3cat.computations.lattices.constructions import root_lattice_a
from k3cat.computations.lattices.matrices import Matrix, primitive
from k3cat.computations.lattices.names import named_lattices
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import voronoi
from k3cat.digits import from_json, to_json
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Candidate, Expansion, Node, Search
from k3cat.errors import K3catError

# The counts only say when to stop; every form is found by the walk.
CLASSIFICATIONS = {
    2: (1, "Lagrange, 1773"),
    3: (1, "Gauss, 1840"),
    4: (2, "Korkine and Zolotareff, 1877"),
    5: (3, "Korkine and Zolotareff, 1877"),
    6: (7, "Barnes, 1957"),
    7: (33, "Jaquet-Chiffelle, 1993"),
    8: (10916, "Dutour Sikirić, Schürmann and Vallentin, 2007"),
    9: (2_237_251_040, "Dutour Sikirić and van Woerden, 2025"),
}


def _is_perfect(gram: Matrix) -> bool:
    return _kernels.pairs_and_perfection_rank(gram)[1] == len(gram) * (len(gram) + 1) // 2


class VoronoiWalk(Search):
    """From A_n, always through the cone with the fewest rays, which has the fewest facets."""

    round_size = 384
    expand_batch = 16
    admit_batch = 24

    def __init__(self, name: str, dimension: int) -> None:
        self.name = name
        self.dimension = dimension

    def seeds(self) -> list[Candidate]:
        grams = [root_lattice_a(self.dimension)]
        if self.dimension > 8:  # no walk gets far here, and the named forms lie far apart
            grams += (primitive(build())[0] for build in named_lattices(self.dimension).values())
        return [(voronoi.form_key(gram), to_json(gram)) for gram in grams if _is_perfect(gram)]

    def expand(self, node: Node, known: bytes) -> Expansion:
        found, all_facets = voronoi.neighbours(from_json(node.payload), node.visits, known)
        candidates: list[Candidate] = [(key, to_json(gram)) for key, gram in found]
        # A sampled cone goes back in the queue, a little further from the front each time.
        return Expansion(candidates, None if all_facets else (node.priority or 0) + 4)

    def admit(self, payload: str) -> Node:
        identity = identify(from_json(payload))
        pairs, rank = _kernels.pairs_and_perfection_rank(identity.gram)
        if rank != self.dimension * (self.dimension + 1) // 2:
            raise K3catError(f"the walk reached {payload}, which is not perfect")
        return Node(identity.label, to_json(identity.gram), priority=pairs)

    def ground(self, weight: Fraction, closed: bool) -> Ground | None:
        count, source = CLASSIFICATIONS[self.dimension]
        if weight > count:
            raise K3catError(f"the walk found {weight} forms, but {source} counts {count}")
        if weight < count:
            return None
        return Ground(
            "cited count",
            f"Voronoi's algorithm found {count} pairwise non-isometric perfect "
            f"form{'s' * (count > 1)}, the number in the classification ({source}).",
        )
