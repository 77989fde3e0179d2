"""Reading a class of a lattice, by its coordinates or by its intersection numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpz_mat

from k3cat.computations.hyperbolic.slices import Vector, with_products
from k3cat.computations.lattices.matrices import Matrix, Rational, cleared, identity
from k3cat.errors import InputError
from k3cat.loaders.k3_input import read_integer_matrix, read_vector
from k3cat.loaders.lattice_input import MatrixInput

MAX_DIGITS = 100
_PREFIX = "meets:"


@dataclass(frozen=True)
class Intersections:
    """The class whose products with `classes`, or else with the basis, are `numbers`.

    The classes are rows that span the lattice over Q. As text, this is "meets:NUMBERS" or
    "meets:NUMBERS:CLASSES", where CLASSES is a matrix or a file.
    """

    numbers: str | Iterable[Any]
    classes: MatrixInput | None = None


ClassInput = str | Iterable[Any] | Intersections


def as_intersections(given: ClassInput | None) -> Intersections | None:
    if isinstance(given, str) and given.strip().startswith(_PREFIX):
        numbers, _, classes = given.strip().removeprefix(_PREFIX).partition(":")
        return Intersections(numbers, classes or None)
    return given if isinstance(given, Intersections) else None


def read_rational_class(gram: Matrix, given: ClassInput, what: str) -> list[Rational]:
    given = as_intersections(given) or given
    if isinstance(given, Intersections):
        vector = _solved(gram, given, what)
    elif len(vector := read_vector(given, what)) != len(gram):
        raise InputError(f"{what} has {len(vector)} coordinates, but the rank is {len(gram)}")
    if max(max(abs(x.numerator), x.denominator) for x in vector) >= 10**MAX_DIGITS:
        raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")
    return vector


def _solved(gram: Matrix, given: Intersections, what: str) -> list[Rational]:
    n, classes = len(gram), identity(len(gram))
    if given.classes is not None:
        classes = read_integer_matrix(given.classes, f"a class that {what} meets")
        if len(classes[0]) != n or fmpz_mat(classes).rank() < n:
            raise InputError(f"the classes that {what} meets must be rows of length and rank {n}")
    (numbers,), denominator = cleared([read_vector(given.numbers, what)])
    if len(numbers) != len(classes):
        raise InputError(f"{what} has {len(numbers)} intersection numbers, not {len(classes)}")
    if (vector := with_products(gram, classes, numbers, denominator)) is None:
        raise InputError(f"the intersection numbers of {what} contradict each other")
    return vector


def read_class(gram: Matrix, given: ClassInput, what: str) -> Vector:
    (vector,), denominator = cleared([read_rational_class(gram, given, what)])
    if denominator > 1:
        raise InputError(f"{what} is not in the lattice: only {denominator} times it is")
    return vector


def read_ray(gram: Matrix, given: ClassInput, what: str) -> Vector:
    """A positive multiple of a nonzero rational class."""
    (vector,), _ = cleared([read_rational_class(gram, given, what)])
    if not any(vector):
        raise InputError(f"{what} is zero")
    return vector
