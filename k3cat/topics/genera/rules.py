"""The columns of `genera`. Those that tell how far its search has come are given, not derived."""

from fractions import Fraction
from typing import Any

from k3cat.computations.genera.notation import local_text, parse_symbol
from k3cat.digits import fraction_text, read_fraction
from k3cat.engine.rules.rule import Column, Condition, NotApplicable, Rule, Rulebook, Storage
from k3cat.schema.codecs import BOOLEAN, INTEGER, JSON, LONG_INTEGER, TEXT, Codec

FRACTION = Codec("TEXT", fraction_text, read_fraction, fraction_text, approximated=True)
_DEFINITE = Condition("signature", lambda signature: 0 in signature, "the genus is indefinite")
_Values = tuple[Any, ...]


def _basics(symbol: str) -> _Values:
    genus = parse_symbol(symbol)
    local = {str(p): local_text(constituents, p) for p, constituents in genus.symbols}
    return genus.rank, list(genus.signature), genus.det, genus.is_even, local


def _mass(symbol: str) -> _Values:
    from k3cat.computations.genera.classes import class_number_bound
    from k3cat.computations.genera.mass import mass

    genus = parse_symbol(symbol)
    total: Fraction = mass(genus)
    return total, class_number_bound(genus, total)


def _spinor_genera(symbol: str) -> _Values:
    from k3cat.computations.genera.spinor import spinor_genus_count

    genus = parse_symbol(symbol)
    if genus.rank < 3:
        raise NotApplicable("the rank is less than 3")
    return (spinor_genus_count(genus),)


def _representative(symbol: str) -> _Values:
    from k3cat.computations.genera.representatives import representative

    return (representative(parse_symbol(symbol)),)


_GIVEN = (
    Column(
        "label", TEXT, "g, the rank, the determinant and a hash of the symbol. It never changes."
    ),
    Column(
        "symbol",
        TEXT,
        "The canonical Conway-Sloane symbol: I or II, the signature, and the constituents that do "
        "not follow from the others.",
    ),
    Column("class_number", INTEGER, "The number of isometry classes; NULL until all are found."),
    Column("classes_found", INTEGER, "The number of its rows in genus_classes."),
    Column("mass_found", FRACTION, "The sum of 1 / aut_order over those rows."),
    Column(
        "ground", TEXT, "Why no class is missing: mass formula, reduced forms or spinor genera."
    ),
    Column("ground_detail", TEXT, "The ground in full."),
)

_RULES = (
    Rule(
        name="genus_basics",
        version=1,
        columns=(
            Column("rank", INTEGER, "The rank of its lattices."),
            Column("signature", JSON, "The numbers of positive and of negative eigenvalues."),
            Column("det", LONG_INTEGER, "The determinant, with its sign."),
            Column("is_even", BOOLEAN, "Whether every norm is even."),
            Column("local_symbols", JSON, "The whole symbol at 2 and at each prime of det."),
        ),
        inputs=("symbol",),
        function=_basics,
    ),
    Rule(
        name="genus_mass",
        version=1,
        columns=(
            Column(
                "mass", FRACTION, "The sum of 1 / |O(L)| over all classes, by the mass formula."
            ),
            Column(
                "class_number_bound",
                LONG_INTEGER,
                "A lower bound for the class number: twice the mass, or the spinor genera.",
            ),
        ),
        inputs=("symbol",),
        function=_mass,
        applies=_DEFINITE,
    ),
    Rule(
        name="genus_spinor_genera",
        version=1,
        columns=(
            Column(
                "spinor_genera",
                INTEGER,
                "The number of spinor genera, improper ones merged. If the genus is indefinite, "
                "each is one class.",
            ),
        ),
        inputs=("symbol",),
        function=_spinor_genera,
    ),
    Rule(
        name="genus_representative",
        version=1,
        columns=(Column("representative", JSON, "A Gram matrix built from the symbol."),),
        inputs=("symbol",),
        function=_representative,
    ),
)

GENUS_RULES = Rulebook(
    "k3cat.topics.genera.rules:GENUS_RULES",
    _GIVEN,
    _RULES,
    basic=("rank",),
    storage=Storage("genera", "genus_numbers", "genus_rule_runs", "genus", "collection_genera"),
)
