"""Genus symbols as text, such as II(2,0) 3^-1 or I(3,0) [1^-2 2^1]_1 3^-1."""

import re
from collections import defaultdict
from functools import lru_cache
from itertools import groupby

from k3cat.computations.genera.genus import Genus, completed, primes_of
from k3cat.computations.genera.symbols import Constituent, Symbol, split_power
from k3cat.computations.lattices.validation import MAX_RANK_TIMES_DIGITS, check_rank
from k3cat.digits import from_text, to_text
from k3cat.errors import InputError, excerpt

_HEAD = re.compile(r"\s*(II?)\s*_?\s*[({]+\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*[)}]+")
_TERM = re.compile(
    r"(?P<open>\[)? ?(?P<scale>[0-9]+)(?:_(?P<early>II|-?[0-9]))?\^(?P<sign>[+-]?)"
    r"(?P<rank>[0-9]{1,9})(?:_(?P<late>II|-?[0-9]))? ?(?:\]_(?P<total>-?[0-9]))?[ :]*"
)
_MAX_LENGTH = 100_000


def local_text(symbol: Symbol, p: int, fine: bool = False) -> str:
    """Each constituent as scale^rank, with its sign; a compartment in brackets, with its oddity."""
    if fine:
        return " ".join(local_text((c,), p).replace("[", "").replace("]", "") for c in symbol)
    parts = []
    places = ((c.is_odd and c.exponent - k + 0.5, c) for k, c in enumerate(symbol))
    for place, group in groupby(places, lambda item: item[0]):
        terms = [c for _, c in group]
        text = " ".join(f"{to_text(p**c.exponent)}^{c.sign * c.rank}" for c in terms)
        parts.append(f"[{text}]_{terms[0].oddity}" if place else text)
    return " ".join(parts)


def symbol_text(genus: Genus) -> str:
    """Unimodular constituents follow from the rest, and are left out unless they bear an oddity."""
    parts = [f"{'II' if genus.is_even else 'I'}({genus.signature[0]},{genus.signature[1]})"]
    parts += (_shown(symbol, p) for p, symbol in genus.symbols if symbol[-1].exponent)
    return " ".join(parts)


@lru_cache(maxsize=1 << 12)
def _shown(symbol: Symbol, p: int) -> str:
    return local_text(tuple(c for c in symbol if c.exponent or c.is_odd), p)


def is_symbol(text: str) -> bool:
    """Whether a text is meant as a symbol, and not as an expression such as II(1,9)+A2."""
    head = _HEAD.match(text)
    return bool(
        head and re.fullmatch(r"\s*|[\s(\[{]*[0-9]+}?(_[-{}\w]*)?\^.*", text[head.end() :], re.S)
    )


def parse_symbol(text: str) -> Genus:
    """Any symbol of the genus, canonical or not, also as TeX has it: II_{2,10}(2^{+10}_{II})."""
    if len(text) > _MAX_LENGTH or not (head := _HEAD.match(text)):
        raise InputError(f"{excerpt(text)} is no genus symbol; one is II(2,0) 3^-1")
    signature, is_even = (int(head[2]), int(head[3])), head[1] == "II"
    check_rank(sum(signature))
    if not sum(signature):
        raise InputError("a genus has rank 1 or more")
    rest = text[head.end() :].replace("\N{MINUS SIGN}", "-")
    rest = " ".join(re.sub(r"[{}]", "", re.sub(r"[()]|(?<=})(?=[0-9{])", " ", rest)).split())
    parts: dict[int, list[Constituent]] = defaultdict(list)
    position, inside, digits = 0, False, 0
    while position < len(rest):
        term = _TERM.match(rest, position)
        if (
            not term
            or (term["open"] and inside)
            or (term["total"] and not (inside or term["open"]))
        ):
            raise InputError(f"the genus symbol cannot be read at {excerpt(rest[position:])}")
        position, inside = term.end(), inside or bool(term["open"])
        if (digits := digits + len(term["scale"]) * int(term["rank"])) > 4 * MAX_RANK_TIMES_DIGITS:
            raise InputError("the determinant of the genus symbol is past the limit")
        p, c = _constituent(term, inside)
        if any(other.exponent == c.exponent for other in parts[p]):
            raise InputError(f"the genus symbol has the scale {term['scale']} twice")
        parts[p].append(c)
        inside = inside and not term["total"]
    if inside:
        raise InputError("a compartment of the genus symbol lacks its oddity, as in [1^2 2^1]_3")
    return completed(signature, is_even, {p: sorted(part) for p, part in parts.items()})


def _constituent(term: re.Match[str], in_compartment: bool) -> tuple[int, Constituent]:
    scale, rank = from_text(term["scale"]), int(term["rank"])
    primes = primes_of(scale) if scale > 1 else [2] * scale
    subscript = (term["early"] or term["late"] or "").replace("II", "")
    is_odd = in_compartment or bool(subscript)
    if len(primes) != 1 or not rank or (is_odd and primes != [2]):
        raise InputError(
            f"{excerpt(term[0].strip())} is no constituent: it needs a prime power and a positive "
            "rank, and only a power of 2 has an oddity"
        )
    oddity = (int(subscript or 0) + int(term["total"] or 0)) % 8
    exponent = split_power(scale, primes[0])[0]
    return primes[0], Constituent(exponent, rank, -1 if term["sign"] == "-" else 1, is_odd, oddity)
