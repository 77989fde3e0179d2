"""The commands, flags, exit statuses and JSON that the releases had."""

import shlex
from contextlib import chdir
from functools import cache

import pytest

from tests.released.observing import answer, help_page
from tests.released.records import each_entry, each_release, json_breaks, record, write_inputs


@each_release
def test_commands_and_flags_stay(release):
    lost = []
    for path, then in record(release, "flags").items():
        now = help_page(path)
        lost += [f"k3cat {path} {x}" for kind in then for x in then[kind] if x not in now[kind]]
    assert lost == []


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """Of all the calls of a release, in their order: the later ones read what the earlier store."""

    @cache
    def replay(release):
        folder = tmp_path_factory.mktemp("calls")
        write_inputs(release, folder)
        with chdir(folder):
            return {line: _attempt(line) for line in record(release, "calls")}

    return replay


def _attempt(line):
    try:
        return answer(shlex.split(line))
    except Exception as error:  # so that only the test of this call fails
        return error


@each_entry("calls")
def test_a_call_keeps_its_status_and_json(answers, release, key, then):
    now = answers(release)[key]
    if isinstance(now, Exception):
        raise now
    assert now["status"] == then["status"]
    assert now.get("error_lines") == then.get("error_lines")
    assert json_breaks(then.get("json", {}), now.get("json", {})) == []
