"""Facets and canned queries for rational surfaces."""

FACETS: dict[str, list[str]] = {
    "surfaces": ["degree", "rational", "branch", "field_degree"],
    "surface_provenance": ["outcome"],
}
QUERIES: dict[str, dict[str, str]] = {
    "classical-surfaces": {
        "title": "Classical surfaces: which are rational",
        "description": "With the genera, the branch of Schicho's algorithm and the field of the "
        "parametrization.",
        "sql": """\
SELECT label, name, degree, rational, p_g, p_a, P_2, branch, del_pezzo_degree, field,
       parametrization_degree
FROM surface_members JOIN surfaces USING (label)
WHERE collection = 'classical-surfaces' ORDER BY position""",
    },
}
