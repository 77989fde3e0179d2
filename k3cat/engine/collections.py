"""What `fill` and `status` need of a kind of collection: of lattices, K3 surfaces or surfaces."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from sqlite3 import Connection

from k3cat.engine.executors.base import Executor
from k3cat.engine.progress import Progress
from k3cat.engine.reports import CollectionStatus, FillReport


@dataclass(frozen=True)
class FillRequest:
    """The arguments of `Catalog.fill`. The executor carries the time limit, and is not yet open."""

    collection: str
    columns: str | Iterable[str] | None
    limit: int | None
    budget: float
    retry: bool
    executor: Executor
    progress: Progress
    start: float = field(default_factory=time.monotonic)

    def report(
        self, status: CollectionStatus, rows_added: int, cells_computed: int, timed_out: bool
    ) -> FillReport:
        undone = status.cells["not computed"] + status.cells["outdated"] or not status.complete
        return FillReport(
            **vars(status),
            rows_added=rows_added,
            cells_computed=cells_computed,
            stopped_by="time limit" if timed_out else "limit" if self.limit and undone else None,
            seconds=time.monotonic() - self.start,
        )


class Family(ABC):
    """Every command loads these, so their modules leave heavy imports to `fill`."""

    @abstractmethod
    def names(self, connection: Connection) -> list[str]:
        """The collections that `status` lists."""

    def has(self, connection: Connection, name: str) -> bool:
        return name in self.names(connection)

    @abstractmethod
    def status(self, connection: Connection, name: str) -> CollectionStatus: ...

    @abstractmethod
    def fill(self, path: Path, request: FillRequest) -> FillReport:
        """Raises InputError, for an unknown column say, before it opens the file to write."""
