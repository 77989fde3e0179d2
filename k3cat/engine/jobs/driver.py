"""The resumable search driver: representatives and frontier in the database, one writer.

A round expands the first nodes of lowest priority, admits the new candidates in order, and commits
everything at once. Its result depends only on what was stored before it, so neither the number of
workers nor an interruption changes what is found, or in which order.
"""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from sqlite3 import Connection
from typing import TypeVar

from k3cat.engine.executors.base import Executor, shrinking_batches
from k3cat.engine.jobs.job import Ground
from k3cat.engine.jobs.search import Candidate, Expansion, Node, Search
from k3cat.schema.connection import transaction
from k3cat.schema.tables import SEARCHES

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Equal weights are read once, and as one object they pickle once.
_weight = lru_cache(maxsize=1 << 10)(Fraction)


@dataclass
class _Round:
    expanded: list[tuple[int, Expansion]]  # by position
    admitted: list[tuple[Candidate, Node]]


class RoundRecorder:
    """Keeps more of a search than its nodes, such as its edges. This one keeps nothing."""

    def knows(self, payload: str) -> bool:
        """Whether a candidate needs no admission, as the recorder can tell which node it is."""
        return False

    def record(
        self, expanded: list[tuple[int, Expansion]], arrivals: dict[str, tuple[int, Node]]
    ) -> None:
        """Runs in the transaction of a round, after its new nodes are stored.

        `arrivals` has, for the payload of each candidate admitted, the position of its class and
        what `admit` made of it. A new class is represented by the first that has its position.
        """


def _map_batch(
    function: Callable[[_Item], _Result], task: tuple[int, Sequence[_Item]]
) -> list[_Result]:
    return [function(item) for item in task[1]]


class SearchDriver:
    """After an exception, make a new driver: the database, not this object, is the record."""

    def __init__(
        self, connection: Connection, search: Search, recorder: RoundRecorder | None = None
    ) -> None:
        self._connection, self._search = connection, search
        self._recorder = recorder or RoundRecorder()
        self._rounds = 0
        self._positions: dict[str, int] = {}
        self._keys: set[int] = set()
        self._sorted_keys: list[int] = []
        self._weight = Fraction(0)
        with transaction(connection, write=False):
            self._catch_up()

    @property
    def count(self) -> int:
        return len(self._positions)

    @property
    def weight(self) -> Fraction:
        return self._weight

    @property
    def waiting(self) -> int:
        """The size of the frontier."""
        query = "SELECT count(*) FROM search_nodes WHERE search = ? AND priority IS NOT NULL"
        return int(self._connection.execute(query, [self._search.name]).fetchone()[0])

    @property
    def is_closed(self) -> bool:
        # If another process has emptied the frontier, this one has yet to see what it found.
        return not self._frontier(1) and 0 < self._rounds == self._stored_rounds()

    def ground(self) -> Ground | None:
        """Why the nodes found are all, if they are."""
        return self._search.ground(self._weight, self.is_closed)

    def nodes(self, after: int, up_to: int) -> list[tuple[int, str, str]]:
        """The position, label and payload of each node in a range; positions start at 1."""
        return self._connection.execute(
            """SELECT position, label, payload FROM search_nodes
               WHERE search = ? AND position > ? AND position <= ? ORDER BY position""",
            [self._search.name, after, min(up_to, self.count)],
        ).fetchall()

    def weights(self, up_to: int) -> list[Fraction]:
        """Of the first nodes."""
        query = (
            "SELECT weight FROM search_nodes WHERE search = ? AND position <= ? ORDER BY position"
        )
        rows = self._connection.execute(query, [self._search.name, up_to])
        return [Fraction(weight) for (weight,) in rows]

    def advance(self, executor: Executor) -> None:
        """Do one round, or take in those of another process, which may be all that is wanted."""
        seen = self._rounds
        with transaction(self._connection, write=False):
            self._catch_up()
            frontier = self._frontier(self._search.round_size)
        if self._rounds > seen or self.ground():
            return
        result = self._explore(frontier, executor)
        with transaction(self._connection):
            # If another process has committed this round, its result is the same.
            if self._stored_rounds() == self._rounds:
                self._commit(result)
            self._catch_up()

    def _explore(self, frontier: list[tuple[int, Node]], executor: Executor) -> _Round:
        search = self._search.aimed(self._weight)
        nodes = [node for _, node in frontier]
        expand = partial(search.expand, known=array("q", self._sorted_keys).tobytes())
        expansions = self._map(executor, expand, nodes, search.expand_batch)
        lists = [e.candidates for e in expansions] if self._rounds else [search.seeds()]
        fresh: dict[int | str, Candidate] = {}
        for candidates in lists:
            for key, payload in candidates:
                if key not in self._keys and not self._recorder.knows(payload):
                    fresh.setdefault(payload if key is None else key, (key, payload))
        payloads = [payload for _, payload in fresh.values()]
        admitted = self._map(executor, search.admit, payloads, search.admit_batch)
        return _Round(
            [(position, e) for (position, _), e in zip(frontier, expansions, strict=True)],
            list(zip(fresh.values(), admitted, strict=True)),
        )

    def _map(
        self,
        executor: Executor,
        function: Callable[[_Item], _Result],
        items: list[_Item],
        batch: int,
    ) -> list[_Result]:
        tasks = shrinking_batches(items, batch, 16 * batch, 16)
        parts = {}
        what = f"the search {self._search.name}"
        for (start, _), results in executor.results(partial(_map_batch, function), tasks, what):
            parts[start] = results
        return [result for start in sorted(parts) for result in parts[start]]

    def _commit(self, result: _Round) -> None:
        name = self._search.name
        SEARCHES.insert(
            self._connection, [{"name": name, "rounds": self._rounds + 1}], replace=True
        )
        self._connection.executemany(
            """UPDATE search_nodes SET priority = ?, visits = visits + 1
               WHERE search = ? AND position = ?""",
            [(expansion.priority, name, position) for position, expansion in result.expanded],
        )
        new: dict[str, tuple[int, int | None, Node]] = {}
        arrivals = {}
        for (key, payload), node in result.admitted:
            position = self._positions.get(node.label)
            if position is None:
                position = new.setdefault(node.label, (self.count + len(new) + 1, key, node))[0]
            arrivals[payload] = position, node
        self._connection.executemany(
            """INSERT INTO search_nodes (search, position, label, key, weight, priority, visits,
               payload) VALUES (?, ?, ?, ?, ?, ?, 0, ?)""",
            [
                (name, position, node.label, key, str(node.weight), node.priority, node.payload)
                for position, key, node in new.values()
            ],
        )
        self._recorder.record(result.expanded, arrivals)

    def _stored_rounds(self) -> int:
        query = "SELECT coalesce(max(rounds), 0) FROM searches WHERE name = ?"
        return int(self._connection.execute(query, [self._search.name]).fetchone()[0])

    def _catch_up(self) -> None:
        self._rounds = self._stored_rounds()
        weights: Counter[str] = Counter()
        for position, label, key, weight in self._connection.execute(
            """SELECT position, label, key, weight FROM search_nodes
               WHERE search = ? AND position > ?""",
            [self._search.name, self.count],
        ):
            self._positions[label] = position
            if key is not None:
                self._keys.add(key)
                self._sorted_keys.append(key)
            weights[weight] += 1
        self._weight += sum(count * _weight(weight) for weight, count in weights.items())
        self._sorted_keys.sort()  # quick, as all but the last few are in order

    def _frontier(self, size: int) -> list[tuple[int, Node]]:
        rows = self._connection.execute(
            """SELECT position, label, payload, priority, weight, visits FROM search_nodes
               WHERE search = ? AND priority IS NOT NULL ORDER BY priority, position LIMIT ?""",
            [self._search.name, size],
        ).fetchall()
        return [
            (position, Node(label, payload, priority, _weight(weight), visits))
            for position, label, payload, priority, weight, visits in rows
            if priority == rows[0][3]
        ]
