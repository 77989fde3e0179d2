"""Facets and canned queries for automorphism groups of K3 surfaces."""

FACETS: dict[str, list[str]] = {
    "k3_surfaces": ["picard_number", "period"],
    "k3_runs": ["is_complete", "is_finite", "unimodular_rank"],
    "k3_collection_members": ["collection"],
}
QUERIES: dict[str, dict[str, str]] = {
    "k3-automorphism-groups": {
        "title": "Automorphism groups of K3 surfaces",
        "description": "Each run of Borcherds' method. The counts are final where it is complete.",
        "sql": """\
SELECT k3_runs.label AS run, name, picard_number, discriminant, subgroup, is_complete,
       complement_root_type, chambers, generators, curve_orbits, aut_order, covolume_over_pi
FROM k3_runs JOIN k3_surfaces ON surface = k3_surfaces.label
ORDER BY picard_number, discriminant_approx, run""",
    },
    "k3-walls": {
        "title": "The walls of a chamber",
        "description": "By orbit under its stabiliser. Give the label of a run, and 1 or another "
        "number of a chamber.",
        "sql": """\
SELECT orbit, size, norm, degree, is_minus_two, curve_orbit, neighbour, generator, normal
FROM k3_wall_orbits WHERE run = :run AND chamber = CAST(:chamber AS INTEGER) ORDER BY orbit""",
    },
}
