"""How densely a lattice packs spheres (Conway and Sloane, Sphere packings, Chapter 1)."""

from fractions import Fraction
from math import factorial

from k3cat.computations.radicals import Radical, root


def hermite_invariant(rank: int, det: int, minimum: int) -> Radical:
    """minimum / det^(1/rank)."""
    return root(Fraction(minimum**rank, det), rank)


def center_density(rank: int, det: int, minimum: int) -> Radical:
    """The number of centres per unit volume, when the spheres have radius 1."""
    return root(Fraction(minimum**rank, 4**rank * det), 2)


def density(rank: int, det: int, minimum: int) -> Radical:
    """The share of space that the spheres fill."""
    k = rank // 2  # the unit ball has volume pi^k p / q
    p, q = (2**rank * factorial(k), factorial(rank)) if rank % 2 else (1, factorial(k))
    return root(Fraction(p * p * minimum**rank, q * q * 4**rank * det), 2, pi_power=k)
