"""Local symbols of a lattice (Conway and Sloane, Sphere packings, Chapter 15, Section 7)."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import fmpz

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.matrices import Matrix, determinant
from k3cat.computations.native import _kernels


class Constituent(NamedTuple):
    """The Jordan constituent of scale p^`exponent`. The last two fields are for p = 2."""

    exponent: int
    rank: int
    sign: int
    is_odd: bool = False
    oddity: int = 0


# By ascending scale. At 2 it is canonical, unless it is called fine: then every constituent has
# its own sign and oddity, and exists.
Symbol = tuple[Constituent, ...]
_Carry = tuple[int, int]  # a sign and an oddity that are passed to the scale below


def split_power(n: int, p: int) -> tuple[int, int]:
    """(e, u) with n = p^e u and u prime to p."""
    exponent = 0
    while n % p == 0:
        n, exponent = n // p, exponent + 1
    return exponent, n


def sign_of(unit: int, p: int) -> int:
    """The Legendre symbol, or at 2 that of Jacobi."""
    return (1 if unit % 8 in (1, 7) else -1) if p == 2 else int(fmpz(unit % p).jacobi(p))


def prime_divisors(n: int) -> list[int] | None:
    """Ascending; None if n is too hard to factor."""
    rest = fmpz(abs(n))
    small = rest.gcd(_small_primes()) if rest >= 2**64 else fmpz(1)
    while (common := rest.gcd(small)) > 1:
        rest //= common
    if rest < 2**128:
        return sorted(int(p) for part in (small, rest) for p, _ in part.factor())
    if rest < 2**512 and rest.is_prime():
        return [*sorted(int(p) for p, _ in small.factor()), int(rest)]
    return None


@cache
def _small_primes() -> fmpz:
    return fmpz.primorial_ui(2**16)  # type: ignore[arg-type]


def local_symbols(gram: Matrix) -> dict[int, Symbol] | None:
    """At 2 and each prime of the determinant, ascending; None if that is too hard to factor."""
    det = determinant(gram)
    primes = prime_divisors(2 * det)
    return {p: local_symbol(gram, det, p) for p in primes} if primes else None


def local_symbol(gram: Matrix, det: int, p: int) -> Symbol:
    """The constituents of nonzero rank, equal for two lattices just when they are over Z_p."""
    return symbol_up_to(gram, p, split_power(det, p)[0])


def symbol_up_to(gram: Matrix, p: int, exponent: int) -> Symbol:
    """For a matrix with no scale above p^exponent. It need only be known modulo 8 or p times it."""
    modulus = 8 if p == 2 else p
    parts = _kernels.jordan_constituents(gram, p, p**exponent * modulus)
    return _symbol(p, *[(n, u % modulus, trace and trace % 8) for n, u, trace in parts])


@lru_cache(maxsize=1 << 12)
def _symbol(p: int, *parts: tuple[int, int, int | None]) -> Symbol:
    """From the rank, unit and trace at each scale."""
    if p > 2:
        return tuple(Constituent(e, n, sign_of(u, p)) for e, (n, u, _) in enumerate(parts) if n)
    return canonical(
        Constituent(e, n, sign_of(u, 2), trace is not None, trace or 0)
        for e, (n, u, trace) in enumerate(parts)
    )


def dense(symbol: Iterable[Constituent]) -> list[Constituent]:
    """With a constituent, perhaps of rank 0, at every scale from 1 to the largest."""
    present = {c.exponent: c for c in symbol if c.rank}
    return [present.get(e) or Constituent(e, 0, 1) for e in range(max(present, default=0) + 1)]


def _links(symbol: Sequence[Constituent]) -> list[tuple[bool, bool]]:
    """For each scale: whether its train, and whether its compartment, has an earlier term."""
    links = [(False, False)]
    for below, c in pairwise(symbol):
        walks = (below.is_odd or c.is_odd) and (below.rank > 0 or links[-1][0])
        links.append((walks, below.is_odd and c.is_odd))
    return links


def _pass_down(
    c: Constituent, link: tuple[bool, bool], carry: _Carry
) -> tuple[Constituent, _Carry]:
    sign, oddity, flip, passed = c.sign * carry[0], c.oddity + carry[1], 1, 0
    if link[0] and sign < 0:
        sign, flip = 1, -1
        oddity, passed = (oddity + 4, 0) if c.is_odd else (oddity, 4)
    if link[1]:
        oddity, passed = 0, oddity
    return Constituent(c.exponent, c.rank, sign, c.is_odd, oddity % 8), (flip, passed % 8)


def canonical(symbol: Iterable[Constituent]) -> Symbol:
    """At 2: walk each train's signs to its first term, and fuse each compartment's oddities."""
    terms, carry, result = dense(symbol), (1, 0), []
    for c, link in zip(reversed(terms), reversed(_links(terms)), strict=True):
        c, carry = _pass_down(c, link, carry)
        result.append(c)
    return tuple(c for c in reversed(result) if c.rank)


def variants(c: Constituent) -> list[Constituent]:
    """The 2-adic constituents that exist with the scale, rank and type of this one."""
    if not c.is_odd:
        signs = () if c.rank % 2 else (1, -1) if c.rank else (1,)
        return [c._replace(sign=sign, oddity=0) for sign in signs]
    return [
        c._replace(sign=sign, oddity=t)
        for sign in (1, -1)
        for t in range(c.rank % 2, 8, 2)
        if c.rank > 2 or (t != 2 + 2 * sign if c.rank == 2 else sign_of(t, 2) == sign)
    ]


def fine_symbols(symbol: Iterable[Constituent], fixed_from: float = 0) -> list[Symbol]:
    """Fine 2-adic symbols whose canonical form agrees with `symbol` from the scale `fixed_from` on.

    There is one for each canonical form and first constituent that are possible.
    """
    terms = dense(symbol)
    states: dict[tuple[_Carry, Symbol, Constituent | None], Symbol] = {((1, 0), (), None): ()}
    for c, link in zip(reversed(terms), reversed(_links(terms)), strict=True):
        before, states = states, {}
        for (carry, done, _), fine in before.items():
            checkpoint()
            for variant in variants(c):
                result, passed = _pass_down(variant, link, carry)
                if c.exponent < fixed_from or result == c:
                    first = None if c.exponent else variant
                    states.setdefault((passed, (result, *done), first), (variant, *fine))
    return [tuple(c for c in fine if c.rank) for fine in states.values()]


def excess(symbol: Iterable[Constituent], p: int) -> int:
    """The p-excess modulo 8; at 2, the rank less the oddity."""
    return (
        sum(
            (c.rank - c.oddity if p == 2 else c.rank * (pow(p, c.exponent, 8) - 1))
            + 4 * (c.exponent % 2 and c.sign < 0)
            for c in symbol
        )
        % 8
    )


def negative(symbol: Iterable[Constituent], p: int) -> Symbol:
    """The symbol of the lattice with its form negated."""
    if p == 2:
        return canonical(c._replace(oddity=-c.oddity % 8) for c in symbol)
    return tuple(c._replace(sign=c.sign * sign_of(-1, p) ** c.rank) for c in symbol)
