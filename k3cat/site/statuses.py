"""Which results are outdated, and how complete each collection is."""

import os
import threading
import time
from contextlib import suppress
from pathlib import Path

from k3cat.api.catalog import Catalog
from k3cat.digits import to_json
from k3cat.engine.jobs.job import OUTDATED, Job
from k3cat.engine.reports import CollectionStatus
from k3cat.errors import K3catError
from k3cat.schema.declarations import Row, quoted
from k3cat.schema.tables import COLLECTIONS
from k3cat.site.metadata import registry
from k3cat.site.reading import Reader
from k3cat.site.shapes import Shape

_COUNTED_AT_ONCE = 30_000  # members; no visitor waits for the count of more


def raised_jobs(reader: Reader) -> list[type[Job]]:
    """Those that are past version 1 and have their tables: only they can have outdated results."""
    jobs = (job for job in registry().jobs.values() if job.full_version() > 1)
    return [job for job in jobs if all(x.private or x.name in reader.tables for x in job.writes)]


def is_outdated(reader: Reader, table: Shape, row: Row | None = None) -> bool:
    """Whether the row, or else any row of the table, belongs to an outdated result."""
    for job in raised_jobs(reader):
        for names in (names for x, names in job.writes.items() if x.name == table.name):
            result = " || ' ' || ".join(map(quoted, names.split()))
            label = row and str(reader.evaluate(table, row, result))
            query = f"SELECT 1 FROM {table.name} WHERE {result} IN (SELECT value FROM json_each(?))"
            labels = [str(x) for x in job.outdated(reader.connection, label or None)]
            if labels and (row or reader.value(query, to_json(labels))):
                return True
    return False


def members(reader: Reader, collection: str) -> int:
    tables = (x.declared for x in reader.tables.values() if x.declared.member_columns)
    return next(
        filter(None, (x.count(reader.connection, collection=collection) for x in tables)), 0
    )


class StatusCache:
    """Counting cells is slow, so it is given a twentieth of the time, and may lag behind a fill."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._counts: dict[str, tuple[object, float, CollectionStatus | None]] = {}
        self._small, self._large = threading.Lock(), threading.Lock()

    def status(self, reader: Reader, collection: str) -> CollectionStatus | None:
        """None until a large collection is counted, and for one that this k3cat does not know."""
        if self._is_due(collection):
            if members(reader, collection) <= _COUNTED_AT_ONCE:
                # Nobody waits for another visitor's count while there is an older one to show.
                if self._small.acquire(blocking=collection not in self._counts):
                    self._count(collection, self._small)
            elif self._large.acquire(blocking=False):
                arguments = collection, self._large
                threading.Thread(target=self._count, args=arguments, daemon=True).start()
        return self._counts[collection][2] if collection in self._counts else None

    def facts(self, reader: Reader, row: Row) -> Row:
        """For a row of collections. Its cells may claim a completeness that it has lost."""
        status = self.status(reader, row["name"])
        is_old = is_outdated(reader, reader.tables[COLLECTIONS.name], row)
        is_old |= bool(status and status.unfinished.get("rows", {}).get(OUTDATED))
        facts = {"progress": status, "is_outdated": is_old}
        if is_old or (status and not status.complete):
            return facts | {"is_complete": 0, "ground": None, "ground_detail": None}
        return facts

    def _version(self) -> object:
        version = []
        for file in (self._path, f"{self._path}-wal"):
            with suppress(OSError):
                if (found := os.stat(file)).st_size:
                    version.append((found.st_mtime_ns, found.st_size))
        return version

    def _is_due(self, collection: str) -> bool:
        counted, expires, _ = self._counts.get(collection, (None, 0.0, None))
        return counted != self._version() and time.monotonic() > expires

    def _count(self, collection: str, held: threading.Lock) -> None:
        try:
            if self._is_due(collection):
                version, start = self._version(), time.thread_time()
                status = self._counts.get(collection, (None, 0.0, None))[2]
                with suppress(K3catError):
                    (status,) = Catalog(self._path, rules=()).status(collection)
                spent = time.thread_time() - start
                self._counts[collection] = (
                    version,
                    time.monotonic() + 20 * spent * (spent > 0.05),
                    status,
                )
        finally:
            held.release()
