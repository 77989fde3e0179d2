"""Users' rules, from the Python files that they name and from installed plugins."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from copy import deepcopy
from fractions import Fraction
from functools import cache, partial
from numbers import Rational
from operator import index
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, get_origin, overload

from k3cat.digits import from_json, to_json
from k3cat.engine.rules.rule import Column, Extra, NotApplicable, Rule, Rulebook
from k3cat.errors import InputError, excerpt, unknown
from k3cat.schema.codecs import BOOLEAN, INTEGER, JSON, TEXT
from k3cat.topics.genera.rules import FRACTION
from k3cat.topics.lattices.rules import LATTICE_RULES

Function = TypeVar("Function", bound=Callable[..., Any])
# Workers get the text with each path, so an edit during a fill cannot mix two rules.
Sources = tuple[tuple[str, bytes], ...]

PLUGIN_GROUP = "k3cat.rules"
PREFIX = "extra "
CODECS = {"integer": INTEGER, "boolean": BOOLEAN, "text": TEXT, "fraction": FRACTION, "json": JSON}
_KINDS = {int: "integer", bool: "boolean", str: "text", Fraction: "fraction"}
_KINDS |= {list: "json", dict: "json"}
_NAME = re.compile(r"[a-z][a-z0-9_]{0,59}(?<!_approx)")
# The keys that `show --json` adds, and the columns of private tables that are joined to lattices.
_RESERVED = (
    "scale rescaling_of collections missing provenance rowid oid number stamp microseconds id "
    "retry_above matrix_label basis search key weight priority visits payload pairs"
)
_MARK = "_k3cat_rule_version"


@overload
def rule(function: Function, /) -> Function: ...
@overload
def rule(*, version: int = 1) -> Callable[[Function], Function]: ...
def rule(function: Function | None = None, /, *, version: int = 1) -> Any:
    """Declare a function, in a file of rules or a plugin, as the rule of a new column of lattices.

    The column has the function's name, and its docstring as description. The parameters name the
    columns that it reads. The return annotation is int, bool, str, Fraction, list or dict. The
    value must depend on the isometry class alone. Raise `version` to have stored values recomputed.
    """
    if type(version) is not int or not 0 < version < 2**31:
        raise InputError("the version of a rule is a positive integer")
    if function is None:
        return partial(rule, version=version)
    setattr(function, _MARK, version)
    return function


class ExtendedBook(Rulebook):
    """The rules of lattices, then users' rules. One without a function is `absent`."""

    def __init__(
        self, files: Sources, rules: Sequence[tuple[Extra, Callable[..., Any] | None]]
    ) -> None:
        base = LATTICE_RULES
        given = [column for column in base.columns.values() if column.name not in base.owners]
        super().__init__("", given, [*base.rules.values(), *(_rule(*r) for r in rules)], base.basic)
        self.files, self.declared = files, rules
        self.extras = {PREFIX + extra.name: extra for extra, _ in rules}
        self.absent = {PREFIX + extra.name for extra, function in rules if function is None}

    def __reduce__(self) -> tuple[Any, ...]:
        return _book_of_worker, (self.files,)


def _rule(extra: Extra, function: Callable[..., Any] | None) -> Rule:
    def apply(*inputs: Any) -> tuple[Any]:
        assert function, "an absent rule is never planned"
        with redirect_stdout(sys.stderr):  # standard output is for data
            value = function(*deepcopy(inputs))
        if value is None:
            raise NotApplicable("the rule returned None")
        return (_checked(value, extra.kind),)

    column = Column(extra.name, CODECS[extra.kind], extra.description)
    return Rule(
        PREFIX + extra.name, extra.version, (column,), tuple(from_json(extra.inputs)), apply
    )


def _checked(value: Any, kind: str) -> Any:
    if kind == "integer" and hasattr(value, "__index__"):
        return int(index(value))
    if kind == "fraction" and isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if kind == "json" and isinstance(value, list | tuple | dict):
        return _plain(value)
    if (kind, type(value).__name__) in (("boolean", "bool"), ("boolean", "bool_")):
        return bool(value)
    if kind == "text" and isinstance(value, str):
        return value.encode().decode()
    raise TypeError(f"the rule returned a {type(value).__name__} for a column of kind {kind}")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(_plain(key)): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if value is None or isinstance(value, bool | str):
        return value
    if hasattr(value, "__index__"):
        return int(index(value))
    raise TypeError(f"a list or dict can hold integers and text, but no {type(value).__name__}")


def is_usable(extra: Extra, columns: Mapping[str, Column]) -> bool:
    """Whether a stored row, which anyone may have written, declares a column after these."""
    try:
        return bool(
            _NAME.fullmatch(extra.name)
            and extra.name not in columns
            and extra.kind in CODECS
            and isinstance(extra.version, int)
            and all(name in columns for name in from_json(extra.inputs))
        )
    except (TypeError, ValueError):
        return False


def extended_book(files: Sources) -> Rulebook:
    """With the rules of the installed plugins, and then those of the files."""
    modules = [*_plugins(), *(_run_file(*file) for file in files)]
    functions = dict.fromkeys(
        value
        for module in modules
        for value in vars(module).values()
        if type(value).__name__ in ("function", "_lru_cache_wrapper") and hasattr(value, _MARK)
    )
    rules: list[tuple[Extra, Callable[..., Any] | None]] = []
    for function in functions:
        rules.append((_declaration(function, [extra.name for extra, _ in rules]), function))
    return ExtendedBook(files, rules) if rules else LATTICE_RULES


@cache
def _book_of_worker(files: Sources) -> Rulebook:
    return extended_book(files)


def _may_have_plugins(folder: str) -> bool:
    """A glance, since importlib.metadata would add a tenth to the time of `show`."""
    try:
        records = [name for name in os.listdir(folder or ".") if name.endswith("-info")]
    except OSError:
        return False
    for record in records:
        with (
            suppress(OSError),
            open(os.path.join(folder, record, "entry_points.txt"), "rb") as file,
        ):
            if PLUGIN_GROUP.encode() in file.read():
                return True
    return False


def _plugins() -> Iterator[ModuleType]:
    if os.environ.get("K3CAT_NO_PLUGINS") or not any(map(_may_have_plugins, sys.path)):
        return
    from importlib.metadata import entry_points

    for plugin in sorted(entry_points(group=PLUGIN_GROUP), key=lambda plugin: plugin.name):
        try:
            with redirect_stdout(sys.stderr):
                module = plugin.load()
        except Exception as error:
            raise InputError(
                f"the plugin {plugin.name} did not load ({_reason(error)}); K3CAT_NO_PLUGINS=1 "
                "leaves plugins out"
            ) from error
        if not isinstance(module, ModuleType):
            raise InputError(f"the entry point of the plugin {plugin.name} must name a module")
        yield module


def read_sources(files: Sequence[str]) -> Sources:
    try:
        return tuple((file, Path(file).read_bytes()) for file in files)
    except OSError as error:
        raise InputError(f"cannot read the rules {error.filename}: {error.strerror}") from None


def _run_file(file: str, source: bytes) -> ModuleType:
    import linecache
    import traceback
    from importlib.util import decode_source

    module = ModuleType(f"k3cat_rules_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = file, module
    try:
        text = decode_source(source)
        linecache.cache[file] = len(text), None, text.splitlines(True), file  # for fingerprints
        with redirect_stdout(sys.stderr):
            exec(compile(text, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{place}: {_reason(error)}") from error
    if not any(hasattr(value, _MARK) for value in vars(module).values()):
        raise InputError(f"{file} has no rule: mark a function with @k3cat.rule")
    return module


def _reason(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


def _declaration(function: Callable[..., Any], earlier: list[str]) -> Extra:
    import inspect

    name = function.__name__
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{excerpt(name)} cannot name a column: use a-z, digits and _, and no final _approx"
        )
    if name in earlier or name in _taken_names():
        raise InputError(f"the rule {name} has the name of another column: rename it")
    try:
        signature = inspect.signature(function, eval_str=True)
    except Exception as error:
        raise InputError(f"the annotations of the rule {name}: {_reason(error)}") from error
    returned = signature.return_annotation
    if type(None) in (options := getattr(returned, "__args__", ())) and len(options) == 2:
        returned = next(option for option in options if option is not type(None))
    if not (kind := _KINDS.get(get_origin(returned) or returned)):
        raise InputError(f"the rule {name} must say -> int, bool, str, Fraction, list or dict")
    for column, parameter in signature.parameters.items():
        if column not in (known := [*LATTICE_RULES.columns, *earlier]):
            raise InputError(f"the rule {name} reads an {unknown('column', column, known)}")
        if parameter.kind > parameter.POSITIONAL_OR_KEYWORD:
            raise InputError(f"the parameters of the rule {name} must be positional")
    if not (description := " ".join((function.__doc__ or "").split())):
        raise InputError(f"the rule {name} needs a docstring, which describes its column")
    inputs = to_json(list(signature.parameters))
    return Extra(name, kind, description, inputs, getattr(function, _MARK), _fingerprint(function))


def _taken_names() -> set[str]:
    """A second column of the same name would make the joins in stored views ambiguous."""
    from k3cat.schema.descriptions import TABLES
    from k3cat.topics.books import rulebooks

    described = (name for _, columns in TABLES.values() for name in columns)
    derived = (name for book in rulebooks() for name in book.descriptions())
    return {*described, *derived, *_RESERVED.split()}


def _fingerprint(function: Callable[..., Any]) -> str:
    """Of its statements, whatever their layout, its comments and its docstring."""
    import ast
    import hashlib
    import inspect
    import textwrap

    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    except (OSError, SyntaxError):  # installed without its source
        return ""
    statements = getattr(definition, "body", [])[1:]
    return hashlib.sha256("\n".join(map(ast.unparse, statements)).encode()).hexdigest()[:16]
