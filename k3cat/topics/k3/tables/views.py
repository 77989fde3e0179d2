"""The views behind the named tables of K3 surfaces."""

from k3cat.schema.declarations import View

VIEWS = [
    View(
        "six_cusp_polarization",
        "",
        """\
SELECT p.label AS polarization, m.run, p.curves_up_to, l.label AS nef_list
FROM k3_collection_members AS m
JOIN k3_polarizations AS p USING (surface)
LEFT JOIN k3_nef_lists AS l ON l.polarization = p.label AND l.square = 2 AND l.symmetries = 'all'
WHERE m.collection = 'k3-six-cusp-sextic' AND p.coordinates = '[1,0,0,0,0,0,0,0,0,0,0,0,0]'""",
        private=True,
    ),
    View(
        "six_cusp_nef_classes",
        "The rows of k3_nef_orbits for square 2 on the six-cusp sextic, by degree against the "
        "class h of a line. k3cat table six-cusp-nef-classes fills it.",
        """\
SELECT degree, size, base_point_free, root_type, representative
FROM six_cusp_polarization JOIN k3_nef_orbits ON list = nef_list
ORDER BY degree, size, base_point_free, root_type, representative""",
        like="k3_nef_orbits",
        title="Six-cusp sextic: nef classes",
    ),
    View(
        "six_cusp_curves",
        "The numbers of smooth rational curves on the six-cusp sextic. k3cat table "
        "six-cusp-curves fills it.",
        """\
WITH RECURSIVE degrees (degree) AS (
    SELECT 0 FROM six_cusp_polarization
    UNION ALL
    SELECT degree + 1 FROM degrees, six_cusp_polarization WHERE degree < curves_up_to)
SELECT CAST(d.degree AS INTEGER) AS degree,
       CAST((SELECT count(*) FROM six_cusp_polarization JOIN k3_curves AS c USING (polarization)
             WHERE c.degree = d.degree) AS INTEGER) AS curves
FROM degrees AS d""",
        meanings={
            "degree": "The product with the class h of a line.",
            "curves": "The number of curves of that degree.",
        },
        title="Six-cusp sextic: curves",
    ),
    View(
        "six_cusp_complements",
        "The members of six-cusp-complements. m2 to m8 count the pairs of vectors of norm -2 to "
        "-8.",
        """\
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
GROUP BY label ORDER BY aut_order_approx, root_type, label""",
        like="lattices",
        title="Six-cusp sextic: complements",
    ),
    View(
        "six_cusp_walls",
        "The rows of k3_wall_classes for the six-cusp sextic, with the norm and degree of their "
        "walls. k3cat table six-cusp-walls fills it.",
        """\
SELECT c.chamber, c.position, c.size, w.norm, w.degree, c.polarization_degree, w.is_minus_two,
       c.neighbours
FROM six_cusp_polarization
JOIN k3_wall_classes AS c USING (run, nef_list)
JOIN k3_wall_orbits AS w
  ON (w.run, w.chamber, w.orbit) = (c.run, c.chamber, json_extract(c.wall_orbits, '$[0]'))
ORDER BY c.chamber, c.position""",
        like="k3_wall_classes",
        title="Six-cusp sextic: walls",
    ),
    View(
        "elliptic_22_walls",
        "The rows of k3_wall_orbits for U+<-22> in k3-elliptic-rank3. The dual vector [a, b, c] "
        "is the wall a + b x + c y = 0.",
        """\
SELECT w.chamber, w.dual_vector, w.is_minus_two, w.neighbour, w.generator
FROM k3_collection_members AS m
JOIN k3_surfaces AS s ON s.label = m.surface
JOIN k3_wall_orbits AS w USING (run)
WHERE m.collection = 'k3-elliptic-rank3' AND s.discriminant = '22'
ORDER BY w.chamber, w.orbit""",
        like="k3_wall_orbits",
        title="The walls for U+<-22>",
    ),
    View(
        "singular_k3_surfaces",
        "The members of k3-singular. chambers is empty until the run is complete.",
        """\
SELECT CAST(s.discriminant AS INTEGER) AS discriminant, s.transcendental, r.complement_root_type,
       CAST(iif(r.is_complete, r.chambers, NULL) AS INTEGER) AS chambers, s.period_order, m.run
FROM k3_collection_members AS m
JOIN k3_surfaces AS s ON s.label = m.surface
JOIN k3_runs AS r ON r.label = m.run
WHERE m.collection = 'k3-singular'
ORDER BY 1, 2""",
        like="k3_surfaces",
        title="Singular K3 surfaces",
    ),
    View(
        "singular_k3_walls",
        "The rows of k3_wall_orbits for those members of k3-singular that have one chamber.",
        """\
SELECT s.discriminant, s.transcendental, c.stabiliser_order, c.weyl_norm, w.size, w.norm, w.degree,
       w.is_minus_two
FROM singular_k3_surfaces AS s
JOIN k3_chambers AS c ON (c.run, c.chamber) = (s.run, 1)
JOIN k3_wall_orbits AS w ON (w.run, w.chamber) = (s.run, 1)
WHERE s.chambers = 1
ORDER BY s.discriminant, s.transcendental, w.orbit""",
        like="k3_wall_orbits",
        title="Singular K3 walls",
    ),
]
