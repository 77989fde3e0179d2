"""The records of the releases, a folder each, and what counts as keeping to them.

A later release may add names, optional parameters, flags, keys, tables and columns. It may not
remove or change one. So never edit a record: tools/record_release.py adds the next folder.
"""

import gzip
import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/python.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def record(release, name):
    return json.loads((release / f"{name}.json").read_text())


def each_entry(name):
    """Runs a test for each entry of that record, in each release."""
    cases = [
        pytest.param(release, key, entry, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, entry in record(release, name).items()
    ]
    return pytest.mark.parametrize(("release", "key", "then"), cases)


def unpack(release, name, folder):
    """A catalogue that the release wrote, beside the input files that it had."""
    write_inputs(release, folder)
    path = folder / "catalog.db"
    path.write_bytes(gzip.decompress((release / f"{name}.db.gz").read_bytes()))
    return path


def write_inputs(release, folder):
    for name, text in record(release, "inputs").items():
        (folder / name).write_text(text)


def is_in_order(then, now):
    """Whether all of `then` is still there, in the same order."""
    return [item for item in now if item in then] == list(then)


def json_breaks(then, now):
    """For two results of `json_types`. A value that was only ever null may get any type."""
    breaks = []
    for path, types in then.items():
        before, after = (set(x.split("|")) - {"null"} for x in (types, now.get(path, "")))
        if path not in now or (before and before != after):
            breaks.append(f"{path} was {types}, and is {now.get(path, 'gone')}")
    return breaks


def parameter_breaks(then, now):
    """For two results of `parameters`."""
    (old_places, old_named), (new_places, new_named) = _split(then), _split(now)
    breaks = [
        f"parameter {place} is no longer {old}"
        for place, old in enumerate(old_places)
        if place >= len(new_places) or not _serves(new_places[place], old)
    ]
    breaks += [
        f"{old} is gone or changed"
        for old in old_named
        if not any(_serves(new, old) for new in new_named)
    ]
    required = {x for x in now if x.isidentifier()}
    return breaks + [f"{x} is now required" for x in sorted(required - set(then))]


def _split(parameters):
    """Those that can be given by position, and those that can be given by name or gather more."""
    end = next((i for i, x in enumerate(parameters) if x.startswith("*")), len(parameters))
    start = parameters.index("/") + 1 if "/" in parameters else 0
    return [x for x in parameters[:end] if x != "/"], [x for x in parameters[start:] if x != "*"]


def _serves(new, old):
    """A required parameter may gain a default."""
    return old in (new, new.partition("=")[0])
