"""Choosing the complement R of S in L so that Borcherds' method is short.

Complements are positive definite here. The fewer classes of R*/R hold a vector of norm less than 2,
the fewer mirrors of L cut S, and the larger the chambers are.
"""

import random
from array import array
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from k3cat.computations.budget import checkpoint
from k3cat.computations.genera.classes import classes_of, listed_classes
from k3cat.computations.genera.genus import Genus, NoSuchGenus, genus_of
from k3cat.computations.genera.kneser import Neighbours
from k3cat.computations.genera.mass import mass
from k3cat.computations.genera.nikulin import complement_genus
from k3cat.computations.genera.representatives import representative
from k3cat.computations.hyperbolic.weyl_vectors import RANKS
from k3cat.computations.k3.periods import Discriminant
from k3cat.computations.lattices.constructions import root_lattice_a, root_lattice_d, root_lattice_e
from k3cat.computations.lattices.matrices import (
    Matrix,
    hermite_form,
    identity,
    product,
    restricted,
    scaled_inverse,
    transposed,
)
from k3cat.computations.lattices.operations import block_diagonal
from k3cat.computations.lattices.roots import root_type
from k3cat.computations.native import _kernels
from k3cat.errors import InputError

_STEPS, _MAX_IDLE_STEPS, _WORK = 16, 4, 1_000_000
_SMALL_DISCRIMINANT = 60
_SMALL_MASS, _FEW_CLASSES = Fraction(1, 100), 60
_LISTED_RANK, _LISTED_CLASSES = 14, 200  # in the search for a given root type


class Candidate(NamedTuple):
    """The lesser is the better. Roots in R make sure of condition [SG2]."""

    is_rootless: bool
    density: int
    gram: Matrix


def root_lattices(rank: int, det: int) -> Iterator[Matrix]:
    """All of that rank and determinant."""
    components = [
        *((root_lattice_e(n), 9 - n) for n in (8, 7, 6)),
        *((root_lattice_d(n), 4) for n in range(rank, 3, -1)),
        *((root_lattice_a(n), n + 1) for n in range(rank, 0, -1)),
    ]

    def sums(start: int, rank: int, det: int) -> Iterator[list[Matrix]]:
        checkpoint()
        if rank == 0 and det == 1:
            yield []
        for i, (gram, factor) in enumerate(components[start:], start):
            if len(gram) <= rank and det % factor == 0:
                yield from ([gram, *rest] for rest in sums(i, rank - len(gram), det // factor))

    return map(block_diagonal, sums(0, rank, det))


def mirror_density(complement: Matrix, picard_number: int) -> int:
    """An estimate, up to a factor that depends on S alone.

    A class of R*/R of minimum m < 2 gives the vectors of norm m - 2 in one class of S*/S, and the
    number of those in a region grows like (2 - m)^(n/2 - 1).
    """
    form, scale = scaled_inverse(complement)
    discriminant, power = Discriminant.of(complement), picard_number - 2
    minima = {(0,) * len(discriminant.orders): 0}
    for norm, vectors in _kernels.vectors_by_norm(form, 1, 2 * scale - 1).items():
        checkpoint()
        for marks in product(vectors, transposed(discriminant.vectors)):
            for sign in (1, -1):
                key = tuple(sign * x % d for x, d in zip(marks, discriminant.orders, strict=True))
                minima.setdefault(key, norm)
    return sum(isqrt(((2 * scale - m) ** power << 64) // scale**power) for m in minima.values())


def _candidate(gram: Matrix, picard_number: int) -> Candidate:
    is_rootless = len(gram) + picard_number == 26 and _kernels.minimum(gram) > 2
    return Candidate(is_rootless, mirror_density(gram, picard_number), gram)


def _walk(genus: Genus, picard_number: int, seed: int) -> list[Candidate]:
    """All of a small genus; else a short walk, which goes on from the best that it has met."""
    if genus.rank < 3:
        return [_candidate(gram, picard_number) for gram in listed_classes(genus)]
    if genus.rank <= _LISTED_RANK and picard_number > 3 and mass(genus) < _SMALL_MASS:
        # The best class has a large group, so a walk meets it rarely. The mass misses none.
        classes = classes_of(genus, _FEW_CLASSES)
        if len(classes) < _FEW_CLASSES:
            return [_candidate(c.identity.gram, picard_number) for c in classes]
    start, rng = representative(genus), random.Random(seed)
    # Each estimate has to see the short dual vectors, and they grow like the root of det.
    max_candidates = _WORK // (genus.rank**2 * (30 + isqrt(genus.det)))
    found = {_kernels.keyed_class(start)[0]: _candidate(start, picard_number)}
    neighbours, visits = Neighbours(start), dict.fromkeys(found, 0)
    last_found_at = 0
    for step in range(_STEPS):
        if len(found) >= max_candidates or step > last_found_at + _MAX_IDLE_STEPS:
            break
        key = min(found, key=lambda k: (found[k].is_rootless, found[k].density << visits[k]))
        gram = restricted(found[key].gram, rng.sample(identity(genus.rank), genus.rank))
        known = array("q", sorted(found)).tobytes()
        for new, neighbour, _ in neighbours.visit(gram, min(visits[key], 2), Fraction(1), known):
            if len(found) < max_candidates:
                found[new], visits[new] = _candidate(neighbour, picard_number), 0
                last_found_at = step
        visits[key] += 1
    return list(found.values())


def _genera(gram: Matrix, ranks: Sequence[int]) -> list[Genus]:
    genera, obstacle = [], "its rank is too large"
    for rank in ranks:
        try:
            if rank > len(gram):
                genera.append(complement_genus(gram, (1, rank - 1)).positive())
        except NoSuchGenus as error:
            obstacle = f"for the complement, {error}"
    if not genera:
        raise InputError(
            f"the Néron-Severi lattice has no primitive embedding in II(1,{ranks[-1] - 1}), which "
            f"Borcherds' method needs: {obstacle}"
        )
    return genera


def good_complements(gram: Matrix, ranks: Sequence[int], seed: int, count: int) -> list[Candidate]:
    """For L of one of the ranks: the best `count` root lattices, and as many from each walk.

    The best of all is first. That is a root lattice unless another has fewer mirrors.
    """
    genera, n = _genera(gram, ranks), len(gram)
    if n == 1:  # the positive cone is one chamber
        return [Candidate(False, 1, representative(genera[0]))]
    roots = [
        _candidate(lattice, n)
        for genus in genera
        for lattice in root_lattices(genus.rank, genus.det)
        if genus_of(lattice) == genus
    ]
    # The largest L has the fewest mirrors. But in low rank that gains little, while a chamber of
    # II(1,25) costs more as the discriminant grows. A group that may not extend needs all choices.
    if count == 1:
        is_small = genera[0].det <= _SMALL_DISCRIMINANT
        genera = genera[-1:] if n > 3 else genera[:1] if is_small else genera[:2][-1:]
    best = sorted(roots)[:count] + [c for g in genera for c in sorted(_walk(g, n, seed))[:count]]
    return sorted(best, key=lambda candidate: (candidate.is_rootless, candidate.density))


def _some_classes(genus: Genus, picard_number: int) -> Iterator[Matrix]:
    yield from (c.gram for c in sorted(_walk(genus, max(picard_number, 2), 0)))
    if genus.rank <= _LISTED_RANK:
        yield from (c.identity.gram for c in classes_of(genus, _LISTED_CLASSES))


def complement_like(gram: Matrix, given: Matrix) -> Matrix:
    """The lattice given, if it glues to S; or else a complement with its root type."""
    roots, ranks = _kernels.short_vectors(given, 2), [n for n in RANKS if n >= len(gram + given)]
    genera = _genera(gram, ranks) if ranks else []
    if genus_of(given) in genera:
        return given
    if roots and hermite_form(roots) == identity(len(given)):
        wanted = root_type(given)
        for lattice in (lattice for genus in genera for lattice in _some_classes(genus, len(gram))):
            if root_type(lattice) == wanted:
                return lattice
        raise InputError(
            f"{wanted} is no complement of the Néron-Severi lattice, and no complement of that "
            "root type was found; k3cat genus lists those of a genus"
        )
    sizes = " or ".join(str(n - len(gram)) for n in RANKS if n > len(gram))
    raise InputError(
        f"the complement must have rank {sizes}, and the discriminant form of the Néron-Severi "
        "lattice with the other sign"
    )
