"""The kinds of mathematical object, a folder for each. This list feeds every general command."""

from k3cat.topics import embeddings, genera, k3, lattices, reflections, surfaces, voronoi

TOPICS = [
    module.TOPIC for module in (lattices, genera, embeddings, voronoi, k3, reflections, surfaces)
]
ADDRESS = f"{__name__}:TOPICS"  # by which the engine and its workers find them
