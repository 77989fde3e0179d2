"""The decorator for users' rules."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, overload

from k3cat.engine.plugins import MARK
from k3cat.engine.rules.extensions import Marking
from k3cat.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def rule(function: Function, /) -> Function: ...
@overload
def rule(
    *, version: int = 1, table: str = "lattices", costly: bool = False
) -> Callable[[Function], Function]: ...
def rule(
    function: Function | None = None,
    /,
    *,
    version: int = 1,
    table: str = "lattices",
    costly: bool = False,
) -> Any:
    """Declare a function, in a file of rules or a plugin, as the rule of a new column.

    The column has the function's name, and its docstring as description. The parameters name the
    columns that it reads. The return annotation is int, bool, str, Fraction, list or dict. For a
    lattice, the value must depend on the isometry class alone. docs/extending.md says more.

    `table` is any table whose key is a label. Raise `version` to have stored values recomputed. A
    `costly` rule runs only when its column is asked for by name.

    >>> import k3cat
    >>> @k3cat.rule(table="k3_surfaces")
    ... def transcendental_rank(picard_number: int) -> int:
    ...     "The rank of the transcendental lattice."
    ...     return 22 - picard_number
    >>> transcendental_rank(20)
    2
    """
    if type(version) is not int or not 0 < version < 2**31:
        raise InputError("the version of a rule is a positive integer")
    if not isinstance(table, str):
        raise InputError("the table of a rule is given by its name")
    if function is None:
        return partial(rule, version=version, table=table, costly=costly)
    setattr(function, MARK, Marking(version, table, bool(costly)))
    return function
