"""Checking what the public functions are given."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.computations.lattices import matrices
from k3cat.computations.lattices.matrices import Matrix, Rational
from k3cat.computations.lattices.operations import Form
from k3cat.computations.lattices.validation import check_digits
from k3cat.errors import InputError
from k3cat.loaders.formats.records import MAX_COORDINATES
from k3cat.loaders.lattice_input import LatticeInput, MatrixInput, read_form, read_matrix
from k3cat.settings import check_positive

VectorInput = str | Iterable[Any]


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make the functions that this thread calls inside the block raise OverBudget after a time."""
    check_positive(time_limit=seconds)
    with time_budget(seconds or math.inf):
        yield


def definite(lattice: LatticeInput) -> Form:
    """The positive definite one of a definite lattice and its negative."""
    form = read_form(lattice)
    if 0 not in matrices.signature(form.gram):
        raise InputError("the lattice is indefinite, and this needs a definite one")
    return Form(matrices.positive_form(form.gram), form.denominator)


def integer_rows(rows: MatrixInput, length: int | None = None) -> Matrix:
    matrix = read_matrix(rows)
    if length is not None and len(matrix[0]) != length:
        raise InputError(f"a vector has {len(matrix[0])} coordinates, but the rank is {length}")
    if len(matrix[0]) > MAX_COORDINATES:
        raise InputError(f"a vector is past the limit of {MAX_COORDINATES} coordinates")
    result, denominator = matrices.cleared(matrix)
    if denominator > 1:
        raise InputError("the coordinates must be integers")
    check_digits([max(result, key=lambda row: max(map(abs, row)))])
    return result


def rational_vector(vector: VectorInput, length: int) -> list[Rational]:
    matrix = read_matrix(vector if isinstance(vector, str) else [vector])
    if (len(matrix), len(matrix[0])) != (1, length):
        raise InputError(f"one vector of {length} coordinates is needed")
    return matrix[0]
