"""What a search must say about itself to run on the driver."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from k3cat.engine.jobs.job import Ground

# A 64-bit invariant or None, and the text from which `admit` makes a node. A candidate whose
# invariant has been seen is dropped unread.
Candidate = tuple[int | None, str]


@dataclass(frozen=True)
class Node:
    """The representative of a class. Equal labels mean equal classes."""

    label: str
    payload: str
    priority: int | None  # the lowest is expanded first; None once no neighbour is left to find
    weight: Fraction = Fraction(1)  # its share of a count or a mass
    visits: int = 0


@dataclass(frozen=True)
class Expansion:
    candidates: list[Candidate]
    priority: int | None = None  # for another visit, if these may not be all the neighbours
    findings: Any = None  # for the `RoundRecorder`


class Search(ABC):
    """`expand` and `admit` run on workers: they must be pure, and the search must pickle."""

    name: str
    round_size = 64  # nodes expanded between two commits; it affects the order of discovery
    expand_batch = 1  # the fewest nodes in a task
    admit_batch = 1  # the fewest candidates in a task

    def aimed(self, weight: Fraction) -> "Search":
        """The search to use for the next round, once nodes of this total weight are known."""
        return self

    @abstractmethod
    def seeds(self) -> list[Candidate]: ...

    @abstractmethod
    def expand(self, node: Node, known: bytes) -> Expansion:
        """Candidates with a `known` invariant (a sorted array of int64) may be left out."""

    @abstractmethod
    def admit(self, payload: str) -> Node: ...

    @abstractmethod
    def ground(self, weight: Fraction, closed: bool) -> Ground | None:
        """Why nodes of this total weight are all there are, if they are.

        `closed` says that the frontier is empty. That proves nothing if candidates carry
        invariants that two classes can share.
        """
