"""Each kind of row is tampered with, and the check for its kind must object."""

import json
import random
import shutil
import sqlite3
from contextlib import closing

import pytest
from cypari import pari

import k3cat
from k3cat import Catalog, InputError
from k3cat.computations.lattices.group_orders import generated_order
from k3cat.engine.verification.checks import Check
from tests.helpers import REGISTRY, execute


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """Some rows of each kind."""
    catalog = Catalog(tmp_path_factory.mktemp("sound") / "catalog.db")
    catalog.voronoi_graph(4, jobs=1)
    catalog.fill("perfect-forms-dim4", jobs=1)
    for lattice in ("A8^2", "E6(-1)", "U+<-4>", "[[4,1],[1,6]]"):
        catalog.show(lattice)
    for found in catalog.genus("A2+<18>").classes:
        catalog.show(found.label, "aut_order")
    catalog.fill("even-unimodular-8", "aut_order", jobs=1)
    catalog.embed("A2", "E6")
    catalog.vinberg("U+A2(-1)")
    catalog.surface("Cayley scroll")
    x = catalog.k3_surface([[0, 1, 0], [1, -2, 0], [0, 0, -4]], ample=[30, 10, -1])
    catalog.k3_geometric_generators(catalog.k3_automorphisms(x, unimodular_rank=10, jobs=1))
    for v in ([1, 0, 0], [0, 1, 0], [1, 1, 0]):
        catalog.k3_class(x, v)
    catalog.k3_isometry(x, [[1, 0, 0], [0, 1, 0], [0, 0, -1]])
    catalog.k3_isometry(x, [[1, 1, 0], [0, -1, 0], [0, 0, 1]])
    catalog.k3_curves(x, 60)
    catalog.k3_nef_classes(x, 2, 8, [4, 2, 0])
    catalog.k3_double_plane(x, [2, 1, 0])
    catalog.k3_fibration(x, [1, 0, 0])
    y = catalog.k3_make_nef(catalog.k3_surface("U+A2(-1)+<-4>"), [1, 0, 0, 0, 0])
    catalog.k3_fibration(y, [1, 0, 0, 0, 0])
    catalog.k3_frames(y, fibres=True, jobs=1)
    catalog.k3_double_plane(catalog.k3_surface("<2>+<-2>", ample=[2, -1]), [1, 0])
    execute(catalog.path, "PRAGMA wal_checkpoint(TRUNCATE)")
    return catalog


@pytest.fixture
def tampered(sound, catalog):
    def tamper(statement):
        shutil.copy(sound.path, catalog.path)
        with closing(sqlite3.connect(catalog.path)) as connection, connection:
            assert connection.execute(statement).rowcount
        return catalog

    return tamper


def test_a_sound_catalogue_passes_and_is_left_alone(sound):
    before = sound.path.read_bytes()
    report = sound.verify(jobs=1, recompute=True)
    assert (report.problems, report.unchecked, report.valid, report.complete) == (
        (),
        (),
        True,
        True,
    )
    kinds = {check.name for check in REGISTRY.parts("checks", Check) if not check.recomputes}
    assert all(report.checked[kind] for kind in kinds - {"k3-wall-classes"})
    assert sound.path.read_bytes() == before


def bump(column, path):
    return f"{column} = json_set({column}, '${path}', json_extract({column}, '${path}') + 1)"


def kim(change):
    return f"UPDATE lattices SET {change} WHERE name = 'A8^2'"


def order(factor):
    return f"aut_order = CAST(aut_order * {factor} AS INT), aut_order_approx = aut_order * {factor}"


TAMPERING = {
    "file": [("DELETE FROM lattices WHERE name = 'D4'", "lacks")],
    "lattices": [
        (kim(bump("gram", "[0][1]")), "symmetric"),
        (kim(bump("gram", "[0][0]")), "det is wrong"),
        (kim("gram = 'x'"), "do not fit"),
        (kim("rank = 9"), "rank"),
        (kim("signature = '[7,1]'"), "signature"),
        (kim("is_even = NOT is_even"), "is_even"),
        (kim("level = level + 1"), "level"),
        (kim("""discriminant_group = '["576"]'"""), "discriminant_group"),
        (kim("det_approx = 1"), "det_approx"),
        (kim("minimum = 3"), "another norm"),
        (kim("kissing_number = 144"), "kissing_number"),
        (kim("minimal_vectors = json_remove(minimal_vectors, '$[3]')"), "does not permute"),
        (kim("perfection_rank = 35"), "perfection_rank"),
        (kim("is_perfect = 0"), "is_perfect"),
        (kim("is_extreme = NOT is_extreme"), "is_extreme"),
        (kim("hermite_invariant = '2'"), "hermite_invariant"),
        (kim("density = center_density"), "density"),
        (kim(bump("theta_series", "[1][1]")), "theta_series"),
        (kim("root_type = 'A1'"), "root_type"),
        (kim(bump("aut_generators", "[0][0][0]")), "preserve the form"),
        (kim(order(2)), "fewer elements"),
        (kim(order(0.5)), "more elements"),
        (kim("aut_generators = json_array(json_extract(aut_generators, '$[0]'))"), "fewer"),
        (f"UPDATE lattices SET {order(2)} WHERE name = 'A4'", "fewer elements"),
        (f"UPDATE lattices SET {order(0.5)} WHERE name = 'A4'", "more elements"),
        (kim("is_semistable = 1"), "is_semistable"),
        (kim("canonical_polygon = replace(canonical_polygon, '256', '255')"), "determinants"),
        (kim(bump("canonical_filtration", "[0][6][7]")), "determinants"),
        ("UPDATE lattices SET minimum = 2 WHERE det = '4' AND rank = 3", "indefinite"),
    ],
    "lattices-recomputed": [
        (kim("is_eutactic = NOT is_eutactic, is_extreme = NOT is_extreme"), "is_eutactic"),
        (kim("name = 'E8'"), "name"),
    ],
    "collections": [
        ("DELETE FROM collection_members WHERE position = 2", "called complete"),
        ("DELETE FROM collection_members WHERE collection GLOB 'even*'", "classes of its genera"),
    ],
    "genera": [
        ("UPDATE genera SET mass = '1/2', mass_approx = 0.5", "mass is wrong"),
        ("DELETE FROM genus_classes WHERE position = 2", "add up to the mass"),
        (f"UPDATE genus_classes SET {order(2)}", "another aut_order"),
        ("UPDATE genera SET class_number = class_number + 1", "class_number"),
        ("UPDATE genus_classes SET label = (SELECT min(label) FROM perfect_forms)", "not lie in"),
    ],
    "embeddings": [
        (f"UPDATE embeddings SET {bump('matrix', '[0][0]')}", "preserve the form"),
        (f"UPDATE embeddings SET {bump('complement_basis', '[0][0]')}", "complement"),
        (f"UPDATE embeddings SET {bump('complement_gram', '[0][0]')}", "complement_gram"),
        (f"UPDATE embeddings SET {bump('glue_vectors', '[0][0]')}", "not in the lattice"),
        ("UPDATE embeddings SET glue_vectors = '[[0,0,0,0,0,0]]'", "do not generate"),
        ("UPDATE embeddings SET glue_group = '[]'", "glue_group"),
        ("DELETE FROM embeddings", "count"),
    ],
    "k3-surfaces": [
        ("UPDATE k3_surfaces SET discriminant = '5'", "discriminant"),
        (f"UPDATE k3_surfaces SET {bump('ample', '[0]')}", "label"),
    ],
    "k3-runs": [
        (f"UPDATE k3_generators SET {bump('matrix', '[0][0]')}", "generator"),
        (f"UPDATE k3_wall_orbits SET {bump('gluing', '[0][0]')} WHERE gluing NOT NULL", "chamber"),
        (f"UPDATE k3_chambers SET {bump('weyl_vector', '[0]')}", "chamber"),
        ("UPDATE k3_curve_orbits SET degree = degree + 1", "curve orbit"),
        ("UPDATE k3_runs SET covolume_over_pi = '7'", "covolume"),
    ],
    "k3-classes": [
        ("UPDATE k3_classes SET square = 8", "square"),
        ("UPDATE k3_classes SET is_nef = NOT is_nef", "objections"),
        ("UPDATE k3_classes SET objections = replace(objections, '[0,1,0]', '[1,0,0]')", "witness"),
    ],
    "k3-isometries": [
        ("UPDATE k3_isometries SET element_order = 4", "element_order"),
        ("UPDATE k3_isometries SET meets_period_condition = 0", "meets_period_condition"),
        (f"UPDATE k3_isometries SET {bump('matrix', '[0][0]')}", "preserve the form"),
    ],
    "k3-curves": [
        (f"UPDATE k3_curves SET {bump('curve', '[0]')}", "square -2"),
        ("UPDATE k3_curves SET degree = degree + 100", "another degree"),
        ("UPDATE k3_polarizations SET root_type = 'E8'", "root_type"),
    ],
    "k3-nef-classes": [
        ("UPDATE k3_nef_orbits SET size = size + 1", "size"),
        (f"UPDATE k3_nef_orbits SET {bump('representative', '[0]')}", "square or its degree"),
    ],
    "k3-double-planes": [
        (f"UPDATE k3_double_planes SET {bump('involution', '[0][0]')}", "preserve the form"),
        (f"UPDATE k3_double_planes SET {bump('section', '[0]')}", "twice the fibre"),
        ("UPDATE k3_double_planes SET root_type = 'A2'", "root_type"),
    ],
    "k3-fibrations": [
        ("UPDATE k3_fibrations SET torsion = '[2]'", "discriminant"),
        (f"UPDATE k3_fibrations SET {bump('inversion', '[0][0]')}", "inversion"),
        (f"UPDATE k3_reducible_fibres SET {bump('multiplicities', '[1]')}", "make up a fibre"),
        ("UPDATE k3_sections SET height = '1'", "height"),
        (
            "UPDATE k3_sections SET translation = "
            "(SELECT inversion FROM k3_fibrations WHERE label = fibration)",
            "another section",
        ),
    ],
    "k3-frames": [
        ("UPDATE k3_frames SET aut_order = aut_order * 2", "mass_found"),
        ("UPDATE k3_frames SET mordell_weil_rank = 3", "ranks"),
        ("UPDATE k3_frame_genera SET mass = '1'", "mass is wrong"),
    ],
    "k3-generators": [
        ("UPDATE k3_geometric_generators SET word = '[]'", "not its word"),
        ("UPDATE k3_geometric_words SET word = '[]'", "of the run is not its word"),
    ],
    "vinberg": [
        ("UPDATE vinberg_roots SET root = '[3,5,1,0]' WHERE position = 1", "no primitive root"),
        ("DELETE FROM vinberg_roots WHERE position = 1", "missing"),
        ("UPDATE vinberg_edges SET bond = '6'", "diagram"),
        (f"UPDATE vinberg_runs SET {bump('cusps', '[0][2]')}", "cusp"),
    ],
    "voronoi-cones": [
        ("UPDATE voronoi_facets SET incidence = incidence || '0'", "no facet"),
        ("UPDATE voronoi_facets SET rays = rays + 1", "number of rays"),
        ("UPDATE voronoi_cones SET facets = facets + 1", "facets"),
        ("UPDATE voronoi_facets SET neighbour = (SELECT max(label) FROM lattices)", "cannot lead"),
    ],
    "voronoi-graphs": [("UPDATE voronoi_facets SET neighbour = form WHERE size = 10", "balance")],
    "surfaces": [
        (
            "UPDATE surfaces SET parametrization = json_set(parametrization, '$[0]', 's^5')",
            "not lie",
        ),
        ("UPDATE surfaces SET inverse = json_set(inverse, '$[0]', 'x + w')", "invert"),
        ("UPDATE surfaces SET rational = 0", "rational"),
        ("UPDATE surfaces SET polynomial = 'x^3 + y^3 + z^3 + w^3'", "label"),
    ],
}


@pytest.mark.parametrize(
    ("kind", "statement", "complaint"),
    [(kind, *case) for kind, cases in TAMPERING.items() for case in cases],
)
def test_tampering_is_caught(tampered, kind, statement, complaint):
    report = tampered(statement).verify(kinds=kind, recompute=True, jobs=1)
    assert not report.valid
    assert any(complaint in problem.message for problem in report.problems), report.problems


def test_the_order_of_a_subgroup_is_that_found_by_listing_it():
    rng = random.Random(8)
    gram = k3cat.gram_matrix("D4+A2")
    whole, generators = pari.matrix(6, 6, [x for row in gram for x in row]).qfauto()
    generators = [g.mattranspose() for g in generators]

    def rows(g):
        return [[int(g[i, j]) for j in range(6)] for i in range(6)]

    assert generated_order(list(map(rows, generators)), [*range(6)], int(whole)) == int(whole)
    orders = set()
    for _ in range(8):
        pair = [
            rng.choice(generators) * rng.choice(generators) * rng.choice(generators) for _ in "ab"
        ]
        elements = list(pair[:1])
        seen = {str(pair[0])}
        for element in elements:
            elements += [
                h for g in pair if str(h := element * g) not in seen and not seen.add(str(h))
            ]
        orders.add(true := len(elements))
        assert generated_order(list(map(rows, pair)), [*range(6)], true) == true
        for wrong in (true // 2, 2 * true, 1000):
            assert generated_order(list(map(rows, pair)), [*range(6)], wrong) != wrong
    assert min(orders) < 400 < max(orders)


def test_the_command(sound, tampered, cli):
    status, out, _ = cli("verify", "perfect-forms-dim4", "--db", sound.path, "--json")
    assert (status, json.loads(out)["checked"]["lattices"]) == (0, 2)
    status, out, _ = cli("verify", "--db", tampered(kim(order(2))).path, "--kinds", "lattices")
    assert status == 1
    assert "Wrong: lattices 8-576-" in out
    status, out, _ = cli("verify", "--db", sound.path, "--time-limit", 1e-6, "--json")
    assert (status, json.loads(out)["complete"]) == (3, False)


def test_a_claim_without_its_witness_is_unchecked(tampered):
    report = tampered(kim("aut_generators = NULL")).verify(kinds="lattices")
    assert report.valid
    assert [finding.message for finding in report.unchecked] == [
        "aut_order has no aut_generators as its witness"
    ]


def test_a_cone_without_its_rays_is_unchecked(tampered):
    report = tampered("UPDATE lattices SET minimal_vectors = NULL").verify(kinds="voronoi-cones")
    assert (report.valid, len(report.unchecked)) == (True, 2)


def test_bad_input(sound, tmp_path):
    for arguments in (
        {"collection": "nothing"},
        {"kinds": "lattice"},
        {"kinds": ""},
        {"budget": 0},
    ):
        with pytest.raises(InputError):
            sound.verify(**arguments)
    with pytest.raises(InputError, match="no catalogue"):
        Catalog(tmp_path / "none.db").verify()
