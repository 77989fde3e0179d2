"""The standard catalogue: every standard collection, and the named tables that rest on them."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.progress import Progress
from k3cat.engine.reports import BuildReport
from k3cat.engine.tabulation import NamedTable, Tabulation
from k3cat.errors import OutOfTime, unknown


class _Titled(Progress):
    def __init__(self, progress: Progress, title: str) -> None:
        self._progress, self._title = progress, title

    def start(self, stage: str, done: int, total: int | None) -> None:
        self._progress.start(f"{self._title}: {stage}", done, total)

    def update(self, done: int) -> None:
        self._progress.update(done)


def build(work: Work, skip: Iterable[str]) -> BuildReport:
    start, registry = time.monotonic(), work.file.registry
    wanted = {name: c for name, c in registry.standard_collections.items() if c.in_build}
    for name in skip:
        if name not in registry.standard_collections:
            raise unknown("standard collection", name, wanted)
        wanted.pop(name, None)
    reports, tables = {}, []

    def titled(name: str) -> Work:
        work.executor.time_left()
        return replace(work, progress=_Titled(work.progress, name))

    stopped_by: str | None = "time limit"
    with suppress(TimeLimitReached, OutOfTime):
        for collection in sorted(wanted.values(), key=lambda collection: collection.is_slow):
            report = reports[collection.name] = collection.build(titled(collection.name))
            if report.stopped_by == "time limit":
                raise TimeLimitReached
            for table in registry.parts("named_tables", NamedTable):
                if table.name not in tables and all(n.collection in reports for n in table.needs):
                    Tabulation(titled(table.name), table).fill()
                    tables.append(table.name)
        stopped_by = None
    is_filled = all(report.complete and not report.unfinished for report in reports.values())
    return BuildReport(
        complete=is_filled and not stopped_by,
        collections=tuple(reports.values()),
        tables=tuple(tables),
        stopped_by=stopped_by,
        seconds=time.monotonic() - start,
    )
