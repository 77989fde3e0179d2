"""Borcherds' method as a search: a node is a class of chambers in the nef cone.

This is Algorithm 6.1 of Shimada, An algorithm to compute automorphism groups of K3 surfaces, and
Procedure 2.1 of his Computational tools in the study of K3 surfaces.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count

from k3cat.computations.hyperbolic.chambers import Shape, Subgroup, WallOrbit, shape_of, wall_orbits
from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.hyperbolic.tessellation import Embedding, Tessellation
from k3cat.computations.lattices.matrices import Matrix, product
from k3cat.digits import from_json, to_json
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Candidate, Expansion, Node, Search
from k3cat.errors import K3catError

CLOSED = Ground(
    "closed search", "Every wall in the nef cone leads to a chamber congruent to a known one."
)


@dataclass(frozen=True)
class Findings:
    """What the expansion of a chamber has learnt."""

    projection: Vector
    weyl_norm: Fraction
    stabiliser_order: int
    stabiliser: list[Matrix]
    orbits: list[WallOrbit]


@lru_cache(maxsize=2)
def _tessellation(data: str) -> Tessellation:
    """Workers get the search afresh in each round, but make its tables once."""
    gram, embeddings, first = from_json(data)
    return Tessellation(gram, [Embedding(*e) for e in embeddings], first)


def description_hash(shape: Shape) -> str:
    return hashlib.blake2b(to_json(shape.description).encode(), digest_size=16).hexdigest()


def gluing_between(arrival: str, representative: str) -> Matrix:
    """From the payloads of two nodes with one label, an element of G that maps the first's chamber
    onto the second's."""
    (_, (_, back), description), (_, (end, _), stored) = (
        from_json(arrival),
        from_json(representative),
    )
    if description != stored:
        raise K3catError("two chambers have one hash, but are not congruent")
    return product(back, end)


class ChamberWalk(Search):
    """Breadth first. A candidate is a chamber, and the payload of a node adds its frame and its
    description. No result depends on `round_size`.

    With a test in the group, classes that share a description are told apart by that test, and
    numbered as they come. So that search must run in order and in one process, and `stored` must
    give the payload of a stored label.
    """

    def __init__(
        self,
        name: str,
        gram: Matrix,
        embeddings: list[Embedding],
        first: Matrix,
        group: Subgroup,
        stored: Callable[[str], str | None] | None = None,
    ) -> None:
        self.name, self.group, self._stored = name, group, stored
        self._data = to_json([gram, [[e.ambient, e.rows] for e in embeddings], first])
        self._frames: dict[str, Matrix] = {}
        self.expand_batch, self.admit_batch = (1, 4) if len(gram) > 6 else (8, 16)

    @property
    def tessellation(self) -> Tessellation:
        return _tessellation(self._data)

    def aimed(self, weight: Fraction) -> "ChamberWalk":
        self._frames.clear()  # the last round may have lost to that of another process
        return self

    def seeds(self) -> list[Candidate]:
        return [(None, to_json(self.tessellation.first))]

    def expand(self, node: Node, known: bytes) -> Expansion:
        tessellation, chamber = self.tessellation, from_json(node.payload)[0]
        shape = shape_of(tessellation, self.group, chamber)
        orbits = wall_orbits(tessellation, shape, chamber)
        centre, norm = tessellation.projection(chamber), tessellation.weyl_norm(chamber)
        return Expansion(
            [(None, to_json(orbit.beyond)) for orbit in orbits if orbit.beyond],
            findings=Findings(centre, norm, shape.order, shape.generators, orbits),
        )

    def admit(self, payload: str) -> Node:
        chamber = from_json(payload)
        shape = shape_of(self.tessellation, self.group, chamber)
        label, frame = description_hash(shape), shape.frames[0]
        if self.group.test:
            label, frame = self._class_by_test(label, shape)
        return Node(label, to_json([chamber, frame, shape.description]), priority=0)

    def _class_by_test(self, key: str, shape: Shape) -> tuple[str, tuple[Matrix, Matrix]]:
        for label in (f"{key}-{k}" for k in count()):
            if label not in self._frames:
                payload = self._stored and self._stored(label)
                self._frames[label] = (from_json(payload)[1] if payload else shape.frames[0])[0]
            for frame in shape.frames:
                if product(frame[1], self._frames[label]) in self.group:
                    return label, frame
        raise AssertionError

    def ground(self, weight: Fraction, closed: bool) -> Ground | None:
        return CLOSED if closed else None
