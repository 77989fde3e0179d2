"""The collections that `k3cat fill` knows."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from k3cat.computations.labels import identify
from k3cat.digits import to_json
from k3cat.engine.jobs.search import Candidate, Expansion, Ground, Node, Search
from k3cat.loaders.expressions import parse_expression
from k3cat.topics.voronoi.collections import CLASSIFICATIONS, VoronoiWalk


@dataclass(frozen=True)
class Collection:
    """The lattices that a search finds. Each node's payload is its `Identity`'s matrix in JSON."""

    description: str
    search: Search
    size: int | None  # where it is known in advance
    has_quick_cells: bool = False  # no rule of ours takes long on a member

    @property
    def name(self) -> str:
        return self.search.name


class NamedList(Search):
    """A search with seeds and no neighbours."""

    admit_batch = 4

    def __init__(self, name: str, members: Sequence[str]) -> None:
        self.name = name
        self.members = members

    def seeds(self) -> list[Candidate]:
        return [(None, member) for member in self.members]

    def expand(self, node: Node, known: bytes) -> Expansion:
        return Expansion([])

    def admit(self, payload: str) -> Node:
        identity = identify(parse_expression(payload).gram)
        return Node(identity.label, to_json(identity.gram), priority=None)

    def ground(self, weight: Fraction, closed: bool) -> Ground | None:
        return Ground("definition", "Each member is built from its definition.") if closed else None


_ROOT_LATTICES = [
    *(f"Z^{n}" for n in range(1, 25)),
    *(f"A{n}" for n in range(1, 25)),
    *(f"D{n}" for n in range(4, 25)),
    *(f"E{n}" for n in (6, 7, 8)),
]

_NAMED_LATTICES = [
    *("Leech", "K12", "BW4", "BW8", "BW16", "BW32", "P9^8"),
    *(f"Lambda{n}" for n in range(1, 25)),
    *(f"{name}*" for name in _ROOT_LATTICES if not name.startswith("Z")),
    *(f"A{n}^{r}" for n in range(5, 25) for r in range(2, n) if (n + 1) % r == 0),
    "A8^2",
    *(f"A{p - 1}^({r})" for p in (5, 7, 11, 13, 17, 19, 23) for r in range(2, (p + 1) // 2)),
    *("U", "K3", "Enriques", "II(1,9)", "II(1,17)", "II(1,25)"),
]

COLLECTIONS = {
    collection.name: collection
    for collection in [
        *(
            Collection(
                f"The perfect forms of dimension {n} up to similarity, as primitive integral "
                "matrices.",
                VoronoiWalk(f"perfect-forms-dim{n}", n),
                count,
                has_quick_cells=True,
            )
            for n, (count, _) in CLASSIFICATIONS.items()
        ),
        Collection(
            "Z^n, A_n and D_n (from D4) up to rank 24, and E6, E7, E8.",
            NamedList("root-lattices", _ROOT_LATTICES),
            len(_ROOT_LATTICES),
        ),
        Collection(
            "Duals of root lattices, the lattices of Coxeter, Craig, Barnes-Wall, Coxeter-Todd "
            "and Leech, the laminated lattices, Kim's P9^8, and the even unimodular lattices of "
            "K3 theory.",
            NamedList("named-lattices", _NAMED_LATTICES),
            None,
        ),
    ]
}
