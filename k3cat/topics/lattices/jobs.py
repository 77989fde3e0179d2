"""The job that makes the members of a collection from the nodes of a search."""

import sys
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from sqlite3 import Connection

from k3cat.computations.budget import checkpoint
from k3cat.computations.labels import stored_identity
from k3cat.digits import from_json, to_json
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import Lost, shrinking_batches
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.jobs.job import CollectionJob
from k3cat.engine.jobs.search import Search
from k3cat.engine.jobs.search_job import SEARCH_TABLES, SearchJob
from k3cat.engine.rules.evaluation import COMPUTED
from k3cat.engine.rules.filling import GRACE_SECONDS
from k3cat.engine.rules.writer import NewRow, Writer
from k3cat.schema.connection import transaction
from k3cat.schema.tables import COLLECTIONS, SEARCH_NODES
from k3cat.topics.lattices.named import NAMED, NamedList
from k3cat.topics.lattices.new_rows import RowMaker, StoredNode
from k3cat.topics.lattices.storing import FIRST_BUDGET, is_stored
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS, LATTICES

# Rows are made once the search is ahead by more than this, or by more than there are rows.
_BACKLOG = 4000
_LEAST_BATCH, _MOST_BATCH = 8, 256
_AMONG = "SELECT label FROM lattices WHERE label IN (SELECT value FROM json_each(?))"
_PUBLISHED = """
    SELECT coalesce(min(n.position) - 1, ?) FROM search_nodes AS n
    WHERE search = ? AND NOT EXISTS (SELECT 1 FROM collection_members JOIN lattices USING (label)
                                     WHERE collection = n.search AND label = n.label)"""


class LatticeSearch(CollectionJob, SearchJob):
    """The payload of each node is the matrix of its `Identity`, in JSON.

    A row comes with its basic cells; and with all that are asked for, if the job `has_quick_cells`,
    so that no rule of ours takes long on a member.
    """

    writes = {COLLECTIONS: "name", COLLECTION_MEMBERS: "collection", **SEARCH_TABLES}
    restores = (COLLECTIONS, COLLECTION_MEMBERS)
    has_quick_cells = False

    @abstractmethod
    def search(self) -> Search: ...

    def load(self, connection: Connection) -> None:
        found = SEARCH_NODES.count(connection, search=self.label)
        # The first nodes that are members, with none deleted in between.
        self._published: int = connection.execute(_PUBLISHED, [found, self.label]).fetchone()[0]
        is_complete = COLLECTIONS.get(connection, name=self.label).get("is_complete")
        self.is_stored = bool(is_complete and self._published == found > 0)

    def driver(self, work: Work) -> SearchDriver:
        self._records, self._wanted = work.records(LATTICES), work.limit or sys.maxsize
        book, size = self._records.book, work.collection(self.label).size
        basic = [rule.name for rule in book.basic_rules]
        self._basics = self._maker = RowMaker(book, basic, FIRST_BUDGET)
        if self.has_quick_cells and work.budget >= FIRST_BUDGET:
            asked = book.rules_for(column.name for column in book.select(work.columns))
            quick = {*basic, *(rule.name for rule in asked)} - book.extras.keys() - book.costly
            self._maker = RowMaker(book, [r for r in book.rules if r in quick], FIRST_BUDGET)
        work.progress.start("Finding lattices", self._published, size and min(size, self._wanted))
        return SearchDriver(work.writer, self.search())

    def is_over(self, driver: SearchDriver, work: Work) -> bool:
        return bool(driver.count >= self._wanted or driver.ground() or driver.is_closed)

    def publish(self, driver: SearchDriver, work: Work) -> Iterator[int]:
        is_over = self.is_over(driver, work)
        while min(driver.count, self._wanted) - self._published > (
            0 if is_over else min(self._published, _BACKLOG)
        ):
            nodes = driver.nodes(self._published, min(self._wanted, self._published + 2 * _BACKLOG))
            yield from self._make_rows(nodes, work)
        self.found = driver.ground() if self._published == driver.count else None

    def _make_rows(self, nodes: list[StoredNode], work: Work) -> Iterator[int]:
        """They are stored in their order, whichever worker is first."""
        maker, first = self._maker, self._published
        arrived: dict[int, tuple[list[StoredNode], list[NewRow] | Lost]] = {}
        batches = shrinking_batches(nodes, _LEAST_BATCH, _MOST_BATCH, 4)
        for (start, batch), result in work.executor.run(maker, batches, 2 * GRACE_SECONDS):
            arrived[first + start] = batch, result
            while self._published in arrived:
                batch, result = arrived.pop(self._published)
                if isinstance(result, Lost):  # the filler of cells will find the rule at fault
                    self._maker, rows = self._basics, self._basics((0, batch))
                    checkpoint()
                    self._store(self._basics, batch, rows)
                else:
                    self._store(maker, batch, result)
                self._published += len(batch)
                yield self._published

    def _store(self, maker: RowMaker, nodes: list[StoredNode], rows: list[NewRow]) -> None:
        connection, rules = self._records.connection, self._records.book.rules
        with transaction(connection):
            labels = to_json([label for _, label, _ in nodes])
            old = {label for (label,) in connection.execute(_AMONG, [labels])}
            # This raises an error if an old row has the label of another lattice.
            for _, label, gram in (node for node in nodes if node[1] in old):
                is_stored(connection, stored_identity(label, from_json(gram)))
            new = [row for row in rows if row.cells[0] not in old]
            Writer(self._records).add_rows(maker.columns, maker.rules, new)
            members = ({"collection": self.label, "label": x, "position": k} for k, x, _ in nodes)
            COLLECTION_MEMBERS.insert(connection, members)
        cells = [len(rules[r].columns) * (r not in self._basics.rules) for r in maker.rules]
        for outcomes, count in Counter(row.outcomes for row in new).items():
            computed = (n for n, o in zip(cells, outcomes, strict=True) if o.kind == COMPUTED)
            self.cells_computed += count * sum(computed)


class NamedLattices(LatticeSearch):
    name = "lattice-lists"
    condition = f"name IN {tuple(NAMED)}"

    def search(self) -> Search:
        return NamedList(self.label, NAMED[self.label])
