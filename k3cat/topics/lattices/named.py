"""The lists of lattices that are given by name."""

from collections.abc import Sequence
from fractions import Fraction

from k3cat.computations.labels import identify
from k3cat.digits import to_json
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Candidate, Expansion, Node, Search
from k3cat.loaders.expressions import parse_expression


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

NAMED = {"root-lattices": _ROOT_LATTICES, "named-lattices": _NAMED_LATTICES}
