"""The matrices and polynomials of a row, as code for other systems."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from k3cat.digits import to_json, to_text

Matrix = list[list[int]]


def _flat(rows: Matrix, between: str) -> str:
    return between.join(",".join(map(to_text, row)) for row in rows)


@dataclass(frozen=True)
class Language:
    title: str
    suffix: str
    comment: str
    statement: str
    matrix: Callable[[Matrix], str]
    lattice: str  # makes L from a definite or indefinite `gram`
    ring: str  # declares the variables over Q
    field: str  # the same over the field of a root a of {field}, a polynomial in x


LANGUAGES = (
    Language(
        "GP",
        "gp",
        "\\\\",
        "{} = {};",
        lambda m: f"[{_flat(m, ';')}]" if m[1:] else f"Mat([{_flat(m, ';')}])",
        "",
        "",
        "[x, y, z, w, s, t]; a = Mod('a, subst({field}, x, 'a));",
    ),
    Language(
        "Magma",
        "magma",
        "//",
        "{} := {};",
        lambda m: f"Matrix(Integers(), {to_json(m)})",
        "L := LatticeWithGram(gram : CheckPositive := false);",
        "R<x, y, z, w, s, t> := PolynomialRing(Rationals(), 6);",
        "Qx<x> := PolynomialRing(Rationals());\nK<a> := NumberField({field});\n"
        "R<x, y, z, w, s, t> := PolynomialRing(K, 6);",
    ),
    Language(
        "GAP",
        "g",
        "#",
        "{} := {};;",
        to_json,
        "",
        "\n".join(f'{v} := Indeterminate(Rationals, "{v}");;' for v in "xyzwst"),
        'x := Indeterminate(Rationals, "x");;\nK := AlgebraicExtension(Rationals, {field});;\n'
        "a := RootOfDefiningPolynomial(K);;\n"
        + "\n".join(f'{v} := Indeterminate(K, "{v}");;' for v in "xyzwst"),
    ),
    Language(
        "Sage",
        "sage",
        "#",
        "{} = {}",
        lambda m: f"matrix(ZZ, {to_json(m)})",
        "L = IntegralLattice(gram)",
        "R.<x, y, z, w, s, t> = QQ[]",
        "x = polygen(QQ)\nK.<a> = NumberField({field})\nR.<x, y, z, w, s, t> = K[]",
    ),
    Language(
        "OSCAR",
        "jl",
        "#",
        "{} = {}",
        lambda m: f"matrix(ZZ, {len(m)}, {len(m[0])}, [{_flat(m, ',')}])",
        "L = integer_lattice(; gram = gram)",
        "R, (x, y, z, w, s, t) = polynomial_ring(QQ, [:x, :y, :z, :w, :s, :t])",
        'Qx, x = polynomial_ring(QQ, :x)\nK, a = number_field({field}, "a")\n'
        "R, (x, y, z, w, s, t) = polynomial_ring(K, [:x, :y, :z, :w, :s, :t])",
    ),
    Language(
        "Python",
        "py",
        "#",
        "{} = {}",
        to_json,
        "import k3cat\nL = k3cat.Catalog().show(gram)",
        'from sympy import Rational, symbols\nx, y, z, w, s, t = symbols("x y z w s t")',
        'from sympy import Rational, symbols\nx, y, z, w, s, t, a = symbols("x y z w s t a")\n'
        "minimal_polynomial = ({field}).subs(x, a)",
    ),
)


def _expression(language: Language, value: Any) -> str:
    if isinstance(value, str):
        # Python and Julia would divide into a float.
        if language.suffix == "py":
            return re.sub("([0-9]+)/([0-9]+)", r"Rational(\1, \2)", value).replace("^", "**")
        return value.replace("/", "//") if language.suffix == "jl" else value
    if not value or isinstance(value[0], int):
        return to_json(value)
    if isinstance(value[0], list) and value[0] and isinstance(value[0][0], int):
        return language.matrix(value)
    between = ", " if language.suffix == "gp" else ",\n    "  # a statement of GP ends with its line
    items = between.join(_expression(language, item) for item in value)
    # A sequence of Magma cannot hold matrices of different sizes.
    is_mixed = isinstance(value[0], list) and len({len(item) for item in value}) > 1
    return f"[* {items} *]" if is_mixed and language.suffix == "magma" else f"[{items}]"


def code(language: Language, title: str, values: Mapping[str, Any], is_lattice: bool) -> str:
    """The title must be safe in a comment."""
    lines = [f"{language.comment} {title}, from k3cat"]
    if "generators" in values:
        lines.append(f"{language.comment} Vectors are rows: g * gram * transpose(g) = gram.")
    if values.get("field", "Q") != "Q" and "parametrization" in values:
        field = _expression(language, values["field"].replace("a", "x"))
        lines.append(language.field.replace("{field}", field))
    elif "F" in values:
        lines.append(language.ring)
    for name, value in values.items():
        if name != "field":
            lines.append(language.statement.format(name, _expression(language, value)))
    lines.append(language.lattice if is_lattice and "gram" in values else "")
    return "".join(f"{line}\n" for line in lines if line)
