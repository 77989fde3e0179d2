"""Literal values of PARI/GP, Magma, GAP, Sage, OSCAR, Mathematica and JSON, in one grammar.

It knows lists, records, scalar multiples and the usual matrix constructors. Any other operation on
a matrix is refused: guessing at it could store the wrong lattice.
"""

import json
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt
from typing import Any

from k3cat.computations.lattices.matrices import Rational, RationalMatrix
from k3cat.computations.lattices.validation import MAX_DIGITS, MAX_NESTING, check_rank
from k3cat.errors import InputError, excerpt
from k3cat.loaders.formats.records import (
    BASIS,
    GRAM,
    LOWER,
    BadRecord,
    Record,
    from_diagonal,
    from_triangle,
    number,
    reshaped,
    triangle_rank,
)
from k3cat.loaders.formats.tokens import Tokens

# By lower-case name without underscores: what each constructor says its matrix is.
CONSTRUCTORS = {
    **dict.fromkeys(("mat", "matrix", "symmetricmatrix", "diagonalmatrix", "matdiagonal", "array")),
    **dict.fromkeys(("identitymatrix", "identitymat", "matid", "np.array", "diagonalmat")),
    **dict.fromkeys(("latticewithgram", "integrallattice", "quadraticform"), GRAM),
    **dict.fromkeys(("lattice", "latticewithbasis", "integerlattice", "zlattice"), BASIS),
}
_RINGS = {"zz", "qq", "z", "q", "integers", "rationals", "integerring", "rationalfield"}
_MATRIX_RINGS = {"matrixring", "matrixalgebra", "matrixspace", "rmatrixspace"}
_PAIRS = {"[": "]", "{": "}", "(": ")"}


class Items(list[Any]):
    """A list that knows the line on which it began."""

    line = 0


@dataclass(frozen=True)
class Symbol:
    """A name or a call that stands for no matrix."""

    name: str


def is_vector(value: Any) -> bool:
    return (
        isinstance(value, list) and bool(value) and all(type(x) in (int, Fraction) for x in value)
    )


def is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_vector, value))


def bad_entry(value: Any, line: int) -> BadRecord:
    """Why a list, which looks like a matrix, is not one."""
    for row in value:
        for entry in row if isinstance(row, list) else [row]:
            if isinstance(entry, BadRecord):
                return entry
            if isinstance(entry, Symbol | str):
                return BadRecord(
                    line,
                    f"{excerpt(entry if isinstance(entry, str) else entry.name)} is not a number",
                )
    return BadRecord(line, "the matrix is ragged, or empty")


def holds_numbers(value: Any) -> bool:
    return isinstance(value, list | dict | Record | BadRecord)


class Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.variables: dict[str, Any] = {}
        self.consumed: list[Any] = []  # values of variables that a later value is made from
        self._depth = 0

    def value(self) -> Any:
        if self._depth == MAX_NESTING:
            raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
        self._depth += 1
        try:
            result = self._factor()
            while self.tokens.next.text in ("*", "/"):
                operator = self.tokens.take().text
                result = _product(result, self._factor(), operator)
        finally:
            self._depth -= 1
        return result

    def unexpected(self) -> InputError:
        token = self.tokens.next
        if token.kind == "end":
            return InputError("the text ends before its brackets close")
        return InputError(f"cannot read {excerpt(token.text)} on line {self.tokens.line()}")

    def _factor(self) -> Any:
        tokens = self.tokens
        if tokens.next.kind == "number":
            return self._number()
        negative = tokens.accept("-")
        line = tokens.line()
        result = self._primary()
        while True:
            if tokens.accept("~"):
                if is_table(result) and len(set(map(len, result))) == 1:
                    result = Record(line, [list(column) for column in zip(*result, strict=True)])
                elif isinstance(result, Record):
                    raise InputError("write the matrix without transposing it")
            elif isinstance(result, Symbol) and tokens.accept("!"):
                result = _coerced(result, self._primary(), line)
            else:
                return _product(-1, result, "*") if negative else result

    def _number(self) -> Any:
        position, text = self.tokens.next.position, self.tokens.take().text
        try:
            return number(text)
        except InputError as error:
            # It may lie in a field that is never used, such as a density.
            return BadRecord(self.tokens.line(position), str(error))

    def _primary(self) -> Any:
        tokens = self.tokens
        token, line = tokens.next, tokens.line()
        if token.kind == "number":
            return self._number()
        if token.kind == "string":
            return _string(tokens.take().text)
        if token.text in _PAIRS:
            result = self._bracket()
            if token.text == "(" and isinstance(result, Items) and len(result) == 1:
                return result[0]
            return result
        if token.kind != "name":
            raise self.unexpected()
        tokens.take()
        key = token.text.lower().replace("_", "")
        if tokens.next.text in ("(", "[") and "\n" not in tokens.next.space:
            opening = tokens.next.text
            if key in _RINGS and opening == "[":
                return self._bracket()
            if key in CONSTRUCTORS or opening == "(":
                positional, keywords = self._arguments()
                return (
                    keywords if key == "rec" else _call(token.text, key, positional, keywords, line)
                )
        if token.text in self.variables:
            self.consumed.append(self.variables[token.text])
            return self.variables[token.text]
        return Symbol(key)

    def _arguments(self) -> tuple[list[Any], dict[str, Any]]:
        tokens = self.tokens
        closing = _PAIRS[tokens.take().text]
        positional, keywords = [], {}
        while not tokens.accept(closing):
            if tokens.accept(",", ";", ":"):
                continue
            start = tokens.next
            if start.kind == "name":
                tokens.take()
                if tokens.accept("=", ":="):
                    keywords[start.text] = self.value()
                    continue
                tokens.jump(start.position)
            positional.append(self.value())
            if tokens.next.text not in (",", ";", ":", closing):
                raise self.unexpected()
        return positional, keywords

    def _bracket(self) -> Any:
        """Entries are parted by commas or by spaces, never both; rows by ";" or else by lines."""
        tokens = self.tokens
        line = tokens.line()
        closing = _PAIRS[tokens.take().text]
        if closing == "]" and tokens.accept("*"):  # Magma's [* ... *]
            closing = "*]"
        if closing == "}" and tokens.next.kind == "string":
            return self._object()
        rows, universe = [Items()], None
        commas = spaces = semicolons = False
        line_breaks = []
        while not tokens.accept(closing):
            item = self.value()
            if isinstance(item, Symbol) and not rows[0] and tokens.accept("|"):
                universe = item
                continue
            rows[-1].append(item)
            following = tokens.next
            if tokens.accept(","):
                commas = True
            elif tokens.accept(";"):
                semicolons = True
                rows.append(Items())
            elif following.text != closing:
                begins_entry = following.kind == "number" and following.space
                if not (begins_entry or (following.text == "[" and isinstance(item, list))):
                    raise self.unexpected()
                spaces = True
                if "\n" in following.space and begins_entry:
                    line_breaks.append(len(rows[0]))
            if commas and spaces:
                raise InputError(f"a comma is missing near line {tokens.line()}")
        result = rows[0]
        if semicolons:
            result = Items(row for row in rows if row)
        elif line_breaks and not _is_wrapped(len(result), line_breaks):
            ends = zip([0, *line_breaks], [*line_breaks, len(result)], strict=True)
            result = Items(result[start:end] for start, end in ends)
        if universe:
            result = Items(_coerced(universe, item, line) for item in result)
        result.line = line
        return result

    def _object(self) -> dict[str, Any]:
        tokens, fields = self.tokens, {}
        while not tokens.accept("}"):
            if tokens.next.kind != "string":
                raise self.unexpected()
            key = _string(tokens.take().text)
            if not tokens.accept(":"):
                raise self.unexpected()
            fields[key] = self.value()
            if not tokens.accept(",") and tokens.next.text != "}":
                raise self.unexpected()
        return fields


def _is_wrapped(count: int, line_breaks: list[int]) -> bool:
    """Whether a list parted by spaces is one long row, and not a row on each line."""
    return len(line_breaks) + 1 < line_breaks[0] and count - line_breaks[-1] < line_breaks[0]


def _string(text: str) -> str:
    try:
        return str(json.loads(text)).encode(errors="replace").decode()
    except ValueError:
        return text[1:-1]


def _product(a: Any, b: Any, operator: str) -> Any:
    for operand in (a, b):
        if isinstance(operand, BadRecord):
            return operand
    if operator == "/" and type(b) in (int, Fraction) and b:
        b, operator = 1 / Fraction(b), "*"
    if type(b) in (int, Fraction):
        a, b = b, a
    if operator == "*" and type(a) in (int, Fraction):
        if type(b) in (int, Fraction):
            product = Fraction(a * b)
            if max(product.as_integer_ratio(), key=abs).bit_length() > 4 * MAX_DIGITS:
                raise InputError(f"an entry is past the limit of {MAX_DIGITS} digits")
            return product.numerator if product.denominator == 1 else product
        # Magma scales a lattice's vectors, where others scale its form.
        if isinstance(b, Record) and b.reading is None:
            return replace(b, rows=[[_product(a, x, "*") for x in row] for row in b.rows])
        if isinstance(b, Items) and is_table(b):
            return _product(a, Record(b.line, b), "*")
    raise InputError("only a matrix times a number is understood: write out the result")


def _coerced(ring: Symbol, value: Any, line: int) -> Any:
    if ring.name in _MATRIX_RINGS and is_vector(value):
        return Record(getattr(value, "line", line), _square(value))
    if ring.name not in _MATRIX_RINGS | _RINGS and isinstance(value, list) and not is_table(value):
        raise InputError(f"cannot tell what {excerpt(ring.name)} makes of a list")
    return value


def _square(entries: list[Rational]) -> RationalMatrix:
    n = isqrt(len(entries))
    if n * n != len(entries):
        raise InputError(f"{len(entries)} entries do not make a square matrix")
    return reshaped(entries, n)


def _call(name: str, key: str, arguments: list[Any], keywords: dict[str, Any], line: int) -> Any:
    rings = [a.name for a in arguments if isinstance(a, Symbol)]
    if key in _MATRIX_RINGS or key in CONSTRUCTORS:
        for ring in rings:
            if re.fullmatch(r"gf|finitefield|zmod|integermodring|mod", ring):
                raise InputError(f"{name} is over a finite ring, not the integers or rationals")
    if key not in CONSTRUCTORS:
        if any(map(holds_numbers, [*arguments, *keywords.values()])):
            raise InputError(f"{excerpt(name)} is not a matrix constructor that k3cat knows")
        return Symbol("zmod" if key in ("integers", "integerring") and arguments else key)

    sizes = [a for a in arguments if type(a) is int]
    data = [a for a in arguments if holds_numbers(a)]
    reading = CONSTRUCTORS[key]
    gram = keywords.get("gram")
    if gram is not None and not data:
        data, gram, reading = [gram], None, GRAM
    if gram is not None or len(data) > 1:
        raise InputError(f"{name} has a basis and a form: give the Gram matrix of the basis")
    if key.startswith("identity") or key == "matid":
        check_rank(sizes[0] if sizes else 0)
        data = [[1] * sizes[0]] if sizes else []
    elif key == "mat" and not data:
        data, sizes = [[[size] for size in sizes]], []
    if not data or not data[0]:
        raise InputError(f"{name}(...) holds no matrix")
    value = data[0]
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], Record):
        value = value[0]
    if isinstance(value, Record):
        return replace(value, reading=value.reading or reading)
    if is_vector(value):
        value = _shaped(key, value, sizes)
    if not is_table(value):
        return bad_entry(value if isinstance(value, list) else [value], line)
    return Record(line, value, reading)


def _shaped(key: str, entries: list[Rational], sizes: list[int]) -> RationalMatrix:
    """The matrix that a constructor makes of a flat list."""
    if "diagonal" in key or key.startswith("identity") or key == "matid":
        return from_diagonal(entries)
    n = sizes[0] if sizes else None
    if (
        key == "quadraticform"
    ):  # Sage: the coefficients of the form, whose Hessian is the Gram matrix
        rows = from_triangle(entries, "upper")
        return [[x * (1 + (i == j)) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    if key == "symmetricmatrix" or (key == "latticewithgram" and triangle_rank(len(entries)) == n):
        return from_triangle(entries, LOWER)
    if len(sizes) == 2 and sizes[0] * sizes[1] == len(entries) and sizes[1] > 0:
        return reshaped(entries, sizes[1])
    if len(sizes) == 1 and CONSTRUCTORS[key] == BASIS and n and n > 0 and len(entries) % n == 0:
        return reshaped(entries, n)
    if len(sizes) == 2 or (n and n * n != len(entries)):
        raise InputError(f"{len(entries)} entries do not fit the size given")
    return _square(entries)
