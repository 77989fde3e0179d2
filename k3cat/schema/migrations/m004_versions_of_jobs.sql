CREATE TABLE job_provenance (
    job_name TEXT NOT NULL,
    label TEXT NOT NULL,
    job_version INTEGER NOT NULL,
    program_version TEXT,
    row_count INTEGER NOT NULL,
    PRIMARY KEY (job_name, label)
) WITHOUT ROWID;

CREATE TABLE labelled_row_numbers (
    number INTEGER NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (number),
    UNIQUE (label)
);

CREATE TABLE labelled_row_runs (
    row_number INTEGER NOT NULL REFERENCES labelled_row_numbers (number),
    stamp INTEGER NOT NULL REFERENCES stamps (id),
    microseconds INTEGER NOT NULL,
    PRIMARY KEY (row_number, stamp)
) WITHOUT ROWID;

CREATE VIEW labelled_row_provenance AS
SELECT label, rule, rule_version, columns, program_version, outcome, reason,
       CAST(microseconds / 1e6 AS REAL) AS seconds
FROM labelled_row_numbers
JOIN labelled_row_runs ON row_number = number
JOIN stamps ON stamps.id = stamp;

-- These results hold no totals of their own, so only a count can show a later deletion.
INSERT INTO job_provenance (job_name, label, job_version, row_count)
SELECT 'k3-curves', label, 1, 1 + (SELECT count(*) FROM k3_curves WHERE polarization = label)
FROM k3_polarizations
UNION ALL
SELECT 'k3-nef-classes', label, 1, 1 + (SELECT count(*) FROM k3_nef_orbits WHERE list = label)
FROM k3_nef_lists
UNION ALL
SELECT 'k3-geometric-generators', run, 1,
       count(*) + (SELECT count(*) FROM k3_geometric_words AS w WHERE w.run = g.run)
FROM k3_geometric_generators AS g GROUP BY run
UNION ALL
SELECT 'vinberg', label, 1, 1 + (SELECT count(*) FROM vinberg_roots WHERE run = label)
                              + (SELECT count(*) FROM vinberg_edges WHERE run = label)
FROM vinberg_runs;
