"""The kinds of mathematical object, a folder for each. This list feeds every general command."""

from importlib import import_module

NAMES = ["lattices", "genera", "embeddings", "voronoi", "k3", "reflections", "surfaces"]
TOPICS = [import_module(f"{__name__}.{name}").TOPIC for name in NAMES]
ADDRESS = f"{__name__}:TOPICS"  # by which the engine and its workers find them
