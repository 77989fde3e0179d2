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
