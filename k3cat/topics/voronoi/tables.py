"""The tables of the Voronoi graph, and the views of perfect forms."""

from k3cat.schema.codecs import BLOB, BOOLEAN, INTEGER, INTEGER_64, ORDER_64, Codec, key_of
from k3cat.schema.declarations import Column, Table, View

_BITS = Codec("TEXT", "{:x}".format, lambda cell: int(cell, 16), "{:x}".format)

VORONOI_CONES = Table(
    "voronoi_cones",
    "The cone of each perfect form, spanned by the matrices v^T v of its minimal vectors. A form "
    "whose cone has not been begun has no row.",
    key=["form"],
    columns=[
        Column("form", key_of("lattices"), "The label of the perfect form."),
        Column("dimension", INTEGER, "The rank n of the form. The cone has dimension n(n+1)/2."),
        Column("rays", INTEGER, "The number of pairs of minimal vectors."),
        Column("aut_order", ORDER_64, "The order of the automorphism group of the form."),
        Column(
            "is_closed", BOOLEAN, "1 if voronoi_facets is proved to have every orbit of facets."
        ),
        Column("orbits", INTEGER, "The number of orbits of facets found."),
        Column("closed_orbits", INTEGER, "Of how many of those every adjacent facet is known."),
        Column("facets", INTEGER_64, "The number of facets in the orbits found."),
    ],
    facets="dimension is_closed rays",
    noun="Voronoi cone",
)

VORONOI_FACETS = Table(
    "voronoi_facets",
    "The edges of the Voronoi graph: the facets of each cone, up to the automorphisms of its form.",
    key=["form", "incidence"],
    columns=[
        Column("form", key_of("voronoi_cones"), "The label of the perfect form."),
        Column(
            "incidence",
            _BITS,
            "One facet of the orbit, as a hexadecimal number: bit i, from 0, is set if entry i of "
            "the form's minimal_vectors lies on it.",
        ),
        Column("rays", INTEGER, "The number of rays on the facet."),
        Column("size", INTEGER_64, "The number of facets in the orbit."),
        Column("neighbour", key_of("lattices"), "The label of the perfect form on the other side."),
    ],
    without_rowid=True,
    noun="Orbit of facets",
)

VORONOI_FACES = Table(
    "voronoi_faces",
    key=["id"],
    columns=[
        Column("id", INTEGER),
        Column("form", key_of("lattices")),
        Column("face", BLOB),
        Column("is_closed", BOOLEAN),
    ],
    unique=["form", "face"],
    private=True,
)

VORONOI_FACE_FACETS = Table(
    "voronoi_face_facets",
    key=["face", "facet"],
    columns=[
        Column("face", key_of("voronoi_faces", INTEGER)),
        Column("facet", BLOB),
        Column("size", INTEGER_64),
        Column("is_closed", BOOLEAN),
    ],
    without_rowid=True,
    private=True,
)

VIEWS = [
    View(
        "perfect_forms",
        "The members of the collections of perfect forms, with the short columns of lattices.",
        """\
SELECT label, name, rank, det, minimum, kissing_number, aut_order, is_extreme, is_semistable,
       hermite_invariant_approx, det_approx, aut_order_approx
FROM lattices
WHERE EXISTS (SELECT 1 FROM collection_members AS m
              WHERE m.label = lattices.label AND collection GLOB 'perfect-forms-dim*')""",
        like="lattices",
        facets="rank is_extreme is_semistable minimum",
    ),
    View(
        "perfect_form_counts",
        "The stored perfect forms of each dimension.",
        """\
SELECT rank AS dimension, CAST(count(*) AS INTEGER) AS perfect,
       CAST(iif(count(is_extreme) = count(*), sum(is_extreme), NULL) AS INTEGER) AS extreme,
       CAST(iif(count(is_semistable) = count(*), sum(is_semistable), NULL) AS INTEGER)
           AS semistable,
       ground
FROM collections
JOIN collection_members ON collection = collections.name
JOIN lattices USING (label)
WHERE collection GLOB 'perfect-forms-dim*'
GROUP BY rank ORDER BY rank""",
        meanings={
            "dimension": "The rank of the forms.",
            "perfect": "How many are stored.",
            "extreme": "How many are extreme; empty while one is undecided.",
            "semistable": "How many are semistable; empty while one is undecided.",
            "ground": "Why no form is missing; empty if the list is partial.",
        },
    ),
    View(
        "unstable_perfect_forms",
        "The stored perfect forms that are not semistable.",
        """\
SELECT rank AS dimension, label, name, canonical_polygon, canonical_filtration, gram
FROM lattices
WHERE NOT is_semistable
  AND label IN (SELECT label FROM collection_members WHERE collection GLOB 'perfect-forms-dim*')
ORDER BY rank, label""",
        like="lattices",
    ),
]
