"""Facets and canned queries for the Voronoi graph."""

FACETS: dict[str, list[str]] = {"voronoi_cones": ["dimension", "is_closed", "rays"]}
QUERIES: dict[str, dict[str, str]] = {
    "voronoi-graph-by-dimension": {
        "title": "The Voronoi graph by dimension",
        "description": "A list of perfect forms is proved once the cone of each is closed.",
        "sql": """\
SELECT dimension, count(*) AS cones_begun, sum(is_closed) AS cones_closed, sum(orbits) AS orbits,
       sum(facets) AS facets, coalesce(ground, 'not complete') AS complete_by
FROM voronoi_cones JOIN collections ON name = 'perfect-forms-dim' || dimension
GROUP BY dimension ORDER BY dimension""",
    },
    "voronoi-neighbours": {
        "title": "The neighbours of a perfect form",
        "description": "Give its label or its name, such as E7. They are all if is_closed is 1.",
        "sql": """\
SELECT neighbour, name, det, minimum, count(*) AS orbits, sum(size) AS facets, is_closed
FROM voronoi_cones JOIN voronoi_facets USING (form) JOIN lattices ON label = neighbour
WHERE form IN (SELECT label FROM lattices WHERE label = :form OR name = :form)
GROUP BY neighbour ORDER BY sum(size) DESC, neighbour""",
    },
}
