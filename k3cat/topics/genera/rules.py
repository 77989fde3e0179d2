"""The derived columns of `genera`."""

from fractions import Fraction
from typing import Any

from k3cat.computations.genera.notation import local_text, parse_symbol
from k3cat.engine.rules.rule import Condition, NotApplicable, fills
from k3cat.schema.codecs import (
    BOOLEAN,
    DETERMINANT,
    FRACTION,
    INTEGER,
    JSON,
    LONG_INTEGER,
    MATRIX,
    VECTOR,
)
from k3cat.schema.declarations import Column

_DEFINITE = Condition("signature", lambda signature: 0 in signature, "the genus is indefinite")
_Values = tuple[Any, ...]


_INVARIANTS = "Invariants"
_CLASS_NUMBER = "Class number"


@fills(
    Column("rank", INTEGER, "The rank of its lattices."),
    Column("signature", VECTOR, "The numbers of positive and of negative eigenvalues."),
    Column("det", DETERMINANT, "The determinant, with its sign."),
    Column("is_even", BOOLEAN, "Whether every norm is even."),
    Column(
        "local_symbols", JSON.styled("symbols"), "The whole symbol at 2 and at each prime of det."
    ),
    section=_INVARIANTS,
)
def genus_basics_rule(symbol: str) -> _Values:
    genus = parse_symbol(symbol)
    local = {str(p): local_text(constituents, p) for p, constituents in genus.symbols}
    return genus.rank, list(genus.signature), genus.det, genus.is_even, local


@fills(
    Column("mass", FRACTION, "The sum of 1 / |O(L)| over all classes, by the mass formula."),
    Column(
        "class_number_bound",
        LONG_INTEGER,
        "A lower bound for the class number: twice the mass, or the spinor genera.",
    ),
    applies=_DEFINITE,
    section=_CLASS_NUMBER,
)
def genus_mass_rule(symbol: str) -> _Values:
    from k3cat.computations.genera.classes import class_number_bound
    from k3cat.computations.genera.mass import mass

    genus = parse_symbol(symbol)
    total: Fraction = mass(genus)
    return total, class_number_bound(genus, total)


@fills(
    Column(
        "spinor_genera",
        INTEGER,
        "The number of spinor genera, improper ones merged. If the genus is indefinite, each is "
        "one class.",
    ),
    section=_INVARIANTS,
)
def genus_spinor_genera_rule(symbol: str) -> int:
    from k3cat.computations.genera.spinor import spinor_genus_count

    genus = parse_symbol(symbol)
    if genus.rank < 3:
        raise NotApplicable("the rank is less than 3")
    return spinor_genus_count(genus)


@fills(
    Column(
        "representative",
        MATRIX,
        "A Gram matrix built from the symbol.",
        is_choice=True,
        folded=True,
    ),
    section=_INVARIANTS,
)
def genus_representative_rule(symbol: str) -> list[list[int]]:
    from k3cat.computations.genera.representatives import representative

    return representative(parse_symbol(symbol))
