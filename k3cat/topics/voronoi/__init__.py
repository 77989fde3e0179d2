"""Perfect forms, their cones and the Voronoi graph."""

from k3cat.engine.topic import Topic

TOPIC = Topic(
    "voronoi",
    package=__name__,
    tables=".tables",
    jobs=".jobs",
    collections=".collections",
    checks=".checks",
    named_tables=".collections",
    pages=".pages",
)
