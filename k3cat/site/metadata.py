"""Datasette's metadata, made from the declarations. datasette-metadata.json is a copy of it."""

from functools import cache
from typing import Any

from k3cat.engine.registry import Registry
from k3cat.schema.declarations import Table
from k3cat.site import geometry
from k3cat.topics import ADDRESS
from k3cat.topics.genera import pages as genera
from k3cat.topics.k3 import pages as borcherds
from k3cat.topics.surfaces import pages as surfaces
from k3cat.topics.voronoi import pages as voronoi

_TOPICS = (genera, borcherds, geometry, surfaces, voronoi)

# Datasette ignores settings that are given in its metadata.
SETTINGS = {
    "default_page_size": 50,
    "facet_time_limit_ms": 2000,
    "sql_time_limit_ms": 5000,
    "suggest_facets": False,
    "truncate_cells_html": 80,
}

REGISTRY = Registry(ADDRESS, extended=False)
QUERIES = {
    "unstable-perfect-forms": {
        "title": "Kim's theorem: the unstable perfect forms",
        "description": "Up to dimension 8 there is one, A8^2. The query perfect-forms-by-dimension "
        "shows whether every form has been decided.",
        "sql": """\
SELECT label, name, rank, det, canonical_polygon
FROM lattices
WHERE NOT is_semistable AND label IN (SELECT label FROM perfect_forms)
ORDER BY rank, label""",
    },
    "perfect-forms-by-dimension": {
        "title": "Perfect, extreme and unstable forms by dimension",
        "description": "The counts are final where the list is complete and no form is undecided.",
        "sql": """\
SELECT rank AS dimension, count(*) AS perfect, sum(is_extreme) AS extreme,
       sum(NOT is_semistable) AS unstable,
       sum(is_extreme IS NULL OR is_semistable IS NULL) AS undecided,
       coalesce(ground, 'not complete') AS complete_by
FROM collections
JOIN collection_members ON collection = collections.name
JOIN lattices USING (label)
WHERE collection GLOB 'perfect-forms-dim*'
GROUP BY rank ORDER BY rank""",
    },
    "densest-perfect-forms": {
        "title": "The densest perfect forms of each dimension",
        "description": "The first five of those stored, by Hermite invariant.",
        "sql": """\
SELECT rank, label, name, hermite_invariant, density, density_approx, kissing_number
FROM (SELECT rank, label, name, hermite_invariant, density, density_approx, kissing_number,
             rank() OVER (PARTITION BY rank ORDER BY hermite_invariant_approx DESC) AS place
      FROM lattices WHERE is_perfect)
WHERE place <= 5 ORDER BY rank DESC, place, label""",
    },
    "group-orders": {
        "title": "Automorphism groups of the perfect forms",
        "description": "How many forms of each dimension have a group of each order.",
        "sql": """\
SELECT rank, aut_order, count(*) AS forms
FROM perfect_forms
GROUP BY rank, aut_order ORDER BY rank DESC, aut_order_approx""",
    },
    "collection": {
        "title": "The members of a collection",
        "description": "For example root-lattices or perfect-forms-dim7.",
        "sql": """\
SELECT label, name, rank, det, minimum, kissing_number, aut_order, root_type, is_extreme
FROM collection_members JOIN lattices USING (label)
WHERE collection = :collection ORDER BY position""",
    },
    "unfinished-cells": {
        "title": "Cells that failed or passed their budget",
        "description": "Each with its reason.",
        "sql": """\
SELECT label, columns, outcome, reason
FROM provenance WHERE outcome IN ('over budget', 'failed')""",
    },
    **{name: query for topic in _TOPICS for name, query in topic.QUERIES.items()},
}


@cache
def table_metadata() -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {}
    for name, table in REGISTRY.tables.items():
        columns = (
            {c.name: c.description for c in table.sql_columns}
            if isinstance(table, Table)
            else table.meanings
        )
        found = {
            "description": table.description,
            "columns": columns,
            "facets": table.facets.split(),
        }
        tables[name] = {"hidden": True} if table.private else {k: v for k, v in found.items() if v}
    return tables | {"_sqlite_migrations": {"hidden": True}}


def metadata(database: str = "catalog") -> dict[str, Any]:
    """For a file that Datasette knows by this name, which is its stem."""
    tables = {name: dict(table) for name, table in table_metadata().items()}
    queries = {name: {**query, "hide_sql": True} for name, query in QUERIES.items()}
    return {
        "title": "k3cat",
        "description": "An exact catalogue of lattices, genera, K3 surfaces and rational surfaces. "
        "Every derived value comes from a declared rule,"
        " and every collection says whether it is complete and why.",
        "databases": {database: {"tables": tables, "queries": queries}},
    }
