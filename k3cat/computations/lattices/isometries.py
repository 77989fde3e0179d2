"""Automorphisms and canonical forms of positive definite lattices."""

import random
from collections import defaultdict
from math import factorial

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.matrices import (
    Matrix,
    annihilator,
    identity,
    is_badly_skewed,
    product,
    reduced,
    restricted,
    rows_of,
    scaled_inverse,
    transposed,
)
from k3cat.computations.native import _kernels

# Up to this rank the search takes less time than looking for summands would.
_SMALL_RANK = 12
_FEW = 4


def automorphism_group(gram: Matrix) -> tuple[int, list[Matrix]]:
    """The order of O(L), and a few generators g, with g gram g^T = gram.

    Orthogonal summands and the Weyl group are split off. The rest is a stabiliser chain found by
    backtracking with fingerprints (Plesken and Souvignier, Computing isometries of lattices, 1997).
    """
    if is_badly_skewed(gram):
        basis, gram = reduced(gram)
        order, generators = _group(gram)
        return order, conjugates(generators, basis)
    return _group(gram)


def _group(gram: Matrix) -> tuple[int, list[Matrix]]:
    if len(gram) <= _SMALL_RANK:
        return _shortened(*_kernels.automorphism_group(gram))
    if group := _kernels.group_unless_split(gram):
        return _shortened(*group)
    basis, order, generators, base = _group_of_sum(gram, _kernels.orthogonal_components(gram))
    order, generators = _shortened(order, generators, base)
    return order, conjugates(generators, basis)


def _shortened(order: int, generators: list[Matrix], base: Matrix) -> tuple[int, list[Matrix]]:
    if len(generators) > _FEW:
        generators = _kernels.few_generators(generators, order, base)
    return order, generators


def conjugates(isometries: list[Matrix], basis: Matrix) -> list[Matrix]:
    """From the coordinates of a basis to those in which that basis is written."""
    inverse = scaled_inverse(basis)[0]
    return [product(product(inverse, g), basis) for g in isometries]


def _group_of_sum(gram: Matrix, summands: list[Matrix]) -> tuple[Matrix, int, list[Matrix], Matrix]:
    """A product of wreath products: a basis along the summands, and the group in that basis."""
    classes: dict[tuple[tuple[int, ...], ...], list[Matrix]] = defaultdict(list)
    ranks = [len(summand) for summand in summands]
    for summand in summands:
        block = restricted(gram, summand)
        if ranks.count(len(summand)) > 1:
            change, block = readable_form(*_kernels.canonical_basis(block))
            summand = product(change, summand)
        classes[tuple(map(tuple, block))].append(summand)
    n, order = len(gram), 1
    basis: Matrix = []
    base: Matrix = []
    generators = []
    for form, copies in classes.items():
        start, k, m = len(basis), len(form), len(copies)
        block_order, block_generators, block_base = _kernels.automorphism_group(
            list(map(list, form))
        )
        order *= block_order**m * factorial(m)
        units = identity(n)
        for copy in copies:
            base += product(block_base, units[len(basis) : len(basis) + k])
            basis += copy
        for g in block_generators:
            generators.append(
                units[:start] + product(g, units[start : start + k]) + units[start + k :]
            )
        # A transposition and a cycle generate the permutations of the copies.
        for length in sorted({2, m} if m > 1 else ()):
            end = start + length * k
            generators.append(
                units[:start] + units[start + k : end] + units[start : start + k] + units[end:]
            )
    return basis, order, generators, base


def canonical_form(gram: Matrix) -> tuple[Matrix, Matrix]:
    """A basis and its Gram matrix, which is the same exactly for isometric lattices."""
    first, gram = reduced(gram)
    second, gram = _kernels.canonical_basis(gram)
    return product(second, first), gram


def readable_form(basis: Matrix, gram: Matrix) -> tuple[Matrix, Matrix]:
    """The basis, reduced if that makes it shorter and then put in order, with its Gram matrix."""
    change, shorter = _kernels.lll(gram)
    if sum(shorter[i][i] - gram[i][i] for i in range(len(gram))) < 0:
        basis, gram = product(change, basis), shorter
    order = _along_the_diagram(gram)
    return [basis[i] for i in order], [[gram[i][j] for j in order] for i in order]


def _along_the_diagram(gram: Matrix) -> list[int]:
    """A depth-first order of the basis, which makes a Cartan matrix look like one."""
    norms = [row[i] for i, row in enumerate(gram)]
    unseen = sorted(range(len(gram)), key=lambda i: (norms[i], -gram[i].count(0)))
    order: list[int] = []
    path: list[int] = []
    while unseen:
        j = unseen[0]
        if path:
            row, norm = gram[path[-1]], norms[path[-1]]
            for j in unseen:
                if row[j] and norms[j] <= norm:
                    break
            else:
                path.pop()
                continue
        unseen.remove(j)
        order.append(j)
        path.append(j)
    return order


def orbit_leaders(gram: Matrix, pairs: Matrix) -> list[int]:
    """For each pair of an O(L)-invariant list, the index of the first pair in its orbit."""
    return _kernels.pair_orbits(pairs, _kernels.automorphism_group(gram)[1])


def invariant_pieces(generators: list[Matrix]) -> list[Matrix] | None:
    """Sublattices such that every invariant subspace is spanned by some of them; None on failure.

    They belong to the factors of the characteristic polynomial, if that is squarefree, of an
    element of the algebra that the matrices generate. One piece proves them irreducible over Q.
    """
    rng = random.Random(0)
    element = one = fmpz_mat(identity(len(generators[0])))
    best = None
    for _ in range(6):
        for g in generators:
            checkpoint()
            element = element * (fmpz_mat(g) + one * rng.randint(2, 9)) + one * rng.randint(1, 9)
        factors = element.charpoly().factor()[1]
        if all(power == 1 for _, power in factors) and (not best or len(factors) < len(best[1])):
            best = element, factors
            if len(factors) == 1:
                return [rows_of(one)]
    if not best:
        return None
    pieces = []
    for factor, _ in best[1]:
        value = one * 0
        for coefficient in reversed(factor.coeffs()):
            value = value * best[0] + one * coefficient
        pieces.append(annihilator(transposed(rows_of(value))))
    return pieces
