"""Making the missing rows of a collection from the nodes of its search."""

import sys
from collections import Counter
from collections.abc import Sequence

from k3cat.engine.executors.base import Executor, Lost, shrinking_batches
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.progress import Progress
from k3cat.engine.rules.evaluation import COMPUTED
from k3cat.engine.rules.filling import GRACE_SECONDS
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rule
from k3cat.engine.rules.writer import Writer
from k3cat.schema.connection import transaction
from k3cat.topics.lattices.collections import Collection
from k3cat.topics.lattices.new_rows import NewRow, RowMaker, StoredNode

# Rows are made once the search is ahead by more than this, or by more than there are rows.
_BACKLOG = 4000
_LEAST_BATCH, _MOST_BATCH = 8, 256
# A rule that needs longer is finished with the other cells.
_FIRST_BUDGET = 0.2


class RowFiller:
    """A row comes with its basic cells, and with those of `rules` if they are known to be quick."""

    def __init__(
        self,
        ledger: Ledger,
        collection: Collection,
        rules: Sequence[Rule],
        budget: float = _FIRST_BUDGET,
    ) -> None:
        self._ledger, self._collection = ledger, collection
        self._execute = ledger.connection.execute
        book = ledger.book
        basic = [rule.name for rule in book.rules_for(book.basic)]
        self._basics = self._maker = RowMaker(book, basic, _FIRST_BUDGET)
        if collection.has_quick_cells and budget >= _FIRST_BUDGET:
            wanted = {*basic, *(rule.name for rule in rules)} - book.extras.keys()
            self._maker = RowMaker(book, [r for r in book.rules if r in wanted], _FIRST_BUDGET)
        self.rows_added = self.cells_computed = 0

    def fill(self, limit: int | None, executor: Executor, progress: Progress) -> None:
        """Search until the collection is complete, or has `limit` members."""
        name, size = self._collection.name, self._collection.size
        wanted = sys.maxsize if limit is None else limit
        published = self._published()
        complete = "SELECT 1 FROM collections WHERE name = ? AND is_complete"
        if published == self._found() and self._execute(complete, [name]).fetchone():
            return
        driver = SearchDriver(self._ledger.connection, self._collection.search)
        progress.start("Finding lattices", published, size and min(size, wanted))
        while True:
            is_over = driver.count >= wanted or driver.ground() or driver.is_closed
            if is_over or driver.count - published > min(published, _BACKLOG):
                nodes = driver.nodes(published, min(wanted, published + 2 * _BACKLOG))
                published = self._publish(driver, published, nodes, executor, progress)
                if is_over and published >= min(wanted, driver.count):
                    return
            else:
                executor.time_left()
                driver.advance(executor)

    def _found(self) -> int:
        query = "SELECT count(*) FROM search_nodes WHERE search = ?"
        return int(self._execute(query, [self._collection.name]).fetchone()[0])

    def _published(self) -> int:
        """How many of the first nodes are members, with none deleted in between."""
        query = """
            SELECT coalesce(min(n.position) - 1, ?) FROM search_nodes AS n
            WHERE search = ? AND NOT EXISTS (
                SELECT 1 FROM collection_members JOIN lattices USING (label)
                WHERE collection = n.search AND label = n.label)"""
        with transaction(self._ledger.connection, write=False):
            return int(self._execute(query, [self._found(), self._collection.name]).fetchone()[0])

    def _publish(
        self,
        driver: SearchDriver,
        published: int,
        nodes: list[StoredNode],
        executor: Executor,
        progress: Progress,
    ) -> int:
        """Stores the nodes in their order, and returns how many are members then."""
        maker, first = self._maker, published
        arrived: dict[int, tuple[list[StoredNode], list[NewRow] | Lost]] = {}
        if not nodes:
            self._store(driver, published, self._basics, [], [])
        batches = shrinking_batches(nodes, _LEAST_BATCH, _MOST_BATCH, 4)
        for (start, batch), result in executor.run(maker, batches, 2 * GRACE_SECONDS):
            arrived[first + start] = batch, result
            while published in arrived:
                batch, result = arrived.pop(published)
                published += len(batch)
                if isinstance(result, Lost):  # the filler of cells will find the rule at fault
                    self._maker = self._basics
                    self._store(driver, published, self._basics, batch, self._basics((0, batch)))
                else:
                    self._store(driver, published, maker, batch, result)
                progress.update(published)
        return published

    def _store(
        self,
        driver: SearchDriver,
        published: int,
        maker: RowMaker,
        nodes: list[StoredNode],
        rows: list[NewRow],
    ) -> None:
        name = self._collection.name
        ground = driver.ground() if published == driver.count else None
        with transaction(self._ledger.connection):
            writer = Writer(self._ledger)
            writer.add_collection(name, self._collection.description)
            new = writer.add_lattices(maker, rows)
            added = sum(writer.add_member(name, label, position) for position, label, _ in nodes)
            if ground:
                writer.mark_complete(name, ground)
        self.rows_added += added
        rules = self._ledger.book.rules
        cells = [len(rules[r].columns) * (r not in self._basics.rules) for r in maker.rules]
        for outcomes, count in Counter(row.outcomes for row in new).items():
            computed = (n for n, o in zip(cells, outcomes, strict=True) if o.kind == COMPUTED)
            self.cells_computed += count * sum(computed)
