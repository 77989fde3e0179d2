"""Rulebooks and searches that misbehave on purpose. Workers import them from here."""

import os
import shutil
import signal
import time
import tomllib
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from k3cat import Catalog
from k3cat.computations.budget import checkpoint
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Expansion, Node, Search
from k3cat.engine.registry import Registry
from k3cat.engine.rules.rule import Rulebook
from k3cat.topics import ADDRESS
from k3cat.topics.lattices.tables import LATTICES

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
LATTICE_RULES = Registry(ADDRESS, extended=False).books["lattices"]
_MINIMAL_VECTORS = LATTICE_RULES.rules["minimal_vectors"].function


def _variant(address, **changes):
    rules = [
        replace(rule, **changes) if rule.name == "minimal_vectors" else rule
        for rule in LATTICE_RULES.rules.values()
    ]
    book = Rulebook(LATTICES, rules)
    book.source = partial(resolve_name, f"{__name__}:{address}")
    return book


def _on_d5(misbehave):
    def function(gram):
        values = _MINIMAL_VECTORS(gram)
        if values[1] == 40:
            misbehave()
        return values

    return function


def _dawdle():
    for _ in range(50):
        time.sleep(0.01)
        checkpoint()


REVISED = _variant("REVISED", version=2, function=lambda gram: (7, *_MINIMAL_VECTORS(gram)[1:]))
RAISES = _variant("RAISES", function=_on_d5(lambda: 1 // 0))
DIES = _variant("DIES", function=_on_d5(lambda: os.kill(os.getpid(), signal.SIGKILL)))
DAWDLES = _variant("DAWDLES", function=_on_d5(_dawdle))
HANGS = _variant("HANGS", function=_on_d5(lambda: time.sleep(1000)))


def with_rules(catalog, book):
    other = Catalog(catalog.path)
    other._file._books["lattices"] = book
    return other


class Units(Search):
    """The subgroup that 2 and 3 generate modulo m, with candidates left unreduced."""

    name = "units"
    round_size = 3

    def __init__(self, modulus, mass=None, fails_at=None):
        self.modulus, self.mass, self.fails_at = modulus, mass, fails_at

    def seeds(self):
        return [(None, "1")]

    def expand(self, node, known):
        x = int(node.payload)
        if x == self.fails_at:
            raise ValueError("no way on")
        return Expansion([(None, str(2 * x)), (None, str(3 * x))])

    def admit(self, payload):
        x = int(payload) % self.modulus
        return Node(f"unit-{x}", str(x), priority=x % 2, weight=Fraction(1, x))

    def ground(self, weight, closed):
        if weight == self.mass:
            return Ground("mass", "")
        return Ground("closed search", "") if closed else None


def install_example(name, tmp_path, monkeypatch):
    """A plugin of the manual, as pip would leave it."""
    folder = shutil.copytree(EXAMPLES / name, tmp_path / "site-packages")
    project = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    ((group, points),) = project["entry-points"].items()
    (record := folder / f"{name.replace('-', '_')}-1.0.dist-info").mkdir()
    (record / "METADATA").write_text(f"Name: {project['name']}\nVersion: 1.0\n")
    lines = [f"[{group}]", *(f"{name} = {module}" for name, module in points.items())]
    (record / "entry_points.txt").write_text("\n".join(lines))
    monkeypatch.syspath_prepend(folder)
    return folder
