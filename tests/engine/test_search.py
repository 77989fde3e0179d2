import random
from fractions import Fraction

import pytest

from k3cat import K3catError
from k3cat.engine.executors.base import Executor
from k3cat.engine.executors.processes import ProcessExecutor
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.schema.connection import connect
from k3cat.topics.voronoi.walk import VoronoiWalk
from tests.engine.toys import Units
from tests.helpers import content

SUBGROUP = {pow(2, i, 97) * pow(3, j, 97) % 97 for i in range(96) for j in range(96)}


class Shuffling(Executor):
    """Shows that the driver needs no more than the interface, and no order of results."""

    def run(self, function, tasks, timeout=None):
        tasks = list(tasks)
        random.Random(len(tasks)).shuffle(tasks)
        for task in tasks:
            yield task, function(task)

    def close(self):
        pass


def explore(path, search, executor, rounds=10**6):
    with connect(path, write=True) as connection:
        driver = SearchDriver(connection, search)
        for _ in range(rounds):
            if driver.ground():
                break
            driver.advance(executor)
        return driver.ground(), [int(payload) for *_, payload in driver.nodes(0, 10**6)]


def test_a_search_closes_with_the_same_order_however_it_is_run(tmp_path):
    with ProcessExecutor(3) as executor:
        ground, found = explore(tmp_path / "a.db", Units(97), executor)
    assert ground.kind == "closed search"
    assert sorted(found) == sorted(SUBGROUP)
    assert explore(tmp_path / "b.db", Units(97), Shuffling(), rounds=4)[0] is None
    while not explore(tmp_path / "b.db", Units(97), Shuffling(), rounds=1)[0]:
        pass
    assert content(tmp_path / "b.db") == content(tmp_path / "a.db")


def test_a_search_stops_at_its_mass(tmp_path):
    mass = sum(Fraction(1, x) for x in SUBGROUP)
    ground, found = explore(tmp_path / "a.db", Units(97, mass), Shuffling())
    assert (ground.kind, set(found)) == ("mass", SUBGROUP)


def test_a_round_that_another_driver_has_committed_is_not_stored_twice(tmp_path):
    class Overtaken(Shuffling):
        def run(self, function, tasks, timeout=None):
            explore(tmp_path / "a.db", Units(97), Shuffling(), rounds=1)
            return super().run(function, tasks)

    explore(tmp_path / "a.db", Units(97), Overtaken())
    explore(tmp_path / "b.db", Units(97), Shuffling())
    assert content(tmp_path / "a.db") == content(tmp_path / "b.db")


def test_a_driver_that_was_overtaken_lets_its_caller_look_before_it_goes_on(tmp_path):
    with connect(tmp_path / "a.db", write=True) as connection:
        driver = SearchDriver(connection, Units(97))
        _, found = explore(tmp_path / "a.db", Units(97), Shuffling(), rounds=2)
        driver.advance(Shuffling())
        assert driver.count == len(found) < len(SUBGROUP)


def test_a_driver_claims_no_ground_for_nodes_that_it_has_not_seen(tmp_path):
    explore(tmp_path / "a.db", Units(97), Shuffling(), rounds=2)
    with connect(tmp_path / "a.db", write=True) as connection:
        driver = SearchDriver(connection, Units(97))
        explore(tmp_path / "a.db", Units(97), Shuffling())
        assert driver.ground() is None
        driver.advance(Shuffling())
        assert (driver.ground().kind, driver.count) == ("closed search", len(SUBGROUP))


def test_a_failed_expansion_stops_the_search_and_loses_nothing(tmp_path):
    with ProcessExecutor(1) as executor, pytest.raises(K3catError, match="ValueError: no way on"):
        explore(tmp_path / "a.db", Units(97, fails_at=12), executor)
    ground, found = explore(tmp_path / "a.db", Units(97), Shuffling(), rounds=0)
    assert ground is None
    assert 12 in found
    assert set(explore(tmp_path / "a.db", Units(97), Shuffling())[1]) == SUBGROUP


def test_the_walk_claims_completeness_only_at_the_cited_count():
    walk = VoronoiWalk("", 7)
    assert walk.ground(Fraction(32), closed=True) is None
    assert "Jaquet" in walk.ground(Fraction(33), closed=False).detail
    with pytest.raises(K3catError):
        walk.ground(Fraction(34), closed=False)
    with pytest.raises(K3catError, match="not perfect"):
        VoronoiWalk("", 2).admit("[[1,0],[0,1]]")
