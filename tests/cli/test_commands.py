import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import k3cat
from k3cat.cli.commands import COMMANDS, GROUPS

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", [*GROUPS, *COMMANDS])
def test_every_listed_command_has_plain_help(cli, name):
    status, output, errors = cli(*name.split(), "-h")
    assert (status, errors) == (0, "")
    assert output.startswith(f"Usage: k3cat {name} [OPTIONS]")
    assert "\nOptions:\n  -" in output
    assert cli(*name.split(), "--help")[1] == output


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        (["--help"], set()),
        (["plot", "--help"], set()),
        (["genus", "--help"], {"genera"}),
        (["plot", "surface", "--help"], {"surfaces"}),
        (["k3", "word", "--help"], {"k3.automorphisms"}),
    ],
)
def test_a_module_is_imported_only_when_its_command_is_named(words, wanted):
    code = f"import sys, k3cat.cli.app as app; app.run({words}); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    imported = done.stdout.splitlines()[-1].split()
    modules = {address.partition(":")[0] for address, _ in COMMANDS.values()}
    assert {module for module in modules if f"k3cat.cli.{module}" in imported} == wanted


def test_no_arguments_a_bare_group_and_the_version(cli):
    assert cli() == cli("--help")
    assert cli("--version") == (0, f"k3cat {k3cat.__version__}\n", "")
    for group in "k3", "plot", "lattice":
        assert cli(group) == (2, cli(group, "--help")[1], "")


def test_ctrl_c_has_its_status_and_its_note(cli, monkeypatch):
    def interrupt(*arguments, **settings):
        raise KeyboardInterrupt

    monkeypatch.setattr(k3cat.Catalog, "show", interrupt)
    assert cli("show", "E8") == (130, "", "\nk3cat: interrupted; the work so far is saved\n")


def test_nothing_imports_click_or_the_private_modules_of_typer():
    forbidden = re.compile(r"^\s*(from|import) (click|typer\._)", re.M)
    files = [file for top in ("k3cat", "tests", "tools") for file in (ROOT / top).rglob("*.py")]
    assert [file for file in files if forbidden.search(file.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("words", ["show", "genus", "status", "lattice lll", "k3 aut --ns"])
def test_an_argument_that_is_not_utf_8_is_bad_input(cli, catalog, words):
    catalog.show("A1", "det")
    answer = cli(*words.split(), os.fsdecode(b"\xff"))
    assert answer == (2, "", "k3cat: the argument '\\udcff' is not UTF-8\n")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_the_name_of_a_file_need_not_be_utf_8(cli):
    name = os.fsdecode(b"\xff.gp")
    Path(name).write_text("[2,1;1,2]")
    assert cli("lattice", "level", name) == (0, "3\n", "")
