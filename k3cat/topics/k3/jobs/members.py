"""The job that makes the members of a collection of K3 surfaces, each with its run."""

import math
from collections import Counter
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from sqlite3 import Connection

from k3cat.computations.k3.request import Request
from k3cat.computations.k3.surface import k3_surface
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import OUTDATED, Ground, Job
from k3cat.engine.jobs.runner import run_within
from k3cat.engine.rules.evaluation import COMPUTED, NOT_COMPUTED
from k3cat.loaders.k3_requests import read_request
from k3cat.loaders.lattice_input import read_form
from k3cat.schema.connection import transaction
from k3cat.schema.tables import COLLECTIONS
from k3cat.topics.k3.examples import Examples, Member
from k3cat.topics.k3.jobs.runs import BorcherdsRun
from k3cat.topics.k3.jobs.surfaces import store_surface
from k3cat.topics.k3.tables.runs import K3_COLLECTION_MEMBERS

_SHORTEST_TURN = 16  # chambers


def run_outcomes(connection: Connection, collection: str) -> dict[int, str]:
    """For the position of each stored member, whether its run is computed, or why it is not."""
    query = """SELECT position, run, curve_orbits_exact FROM k3_collection_members
               LEFT JOIN k3_runs ON run = label WHERE collection = ?"""
    outcomes = {}
    for position, run, is_finished in connection.execute(query, [collection]).fetchall():
        fault = BorcherdsRun.fault(connection, run)
        outcome = COMPUTED if is_finished and not fault else NOT_COMPUTED
        outcomes[position] = OUTDATED if fault == OUTDATED else outcome
    return outcomes


class K3Members(Job):
    """Each run that it finishes counts as a cell."""

    name = "k3-collections"
    writes = {COLLECTIONS: "name", K3_COLLECTION_MEMBERS: "collection"}
    condition = "name IN (SELECT collection FROM k3_collection_members)"
    keeps = (COLLECTIONS,)
    restores = (COLLECTIONS, K3_COLLECTION_MEMBERS)
    least_seconds = math.inf  # each run keeps to the time limit itself

    def __init__(self, examples: Examples, label: str) -> None:
        super().__init__(label)
        self._examples = examples

    def load(self, connection: Connection) -> None:
        self._before = self._outcomes = run_outcomes(connection, self.label)

    def save(self, connection: Connection) -> None:
        self._outcomes = run_outcomes(connection, self.label)
        done, before = (Counter(x.values())[COMPUTED] for x in (self._outcomes, self._before))
        self.cells_computed = done - before

    def ground(self) -> Ground | None:
        is_whole = len(self._outcomes) == len(self._examples.members)
        return (
            Ground("definition", "Each member is built from its definition.") if is_whole else None
        )

    def is_done(self) -> bool:
        return bool(self.ground()) and set(self._outcomes.values()) == {COMPUTED}

    def steps(self, work: Work) -> Iterator[int]:
        requests = (
            self._start(work, position, member)
            for position, member in enumerate(self._examples.members[: work.limit], 1)
            if self._before.get(position) != COMPUTED
        )
        if self._examples.is_open_ended:
            _in_turns(work, requests)
        for request in requests:
            run_within(BorcherdsRun(request, None), work)
        return iter(())

    def _start(self, work: Work, position: int, member: Member) -> Request:
        work.executor.time_left()
        store_surface(work, surface := k3_surface(**member.surface), member.name)
        request = read_request(lambda lattice: read_form(lattice).entries, surface, **member.run)
        run_within(BorcherdsRun(request, 0), work)
        row = {"collection": self.label, "position": position, "surface": surface.label}
        with transaction(work.writer):
            K3_COLLECTION_MEMBERS.insert(work.writer, [row | {"run": request.label}], replace=True)
        return request


def _in_turns(work: Work, requests: Iterator[Request]) -> None:
    """The next turn goes to the run with the fewest chambers waiting, the likeliest to end."""

    def frontier(request: Request) -> tuple[int, int]:
        """The numbers of chambers waiting and expanded."""
        query = "SELECT count(priority), count(*) FROM search_nodes WHERE search = ?"
        waiting, found = work.writer.execute(query, [request.label]).fetchone()
        return waiting, found - waiting

    queue = [(frontier(request), place, request) for place, request in enumerate(requests)]
    heapify(queue)
    while queue:
        work.executor.time_left()
        (_, expanded), place, request = heappop(queue)
        run_within(
            job := BorcherdsRun(request, expanded + max(_SHORTEST_TURN, expanded // 4)), work
        )
        if not job.is_done():
            heappush(queue, (frontier(request), place, request))
