"""The columns of `surfaces`. The functions load the mathematics only when they run."""

from types import ModuleType
from typing import TYPE_CHECKING, Any

from k3cat.digits import from_json, to_json
from k3cat.engine.rules.rule import Column, Condition, Rule, Rulebook, Storage
from k3cat.errors import OutOfTime, OverBudget
from k3cat.schema.codecs import BOOLEAN, INTEGER, JSON, TEXT, Codec

if TYPE_CHECKING:
    from k3cat.computations.surfaces.adjoints import Adjoints

_Values = tuple[Any, ...]

# NULL means missing, so the rationals and the lack of an inverse need cells of their own.
RATIONALS = "Q"
_FIELD = Codec("TEXT", for_json=lambda field: None if field == RATIONALS else field)
_INVERSE = Codec("TEXT", to_json, from_json, lambda forms: forms or None)
_RATIONAL = Condition("rational", bool, "the surface is not rational")


def _invariants() -> ModuleType:
    from k3cat.computations.surfaces import invariants

    return invariants


def _form(polynomial: str) -> Any:
    from k3cat.computations.surfaces.notation import read_stored
    from k3cat.computations.surfaces.results import COORDINATES

    return read_stored(polynomial, COORDINATES)


def _adjoints(polynomial: str) -> "Adjoints":
    from k3cat.computations.surfaces.adjoints import adjoints_of

    return adjoints_of(_form(polynomial))


def _genera(polynomial: str) -> _Values:
    adjoints, invariants = _adjoints(polynomial), _invariants()
    p_g, p_a = invariants.plurigenus(adjoints, 1), invariants.arithmetic_genus(adjoints)
    return p_g, p_a, p_g - p_a, invariants.sectional_genus(adjoints)


def _parametrization(polynomial: str) -> _Values:
    from k3cat.computations.surfaces.fields import degree
    from k3cat.computations.surfaces.parametrization import parametrize

    try:
        found = parametrize(_adjoints(polynomial))
    except OutOfTime:
        raise
    except OverBudget as error:
        raise OverBudget(f"rational, not parametrized within the budget: {error}") from None
    forms, field, inverse = found.texts()
    top = max(map(degree, found.forms))
    return (
        field or RATIONALS,
        found.field.degree,
        found.field.is_real,
        bool(inverse),
        top,
        forms,
        inverse,
    )


SURFACE_RULES = Rulebook(
    "k3cat.topics.surfaces.rules:SURFACE_RULES",
    [
        Column("label", TEXT, "The degree, and a hash of the polynomial."),
        Column("name", TEXT, "Its name in classical-surfaces, if it has that very equation."),
        Column(
            "polynomial",
            TEXT,
            "The equation: an absolutely irreducible form in x, y, z, w with coprime integer "
            "coefficients.",
        ),
    ],
    [
        Rule(
            "surface degree",
            1,
            (Column("degree", INTEGER, "The degree of the polynomial."),),
            ("polynomial",),
            lambda polynomial: (int(_form(polynomial).total_degree()),),
        ),
        Rule(
            "surface genera",
            1,
            (
                Column("p_g", INTEGER, "The geometric genus of a resolution."),
                Column("p_a", INTEGER, "The arithmetic genus of a resolution, chi - 1."),
                Column("irregularity", INTEGER, "q = p_g - p_a."),
                Column("sectional_genus", INTEGER, "The genus of a general plane section."),
            ),
            ("polynomial",),
            _genera,
        ),
        Rule(
            "rationality",
            1,
            (
                Column("rational", BOOLEAN, "1 if it is rational over the algebraic closure of Q."),
                Column(
                    "ground",
                    TEXT,
                    "The invariants that decide Castelnuovo's test. They are computed by a Monte "
                    "Carlo method; a stored parametrization is a proof.",
                ),
            ),
            ("polynomial", "p_g"),  # so that it is not tried where the genera were out of reach
            lambda polynomial, _: _invariants().rationality(_adjoints(polynomial)),
        ),
        Rule(
            "second plurigenus",
            1,
            (Column("P_2", INTEGER, "The second plurigenus of a resolution."),),
            ("polynomial", "p_g"),
            lambda polynomial, _: (_invariants().plurigenus(_adjoints(polynomial), 2),),
        ),
        Rule(
            "adjunction",
            1,
            (
                Column(
                    "branch",
                    TEXT,
                    "What Schicho's algorithm maps it to: plane, quadric, Veronese surface, pencil "
                    "of lines, pencil of conics or Del Pezzo surface.",
                ),
                Column("mu", INTEGER, "The greatest m for which H + mK has a section."),
            ),
            ("polynomial",),
            lambda polynomial: _invariants().case(_adjoints(polynomial))[:2],
            _RATIONAL,
        ),
        Rule(
            "Del Pezzo degree",
            1,
            (Column("del_pezzo_degree", INTEGER, "The degree of that Del Pezzo surface, 1 to 9."),),
            ("polynomial",),
            lambda polynomial: _invariants().case(_adjoints(polynomial))[2:],
            Condition(
                "branch", lambda branch: branch == _invariants().DEL_PEZZO, "another branch applies"
            ),
        ),
        Rule(
            "parametrization",
            1,
            (
                Column(
                    "field",
                    _FIELD,
                    "The field of the parametrization: Q, or the minimal polynomial of a.",
                ),
                Column("field_degree", INTEGER, "Its degree over Q."),
                Column("is_real", BOOLEAN, "1 if a can be taken to be real."),
                Column("proper", BOOLEAN, "1 if the parametrization is birational."),
                Column(
                    "parametrization_degree", INTEGER, "The greatest degree of its polynomials."
                ),
                Column(
                    "parametrization",
                    JSON,
                    "Four polynomials (X : Y : Z : W) in s and t, checked exactly to lie on the "
                    "surface and to have rank 3.",
                ),
                Column(
                    "inverse",
                    _INVERSE,
                    "Three forms in x, y, z, w whose ratios are (s : t : 1), checked exactly; the "
                    "empty list if it is not proper.",
                ),
            ),
            ("polynomial",),
            _parametrization,
            _RATIONAL,
        ),
    ],
    ["degree"],
    Storage("surfaces", "surface_numbers", "surface_runs", "surface", "surface_members"),
)

BOOKS = [SURFACE_RULES]
