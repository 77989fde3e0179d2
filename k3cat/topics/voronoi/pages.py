"""The pages of perfect forms and the Voronoi graph."""

from k3cat.engine.pages import Query, Referrers, Totals

_TITLES = {"voronoi_cones.form": "Its Voronoi cone"}
REFERRERS = Referrers(_TITLES | {"voronoi_facets.form": "", "voronoi_facets.neighbour": ""}, 1)
NEIGHBOURS = Totals(
    "lattices",
    """'Voronoi neighbours'
       || iif((SELECT is_closed FROM voronoi_cones WHERE form = label), '', ' found so far')""",
    "voronoi_facets",
    """SELECT neighbour, count(*) AS orbits, sum(size) AS facets FROM voronoi_facets
       WHERE form = ? GROUP BY neighbour ORDER BY facets DESC, neighbour""",
    meanings={
        "orbits": "The number of orbits of facets across which it lies.",
        "facets": "The sum of their sizes.",
    },
    more=("voronoi-neighbours", "form"),
)
UNSTABLE_PERFECT_FORMS = Query(
    "unstable-perfect-forms",
    "Kim's theorem: the unstable perfect forms",
    "Up to dimension 8 there is one, A8^2. The query perfect-forms-by-dimension shows whether "
    "every form has been decided.",
    """\
SELECT label, name, rank, det, canonical_polygon
FROM lattices
WHERE NOT is_semistable AND label IN (SELECT label FROM perfect_forms)
ORDER BY rank, label""",
    order=-1,
)
PERFECT_FORMS_BY_DIMENSION = Query(
    "perfect-forms-by-dimension",
    "Perfect, extreme and unstable forms by dimension",
    "The counts are final where the list is complete and no form is undecided.",
    """\
SELECT rank AS dimension, count(*) AS perfect, sum(is_extreme) AS extreme,
       sum(NOT is_semistable) AS unstable,
       sum(is_extreme IS NULL OR is_semistable IS NULL) AS undecided,
       coalesce(ground, 'not complete') AS complete_by
FROM collections
JOIN collection_members ON collection = collections.name
JOIN lattices USING (label)
WHERE collection GLOB 'perfect-forms-dim*'
GROUP BY rank ORDER BY rank""",
    order=-1,
)
DENSEST_PERFECT_FORMS = Query(
    "densest-perfect-forms",
    "The densest perfect forms of each dimension",
    "The first five of those stored, by Hermite invariant.",
    """\
SELECT rank, label, name, hermite_invariant, density, density_approx, kissing_number
FROM (SELECT rank, label, name, hermite_invariant, density, density_approx, kissing_number,
             rank() OVER (PARTITION BY rank ORDER BY hermite_invariant_approx DESC) AS place
      FROM lattices WHERE is_perfect)
WHERE place <= 5 ORDER BY rank DESC, place, label""",
    order=-1,
)
GROUP_ORDERS = Query(
    "group-orders",
    "Automorphism groups of the perfect forms",
    "How many forms of each dimension have a group of each order.",
    """\
SELECT rank, aut_order, count(*) AS forms
FROM perfect_forms
GROUP BY rank, aut_order ORDER BY rank DESC, aut_order_approx""",
    order=-1,
)
VORONOI_GRAPH_BY_DIMENSION = Query(
    "voronoi-graph-by-dimension",
    "The Voronoi graph by dimension",
    "A list of perfect forms is proved once the cone of each is closed.",
    """\
SELECT dimension, count(*) AS cones_begun, sum(is_closed) AS cones_closed, sum(orbits) AS orbits,
       sum(facets) AS facets, coalesce(ground, 'not complete') AS complete_by
FROM voronoi_cones JOIN collections ON name = 'perfect-forms-dim' || dimension
GROUP BY dimension ORDER BY dimension""",
    order=1,
)
VORONOI_NEIGHBOURS = Query(
    "voronoi-neighbours",
    "The neighbours of a perfect form",
    "Give its label or its name, such as E7. They are all if is_closed is 1.",
    """\
SELECT neighbour, name, det, minimum, count(*) AS orbits, sum(size) AS facets, is_closed
FROM voronoi_cones JOIN voronoi_facets USING (form) JOIN lattices ON label = neighbour
WHERE form IN (SELECT label FROM lattices WHERE label = :form OR name = :form)
GROUP BY neighbour ORDER BY sum(size) DESC, neighbour""",
    sample={"form": "E6"},
    order=1,
)
