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
