ALTER TABLE lattices ADD COLUMN genus TEXT;
ALTER TABLE lattices ADD COLUMN genus_symbol TEXT;
ALTER TABLE lattices ADD COLUMN coxeter_number INTEGER;
ALTER TABLE lattices ADD COLUMN glue_group TEXT;
CREATE INDEX lattices_by_genus ON lattices (genus);

CREATE TABLE genera (
    label TEXT PRIMARY KEY NOT NULL,
    symbol TEXT NOT NULL,
    rank INTEGER,
    signature TEXT,
    det TEXT,
    is_even INTEGER,
    class_number INTEGER,
    mass TEXT,
    classes_found INTEGER NOT NULL DEFAULT 0,
    mass_found TEXT,
    class_number_bound TEXT,
    spinor_genera INTEGER,
    ground TEXT,
    ground_detail TEXT,
    local_symbols TEXT,
    representative TEXT,
    det_approx REAL,
    mass_approx REAL,
    mass_found_approx REAL,
    class_number_bound_approx REAL,
    CHECK ((class_number IS NULL) = (ground IS NULL))
);
CREATE TABLE genus_classes (
    genus TEXT NOT NULL REFERENCES genera (label),
    position INTEGER NOT NULL,
    label TEXT NOT NULL REFERENCES lattices (label),
    aut_order TEXT,
    aut_order_approx REAL,
    PRIMARY KEY (genus, position)
) WITHOUT ROWID;
CREATE INDEX classes_by_label ON genus_classes (label);
CREATE TABLE collection_genera (
    collection TEXT NOT NULL REFERENCES collections (name),
    label TEXT NOT NULL REFERENCES genera (label),
    position INTEGER NOT NULL,
    PRIMARY KEY (collection, label)
) WITHOUT ROWID;
CREATE TABLE genus_numbers (
    number INTEGER PRIMARY KEY,
    label TEXT NOT NULL UNIQUE REFERENCES genera (label)
);
CREATE TABLE genus_rule_runs (
    genus INTEGER NOT NULL REFERENCES genus_numbers (number),
    stamp INTEGER NOT NULL REFERENCES stamps (id),
    microseconds INTEGER NOT NULL,
    PRIMARY KEY (genus, stamp)
) WITHOUT ROWID;
CREATE VIEW genus_provenance AS
SELECT label, rule, rule_version, columns, program_version, outcome, reason,
       CAST(microseconds / 1e6 AS REAL) AS seconds
FROM genus_numbers
JOIN genus_rule_runs ON genus = number
JOIN stamps ON stamps.id = stamp;

CREATE VIEW niemeier AS
SELECT label, root_type, coxeter_number, glue_group, aut_order, aut_order_approx
FROM lattices
WHERE label IN (SELECT label FROM collection_members WHERE collection = 'niemeier')
ORDER BY coxeter_number DESC, root_type;

CREATE TABLE embedding_problems (
    label TEXT PRIMARY KEY NOT NULL,
    lattice TEXT NOT NULL REFERENCES lattices (label),
    ambient TEXT NOT NULL REFERENCES lattices (label),
    equivalence TEXT NOT NULL,
    is_possible INTEGER,
    count INTEGER NOT NULL DEFAULT 0,
    is_complete INTEGER NOT NULL DEFAULT 0,
    ground TEXT,
    complement_genus TEXT REFERENCES genera (label),
    complements_done INTEGER NOT NULL DEFAULT 0,
    gram TEXT NOT NULL,
    ambient_gram TEXT NOT NULL
);
CREATE INDEX problems_by_lattice ON embedding_problems (lattice);
CREATE INDEX problems_by_ambient ON embedding_problems (ambient);
CREATE TABLE embeddings (
    problem TEXT NOT NULL REFERENCES embedding_problems (label),
    position INTEGER NOT NULL,
    complement TEXT REFERENCES lattices (label),
    glue_group TEXT NOT NULL,
    matrix TEXT NOT NULL,
    complement_basis TEXT NOT NULL,
    complement_gram TEXT NOT NULL,
    glue_vectors TEXT NOT NULL,
    PRIMARY KEY (problem, position)
);
CREATE INDEX embeddings_by_complement ON embeddings (complement);

CREATE TABLE k3_surfaces (
    label TEXT PRIMARY KEY NOT NULL,
    name TEXT,
    picard_number INTEGER NOT NULL,
    discriminant TEXT NOT NULL,
    characteristic INTEGER NOT NULL,
    transcendental TEXT,
    period TEXT NOT NULL,
    period_order INTEGER NOT NULL,
    kernel_order INTEGER NOT NULL,
    discriminant_approx REAL NOT NULL,
    ample TEXT NOT NULL,
    gram TEXT NOT NULL,
    period_condition TEXT NOT NULL
);

CREATE TABLE k3_runs (
    label TEXT PRIMARY KEY NOT NULL,
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    subgroup TEXT NOT NULL,
    is_complete INTEGER NOT NULL DEFAULT 0,
    chambers INTEGER NOT NULL DEFAULT 0,
    generators INTEGER NOT NULL DEFAULT 0,
    curve_orbits INTEGER,
    curve_orbits_exact INTEGER,
    is_finite INTEGER,
    aut_order INTEGER,
    covolume_over_pi TEXT,
    covolume_over_pi_approx REAL,
    unimodular_rank INTEGER NOT NULL,
    complement_root_type TEXT NOT NULL,
    complement TEXT NOT NULL,
    embedding TEXT NOT NULL,
    ambient TEXT NOT NULL,
    other_embeddings TEXT NOT NULL,
    first_weyl_vectors TEXT NOT NULL
);
CREATE INDEX k3_runs_by_surface ON k3_runs (surface);

CREATE TABLE k3_chambers (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    chamber INTEGER NOT NULL,
    level INTEGER NOT NULL,
    stabiliser_order INTEGER,
    walls INTEGER,
    wall_orbits INTEGER,
    weyl_norm TEXT,
    stabiliser TEXT,
    weyl_projection TEXT,
    weyl_vector TEXT NOT NULL,
    other_weyl_vectors TEXT NOT NULL,
    PRIMARY KEY (run, chamber)
);
CREATE INDEX k3_chambers_by_weyl_vector ON k3_chambers (run, weyl_vector);

CREATE TABLE k3_wall_orbits (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    chamber INTEGER NOT NULL,
    orbit INTEGER NOT NULL,
    size INTEGER NOT NULL,
    norm TEXT NOT NULL,
    degree TEXT NOT NULL,
    is_minus_two INTEGER NOT NULL,
    curve_orbit INTEGER,
    neighbour INTEGER,
    is_inner INTEGER NOT NULL,
    generator INTEGER,
    normal TEXT NOT NULL,
    dual_vector TEXT NOT NULL,
    gluing TEXT,
    PRIMARY KEY (run, chamber, orbit)
);

CREATE TABLE k3_generators (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    generator INTEGER NOT NULL,
    kind TEXT NOT NULL,
    chamber INTEGER NOT NULL,
    has_finite_order INTEGER NOT NULL,
    element_order INTEGER,
    degree INTEGER NOT NULL,
    matrix TEXT NOT NULL,
    PRIMARY KEY (run, generator)
);
CREATE INDEX k3_generators_by_degree ON k3_generators (run, degree, length(matrix));

CREATE TABLE k3_curve_orbits (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    curve_orbit INTEGER NOT NULL,
    degree INTEGER NOT NULL,
    wall_orbits INTEGER NOT NULL,
    curve TEXT NOT NULL,
    PRIMARY KEY (run, curve_orbit)
);

CREATE TABLE k3_collection_members (
    collection TEXT NOT NULL REFERENCES collections (name),
    position INTEGER NOT NULL,
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    run TEXT NOT NULL REFERENCES k3_runs (label),
    PRIMARY KEY (collection, position)
);

CREATE TABLE k3_classes (
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    coordinates TEXT NOT NULL,
    square INTEGER NOT NULL,
    degree INTEGER NOT NULL,
    is_nef INTEGER NOT NULL,
    is_ample INTEGER NOT NULL,
    is_curve INTEGER NOT NULL,
    is_fibre INTEGER NOT NULL,
    root_type TEXT,
    has_section INTEGER,
    objections TEXT NOT NULL,
    PRIMARY KEY (surface, coordinates)
);

CREATE TABLE k3_isometries (
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    preserves_nef_cone INTEGER NOT NULL,
    meets_period_condition INTEGER NOT NULL,
    has_finite_order INTEGER NOT NULL,
    element_order INTEGER,
    objections TEXT NOT NULL,
    matrix TEXT NOT NULL,
    PRIMARY KEY (surface, matrix)
);

CREATE TABLE k3_polarizations (
    label TEXT PRIMARY KEY NOT NULL,
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    square INTEGER NOT NULL,
    root_type TEXT NOT NULL,
    curves_up_to INTEGER NOT NULL,
    coordinates TEXT NOT NULL
);

CREATE TABLE k3_curves (
    polarization TEXT NOT NULL REFERENCES k3_polarizations (label),
    degree INTEGER NOT NULL,
    position INTEGER NOT NULL,
    curve TEXT NOT NULL,
    PRIMARY KEY (polarization, degree, position)
);

CREATE TABLE k3_nef_lists (
    label TEXT PRIMARY KEY NOT NULL,
    polarization TEXT NOT NULL REFERENCES k3_polarizations (label),
    square INTEGER NOT NULL,
    classes_up_to INTEGER NOT NULL,
    symmetries TEXT NOT NULL,
    group_order INTEGER,
    group_generators TEXT NOT NULL
);

CREATE TABLE k3_nef_orbits (
    list TEXT NOT NULL REFERENCES k3_nef_lists (label),
    degree INTEGER NOT NULL,
    position INTEGER NOT NULL,
    size INTEGER NOT NULL,
    base_point_free INTEGER NOT NULL,
    root_type TEXT NOT NULL,
    has_section INTEGER,
    representative TEXT NOT NULL,
    PRIMARY KEY (list, degree, position)
);

CREATE TABLE k3_double_planes (
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    polarization TEXT NOT NULL,
    base_point_free INTEGER NOT NULL,
    root_type TEXT NOT NULL,
    fibre TEXT,
    section TEXT,
    curves TEXT NOT NULL,
    involution TEXT,
    PRIMARY KEY (surface, polarization)
);

CREATE TABLE k3_fibrations (
    label TEXT PRIMARY KEY NOT NULL,
    surface TEXT NOT NULL REFERENCES k3_surfaces (label),
    root_type TEXT NOT NULL,
    mordell_weil_rank INTEGER NOT NULL,
    torsion TEXT NOT NULL,
    height_gram TEXT NOT NULL,
    fibre TEXT NOT NULL,
    zero_section TEXT NOT NULL,
    inversion TEXT NOT NULL
);

CREATE TABLE k3_reducible_fibres (
    fibration TEXT NOT NULL REFERENCES k3_fibrations (label),
    position INTEGER NOT NULL,
    root_type TEXT NOT NULL,
    kodaira_type TEXT NOT NULL,
    multiplicities TEXT NOT NULL,
    components TEXT NOT NULL,
    PRIMARY KEY (fibration, position)
);

CREATE TABLE k3_sections (
    fibration TEXT NOT NULL REFERENCES k3_fibrations (label),
    curve TEXT NOT NULL,
    generator INTEGER,
    height TEXT NOT NULL,
    element_order INTEGER,
    translation TEXT NOT NULL,
    PRIMARY KEY (fibration, curve)
);

CREATE TABLE k3_frame_genera (
    surface TEXT PRIMARY KEY NOT NULL REFERENCES k3_surfaces (label),
    is_complete INTEGER NOT NULL,
    frames INTEGER NOT NULL,
    mass TEXT NOT NULL,
    mass_found TEXT NOT NULL
);

CREATE TABLE k3_frames (
    surface TEXT NOT NULL REFERENCES k3_frame_genera (surface),
    position INTEGER NOT NULL,
    lattice TEXT REFERENCES lattices (label),
    root_type TEXT NOT NULL,
    mordell_weil_rank INTEGER NOT NULL,
    torsion TEXT NOT NULL,
    height_gram TEXT NOT NULL,
    aut_order TEXT NOT NULL,
    fibre TEXT,
    PRIMARY KEY (surface, position)
);

CREATE TABLE k3_geometric_generators (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    position INTEGER NOT NULL,
    kind TEXT NOT NULL,
    is_final INTEGER NOT NULL,
    element_order INTEGER,
    root_type TEXT,
    polarization TEXT,
    fibre TEXT,
    zero_section TEXT,
    section TEXT,
    word TEXT NOT NULL,
    matrix TEXT NOT NULL,
    PRIMARY KEY (run, position)
);

CREATE TABLE k3_geometric_words (
    run TEXT NOT NULL,
    generator INTEGER NOT NULL,
    is_geometric INTEGER NOT NULL,
    word TEXT NOT NULL,
    PRIMARY KEY (run, generator),
    FOREIGN KEY (run, generator) REFERENCES k3_generators (run, generator)
);

CREATE TABLE vinberg_runs (
    label TEXT PRIMARY KEY NOT NULL,
    lattice TEXT NOT NULL REFERENCES lattices (label),
    norms TEXT NOT NULL,
    is_complete INTEGER NOT NULL,
    has_finite_volume INTEGER,
    roots INTEGER NOT NULL,
    vertices INTEGER,
    cusps TEXT,
    searched_height TEXT NOT NULL,
    control TEXT NOT NULL,
    centre TEXT NOT NULL,
    direction TEXT,
    gram TEXT NOT NULL
);

CREATE TABLE vinberg_roots (
    run TEXT NOT NULL REFERENCES vinberg_runs (label),
    position INTEGER NOT NULL,
    norm INTEGER NOT NULL,
    height TEXT NOT NULL,
    root TEXT NOT NULL,
    PRIMARY KEY (run, position)
);

CREATE TABLE vinberg_edges (
    run TEXT NOT NULL REFERENCES vinberg_runs (label),
    first INTEGER NOT NULL,
    second INTEGER NOT NULL,
    bond TEXT NOT NULL,
    PRIMARY KEY (run, first, second)
);

CREATE TABLE surfaces (
    label TEXT PRIMARY KEY NOT NULL,
    name TEXT,
    degree INTEGER,
    rational INTEGER,
    p_g INTEGER,
    p_a INTEGER,
    P_2 INTEGER,
    irregularity INTEGER,
    sectional_genus INTEGER,
    branch TEXT,
    mu INTEGER,
    del_pezzo_degree INTEGER,
    field TEXT,
    field_degree INTEGER,
    is_real INTEGER,
    proper INTEGER,
    parametrization_degree INTEGER,
    ground TEXT,
    polynomial TEXT NOT NULL,
    parametrization TEXT,
    inverse TEXT
);
CREATE TABLE surface_members (
    collection TEXT NOT NULL REFERENCES collections (name),
    label TEXT NOT NULL REFERENCES surfaces (label),
    position INTEGER NOT NULL,
    PRIMARY KEY (collection, label)
) WITHOUT ROWID;
CREATE TABLE surface_numbers (
    number INTEGER PRIMARY KEY,
    label TEXT NOT NULL UNIQUE REFERENCES surfaces (label)
);
CREATE TABLE surface_runs (
    surface INTEGER NOT NULL REFERENCES surface_numbers (number),
    stamp INTEGER NOT NULL REFERENCES stamps (id),
    microseconds INTEGER NOT NULL,
    PRIMARY KEY (surface, stamp)
) WITHOUT ROWID;
CREATE VIEW surface_provenance AS
SELECT label, rule, rule_version, columns, program_version, outcome, reason,
       CAST(microseconds / 1e6 AS REAL) AS seconds
FROM surface_numbers
JOIN surface_runs ON surface = number
JOIN stamps ON stamps.id = stamp;

CREATE TABLE extra_columns (
    name TEXT PRIMARY KEY NOT NULL,
    kind TEXT NOT NULL,
    description TEXT NOT NULL,
    inputs TEXT NOT NULL,
    version INTEGER NOT NULL,
    fingerprint TEXT NOT NULL
);

CREATE TABLE declared_collections (
    name TEXT PRIMARY KEY NOT NULL REFERENCES collections (name),
    columns TEXT,
    definition TEXT NOT NULL
);

CREATE TABLE k3_wall_classes (
    run TEXT NOT NULL REFERENCES k3_runs (label),
    nef_list TEXT NOT NULL REFERENCES k3_nef_lists (label),
    chamber INTEGER NOT NULL,
    position INTEGER NOT NULL,
    size INTEGER NOT NULL,
    polarization_degree INTEGER NOT NULL,
    neighbours TEXT NOT NULL,
    wall_orbits TEXT NOT NULL,
    PRIMARY KEY (run, nef_list, chamber, position)
);

CREATE INDEX lattices_in_brief ON lattices (rank, det_approx, label, is_perfect, is_extreme,
    is_semistable, name, det, minimum, kissing_number, aut_order, aut_order_approx,
    hermite_invariant_approx);
DROP VIEW perfect_forms;
CREATE VIEW perfect_forms AS
SELECT label, name, rank, det, minimum, kissing_number, aut_order, is_extreme, is_semistable,
       hermite_invariant_approx, det_approx, aut_order_approx
FROM lattices
WHERE EXISTS (SELECT 1 FROM collection_members AS m
              WHERE m.label = lattices.label AND collection GLOB 'perfect-forms-dim*');

CREATE VIEW six_cusp_polarization AS
SELECT p.label AS polarization, m.run, p.curves_up_to, l.label AS nef_list
FROM k3_collection_members AS m
JOIN k3_polarizations AS p USING (surface)
LEFT JOIN k3_nef_lists AS l ON l.polarization = p.label AND l.square = 2 AND l.symmetries = 'all'
WHERE m.collection = 'k3-six-cusp-sextic' AND p.coordinates = '[1,0,0,0,0,0,0,0,0,0,0,0,0]';

CREATE VIEW six_cusp_nef_classes AS
SELECT degree, size, base_point_free, root_type, representative
FROM six_cusp_polarization JOIN k3_nef_orbits ON list = nef_list
ORDER BY degree, size, base_point_free, root_type, representative;

CREATE VIEW six_cusp_curves AS
WITH RECURSIVE degrees (degree) AS (
    SELECT 0 FROM six_cusp_polarization
    UNION ALL
    SELECT degree + 1 FROM degrees, six_cusp_polarization WHERE degree < curves_up_to)
SELECT CAST(d.degree AS INTEGER) AS degree,
       CAST((SELECT count(*) FROM six_cusp_polarization JOIN k3_curves AS c USING (polarization)
             WHERE c.degree = d.degree) AS INTEGER) AS curves
FROM degrees AS d;

CREATE VIEW six_cusp_complements AS
SELECT label, root_type, aut_order,
       CAST(iif(theta_precision >= 2, total(pairs) FILTER (WHERE norm = 2), NULL) AS INTEGER) AS m2,
       CAST(iif(theta_precision >= 4, total(pairs) FILTER (WHERE norm = 4), NULL) AS INTEGER) AS m4,
       CAST(iif(theta_precision >= 6, total(pairs) FILTER (WHERE norm = 6), NULL) AS INTEGER) AS m6,
       CAST(iif(theta_precision >= 8, total(pairs) FILTER (WHERE norm = 8), NULL) AS INTEGER) AS m8,
       aut_order_approx
FROM (SELECT label, root_type, aut_order, aut_order_approx, theta_precision,
             json_extract(term.value, '$[0]') AS norm, json_extract(term.value, '$[1]') / 2 AS pairs
      FROM collection_members JOIN lattices USING (label) LEFT JOIN json_each(theta_series) AS term
      WHERE collection = 'six-cusp-complements')
GROUP BY label ORDER BY aut_order_approx, root_type, label;

CREATE VIEW six_cusp_walls AS
SELECT c.chamber, c.position, c.size, w.norm, w.degree, c.polarization_degree, w.is_minus_two,
       c.neighbours
FROM six_cusp_polarization
JOIN k3_wall_classes AS c USING (run, nef_list)
JOIN k3_wall_orbits AS w
  ON (w.run, w.chamber, w.orbit) = (c.run, c.chamber, json_extract(c.wall_orbits, '$[0]'))
ORDER BY c.chamber, c.position;

CREATE VIEW elliptic_22_walls AS
SELECT w.chamber, w.dual_vector, w.is_minus_two, w.neighbour, w.generator
FROM k3_collection_members AS m
JOIN k3_surfaces AS s ON s.label = m.surface
JOIN k3_wall_orbits AS w USING (run)
WHERE m.collection = 'k3-elliptic-rank3' AND s.discriminant = '22'
ORDER BY w.chamber, w.orbit;

CREATE VIEW singular_k3_surfaces AS
SELECT CAST(s.discriminant AS INTEGER) AS discriminant, s.transcendental, r.complement_root_type,
       CAST(iif(r.is_complete, r.chambers, NULL) AS INTEGER) AS chambers, s.period_order, m.run
FROM k3_collection_members AS m
JOIN k3_surfaces AS s ON s.label = m.surface
JOIN k3_runs AS r ON r.label = m.run
WHERE m.collection = 'k3-singular'
ORDER BY 1, 2;

CREATE VIEW singular_k3_walls AS
SELECT s.discriminant, s.transcendental, c.stabiliser_order, c.weyl_norm, w.size, w.norm, w.degree,
       w.is_minus_two
FROM singular_k3_surfaces AS s
JOIN k3_chambers AS c ON (c.run, c.chamber) = (s.run, 1)
JOIN k3_wall_orbits AS w ON (w.run, w.chamber) = (s.run, 1)
WHERE s.chambers = 1
ORDER BY s.discriminant, s.transcendental, w.orbit;

CREATE VIEW perfect_form_counts AS
SELECT rank AS dimension, CAST(count(*) AS INTEGER) AS perfect,
       CAST(iif(count(is_extreme) = count(*), sum(is_extreme), NULL) AS INTEGER) AS extreme,
       CAST(iif(count(is_semistable) = count(*), sum(is_semistable), NULL) AS INTEGER)
           AS semistable,
       ground
FROM collections
JOIN collection_members ON collection = collections.name
JOIN lattices USING (label)
WHERE collection GLOB 'perfect-forms-dim*'
GROUP BY rank ORDER BY rank;

CREATE VIEW unstable_perfect_forms AS
SELECT rank AS dimension, label, name, canonical_polygon, canonical_filtration, gram
FROM lattices
WHERE NOT is_semistable
  AND label IN (SELECT label FROM collection_members WHERE collection GLOB 'perfect-forms-dim*')
ORDER BY rank, label;

CREATE TABLE voronoi_cones (
    form TEXT PRIMARY KEY NOT NULL REFERENCES lattices (label),
    dimension INTEGER NOT NULL,
    rays INTEGER NOT NULL,
    aut_order INTEGER NOT NULL,
    is_closed INTEGER NOT NULL,
    orbits INTEGER NOT NULL,
    closed_orbits INTEGER NOT NULL,
    facets INTEGER NOT NULL
);

CREATE TABLE voronoi_facets (
    form TEXT NOT NULL REFERENCES voronoi_cones (form),
    incidence TEXT NOT NULL,
    rays INTEGER NOT NULL,
    size INTEGER NOT NULL,
    neighbour TEXT NOT NULL REFERENCES lattices (label),
    PRIMARY KEY (form, incidence)
) WITHOUT ROWID;

CREATE TABLE voronoi_faces (
    id INTEGER PRIMARY KEY,
    form TEXT NOT NULL REFERENCES lattices (label),
    face BLOB NOT NULL,
    is_closed INTEGER NOT NULL,
    UNIQUE (form, face)
);

CREATE TABLE voronoi_face_facets (
    face INTEGER NOT NULL REFERENCES voronoi_faces (id),
    facet BLOB NOT NULL,
    size INTEGER NOT NULL,
    is_closed INTEGER NOT NULL,
    PRIMARY KEY (face, facet)
) WITHOUT ROWID;
