"""The recipes of docs/developing.md, followed on a copy of the package."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from k3cat.computations.native import _kernels
from tests.test_docs import ROOT

RECIPES = (ROOT / "docs" / "developing.md").read_text().partition("## Recipes")[2]


def python(*arguments):
    # Without the site module no editable install can lead back to the checkout.
    path = os.pathsep.join([os.getcwd(), *(x for x in sys.path if x.endswith("-packages"))])
    command, environment = [sys.executable, "-S", *arguments], os.environ | {"PYTHONPATH": path}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_a_column_a_topic_and_a_job_need_only_the_steps_that_are_given(catalog):
    catalog.show("E8", "det")  # a catalogue of today's format, which must follow
    for folder in ("k3cat", "docs", "tools"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(_kernels.__file__, "k3cat/computations/native")
    for block in map(textwrap.dedent, re.findall(r"```python\n(.*?) *```", RECIPES, re.S)):
        name, code = block.removeprefix("# ").split("\n", 1)
        Path(name).parent.mkdir(exist_ok=True)
        with open(name, "a") as file:
            file.write(f"\n\n{code}")
    topics = Path("k3cat/topics/__init__.py")
    topics.write_text(topics.read_text().replace('"surfaces"]', '"surfaces", "circles"]'))
    assert "Drafted" in python("-m", "tools.generate")
    (draft,) = Path("k3cat/schema/migrations").glob("*_draft.sql")
    draft.rename(str(draft).replace("draft", "circles"))
    assert python("-m", "tools.generate") == ""
    assert "is_unimodular" in Path("docs/columns.md").read_text()
    assert "Circles about the origin" in Path("docs/database.md").read_text()
    lines = re.findall(r"(?m)^ +(k3cat .*)$", RECIPES)
    shown, filled, verified = (python("-m", *shlex.split(line)) for line in lines)
    assert re.search(r"is_unimodular +yes", shown)
    assert "50 rows, complete by definition" in filled
    assert re.search(r"circles +50 +0 +0", verified)
