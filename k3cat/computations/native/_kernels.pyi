"""Every `gram` must be square, symmetric and positive definite, and all shapes must agree.

The kernels are exact at any size of entry, release the GIL, answer signals, and raise OutOfTime
past the thread's deadline and OverBudget past a million pairs of vectors.
"""

from k3cat.computations.native._borcherds import *  # noqa: F403
from k3cat.computations.native._genera import *  # noqa: F403
from k3cat.computations.native._geometry import *  # noqa: F403
from k3cat.computations.native._voronoi import *  # noqa: F403

_Matrix = list[list[int]]

SANITIZED: bool  # built with the CMake option K3CAT_SANITIZE

def tighten_deadline(seconds: float, /) -> float:
    """Leave this thread at most so many seconds, and return the deadline that it had."""

def restore_deadline(deadline: float, /) -> None:
    """Put back what `tighten_deadline` returned."""

def checkpoint() -> None:
    """Raise OutOfTime if this thread's time is up."""

def product(a: _Matrix, b: _Matrix, /) -> _Matrix: ...
def lll(gram: _Matrix, /) -> tuple[_Matrix, _Matrix]:
    """An LLL-reduced basis and its Gram matrix."""

def leading_minors(symmetric: _Matrix, /) -> list[int]:
    """The determinants of the first 0, 1, ... vectors, up to the first that is zero."""

def scaled_inverse(square: _Matrix, /) -> tuple[_Matrix, int] | None:
    """(s / m, s) for the least s > 0 that makes it integral; None if m is singular."""

def complete_basis(rows: _Matrix, /) -> tuple[_Matrix, _Matrix]:
    """A basis of Z^n that begins with one of the saturation of the rows, and its dual basis."""

def short_vectors(gram: _Matrix, bound: int, /) -> _Matrix:
    """The nonzero vectors of norm at most `bound` with positive leading entry, sorted."""

def minimum(gram: _Matrix, /) -> int:
    """The least norm of a nonzero vector, however many have it."""

def minimal_vectors(gram: _Matrix, /) -> tuple[int, _Matrix]:
    """The minimum, and the short vectors of that norm."""

def vectors_by_norm(gram: _Matrix, low: int, high: int, /) -> dict[int, _Matrix]:
    """The same for norms from `low` to `high`, by ascending norm, but not sorted within one."""

def count_vectors(gram: _Matrix, bound: int, limit: int, /) -> tuple[int, dict[int, int]]:
    """Pairs by norm up to the bound returned: `bound`, less the shells that would pass `limit`."""

def coset_vectors(
    gram: _Matrix, shift: list[int], modulus: int, bound: int | None, all_least: bool, /
) -> list[tuple[int, list[int]]]:
    """(N, x) with N = N(modulus x + shift) <= bound; without a bound, all or one with least N."""

def residue_orbits(generators: list[_Matrix], modulus: int, /) -> list[tuple[list[int], int]]:
    """The first member and the size of each orbit on (Z/modulus)^n."""

def orthogonal_components(gram: _Matrix, /) -> list[_Matrix]:
    """A reduced basis of each irreducible orthogonal summand."""

def reflecting_vectors(gram: _Matrix, /) -> _Matrix:
    """The primitive vectors with positive leading entry whose reflections are integral, sorted."""

def automorphism_group(gram: _Matrix, /) -> tuple[int, list[_Matrix], _Matrix]:
    """The order, generators, and a base with short orbits."""

def group_unless_split(gram: _Matrix, /) -> tuple[int, list[_Matrix], _Matrix] | None:
    """The same; or None, before the search, if the lattice may be an orthogonal sum."""

def few_generators(generators: list[_Matrix], order: int, base: _Matrix, /) -> list[_Matrix]:
    """Generators, proved and usually fewer, of the same finite group of known order."""

def canonical_basis(gram: _Matrix, /) -> tuple[_Matrix, _Matrix]:
    """A basis whose Gram matrix depends only on the isometry class, and that Gram matrix."""

def pair_orbits(pairs: _Matrix, generators: list[_Matrix], /) -> list[int]:
    """For each pair, the index of the first in its orbit. The matrices must permute the pairs."""

def perfection_rank(pairs: _Matrix, /) -> int:
    """The dimension of the span of the matrices v^T v."""

def pairs_and_perfection_rank(gram: _Matrix, /) -> tuple[int, int]:
    """The number of pairs of minimal vectors, and their `perfection_rank`."""

def is_positive_combination(target: _Matrix, pairs: _Matrix, classes: list[int], /) -> bool:
    """Whether `target` is a sum of c v^T v with every c > 0 and constant on each class."""

def is_clearly_stable(gram: _Matrix, top: int, /) -> bool:
    """True proves that every sublattice of rank 1 to `top` <= 4 lies strictly above the slope."""

def perfect_form_key(gram: _Matrix, /) -> int:
    """A signed 64-bit hash that is equal for isometric perfect forms."""

def voronoi_neighbours(
    gram: _Matrix, facet_limit: int, samples: int, seed: int, known: bytes, /
) -> tuple[list[tuple[int, _Matrix]], bool]:
    """A neighbour for each key not in `known` (sorted int64), and whether no facet was left out."""
