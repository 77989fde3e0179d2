"""Making the missing rows of a collection that is made of genera."""

from k3cat.engine.collections import FillRequest
from k3cat.engine.executors.base import Executor
from k3cat.engine.executors.inline import QuickStart
from k3cat.engine.jobs.search import Ground
from k3cat.engine.progress import Progress
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.writer import Writer
from k3cat.schema.connection import transaction
from k3cat.topics.genera.collections import GenusCollection
from k3cat.topics.genera.jobs import StoredGenus


class ClassFiller:
    def __init__(self, ledger: Ledger, collection: GenusCollection, request: FillRequest) -> None:
        self._ledger, self._collection, self._request = ledger, collection, request
        self._execute = ledger.connection.execute
        self.rows_added = 0

    def fill(self, limit: int | None, executor: Executor, progress: Progress) -> str | None:
        """Genus by genus, up to `limit` members. Says what stopped it short of all."""
        request, executor = self._request, QuickStart(executor)
        if self._is_whole():
            return None
        progress.start("Finding classes", 0, None)
        done = place = 0
        for place, genus in enumerate(self._collection.genera(), 1):
            if done == limit:
                return "the limit was reached"
            stored = StoredGenus(self._ledger, genus)
            stored.store(executor, request.budget, request.retry)
            room = limit and limit - done
            try:
                stop = stored.find_classes(room, executor, progress, done)
            finally:
                labels = stored.members()
                self._enrol(stored, place, done, labels[:room])
            done += len(labels)
            if stop or done > (limit or done):
                return stop or "the limit was reached"
        detail = (
            stored.values()[0]["ground_detail"]
            if place == 1
            else f"In each of the {place} genera, the sum of 1/|O(L)| over the classes is the mass."
        )
        with transaction(self._ledger.connection):
            Writer(self._ledger).mark_complete(request.collection, Ground("mass formula", detail))
        return None

    def _expected(self) -> int:
        query = """SELECT total(class_number) FROM collection_genera JOIN genera USING (label)
                   WHERE collection = ?"""
        return int(self._execute(query, [self._request.collection]).fetchone()[0])

    def _is_whole(self) -> bool:
        query = """SELECT count(*) FROM collection_members JOIN lattices USING (label)
                   JOIN collections ON collections.name = collection
                   WHERE collection = ? AND is_complete"""
        members = self._execute(query, [self._request.collection]).fetchone()[0]
        return bool(members) and members == self._expected()

    def _enrol(self, stored: StoredGenus, place: int, done: int, labels: list[str]) -> None:
        name = self._request.collection
        with transaction(self._ledger.connection):
            writer = Writer(self._ledger)
            writer.add_collection(name, self._collection.description)
            self._execute(
                "INSERT OR IGNORE INTO collection_genera VALUES (?, ?, ?)",
                [name, stored.label, place],
            )
            added = sum(writer.add_member(name, x, k) for k, x in enumerate(labels, done + 1))
        self.rows_added += added
