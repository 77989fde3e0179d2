"""Facets and canned queries for genera, discriminant forms and embeddings."""

FACETS: dict[str, list[str]] = {
    "genera": ["rank", "is_even", "class_number", "ground"],
    "embedding_problems": ["equivalence", "is_possible", "is_complete"],
}
QUERIES: dict[str, dict[str, str]] = {
    "classes-of-a-genus": {
        "title": "The classes of a genus",
        "description": "Give its label or its symbol, such as II(24,0).",
        "sql": """\
SELECT label, name, root_type, minimum, kissing_number, genus_classes.aut_order
FROM genus_classes JOIN lattices USING (label)
WHERE genus_classes.genus IN (SELECT label FROM genera WHERE :genus IN (label, symbol))
ORDER BY genus_classes.aut_order_approx DESC, position""",
    },
    "one-class-genera": {
        "title": "Definite genera with one class",
        "description": "Among the genera stored, each proved by the mass formula.",
        "sql": """\
SELECT label, symbol, rank, det, mass, representative
FROM genera WHERE class_number = 1 AND mass IS NOT NULL ORDER BY rank, det_approx, symbol""",
    },
}
