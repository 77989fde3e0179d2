"""The exact real numbers that Hermite invariants and densities are."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from k3cat.digits import from_text, to_text

_PI = Fraction(3141592653589793238462643383279502884197, 10**39)
_TEXT = re.compile(r"\(?(\d+)(?:/(\d+))?\)?(?:\^\(1/(\d+)\))?(\*pi(?:\^(\d+))?)?")


@dataclass(frozen=True)
class Radical:
    """The positive number `base`^(1/`index`) * pi^`pi_power`, with the least possible index.

    Equal numbers have equal fields and equal text. `float()` gives an approximation.
    """

    base: Fraction
    index: int = 1
    pi_power: int = 0

    def __str__(self) -> str:
        text = to_text(self.base.numerator)
        if self.base.denominator > 1:
            text += "/" + to_text(self.base.denominator)
        if self.index > 1:
            text = f"({text})^(1/{self.index})"
        return text + {0: "", 1: "*pi"}.get(self.pi_power, f"*pi^{self.pi_power}")

    def __float__(self) -> float:
        # In integers, so that every machine stores the same digits.
        p, q = self.base.as_integer_ratio()
        bits = 100 + max(0, q.bit_length() - p.bit_length()) // self.index
        scaled = _integer_root((p << bits * self.index) // q, self.index)
        k = self.pi_power
        return float(scaled * _PI.numerator**k / (_PI.denominator**k << bits))


def _integer_root(n: int, index: int) -> int:
    """Rounded down."""
    while index % 2 == 0:
        n, index = isqrt(n), index // 2
    if index == 1:
        return n
    from flint import fmpz

    return int(fmpz(n).root(index))


def root(base: Fraction, index: int, pi_power: int = 0) -> Radical:
    """`base`^(1/`index`) * pi^`pi_power`, for a positive base."""
    p, q = base.as_integer_ratio()
    for k in range(index, 1, -1):
        if (
            index % k == 0
            and (b := _integer_root(q, k)) ** k == q
            and (a := _integer_root(p, k)) ** k == p
        ):
            return Radical(Fraction(a, b), index // k, pi_power)
    return Radical(base, index, pi_power)


def parse_radical(text: str) -> Radical:
    """The inverse of `str`."""
    match = _TEXT.fullmatch(text)
    if not match:
        raise ValueError(f"not a radical: {text!r}")
    p, q, index, pi, pi_power = match.groups()
    base = Fraction(from_text(p), from_text(q or "1"))
    return Radical(base, int(index or 1), int(pi_power or bool(pi)))
