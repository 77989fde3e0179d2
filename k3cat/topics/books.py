"""The rulebooks of all the tables that have derived columns."""

from k3cat.engine.rules.rule import Rulebook
from k3cat.topics.genera import rules as genera
from k3cat.topics.lattices import rules as lattices
from k3cat.topics.surfaces import rules as surfaces


def rulebooks() -> list[Rulebook]:
    return [lattices.LATTICE_RULES, genera.GENUS_RULES, *surfaces.BOOKS]
