"""What a reader finds in a file, and how it becomes a Gram matrix."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from flint import fmpz_mat

from k3cat.computations.lattices import matrices
from k3cat.computations.lattices.matrices import Rational, RationalMatrix
from k3cat.computations.lattices.operations import Form
from k3cat.computations.lattices.validation import (
    MAX_DIGITS,
    MAX_RANK,
    check_digits,
    check_gram,
    check_rank,
    check_rectangular,
)
from k3cat.errors import InputError, excerpt

GRAM, BASIS, COLUMN_BASIS, LOWER, UPPER = "gram", "basis", "column-basis", "lower", "upper"
READINGS = (GRAM, BASIS, COLUMN_BASIS, LOWER, UPPER)
MAX_COORDINATES = 4 * MAX_RANK

NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?://?[0-9]+)?"
_NUMBER = re.compile(NUMBER)


@dataclass
class Record:
    """A matrix as written. `reading` is set where the file itself says what the matrix is."""

    line: int
    rows: RationalMatrix
    reading: str | None = None
    name: str | None = None
    is_flat: bool = False  # one row, which holds a triangle


@dataclass
class BadRecord:
    line: int
    problem: str

    def __str__(self) -> str:
        return f"line {self.line}: {self.problem}"


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def number(text: str) -> Rational:
    """An integer, a fraction, or a decimal that is plainly exact."""
    if len(text) < 19 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    if not is_number(text):
        raise InputError(f"{excerpt(text)} is not a number")
    numerator, _, denominator = text.replace("//", "/").partition("/")
    digits, _, exponent = numerator.lower().partition("e")
    if max(len(digits), len(denominator)) > MAX_DIGITS + 2 or len(exponent.lstrip("+-0")) > 3:
        raise InputError(f"an entry is past the limit of {MAX_DIGITS} digits")
    if denominator and not int(denominator):
        raise InputError(f"{excerpt(text)} divides by zero")
    value = Fraction(numerator)
    if value.denominator > 20 and value.denominator.bit_count() > 1:
        raise InputError(f"{excerpt(text)} may be a rounded value: write it as a fraction")
    # Spreadsheets write a long integer as 1.23457E+15, which has lost its last digits.
    if "." in digits and exponent and value >= 10**11 and int(exponent) > len(digits.split(".")[1]):
        raise InputError(f"{excerpt(text)} may be a rounded value: write all its digits")
    value /= int(denominator or 1)
    return value.numerator if value.denominator == 1 else value


def triangle_rank(count: int) -> int | None:
    n = isqrt(2 * count)
    return n if count and n * (n + 1) == 2 * count else None


def reshaped(entries: list[Rational], width: int) -> RationalMatrix:
    return [entries[i : i + width] for i in range(0, len(entries), width)]


def from_diagonal(entries: list[Rational]) -> RationalMatrix:
    check_rank(len(entries))
    return [[x * (i == j) for j in range(len(entries))] for i, x in enumerate(entries)]


def triangle_shape(rows: RationalMatrix) -> str | None:
    lengths, ascending = [len(row) for row in rows], list(range(1, len(rows) + 1))
    return LOWER if lengths == ascending else UPPER if lengths[::-1] == ascending else None


def from_triangle(entries: list[Rational], reading: str) -> RationalMatrix:
    n = triangle_rank(len(entries))
    if not n:
        raise InputError(f"{len(entries)} entries do not make a triangle")
    check_rank(n)
    rows: RationalMatrix = [[0] * n for _ in range(n)]
    places = ((i, j) for i in range(n) for j in (range(i + 1) if reading == LOWER else range(i, n)))
    for (i, j), entry in zip(places, entries, strict=True):
        rows[i][j] = rows[j][i] = entry
    return rows


def form_of(rows: RationalMatrix, reading: str | None) -> Form:
    """The checked lattice of a matrix. With no reading it must be a Gram matrix."""
    if reading in (LOWER, UPPER):
        assert reading
        if len(rows) > 1 and triangle_shape(rows) != reading:
            raise InputError(
                f"the rows do not make {'a lower' if reading == LOWER else 'an upper'} triangle"
            )
        rows = from_triangle([x for row in rows for x in row], reading)
    check_rectangular(rows)
    if max(len(rows), len(rows[0])) > MAX_COORDINATES:
        raise InputError(f"the matrix is past the limit of {MAX_COORDINATES} rows or columns")
    integral, denominator = matrices.cleared(rows)
    if reading in (BASIS, COLUMN_BASIS):
        check_digits(integral, denominator)
        vectors = integral if reading == BASIS else matrices.transposed(integral)
        if fmpz_mat(vectors).rank() < len(vectors):
            vectors = matrices.hermite_form(vectors)  # they generate, but are no basis
        check_rank(len(vectors))
        integral = matrices.product(vectors, matrices.transposed(vectors)) if vectors else []
        denominator **= 2
    check_gram(integral, "" if reading else "; if its rows are a basis, use --as basis")
    return Form.of(integral, denominator) if denominator > 1 else Form(integral)
