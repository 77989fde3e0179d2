"""Every job: its version, its lost rows, and malformed cells in its tables."""

import shutil

import pytest

from k3cat import Catalog, InputError, K3catError
from k3cat.errors import MalformedCell
from k3cat.schema.codecs import BLOB, REAL, TEXT
from k3cat.schema.tables import COLLECTIONS
from tests.helpers import REGISTRY, execute

NS, PLANE = "U+<-4>", [[2]]
WITHOUT_TOTALS = ("searches", "search_nodes", "k3_curves", "k3_nef_orbits", "vinberg_edges")


def geometric(catalog):
    return catalog.k3_geometric_generators(catalog.k3_automorphisms("U+<-22>", jobs=1))


def fibration(catalog):
    return catalog.k3_fibration(
        catalog.k3_make_nef("U+A2(-1)+<-4>", [1, 0, 0, 0, 0]), [1, 0, 0, 0, 0]
    )


def filled(name, **options):
    def request(catalog):
        report = catalog.fill(name, (), jobs=1, **options)
        return report.rows, report.ground, report.cells

    return request


# For each job, a small request that makes a result of it.
REQUESTS = {
    "lattice-lists": filled("root-lattices"),
    "genus-classes": lambda c: c.genus("A2+<18>", jobs=1),
    "genus-collections": filled("even-unimodular-16"),
    "embeddings": lambda c: c.embed("A3", "D8", jobs=1),
    "perfect-forms": filled("perfect-forms-dim5"),
    "voronoi-cones": lambda c: c.voronoi_graph(5, jobs=1),
    "k3-surfaces": lambda c: c.k3_surface(NS).label,
    "k3-runs": lambda c: c.k3_automorphisms("U+<-22>", group="all", jobs=1),
    "k3-classes": lambda c: c.k3_class(NS, [1, 0, 0]),
    "k3-isometries": lambda c: c.k3_isometry(NS, [[1, 0, 0], [0, 1, 0], [0, 0, -1]]),
    "k3-double-planes": lambda c: c.k3_double_plane(PLANE, [1]),
    "k3-fibrations": fibration,
    "k3-curves": lambda c: c.k3_curves("U+<-22>", 60),
    "k3-nef-classes": lambda c: c.k3_nef_classes(NS, 0, 30),
    "k3-frames": lambda c: c.k3_frames("U+A2(-1)+<-18>", fibres=True, jobs=1),
    "k3-geometric-generators": geometric,
    "k3-wall-classes": lambda c: c.table("six-cusp-walls", jobs=1),
    "k3-collections": filled("k3-elliptic-rank3", limit=2),
    "vinberg": lambda c: c.vinberg("U+E8(-1)"),
    "classical-surfaces": filled("classical-surfaces"),
}
JOBS = [pytest.param(x, marks=[pytest.mark.slow] * (x == "k3-wall-classes")) for x in REQUESTS]


def test_every_job_has_a_request_here():
    assert REQUESTS.keys() == REGISTRY.jobs.keys()


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Gives a catalogue with the result of a job, and the answer to its request."""
    stored = {}

    def copy(name, path):
        if name not in stored:
            first = Catalog(tmp_path_factory.mktemp("job") / "catalog.db")
            stored[name] = first.path, REQUESTS[name](first)
        shutil.copy(stored[name][0], path)
        return Catalog(path), stored[name][1]

    return copy


def rows_of(catalog, job):
    tables = (table for table in job.writes if table.name != "search_nodes")
    return [sorted(execute(catalog.path, f"SELECT * FROM {t.name}"), key=repr) for t in tables]


def own_rows(job):
    return [table for table in job.writes if table is not COLLECTIONS]


def outdated(catalog):
    return {status.collection for status in catalog.status() if status.cells["outdated"]}


@pytest.mark.parametrize("name", JOBS)
def test_a_raised_version_outdates_a_result_and_the_next_request_makes_it_again(
    name, made, tmp_path, monkeypatch
):
    job = REGISTRY.jobs[name]
    catalog, answer = made(name, tmp_path / "catalog.db")
    before, discarded, discard = rows_of(catalog, job), [], job.discard
    monkeypatch.setattr(job, "version", job.version + 1)
    monkeypatch.setattr(job, "discard", lambda *x: (discarded.append(x[-1]), discard(*x[-2:])))
    assert outdated(catalog)
    assert REQUESTS[name](catalog) == answer
    assert discarded
    assert (rows_of(catalog, job), outdated(catalog)) == (before, set())
    query = "SELECT DISTINCT job_version FROM job_provenance WHERE job_name = ?"
    assert execute(catalog.path, query, name) == [(job.full_version(),)]


@pytest.mark.parametrize("name", JOBS)
@pytest.mark.parametrize(
    "is_counted",
    [
        pytest.param(True, id="counted"),
        pytest.param(False, id="with only its own totals", marks=pytest.mark.slow),
    ],
)
def test_a_deleted_row_of_any_table_is_put_back(name, is_counted, made, tmp_path):
    job = REGISTRY.jobs[name]
    for number, table in enumerate(own_rows(job)):
        key = ", ".join(f'"{column}"' for column in table.key)
        # The migration counts these, since they have no totals.
        if not is_counted and table.name in WITHOUT_TOTALS:
            continue
        for order in ("ASC", "DESC"):
            catalog, answer = made(name, tmp_path / f"{number}-{order}.db")
            before = rows_of(catalog, job)
            terms = ", ".join(f'"{column}" {order}' for column in table.key)
            chosen = f"SELECT {key} FROM {table.name} ORDER BY {terms} LIMIT 1"
            assert execute(catalog.path, chosen), table.name
            execute(catalog.path, f"DELETE FROM {table.name} WHERE ({key}) IN ({chosen})")
            if not is_counted:
                execute(catalog.path, "DELETE FROM job_provenance")
            assert REQUESTS[name](catalog) == answer, table.name
            assert rows_of(catalog, job) == before, table.name


@pytest.mark.parametrize("name", [name for name in JOBS if "k3-wall-classes" not in name.values])
@pytest.mark.slow
def test_a_malformed_cell_gives_a_line_that_names_its_row_or_does_no_harm(name, made, tmp_path):
    for table in (table for table in REGISTRY.jobs[name].writes if not table.private):
        for column in table.columns:
            if column.codec.is_like(TEXT, REAL, BLOB) or column.name in table.key:
                continue
            catalog, answer = made(name, tmp_path / f"{table.name}-{column.name}.db")
            try:
                execute(
                    catalog.path, f"""UPDATE OR IGNORE {table.name} SET "{column.name}" = 'x'"""
                )
                assert REQUESTS[name](catalog) == answer, column.name
            except MalformedCell as error:
                message = str(error)
                assert f"cell {column.name} of the row" in message
                assert table.name in message


@pytest.mark.parametrize("cell", ["x", "[1]", "[[1],[2,3]]", "[[1.5,0]]", "{}", "7", b"\0"])
def test_the_commands_name_the_row_of_a_malformed_cell(catalog, cli, cell):
    catalog.fill("perfect-forms-dim2", jobs=1)
    ((label,),) = execute(catalog.path, "SELECT label FROM lattices")
    execute(catalog.path, "UPDATE lattices SET minimal_vectors = ?, is_perfect = NULL", cell)
    for words in (
        ["show", label],
        ["show", "A2", "--json"],
        ["fill", "perfect-forms-dim2"],
        ["export", "--columns", "minimal_vectors"],
        ["table", "--sql", "SELECT is_perfect FROM lattices"],
    ):
        status, out, err = cli(*words)
        assert (status, out, err.count("\n")) == (1, "", 1), words
        assert f"minimal_vectors of the row {label} in lattices" in err
    assert label in cli("verify")[1]
    execute(catalog.path, "UPDATE lattices SET minimal_vectors = NULL")
    assert catalog.show(label)["kissing_number"] == 6


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("minimal_vectors", "[[1,2]]"),
        ("minimal_vectors", "[]"),
        ("aut_generators", "[[[1]]]"),
        ("canonical_filtration", "[[[1,0,0]],[[1]]]"),
    ],
)
def test_vectors_of_another_length_are_malformed(catalog, column, cell):
    label = catalog.show("A3").label
    execute(catalog.path, f"UPDATE lattices SET {column} = ?", cell)
    for lattice in (label, "A3"):
        with pytest.raises(MalformedCell, match=f"{column} of the row {label}"):
            catalog.show(lattice)


def test_the_examples_of_a_lost_generator_and_of_lost_facets(catalog, cli):
    first = cli("k3", "aut", "--ns", "U+<-46>", "--json")
    execute(catalog.path, "DELETE FROM k3_generators WHERE generator = 1")
    ((label,),) = execute(catalog.path, "SELECT label FROM k3_runs")
    with pytest.raises(InputError, match="has lost rows"):
        catalog.k3_geometric_generators(label)
    assert not catalog.k3_verify(label).valid
    assert cli("k3", "aut", "--ns", "U+<-46>", "--json") == first
    catalog.voronoi_graph(5, jobs=1)
    execute(catalog.path, "DELETE FROM voronoi_facets")
    stopped = catalog.voronoi_graph(5, max_rays=15, jobs=1)
    assert (stopped.proved, catalog.status("perfect-forms-dim5")[0].ground) == (
        False,
        "cited count",
    )
    assert catalog.voronoi_graph(5, jobs=1).proved


def test_a_deleted_lattice_or_surface_that_a_result_refers_to_is_put_back(catalog):
    def requests():
        return catalog.embed("A3", "D8"), catalog.voronoi_cone("D4"), REQUESTS["k3-runs"](catalog)

    before = requests()
    execute(catalog.path, "DELETE FROM lattices")
    execute(catalog.path, "DELETE FROM k3_surfaces")
    assert requests() == before
    assert catalog.verify(jobs=1).valid


def test_results_rest_on_those_that_they_were_made_from(catalog, cli, monkeypatch):
    answer = geometric(catalog)
    catalog.fill("k3-elliptic-rank3", limit=1, jobs=1)
    monkeypatch.setattr(REGISTRY.jobs["k3-runs"], "version", 2)
    assert outdated(catalog) == {"k3-runs", "k3-geometric-generators", "k3-elliptic-rank3"}
    assert f"1 outdated: {answer.run}" in cli("status", "k3-geometric-generators")[1]
    assert not catalog.table(sql="SELECT chambers FROM k3_runs").complete
    with pytest.raises(K3catError, match="is outdated"):
        catalog.k3_geometric_generators(answer.run)
    assert geometric(catalog) == answer
    assert catalog.fill("k3-elliptic-rank3", limit=1, jobs=1).cells_computed == 1
    assert outdated(catalog) == set()
