"""The facets of a perfect form's cone up to symmetry, as pure tasks.

A form is its stored Gram matrix in JSON, and a face is a set of rays as in native/_voronoi.pyi.
"""

import threading
from functools import lru_cache
from typing import NamedTuple

from k3cat.computations.labels import canonical_identity
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.lattices.matrices import identity
from k3cat.computations.native import _kernels
from k3cat.digits import from_json, to_json

MAX_RANK = 10
MAX_RAYS = 128

Orbit = tuple[bytes, int]  # a canonical facet, and how many are equivalent to it


class Edge(NamedTuple):
    """An orbit of facets of a cone, and the label and stored Gram matrix of the form across it."""

    facet: bytes
    size: int
    neighbour: tuple[str, str]


class Crossing(NamedTuple):
    """Facets of a face whose adjacent ones are wanted; with `ridges`, one facet, through those."""

    facets: list[bytes]
    ridges: list[bytes] | None = None


class Cone:
    def __init__(self, form: str) -> None:
        gram = from_json(form)
        pairs = _kernels.minimal_vectors(gram)[1]
        self.form = form
        self.rank = len(gram)
        self.rays = len(pairs)
        self.whole = face_of((1 << self.rays) - 1)
        self.aut_order, generators = automorphism_group(gram)
        self.kernel = _kernels.PerfectCone(gram, pairs, generators)


_last = threading.local()


def cone_of(form: str) -> Cone:
    """Each thread keeps its last cone, whose solved faces speed up tasks and change no result."""
    cone: Cone | None = getattr(_last, "cone", None)
    if cone is None or cone.form != form:
        cone = _last.cone = Cone(form)
    return cone


def cone_dimension(rank: int) -> int:
    return rank * (rank + 1) // 2


def face_of(bits: int) -> bytes:
    return bits.to_bytes(MAX_RAYS // 8)


def ray_count(face: bytes) -> int:
    return int.from_bytes(face).bit_count()


def adjacent(form: str, face: bytes, known: frozenset[bytes], crossing: Crossing) -> list[Orbit]:
    """The orbits of facets of a face that a crossing reaches, but for those that are known."""
    kernel = cone_of(form).kernel
    if crossing.ridges is None:
        found = kernel.adjacent(face, crossing.facets)
    else:
        found = kernel.adjacent_through(face, crossing.facets[0], crossing.ridges)
    return [orbit for orbit in found if orbit[0] not in known]


def witnesses(form: str, face: bytes, steps: int, facets: list[bytes]) -> list[Orbit] | None:
    return cone_of(form).kernel.witnesses(face, facets, steps)


def edges(form: str, orbits: list[Orbit]) -> list[Edge]:
    """Orbits of facets of the cone, each with its exact neighbour."""
    grams, targets = cone_of(form).kernel.neighbours([facet for facet, _ in orbits])
    forms = [_stored(tuple(map(tuple, gram))) for gram in grams]
    return [Edge(*orbit, forms[k]) for orbit, k in zip(orbits, targets, strict=True)]


def all_edges(form: str) -> list[Edge]:
    cone = cone_of(form)
    return edges(form, cone.kernel.facets(cone.whole))


@lru_cache(maxsize=1 << 14)
def _stored(canonical: tuple[tuple[int, ...], ...]) -> tuple[str, str]:
    found = canonical_identity(list(map(list, canonical)), identity(len(canonical)))
    return found.label, to_json(found.gram)
