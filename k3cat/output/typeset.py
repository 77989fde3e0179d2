"""Stored cells as HTML. Whatever is not recognised as mathematics is escaped, and stays text."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any

from markupsafe import Markup, escape

from k3cat.digits import from_json, to_json
from k3cat.schema.codecs import BOOLEAN
from k3cat.schema.declarations import Column
from k3cat.schema.json_values import unmarked

MINUS = "\N{MINUS SIGN}"
_TIMES = " \N{MULTIPLICATION SIGN} "
_NUMBER = re.compile(r"-?[0-9]+(/[0-9]+)?")
_SHORT = 48  # characters, in a cell of a table
_MAX_ROWS = 40  # of a matrix that is shown unfolded
_PERSONS = "Coxeter Del Gram Hermite Kodaira Mordell Pezzo Picard Weil Weyl"
_SPELLINGS = {word.lower(): word for word in _PERSONS.split()} | {"pi": "π", "mu": "μ"}


def _joined(separator: str, parts: Iterable[Any]) -> Markup:
    return Markup(separator).join(parts)


def _substituted(text: str, *rules: tuple[str, str]) -> Markup:
    html = str(escape(text))
    for pattern, replacement in rules:
        html = re.sub(pattern, replacement, html)
    return Markup(f'<span class="math">{html.replace("-", MINUS)}</span>')


@lru_cache(maxsize=1024)
def words(column: str) -> Markup:
    """The name of a column, for a heading."""
    if column[1:2] == "_":
        return Markup("<i>{}</i><sub>{}</sub>").format(column[0], column[2:])
    return escape(" ".join(_SPELLINGS.get(word, word) for word in column.split("_")))


def boolean(value: int) -> Markup:
    return Markup('<span class="yes">yes</span>' if value else '<span class="no">no</span>')


def number(value: Any) -> Markup:
    return escape(str(value).replace("-", MINUS))


def factors(n: int) -> Markup | None:
    """The prime factors, if trial division finds them all and there is more than one."""
    powers, sign, n = [], [f"{MINUS}1"] * (n < 0), abs(n)
    for p in range(2, 1000):
        if p * p > n:
            break
        exponent = 0
        while n % p == 0:
            n, exponent = n // p, exponent + 1
        powers += [(p, exponent)] * (exponent > 0)
    powers += [(n, 1)] * (n > 1)
    if n >= 10**6 or sum(exponent for _, exponent in powers) < 2:
        return None
    terms = (f"{p}<sup>{e}</sup>" if e > 1 else str(p) for p, e in powers)
    return Markup(f'<span class="math">{"·".join([*sign, *terms])}</span>')


@lru_cache(maxsize=1024)
def name(text: str) -> Markup:
    """A root type, or one of k3cat's names for a lattice."""
    if not re.fullmatch(r"(?:[A-GIKPUWZ0-9+*^(),/<> -]|Lambda)+", text):
        return escape(text)
    return _substituted(
        text,
        (r"(?<![A-Z])(?!K3\b)([A-GIKP]|BW|Lambda)([0-9]+)", r"\1<sub>\2</sub>"),
        (r"(II?)\(([0-9]+,[0-9]+)\)", r"\1<sub>\2</sub>"),
        (r"\^([0-9]+|\([0-9]+\))", r"<sup>\1</sup>"),
        ("Lambda", "Λ"),
        (r"\+", "&hairsp;+&hairsp;"),
    )


def _symbol(text: str) -> Markup:
    return _substituted(
        text,
        (r"(II?)\(([0-9]+,[0-9]+)\)", r"\1<sub>\2</sub>"),
        (r"\^(-?[0-9]+)", r"<sup>\1</sup>"),
        (r"_(-?[0-9]|II)", r"<sub>\1</sub>"),
    )


def polynomial(text: str) -> Markup:
    if not re.fullmatch(r"[xyzwstaQ0-9+*^()/ -]+", text):
        return escape(text)
    return _substituted(
        text, (r"\b([xyzwsta])\b", r"<i>\1</i>"), (r"\^([0-9]+)", r"<sup>\1</sup>"), (r"\*", "")
    )


def _radical(text: str) -> Markup:
    powers = r"\^\(([0-9/]+)\)|\^([0-9]+)", r"<sup>\1\2</sup>"
    brackets = (r"^\(([0-9]+)\)", r"\1"), (r"^([0-9]+/[0-9]+)\*", r"(\1)*")
    return _substituted(text, *brackets, powers, (r"\*pi", " π"))


def _abelian_group(invariants: list[Any]) -> Markup:
    runs = [(order, len(list(same))) for order, same in groupby(invariants)]
    terms = (
        Markup("(Z/{0})<sup>{1}</sup>" if k > 1 else "Z/{0}").format(order, k) for order, k in runs
    )
    return Markup('<span class="math">{}</span>').format(_joined(_TIMES, terms) or "trivial")


def _series(terms: list[list[int]]) -> Markup:
    powers = (f"{count}q^{norm}".replace("q^0", "") for norm, count in terms if count)
    text = re.sub(r"\^1\b", "", " + ".join(powers)) + " + …"
    return _substituted(text, ("q", "<i>q</i>"), (r"\^([0-9]+)", r"<sup>\1</sup>"))


def _vector(entries: list[Any]) -> Markup:
    return escape(f"({', '.join(map(str, entries))})".replace("-", MINUS))


def _lines(parts: Iterable[Markup]) -> Markup:
    return _joined("", (Markup('<div class="line">{}</div>').format(part) for part in parts))


def _coordinates(letters: str, forms: list[str]) -> Markup:
    line = Markup('<span class="math"><i>{}</i> =</span> {}')
    return _lines(map(line.format, letters, map(polynomial, forms))) or escape("none")


def _is_vector(value: Any) -> bool:
    return isinstance(value, list) and all(
        isinstance(x, int) or (isinstance(x, str) and _NUMBER.fullmatch(x)) for x in value
    )


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(x and _is_vector(x) for x in value)


def matrix(rows: list[list[Any]]) -> Markup:
    """Of integers and fractions."""
    body = "".join(
        "<tr>" + "".join("<td class=z>0" if x == 0 else f"<td>{x}" for x in row) for row in rows
    )
    size = " large" * (len(rows[0]) > 12)
    table = f'<table class="matrix{size}">{body.replace("-", MINUS)}</table>'
    return Markup(f'<div class="scroll">{table}</div>')


def _folded(summary: str, content: Markup) -> Markup:
    return Markup("<details><summary>{}</summary>{}</details>").format(summary, content)


def _structure(value: Any) -> Markup:
    if value == []:
        return Markup("none")
    if _is_vector(value):
        return _vector(value)
    if _is_matrix(value):
        is_tall = len(value) > min(_MAX_ROWS, len(value[0]) + 4)
        return _folded(f"{len(value)} rows", matrix(value)) if is_tall else matrix(value)
    if isinstance(value, list) and all(map(_is_matrix, value)):
        matrices = Markup('<div class="matrices">{}</div>').format(_joined("", map(matrix, value)))
        return _folded(f"{len(value)} {'matrices' if value[1:] else 'matrix'}", matrices)
    if isinstance(value, dict) and value:
        return _lines(Markup("{}: {}").format(key, _structure(x)) for key, x in value.items())
    return escape(value if isinstance(value, str) else to_json(value))


# The styles of codecs. Besides these, "factored" and "order" show an integer with its primes, and
# "plain" is a user's text, which is never taken for anything else.
_TEXTS: dict[str, Callable[[str], Markup]] = {
    "name": name,
    "symbol": _symbol,
    "polynomial": polynomial,
    "radical": _radical,
}
_LISTS: dict[str, Callable[[Any], Markup]] = {
    "group": _abelian_group,
    "XYZW": lambda forms: _coordinates("XYZW", forms),
    "STU": lambda forms: _coordinates("STU", forms),
    "series": _series,
    "points": lambda vertices: _joined(", ", map(_vector, vertices)),
    "symbols": lambda symbols: _lines(
        Markup("at {}: {}").format(p, _symbol(text)) for p, text in symbols.items()
    ),
}


def _typeset(style: str, text: str, short: bool) -> Markup | None:
    if _NUMBER.fullmatch(text):
        is_factored = style in ("factored", "order") and "/" not in text and len(text) < 500
        if is_factored and (product := factors(int(text))):
            if not short:
                return Markup("{} = {}").format(number(text), product)
            if len(text) > 12 and style == "order":
                return Markup('<span title="{}">{}</span>').format(text, product)
        return None if short and len(text) > _SHORT else number(text)
    if short and len(text) > 2 * _SHORT:
        return None
    if style in _TEXTS:
        return _TEXTS[style](text)
    if text.startswith(("[", "{")):
        value = from_json(text)
        if short and (style in ("XYZW", "STU") or "{" in text):
            return None
        if style in _LISTS:
            return _LISTS[style](value)
        if short and _is_matrix(value):
            return escape(f"[{'; '.join(' '.join(map(number, row)) for row in value)}]")
        return _structure(value) if not short or _is_vector(value) else None
    return None


def cell(column: Column, value: Any, *, short: bool = False) -> Markup:
    """A cell that is not NULL; if `short`, on one line of a table."""
    if value in (0, 1) and column.codec.is_like(BOOLEAN):
        return boolean(value)
    if isinstance(value, float):
        return number(f"{value:.6g}")
    text, style = str(unmarked(value)), column.codec.style
    try:
        if style != "plain" and (html := _typeset(style, text, short)) is not None:
            return html
    except (ValueError, TypeError, AttributeError, LookupError, RecursionError):
        pass  # a cell may be malformed, and a query may give any value the name of our column
    if short and len(text) > 2 * _SHORT:
        return Markup('<span title="{}">{}…</span>').format(text[:500], text[:_SHORT])
    return escape(text)
