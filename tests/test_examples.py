"""The command lines in the README and the manual, page by page in a folder of their own."""

import io
import re
import shlex
import shutil
from pathlib import Path

import pytest

from k3cat.cli.app import app
from tests.test_docs import PAGES, ROOT

# These never end, need a cluster, or take long; the tests of their topics run their like.
TOO_LONG = re.compile(
    r"serve|--scheduler|\bbuild\b|dim[89]|niemeier|classical-surfaces|--characteristic"
    r"|table (kim|perfect-forms)|voronoi [78]"
)
SLOW_PAGES = ("surfaces", "figures", "voronoi")


def examples(page):
    """The words of each command, whether to run it, and the output shown for it."""
    for kind, block in re.findall(
        r"^```(sh|console|text)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M
    ):
        block = block.replace("\\\n", " ")
        if kind == "console":
            commands = [part.split("\n", 1) for part in re.split(r"(?m)^\$ ", block)[1:]]
        else:
            commands = [(line, None) for line in block.splitlines()]
        for line, shown in commands:
            if line.startswith("k3cat "):
                words = shlex.split(line, comments=True)
                yield words, kind != "text" and not TOO_LONG.search(" ".join(words)), shown


def check_options(words):
    context, words = app.make_context("k3cat", [], resilient_parsing=True), words[1:]
    while hasattr(context.command, "commands"):
        name, *words = words
        context = context.command.commands[name].make_context(
            name, [], parent=context, resilient_parsing=True
        )
    context.resilient_parsing = False
    context.command.make_parser(context).parse_args(words)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in SLOW_PAGES))
        for page in PAGES
        if any(examples(page))
    ],
)
def test_the_commands_of_a_page(page, catalog, cli, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", ".", dirs_exist_ok=True)
    Path("forms.gp").write_text("[2,1;1,2]\n[4,1;1,6]\n")
    if page.name == "README.md":
        catalog.show("A8^2")  # in place of all the perfect forms
    for words, is_run, shown in examples(page):
        if not is_run:
            check_options(words)
            continue
        if "RUN" in words:
            words[words.index("RUN")] = catalog.k3_automorphisms("U+<-22>", jobs=1).label
        words, _, target = "\0".join(words).partition("\0>\0")
        for stage in words.split("\0|\0"):
            status, out, err = cli(*stage.split("\0")[1:])
            assert status == 0, f"{stage}: {err}"
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(out.encode())))
        assert shown is None or ("" if target else out) == shown
