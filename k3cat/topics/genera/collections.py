"""The collections that are made of genera."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from k3cat.computations.genera.genus import Genus, all_genera, genus_of, with_discriminant_form_of
from k3cat.computations.genera.notation import parse_symbol
from k3cat.computations.lattices.validation import MAX_RANK

STANDARD = (
    "even-unimodular-8",
    "even-unimodular-16",
    "niemeier",
    "unimodular-24",
    "six-cusp-complements",
    "genera-rank3-det20",
)


@dataclass(frozen=True)
class GenusCollection:
    """All classes of some genera."""

    description: str
    genera: Callable[[], Iterator[Genus]]


def _one(description: str, symbol: str) -> GenusCollection:
    return GenusCollection(description, lambda: iter([parse_symbol(symbol)]))


def _six_cusp_complements() -> Iterator[Genus]:
    from k3cat.topics.k3.examples import K3_COLLECTIONS

    (sextic,) = K3_COLLECTIONS["k3-six-cusp-sextic"].members
    yield with_discriminant_form_of(genus_of(sextic.surface["ns"]).negated(), (0, 13))


def genus_collection(name: str) -> GenusCollection | None:
    if name == "niemeier":
        return _one("The positive definite even unimodular lattices of rank 24.", "II(24,0)")
    if name == "six-cusp-complements":
        return GenusCollection(
            "The complements in II(1,25) of the Néron-Severi lattice of the six-cusp sextic; they "
            "are negative definite, of rank 13.",
            _six_cusp_complements,
        )
    if match := re.fullmatch(r"(even-)?unimodular-([1-9][0-9]{0,2})", name):
        n, parity = int(match[2]), "even" if match[1] else "odd"
        if n <= MAX_RANK and not (match[1] and n % 8):
            description = f"The positive definite {parity} unimodular lattices of rank {n}."
            return _one(description, f"{'II' if match[1] else 'I'}({n},0)")
    if match := re.fullmatch(r"genera-rank([1-9][0-9]?)-det([1-9][0-9]{0,5})", name):
        n, bound = int(match[1]), int(match[2])
        return GenusCollection(
            f"The positive definite lattices of rank {n} and determinant at most {bound}.",
            lambda: (genus for det in range(1, bound + 1) for genus in all_genera((n, 0), det)),
        )
    return None
