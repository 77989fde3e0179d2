"""Kneser's neighbour method for a definite genus of rank 3 or more. The mass says when to stop."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.spinor import good_primes, spinor_primes, spinor_representatives
from k3cat.computations.lattices.matrices import (
    Matrix,
    positive_form,
    primitive,
    reduced,
    scaled,
)
from k3cat.computations.lattices.roots import reflection_system
from k3cat.computations.native import _kernels


class Sample(NamedTuple):
    """A class. A clash of keys would keep the mass from being reached, and never fake it."""

    key: int
    canonical: Matrix
    aut_order: int


_SAMPLES = 48


class Neighbours:
    """Samples the neighbours of the lattices in the genus of `start`."""

    def __init__(self, start: Matrix) -> None:
        self._start, content = primitive(positive_form(start))
        self._factor = content if start[0][0] > 0 else -content
        self._genus = genus = genus_of(self._start)
        # Neighbours at one odd prime fill a spinor genus. Those at 2 lose the fewest roots.
        self._primes = [2] * (genus.det % 2) + sorted(
            {next(good_primes(genus)), *spinor_primes(genus)}
        )

    def seeds(self) -> list[Sample]:
        """One in each spinor genus."""
        grams = spinor_representatives(self._genus, self._start)
        return self._rescaled(map(_kernels.keyed_class, grams))

    def visit(
        self, gram: Matrix, visits: int, missing_ratio: Fraction, known: bytes
    ) -> list[Sample]:
        """Neighbours whose hashes are not `known`.

        `missing_ratio` is |O(L)| times the missing mass. A missing class M has |O(M)| >= 1 / that
        mass, and M is a neighbour of L in proportion to |O(L)| / |O(M)|. So the samples go to the
        classes with large groups, and there they keep many roots.
        """
        gram = reduced(primitive(positive_form(gram))[0])[1]
        roots, components = reflection_system(gram)
        simple = [r for c in components for r in c.simple_roots]
        samples = _SAMPLES * (1 + visits) // (1 if _is_worth_sampling(missing_ratio) else 8)
        second_looks = min(visits, 2) if _is_worth_sampling(missing_ratio) else 0
        found = _kernels.sample_neighbours(
            gram, simple, roots, self._primes, samples, visits, known, second_looks
        )
        return self._rescaled(found)

    def _rescaled(self, found: Iterable[tuple[int, Matrix, int]]) -> list[Sample]:
        return [Sample(key, scaled(form, self._factor), order) for key, form, order in found]


def _is_worth_sampling(missing_ratio: Fraction) -> bool:
    return 1000 * missing_ratio >= 1


def delay(missing_ratio: Fraction) -> int:
    """How many turns a class waits for its next visit."""
    return 1 if _is_worth_sampling(missing_ratio) else 3
