"""The one definition of the tables. A released migration is never edited: append a new one.

Each migration adds one to `PRAGMA user_version`; `database.FORMAT_VERSION` is their number.
"""

from sqlite_utils import Database, Migrations

from k3cat.schema.tables import borcherds, genera, geometry, surfaces, tables, voronoi

migrations = Migrations("k3cat")


def _run(db: Database, script: str) -> None:
    # `executescript` would commit the transaction that makes a migration all or nothing.
    for statement in script.split(";"):
        db.execute(statement)


@migrations()
def m001_lattices_collections_searches(db: Database) -> None:
    _run(
        db,
        """
CREATE TABLE lattices (
    label TEXT PRIMARY KEY NOT NULL,
    name TEXT,
    rank INTEGER,
    det TEXT,
    minimum INTEGER,
    kissing_number INTEGER,
    aut_order TEXT,
    root_type TEXT,
    perfection_rank INTEGER,
    is_perfect INTEGER,
    is_eutactic INTEGER,
    is_extreme INTEGER,
    is_semistable INTEGER,
    canonical_polygon TEXT,
    hermite_invariant TEXT,
    center_density TEXT,
    density TEXT,
    det_approx REAL,
    aut_order_approx REAL,
    hermite_invariant_approx REAL,
    center_density_approx REAL,
    density_approx REAL,
    signature TEXT,
    identified_by TEXT NOT NULL,
    gram TEXT NOT NULL,
    canonical_filtration TEXT,
    aut_generators TEXT,
    minimal_vectors TEXT
);
CREATE INDEX lattices_by_rank_and_det ON lattices (rank, det);
CREATE INDEX lattices_by_name ON lattices (name) WHERE name IS NOT NULL;

CREATE TABLE collections (
    name TEXT PRIMARY KEY NOT NULL,
    description TEXT NOT NULL,
    is_complete INTEGER NOT NULL DEFAULT 0,
    ground TEXT,
    ground_detail TEXT,
    CHECK (is_complete = (ground IS NOT NULL))
);
CREATE TABLE collection_members (
    collection TEXT NOT NULL REFERENCES collections (name),
    label TEXT NOT NULL REFERENCES lattices (label),
    position INTEGER NOT NULL,
    PRIMARY KEY (collection, label)
) WITHOUT ROWID;
CREATE UNIQUE INDEX members_in_order ON collection_members (collection, position);
CREATE INDEX members_by_label ON collection_members (label);

CREATE TABLE lattice_numbers (
    number INTEGER PRIMARY KEY,
    label TEXT NOT NULL UNIQUE REFERENCES lattices (label)
);
CREATE TABLE stamps (
    id INTEGER PRIMARY KEY,
    rule TEXT NOT NULL,
    rule_version INTEGER NOT NULL,
    columns TEXT NOT NULL,
    program_version TEXT NOT NULL,
    outcome TEXT NOT NULL,
    reason TEXT,
    retry_above REAL
);
CREATE TABLE rule_runs (
    lattice INTEGER NOT NULL REFERENCES lattice_numbers (number),
    stamp INTEGER NOT NULL REFERENCES stamps (id),
    microseconds INTEGER NOT NULL,
    PRIMARY KEY (lattice, stamp)
) WITHOUT ROWID;
CREATE VIEW provenance AS
SELECT label, rule, rule_version, columns, program_version, outcome, reason,
       CAST(microseconds / 1e6 AS REAL) AS seconds
FROM lattice_numbers
JOIN rule_runs ON lattice = number
JOIN stamps ON stamps.id = stamp;

CREATE TABLE searches (
    name TEXT PRIMARY KEY NOT NULL,
    rounds INTEGER NOT NULL
);
CREATE TABLE search_nodes (
    search TEXT NOT NULL REFERENCES searches (name),
    position INTEGER NOT NULL,
    label TEXT NOT NULL,
    key INTEGER,
    weight TEXT NOT NULL,
    priority INTEGER,
    visits INTEGER NOT NULL,
    payload TEXT NOT NULL,
    PRIMARY KEY (search, position)
);
CREATE INDEX frontier ON search_nodes (search, priority, position) WHERE priority IS NOT NULL;

CREATE VIEW perfect_forms AS
SELECT label, name, rank, det, minimum, kissing_number, aut_order, is_extreme, is_semistable,
       hermite_invariant_approx, det_approx, aut_order_approx
FROM lattices
WHERE label IN (SELECT label FROM collection_members WHERE collection GLOB 'perfect-forms-dim*');

PRAGMA user_version = 1
""",
    )


@migrations()
def m002_more_invariants_and_given_matrices(db: Database) -> None:
    _run(
        db,
        """
ALTER TABLE lattices ADD COLUMN is_even INTEGER;
ALTER TABLE lattices ADD COLUMN level INTEGER;
ALTER TABLE lattices ADD COLUMN discriminant_group TEXT;
ALTER TABLE lattices ADD COLUMN dual_minimum INTEGER;
ALTER TABLE lattices ADD COLUMN dual_kissing_number INTEGER;
ALTER TABLE lattices ADD COLUMN root_sublattice TEXT;
ALTER TABLE lattices ADD COLUMN reflection_type TEXT;
ALTER TABLE lattices ADD COLUMN is_irreducible INTEGER;
ALTER TABLE lattices ADD COLUMN component_ranks TEXT;
ALTER TABLE lattices ADD COLUMN minimal_vector_orbits TEXT;
ALTER TABLE lattices ADD COLUMN theta_series TEXT;
ALTER TABLE lattices ADD COLUMN theta_precision INTEGER;
ALTER TABLE lattices ADD COLUMN similarity_class TEXT;
ALTER TABLE lattices ADD COLUMN content TEXT;
ALTER TABLE lattices ADD COLUMN content_approx REAL;
CREATE INDEX lattices_by_similarity ON lattices (similarity_class);

ALTER TABLE collection_members ADD COLUMN given_name TEXT;
ALTER TABLE collection_members ADD COLUMN given_gram TEXT;
CREATE INDEX members_by_given_name ON collection_members (given_name) WHERE given_name IS NOT NULL;

CREATE TABLE known_bases (
    matrix_label TEXT PRIMARY KEY NOT NULL,
    label TEXT NOT NULL REFERENCES lattices (label),
    basis TEXT NOT NULL
);

PRAGMA user_version = 2
""",
    )


@migrations()
def m003_genera_and_surfaces(db: Database) -> None:
    for topic in (genera, borcherds, geometry, surfaces, tables, voronoi):
        _run(db, topic.FORMAT_3)
    _run(db, "PRAGMA user_version = 3")
