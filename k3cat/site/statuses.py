"""The status of each collection, kept between requests because counting its cells is slow."""

import os
import threading
import time
from contextlib import suppress
from pathlib import Path

from k3cat.api.catalog import Catalog
from k3cat.engine.reports import CollectionStatus
from k3cat.errors import K3catError
from k3cat.site.layouts import MEMBERS
from k3cat.site.reading import Reader

_COUNTED_AT_ONCE = 30_000  # members; no visitor waits for the count of more


def members(reader: Reader, collection: str) -> int:
    sizes = (
        reader.value(f"SELECT count(*) FROM {table} WHERE collection = ?", collection)
        for table in MEMBERS
    )
    return next(filter(None, sizes), 0)


class Census:
    """During a fill the counts may lag: they are given a twentieth of the time."""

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
                    (status,) = Catalog(self._path).status(collection)
                spent = time.thread_time() - start
                self._counts[collection] = (
                    version,
                    time.monotonic() + 20 * spent * (spent > 0.05),
                    status,
                )
        finally:
            held.release()
