"""The names, signatures and fields of `import k3cat` that the releases had."""

import pytest

from tests.released.observing import json_types, parameters, python_names
from tests.released.records import RELEASES, each_release, json_breaks, parameter_breaks, record


def test_there_is_a_release():
    assert RELEASES


@each_release
def test_names_and_signatures_stay(release):
    names, breaks = python_names(), []
    for name, then in record(release, "python").items():
        now = names.get(name, "gone")
        if isinstance(then, list) and isinstance(now, list):
            breaks += [f"{name}: {text}" for text in parameter_breaks(then, now)]
        elif now != then:
            breaks.append(f"{name} was {then}, and is {now}")
    assert breaks == []


@pytest.mark.parametrize(
    ("later", "is_kept"),
    [
        (lambda a, b=1, *, c=None: 0, True),
        (lambda a=0, b=1, d=2, *, e=(), c=None: 0, True),
        (lambda a, b=1, c=None: 0, True),
        (lambda a, b=1: 0, False),
        (lambda x, b=1, *, c=None: 0, False),
        (lambda a, b=2, *, c=None: 0, False),
        (lambda a, b, *, c=None: 0, False),
        (lambda a, d=2, b=1, *, c=None: 0, False),
        (lambda a, *, b=1, c=None: 0, False),
        (lambda a, /, b=1, *, c=None: 0, False),
        (lambda a, b=1, *, c=None, d: 0, False),
    ],
)
def test_a_signature_may_only_grow(later, is_kept):
    then = parameters(lambda a, b=1, *, c=None: 0)
    assert (parameter_breaks(then, parameters(later)) == []) is is_kept


@pytest.mark.parametrize(
    ("later", "is_kept"),
    [
        ({"det": "4", "rows": [{"n": 2, "new": 1}], "name": "A3", "new": 1}, True),
        ({"det": 3, "rows": [{"n": 1}], "name": None}, False),
        ({"det": None, "rows": [{"n": 1}], "name": None}, False),
        ({"det": "3", "rows": [{"n": True}], "name": None}, False),
        ({"det": "3", "rows": [{"n": 1}]}, False),
    ],
)
def test_json_may_only_grow(later, is_kept):
    then = json_types({"det": "3", "rows": [{"n": 1}], "name": None})
    assert (json_breaks(then, json_types(later)) == []) is is_kept
