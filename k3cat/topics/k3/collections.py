"""Filling the collections whose members are K3 surfaces, each with a run of Borcherds' method."""

from collections.abc import Iterable
from contextlib import suppress
from heapq import heapify, heappop, heappush
from pathlib import Path
from sqlite3 import Connection
from typing import TYPE_CHECKING

from k3cat.engine.collections import Family, FillRequest
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.reports import CollectionStatus, FillReport
from k3cat.engine.rules.evaluation import (
    COMPUTED,
    FAILED,
    NOT_APPLICABLE,
    NOT_COMPUTED,
    OVER_BUDGET,
)
from k3cat.engine.status import OUTDATED
from k3cat.errors import InputError
from k3cat.schema.connection import connect, transaction
from k3cat.topics.k3.examples import K3_COLLECTIONS, K3Collection, Member, k3_collection

if TYPE_CHECKING:
    from k3cat.computations.k3.request import Request

_GROUND = "definition", "Each member is built from its definition."
_SHORTEST_TURN = 16  # chambers


def _collection(name: str) -> K3Collection:
    if not (collection := k3_collection(name)):
        raise KeyError(name)
    return collection


class K3Family(Family):
    """A member has one cell, its automorphism group."""

    def names(self, connection: Connection) -> list[str]:
        rows = connection.execute("SELECT DISTINCT collection FROM k3_collection_members")
        return list(dict.fromkeys([*K3_COLLECTIONS, *filter(k3_collection, (x for (x,) in rows))]))

    def has(self, connection: Connection, name: str) -> bool:
        return k3_collection(name) is not None

    def _finished(self, connection: Connection, name: str) -> dict[int, bool]:
        """For the position of each stored member, whether its run is."""
        rows = connection.execute(
            """SELECT position, curve_orbits_exact FROM k3_collection_members
               JOIN k3_runs ON run = label WHERE collection = ?""",
            [name],
        )
        return {position: bool(is_finished) for position, is_finished in rows}

    def status(self, connection: Connection, name: str) -> CollectionStatus:
        collection, finished = _collection(name), self._finished(connection, name)
        is_whole, done = len(finished) == len(collection.members), sum(finished.values())
        undone = {NOT_COMPUTED: len(finished) - done, OUTDATED: 0, OVER_BUDGET: 0, FAILED: 0}
        return CollectionStatus(
            collection=name,
            description=collection.description,
            rows=len(finished),
            expected_rows=len(collection.members),
            complete=is_whole,
            ground=_GROUND[0] if is_whole else None,
            ground_detail=_GROUND[1] if is_whole else None,
            cells={COMPUTED: done, NOT_APPLICABLE: 0, **undone},
            unfinished={"automorphisms": undone} if undone[NOT_COMPUTED] else {},
        )

    def fill(self, path: Path, request: FillRequest) -> FillReport:
        name, timed_out = request.collection, True
        if request.columns:
            raise InputError(f"{name} has no columns to choose from: a run fills all its tables")
        with connect(path, write=True) as connection:
            before, finished = self.status(connection, name), self._finished(connection, name)
            collection = _collection(name)
            runs = (
                _start_member(connection, request, position, member)
                for position, member in enumerate(collection.members[: request.limit], 1)
                if not finished.get(position)
            )
            advance = _in_turns if collection.is_open_ended else _in_order
            with suppress(TimeLimitReached), request.executor:
                timed_out = not advance(connection, request, runs)
            after = self.status(connection, name)
        computed = after.cells[COMPUTED] - before.cells[COMPUTED]
        return request.report(after, after.rows - before.rows, computed, timed_out)


def _in_order(connection: Connection, fill: FillRequest, runs: Iterable["Request"]) -> bool:
    """Returns whether all were finished in time."""
    from k3cat.topics.k3.jobs.runs import advance_run

    return all(advance_run(connection, run, None, fill.executor, fill.progress) for run in runs)


def _in_turns(connection: Connection, fill: FillRequest, runs: Iterable["Request"]) -> bool:
    """The next turn goes to the run with the fewest chambers waiting, the likeliest to end."""
    from k3cat.topics.k3.jobs.runs import advance_run

    def frontier(run: "Request") -> tuple[int, int]:
        """The numbers of chambers waiting and expanded."""
        query = "SELECT count(priority), count(*) FROM search_nodes WHERE search = ?"
        waiting, found = connection.execute(query, [run.label]).fetchone()
        return waiting, found - waiting

    queue = [(frontier(run), position, run) for position, run in enumerate(runs)]
    heapify(queue)
    while queue:
        fill.executor.time_left()
        (_, expanded), position, run = heappop(queue)
        limit = expanded + max(_SHORTEST_TURN, expanded // 4)
        if not advance_run(connection, run, limit, fill.executor, fill.progress):
            heappush(queue, (frontier(run), position, run))
    return True


def _start_member(
    connection: Connection, fill: FillRequest, position: int, member: Member
) -> "Request":
    from k3cat.computations.k3.setup import set_up
    from k3cat.computations.k3.surface import k3_surface
    from k3cat.loaders.k3_requests import read_request
    from k3cat.loaders.lattice_input import read_form
    from k3cat.topics.k3.jobs.runs import is_stored, start_run
    from k3cat.topics.k3.jobs.surfaces import store_surface

    fill.executor.time_left()
    surface = k3_surface(**member.surface)
    request = read_request(lambda lattice: read_form(lattice).entries, surface, **member.run)
    setup = None if is_stored(connection, request.label) else set_up(request)
    name, collection = fill.collection, _collection(fill.collection)
    with transaction(connection):
        store_surface(connection, surface, member.name)
        if setup:
            start_run(connection, request, setup)
        connection.execute(
            "INSERT OR IGNORE INTO collections (name, description) VALUES (?, ?)",
            [name, collection.description],
        )
        connection.execute(
            "REPLACE INTO k3_collection_members VALUES (?, ?, ?, ?)",
            [name, position, surface.label, request.label],
        )
        if position == len(collection.members):
            connection.execute(
                """UPDATE collections SET is_complete = 1, ground = ?, ground_detail = ?
                   WHERE name = ?""",
                [*_GROUND, name],
            )
    return request


FAMILIES: list[Family] = [K3Family()]
