import json
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import count
from math import gcd

import pytest
from cypari import pari
from flint import fmpz_mat

from k3cat import Catalog, InputError, K3catError
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import cones
from k3cat.engine.executors.base import Executor, Lost, TimeLimitReached
from k3cat.schema.connection import connect
from k3cat.topics.voronoi import faces as voronoi_faces, jobs as voronoi_jobs
from k3cat.topics.voronoi.checks import faults
from k3cat.topics.voronoi.walk import CLASSIFICATIONS
from tests.helpers import construct, execute, pari_short_vectors, scaled, skewed, to_pari


class Here(Executor):
    """Runs tasks in this process, last first and through pickle; stops after `allowed` of them."""

    def __init__(self, allowed=None, between=lambda: None):
        super().__init__()
        self.allowed, self.between = allowed, between

    def run(self, function, tasks, timeout=None):
        function = pickle.loads(pickle.dumps(function))
        for task in reversed(list(tasks)):
            if self.allowed == 0:
                raise TimeLimitReached
            self.allowed = self.allowed and self.allowed - 1
            self.between()
            yield task, pickle.loads(pickle.dumps(function(task)))

    def close(self):
        pass


def here(path, *arguments, kind=Here):
    catalog = Catalog(path)
    catalog._executor = lambda *_: kind(*arguments)
    return catalog


def graph_rows(catalog):
    return [catalog.sql(f"SELECT * FROM voronoi_{t} ORDER BY 1, 2") for t in ("cones", "facets")]


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    catalog = here(tmp_path_factory.mktemp("voronoi") / "catalog.db")
    for dimension in range(2, 8):
        catalog.voronoi_graph(dimension)
    return catalog


@pytest.fixture
def small_tasks(monkeypatch):
    """Sends even the cone of E6 through several levels of stored faces."""
    monkeypatch.setattr(voronoi_jobs, "WHOLE_EXCESS", 0)
    monkeypatch.setattr(voronoi_faces, "TASK_EXCESS", 2)
    monkeypatch.setattr(voronoi_faces, "_QUICK_EXCESS", 0)
    monkeypatch.setattr(voronoi_faces, "_WITNESS_FACETS", 0)
    monkeypatch.setattr(voronoi_faces, "_RIDGES_PER_TASK", 4)
    monkeypatch.setattr(voronoi_faces, "_EDGES_PER_TASK", 3)


def monomials(v):
    return [x * y for i, x in enumerate(v) for y in v[: i + 1]]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def plain_facets(pairs):
    """The normal of each facet by its set of rays, by double description from the whole space."""
    rays = [monomials(v) for v in pairs]

    def cancel(f, g, ray):
        h = [dot(g, ray) * x - dot(f, ray) * y for x, y in zip(f, g, strict=True)]
        return [x // gcd(*h) for x in h]

    free = [[int(i == j) for j in range(len(rays[0]))] for i in range(len(rays[0]))]
    facets = {}
    for k, ray in enumerate(rays):
        if pivot := next((f for f in free if dot(f, ray)), None):
            free.remove(pivot)
            pivot = [x * dot(pivot, ray) for x in pivot]
            free = [cancel(f, pivot, ray) for f in free]
            facets = {on | {k}: cancel(f, pivot, ray) for on, f in facets.items()}
            facets[frozenset(range(k))] = pivot
            continue
        value = {on: dot(f, ray) for on, f in facets.items()}
        least = len(ray) - len(free) - 2
        new = {
            a & b | {k}: cancel(facets[a], facets[b], ray)
            for a in facets
            for b in facets
            if value[a] < 0 < value[b]
            and len(ridge := a & b) >= least
            and sum(ridge <= c for c in facets) == 2
        }
        facets = new | {
            on if value[on] else on | {k}: f for on, f in facets.items() if value[on] >= 0
        }
    return facets


def pari_orbit(gram, pairs, rays):
    places = {tuple(sign * x for x in v): i for i, v in enumerate(pairs) for sign in (1, -1)}
    permutations = [
        [places[tuple(map(int, g * pari(v).Col()))] for v in pairs]
        for g in pari.qfauto(to_pari(gram))[1]
    ]
    orbit = [frozenset(rays)]
    for face in orbit:
        orbit += {frozenset(p[i] for i in face) for p in permutations} - set(orbit)
    return orbit


def pari_neighbour(gram, minimum, normal):
    """Walks along the normal as far as ever longer lists of vectors allow."""
    n = len(gram)
    entries = iter(normal)
    lower = [[next(entries) for _ in range(i + 1)] for i in range(n)]
    direction = fmpz_mat([row + [0] * (n - len(row)) for row in lower])
    for bound in range(2 * minimum, 9 * minimum, minimum):
        steps = [
            Fraction(dot(v, [dot(row, v) for row in gram]) - minimum, -fall)
            for v in pari_short_vectors(gram, bound)
            if (fall := dot(normal, monomials(v))) < 0
        ]
        if not steps:
            continue
        p, q = min(steps).as_integer_ratio()
        moved = 2 * q * fmpz_mat(gram) + p * (direction + direction.transpose())
        form = to_pari([list(map(int, row)) for row in moved.tolist()])
        if pari.qfsign(form)[0] == n and pari.qfminim(form)[1] == 2 * q * minimum:
            return form / pari.content(form)
    raise AssertionError("the edge has no end")


def test_each_dimension_up_to_7_is_proved(proved):
    graphs = [proved.voronoi_graph(n) for n in range(2, 8)]
    assert [(g.proved, g.closed_cones) for g in graphs] == [(True, n) for n in (1, 1, 2, 3, 7, 33)]
    status = proved.status("perfect-forms-dim7")[0]
    assert status.ground == "closed search"
    assert "Jaquet" not in status.ground_detail
    assert proved.fill("perfect-forms-dim7", "det").ground == "closed search"
    assert proved.sql("SELECT * FROM voronoi_faces") == []


def test_the_cone_of_e7_has_the_published_counts(proved):
    cone = proved.voronoi_cone("E7")
    assert (cone.complete, len(cone.orbits), cone.facets) == (True, 157, 79_900_912)


@pytest.mark.parametrize("facets", [(0, 70), pytest.param((71, 500), marks=pytest.mark.slow)])
def test_small_cones_agree_with_plain_python_and_pari(proved, facets):
    labels = proved.sql("SELECT form FROM voronoi_cones WHERE facets BETWEEN ? AND ?", facets)
    assert len(labels) > 5
    for row in labels:
        form = proved.show(row["form"], "gram,minimum,minimal_vectors")
        gram, cone = form["gram"], proved.voronoi_cone(row["form"])
        assert cone.minimal_vectors == form["minimal_vectors"]
        facets = plain_facets(cone.minimal_vectors)
        orbits = [pari_orbit(gram, cone.minimal_vectors, orbit.rays) for orbit in cone.orbits]
        assert [len(orbit) for orbit in orbits] == [orbit.size for orbit in cone.orbits]
        assert Counter(face for orbit in orbits for face in orbit) == Counter(facets.keys())
        for orbit in cone.orbits[:4]:
            neighbour = pari_neighbour(gram, form["minimum"], facets[frozenset(orbit.rays)])
            assert pari.qfisom(neighbour, to_pari(proved.gram(orbit.neighbour))) != 0


@pytest.mark.parametrize("name", ["E6", "D6", "D7"])
def test_the_facets_do_not_depend_on_the_basis_or_on_the_group_used(name):
    rng = random.Random(name)
    counts = []
    for size in (1, 1, 2, 2, 9):
        gram = skewed(construct(name), rng)
        pairs, generators = _kernels.minimal_vectors(gram)[1], automorphism_group(gram)[1]
        words = [rng.choices(generators, k=2) for _ in range(size)]
        subgroup = generators if size == 9 else [_kernels.product(*word) for word in words]
        if name == "D7" and size == 1:
            continue
        found = _kernels.PerfectCone(gram, pairs, subgroup).facets(
            cones.face_of((1 << len(pairs)) - 1)
        )
        counts.append(Counter())
        for facet, orbit_size in found:
            counts[-1][cones.ray_count(facet)] += orbit_size
    assert all(by_rays == counts[0] for by_rays in counts)


def test_balinski_s_rule_never_omits_the_facets_around_one():
    gram = construct("D5")
    kernel, whole = _kernels.PerfectCone(gram, _kernels.minimal_vectors(gram)[1], []), (1 << 20) - 1
    facets = kernel.facets(cones.face_of(whole))
    assert kernel.can_omit(cones.face_of(whole), facets[::31])
    for facet, _ in facets:
        around = kernel.adjacent(cones.face_of(whole), [facet])
        assert len(around) < len(facets) - 1
        assert not kernel.can_omit(cones.face_of(whole), around)


def facet_graph(name, words, rng):
    """A cone under a subgroup, and the orbits next to each orbit of its facets."""
    gram = skewed(construct(name), rng)
    pairs, generators = _kernels.minimal_vectors(gram)[1], automorphism_group(gram)[1]
    subgroup = [_kernels.product(*rng.choices(generators, k=2)) for _ in range(words)]
    kernel, whole = _kernels.PerfectCone(gram, pairs, subgroup), cones.face_of(2 ** len(pairs) - 1)
    graph, waiting = {}, {kernel.first_facets(whole)[0][0]}
    while waiting:
        facet = waiting.pop()
        graph[facet] = {other for other, _ in kernel.adjacent(whole, [facet])}
        waiting |= graph[facet] - graph.keys()
    return kernel, whole, graph


@pytest.mark.parametrize(("name", "words"), [("D5", 0), ("D6", 1), ("E6", 2), ("D7", 3)])
def test_witnesses_betray_facets_that_are_hidden_behind_open_ones(name, words):
    rng = random.Random(name)
    kernel, whole, graph = facet_graph(name, words, rng)
    facets = sorted(graph)
    assert facets == [facet for facet, _ in kernel.facets(whole)]
    for _ in range(25):
        hidden = {rng.choice(facets)}
        for _ in range(rng.choice([0, 0, 1, 5])):
            hidden.add(rng.choice(sorted(graph[rng.choice(sorted(hidden))])))
        extra = set(rng.sample(facets, rng.choice([0, 1, 3])))
        open_ = sorted(extra.union(*(graph[facet] for facet in hidden)) - hidden)
        found = {facet for facet, _ in kernel.witnesses(whole, open_, 10**9)}
        assert found & hidden
        assert found <= graph.keys()


def test_witnesses_alone_lead_from_one_facet_to_all():
    cone = cones.Cone(json.dumps(construct("E6")))
    known = set(cone.kernel.first_facets(cone.whole)[:1])
    while new := set(cone.kernel.witnesses(cone.whole, [f for f, _ in known], 10**9)) - known:
        known |= new
    assert sorted(known) == cone.kernel.facets(cone.whole)
    assert sum(size for _, size in known) == 38124
    assert cone.kernel.witnesses(cone.whole, [f for f, _ in known], 10) is None


@pytest.mark.parametrize("steps", [0, 10**9])
def test_a_stored_face_ends_alike_with_witnesses_and_when_they_give_up(
    proved, catalog, monkeypatch, steps
):
    found = []
    search = cones.witnesses
    monkeypatch.setattr(voronoi_faces, "_WITNESS_STEPS", steps)
    monkeypatch.setattr(cones, "witnesses", lambda *a: found.append(search(*a)) or found[-1])

    class Unpickled(Here):
        def run(self, function, tasks, timeout=None):
            return ((task, function(task)) for task in tasks)

    assert here(catalog.path, kind=Unpickled).voronoi_cone("E7") == proved.voronoi_cone("E7")
    assert found
    assert (found[-1] is not None) == bool(steps)


def test_a_set_that_is_no_facet_has_no_neighbour():
    cone = cones.Cone(json.dumps(construct("D4")))
    facet = int.from_bytes(cone.kernel.facets(cone.whole)[0][0])
    for bits in (facet & (facet - 1), facet | (facet + 1), 0, (1 << 12) - 1):
        with pytest.raises(ValueError, match="not a facet"):
            cone.kernel.neighbours([cones.face_of(bits)])


def test_stored_faces_keep_their_meaning():
    """Unfinished cones in users' files are resumed by these representatives."""
    cone = cones.Cone(json.dumps(construct("E6")))
    found = [facet.hex().lstrip("0") for facet, _ in cone.kernel.facets(cone.whole)]
    assert found[:3] == ["8bf32bf61", "8ff12ffe5", "98b3fe721"]


def test_a_run_stopped_again_and_again_ends_with_the_same_rows(proved, catalog, small_tasks):
    faces = 0
    for allowed in range(1, 100):
        cone = here(catalog.path, allowed).voronoi_cone("E6")
        faces = max(faces, len(catalog.sql("SELECT id FROM voronoi_faces")))
        if cone.complete:
            break
        assert cone.facets == sum(orbit.size for orbit in cone.orbits)
    assert faces > 2
    assert cone == proved.voronoi_cone("E6")
    assert catalog.sql("SELECT * FROM voronoi_face_facets") == []


def test_a_second_run_may_finish_the_cone_of_the_first(proved, catalog, small_tasks):
    tasks = count()

    def overtake():
        if next(tasks) == 6:
            assert here(catalog.path).voronoi_cone("E6").complete

    assert here(catalog.path, None, overtake).voronoi_cone("E6") == proved.voronoi_cone("E6")
    assert next(tasks) > 6
    assert catalog.sql("SELECT * FROM voronoi_face_facets") == []


def test_a_lost_task_closes_nothing(catalog):
    class Loses(Here):
        def run(self, function, tasks, timeout=None):
            return ((task, Lost("the worker died")) for task in tasks)

    with pytest.raises(K3catError, match="the worker died"):
        here(catalog.path, kind=Loses).voronoi_cone("D4")
    assert catalog.sql("SELECT * FROM voronoi_cones") == []


def test_a_wrong_citation_is_found_out(catalog, monkeypatch):
    monkeypatch.setitem(CLASSIFICATIONS, 5, (2, "a misprint"))
    with pytest.raises(K3catError, match="perfect-forms-dim5 lacks"):
        here(catalog.path).voronoi_graph(5)
    assert catalog.sql("SELECT ground FROM collections") == [{"ground": "cited count"}]


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM voronoi_facets",
        "UPDATE voronoi_facets SET size = 90",
        "UPDATE voronoi_facets SET neighbour = form",
    ],
)
def test_edges_balance_until_one_is_damaged(proved, catalog, damage):
    execute(proved.path, "VACUUM INTO ?", str(catalog.path))
    with connect(catalog.path, write=False) as connection:
        assert list(faults(connection, 6)) == []
        execute(catalog.path, f"{damage} WHERE form GLOB '6-3-*' AND size = 45")
        assert any("do not balance" in fault for fault in faults(connection, 6))


def test_a_cone_comes_in_the_basis_and_despite_the_scale_given(proved):
    gram = scaled(skewed(construct("D5"), random.Random(5)), -3)
    cone = proved.voronoi_cone(gram)
    assert cone.orbits == proved.voronoi_cone("D5").orbits
    assert {dot(v, [dot(row, v) for row in gram]) for v in cone.minimal_vectors} == {-6}
    assert {frozenset(o.rays) for o in cone.orbits} <= plain_facets(cone.minimal_vectors).keys()


def test_verify_accepts_a_dimension_and_a_single_cone(cli, catalog):
    here(catalog.path).voronoi_graph(5)
    here(catalog.path).voronoi_cone("D6")
    status, output, _ = cli("verify", "--jobs", 1)
    assert status == 0, output
    assert "voronoi-cones" in output


def test_a_cone_outside_the_collections_stores_its_neighbours(catalog):
    (orbit,) = here(catalog.path).voronoi_cone("A9").orbits
    assert orbit.size == 45
    assert orbit.neighbour == catalog.show("D9", "det").label


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["9"], "from 2 to 8"),
        (["1"], "from 2 to 8"),
        (["5", "--max-rays", "0"], "positive"),
        (["D4", "--max-rays", "9"], "goes with a dimension"),
        (["Z^3"], "not perfect"),
        (["U"], "indefinite"),
        (["Leech"], "rank is 24"),
        (["Lambda9"], "136 rays"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(cli, catalog, arguments, message):
    status, _, error = cli("voronoi", *arguments)
    assert status == 2
    assert message in error
    assert not catalog.path.exists()
    with pytest.raises(InputError):
        catalog.voronoi_graph("5")


def test_the_command_stops_resumes_and_prints(cli, catalog, tmp_path):
    status, output, _ = cli("voronoi", 6, "--max-rays", 30, "--jobs", 1, "--json")
    graph = json.loads(output)
    assert (status, graph["closed_cones"], graph["stopped_by"]) == (3, 6, "max rays")
    assert catalog.status("perfect-forms-dim6")[0].ground == "cited count"
    assert not here(catalog.path, 2).voronoi_cone("E6").complete
    status, output, _ = cli("voronoi", 6, "--time-limit", 1e-9)
    assert status == 3
    assert "is open" in output
    status, output, _ = cli("voronoi", 6, "--jobs", 2)
    assert status == 0
    assert "Proved" in output
    other = here(tmp_path / "other.db")
    other.voronoi_graph(6)
    assert graph_rows(catalog) == graph_rows(other)
    assert "38124 facets" in cli("voronoi", "E6")[1]
    assert json.loads(cli("voronoi", "A2", "--json")[1])["orbits"][0]["size"] == 3


@pytest.mark.slow
def test_a_cluster_finds_the_same_cone(proved, tmp_path, small_tasks):
    from tests.engine.test_cluster import Cluster

    with Cluster(tmp_path) as cluster:
        cluster.add_worker()
        remote = Catalog(tmp_path / "remote.db", scheduler=cluster.address)
        assert remote.voronoi_cone("E6") == proved.voronoi_cone("E6")
