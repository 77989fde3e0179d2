"""The invariants that SQL can ask of a Gram matrix or an expression. None opens a file."""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from k3cat.computations.budget import time_budget
from k3cat.computations.labels import identify
from k3cat.computations.lattices import matrices
from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.native import _kernels
from k3cat.digits import from_json, from_text, to_json, to_text
from k3cat.engine.rules.evaluation import COMPUTED, FAILED, NOT_APPLICABLE, Evaluator, RowTask
from k3cat.engine.rules.rule import Rule, Rulebook
from k3cat.errors import InputError, K3catError, OutOfTime, OverBudget, excerpt
from k3cat.loaders.expressions import parse_expression
from k3cat.loaders.formats.records import form_of
from k3cat.schema.queries import SqlFunction
from k3cat.topics.lattices import TOPIC
from k3cat.topics.lattices.tables import LATTICES

_BOOK = Rulebook(LATTICES, list(TOPIC.part("rules", Rule)))
SECONDS = 5.0  # for one call
_TRIAL_PRIMES = 10_000
_COLUMNS = (
    "rank det signature name is_even level discriminant_group genus genus_symbol minimum "
    "kissing_number root_type aut_order perfection_rank is_perfect"
)


def _integer(value: Any) -> int:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+", value.strip()):
        return from_text(value.strip())
    if not isinstance(value, int):
        raise InputError(f"{excerpt(str(value))} is not an integer")
    return value


def _cell(n: int) -> int | str:
    """A function's value has no affinity, so text would be unequal to every number."""
    return n if abs(n) < 2**63 else to_text(n)


def _rows(text: Any) -> Matrix | None:
    try:
        rows = from_json(text)
        return rows if rows and all(type(x) is int for row in rows for x in row) else None
    except (TypeError, ValueError, RecursionError):
        return None


@lru_cache(maxsize=64)
def _gram(lattice: Any) -> Matrix:
    if not isinstance(lattice, str):
        raise InputError("a lattice is a Gram matrix or an expression, as text")
    rows: Any = _rows(lattice)
    form = form_of(rows, "gram") if rows else parse_expression(lattice)
    if form.denominator > 1:
        raise InputError(f"{excerpt(lattice)} is not integral; rescale it, or see dual()")
    return form.gram


def _vectors(text: Any, gram: Matrix) -> Matrix:
    rows = _rows(text) or _rows(f"[{text}]")
    if not rows or any(len(row) != len(gram) for row in rows):
        raise InputError(f"{excerpt(str(text))} is not rows of {len(gram)} integers in JSON")
    return rows


def _column(name: str, lattice: Any) -> Any:
    rules = [rule.name for rule in _BOOK.rules_for([name])]
    # Names are recognised from the matrix that would be stored.
    gram = identify(_gram(lattice)).gram if name == "name" else _gram(lattice)
    task = RowTask("", rules, {"gram": to_json(gram)}, {})
    run = Evaluator(_BOOK, SECONDS).evaluate(task)[-1]
    if run.outcome.kind == COMPUTED:
        value = _BOOK.columns[name].codec.decode(run.cells[name])
        return _cell(int(value)) if isinstance(value, int) else run.cells[name]
    if run.outcome.kind == NOT_APPLICABLE:
        return None
    raise (K3catError if run.outcome.kind == FAILED else OverBudget)(run.outcome.reason)


def _vector_count(lattice: Any, norm: Any) -> int | None:
    gram, wanted = _gram(lattice), abs(_integer(norm))
    if 0 not in matrices.signature(gram):
        return None
    if not wanted:
        return 1
    return 2 * _kernels.count_vectors(matrices.positive_form(gram), wanted, 2**62)[1].get(wanted, 0)


def _inner_product(lattice: Any, u: Any, v: Any) -> int | str:
    gram = _gram(lattice)
    if len(both := _vectors(u, gram) + _vectors(v, gram)) > 2:
        raise InputError("it takes two vectors")
    return _cell(matrices.restricted(gram, both)[0][1])


def _sublattice(lattice: Any, rows: Any) -> str:
    gram = _gram(lattice)
    return to_json(matrices.restricted(gram, _vectors(rows, gram)))


def _factored(number: Any) -> str:
    from flint import fmpz

    n = _integer(number)
    if abs(n) < 2:
        return to_text(n)
    factors = fmpz(abs(n)).factor(trial_limit=_TRIAL_PRIMES)
    if (rest := factors[-1][0]).bit_length() > 160:
        raise OverBudget("a factor has more than 160 bits")
    factors[-1:] = [(p, k * factors[-1][1]) for p, k in rest.factor()]
    terms = (f"{p}^{k}" if k > 1 else str(p) for p, k in sorted(factors))
    return "-" * (n < 0) + " * ".join(terms)


def _named(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        with time_budget(SECONDS):
            return function(*arguments)
    except OutOfTime:
        raise OutOfTime(f"{name}(): not finished in {SECONDS:g} s") from None
    except K3catError as error:
        raise type(error)(f"{name}(): {error}") from None


_PLAIN: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, partial(_column, name)) for name in _COLUMNS.split()},
    "gram": (1, lambda lattice: to_json(_gram(lattice))),
    "label": (1, lambda lattice: identify(_gram(lattice)).label),
    "dual": (1, lambda lattice: to_json(matrices.scaled_inverse(_gram(lattice))[0])),
    "sublattice": (2, _sublattice),
    "vector_count": (2, _vector_count),
    "inner_product": (3, _inner_product),
    "factored": (1, _factored),
}
FUNCTIONS = [SqlFunction(name, n, partial(_named, name, f)) for name, (n, f) in _PLAIN.items()]
