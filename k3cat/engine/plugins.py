"""Loading other people's code: installed plugins, and the files of rules that a user names."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from k3cat.engine.executors.base import Lost
from k3cat.engine.topic import Topic
from k3cat.errors import InputError

# Workers get the text with each path, so an edit during a fill cannot mix two rules.
Sources = tuple[tuple[str, bytes], ...]
PLUGIN_GROUP = "k3cat.rules"
MARK = "_k3cat_rule"  # the attribute that `k3cat.rule` sets


def load_modules(files: Sources) -> list[ModuleType]:
    return [*_plugins(), *(_run_file(*file) for file in files)]


def marked_functions(module: ModuleType) -> list[Callable[..., Any]]:
    kinds = "function", "_lru_cache_wrapper"
    return [x for x in vars(module).values() if type(x).__name__ in kinds and hasattr(x, MARK)]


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
                f"the plugin {plugin.name} did not load ({Lost.to(error).reason}); "
                "K3CAT_NO_PLUGINS=1 leaves plugins out"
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
        raise InputError(f"{place}: {Lost.to(error).reason}") from error
    if any(isinstance(value, Topic) for value in vars(module).values()):
        raise InputError(
            f"{file} has a Topic, which workers can only load from an installed plugin"
        )
    if not marked_functions(module):
        raise InputError(f"{file} has no rule: mark a function with @k3cat.rule")
    return module
