import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import execute


@pytest.fixture
def tab(cli, capsys, monkeypatch):
    """What is offered at the end of a line, asked as the script for bash asks."""

    def offered(line):
        with monkeypatch.context() as patch, pytest.raises(SystemExit, match="0"):  # noqa: PT012
            patch.setenv("_K3CAT_COMPLETE", "complete_bash")
            patch.setenv("COMP_WORDS", f"k3cat {line}")
            patch.setenv("COMP_CWORD", str(len(line.split(" "))))
            cli()
        output, errors = capsys.readouterr()
        assert errors == ""
        return output.split()

    return offered


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("gen", ["genera", "genus"]),
        ("k3 f", ["fibration", "frames"]),
        ("lattice tens", ["tensor-product"]),
        ("k3 aut --tr", ["--transcendental"]),
        ("plot domain --model k", ["klein"]),
        ("fill nie", ["niemeier"]),
        ("status classical", ["classical-surfaces"]),
        ("digest root", ["root-lattices"]),
        ("verify root", ["root-lattices"]),
        ("export E8 root", ["root-lattices"]),
        ("build --skip nie", ["niemeier"]),
        ("table --collection nie", ["niemeier"]),
        ("show E8 --columns kiss", ["kissing_number"]),
        ("export --columns det,rank,kiss", ["det,rank,kissing_number"]),
        ("show E8 --columns kissing_number,kiss", []),
        ("show surface --columns kiss", ["kissing_number"]),
        ("surface torus --columns rational,inv", ["rational,inverse"]),
        ("surface - --columns kiss", []),
        ("surface -h --columns inv", ["inverse"]),
        ("fill classical-surfaces --columns inv", ["inverse"]),
        ("plot dynkin -o no/such.txt --all", ["--all-reflections"]),
        ("frobnicate --x", []),
    ],
)
def test_what_is_offered(tab, tmp_path, line, expected):
    assert tab(line) == expected
    assert list(tmp_path.iterdir()) == []


def test_every_named_table_is_offered(tab, cli):
    listed = [line.split()[0] for line in cli("table")[1].splitlines()[2:]]
    assert set(listed) <= set(tab("table "))


def test_collections_come_from_the_catalogue_of_the_command(tab, cli, tmp_path, monkeypatch):
    (tmp_path / "forms.gp").write_text("[2,1;1,2]\n")
    for name in "mine", "mine too":
        assert cli("add", "forms.gp", "--collection", name, "--db", "a.db", "--jobs", 1)[0] == 0
    assert tab("fill mi") == []
    assert tab("fill --db a.db mi") == tab("add --db a.db --collection mi") == ["mine"]
    monkeypatch.setenv("K3CAT_DB", "a.db")
    assert tab("fill mi") == ["mine"]
    assert {path.name for path in tmp_path.iterdir()} == {"a.db", "forms.gp"}


@pytest.mark.parametrize("kind", ["text", "older", "newer", "truncated"])
def test_completion_is_silent_and_leaves_a_file_alone(tab, catalog, tmp_path, kind):
    catalog.show("A1")
    if kind in ("older", "newer"):
        execute(catalog.path, f"PRAGMA user_version = {1 if kind == 'older' else 99}")
    else:
        catalog.path.write_bytes(b"thesis" if kind == "text" else catalog.path.read_bytes()[:5000])
    before = catalog.path.read_bytes()
    assert tab("fill nie") == ([] if kind == "truncated" else ["niemeier"])
    tab("show E8 --columns ")
    assert catalog.path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [catalog.path]


def test_completion_runs_no_file_of_rules(tab, tmp_path, monkeypatch):
    (tmp_path / "rules.py").write_text("open('ran', 'w').close()\n")
    monkeypatch.setenv("K3CAT_RULES", "rules.py")
    assert tab("fill --rules rules.py nie") == ["niemeier"]
    assert tab("show E8 --columns kiss") == ["kissing_number"]
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_installed_script_works_in_bash(tmp_path):
    program = tmp_path / "k3cat"
    program.write_text(f"#!{sys.executable}\nfrom k3cat.cli.app import main\nmain()\n")
    program.chmod(0o755)
    script = """
        k3cat --install-completion > /dev/null
        source ~/.bashrc
        [[ $(k3cat --show-completion; :) == "$(< ~/.bash_completions/k3cat.sh)" ]] || exit 1
        COMP_WORDS=(k3cat show E8 --columns det,kiss) COMP_CWORD=4
        _k3cat_completion k3cat
        echo "${COMPREPLY[@]}"
    """
    settings = os.environ | {"HOME": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-c", script], env=settings, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("det,kissing_number\n", "")
