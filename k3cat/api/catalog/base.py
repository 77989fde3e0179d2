"""What a catalogue does whatever its rows are: `fill`, `status` and `sql`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from k3cat.engine.collections import Family, FillRequest
from k3cat.engine.executors.base import Executor
from k3cat.engine.progress import Progress
from k3cat.engine.reports import CollectionStatus, FillReport
from k3cat.engine.rules.extensions import extended_book, read_sources
from k3cat.engine.rules.extra_columns import book_for_catalogue
from k3cat.engine.rules.rule import Rulebook
from k3cat.errors import InputError, unknown
from k3cat.schema.connection import connect
from k3cat.schema.queries import read_only_query
from k3cat.settings import (
    DEFAULT_BUDGET,
    catalog_path,
    check_positive,
    command_scheduler,
    core_count,
    existing,
    rule_files,
)
from k3cat.topics.lattices.family import LatticeFamily

MAX_JOBS = 256


class CatalogFile:
    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        scheduler: str | None = None,
        rules: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None = None,
    ) -> None:
        self.path: Path = catalog_path(path)
        self._scheduler = scheduler or command_scheduler.get()
        self._rule_files = rule_files(rules)

    @cached_property
    def _book(self) -> Rulebook:
        book = extended_book(read_sources(self._rule_files))
        if not os.path.exists(self.path):
            return book
        with connect(self.path, write=False) as connection:
            return book_for_catalogue(connection, book)

    def __repr__(self) -> str:
        return f"Catalog({str(self.path)!r})"

    def fill(
        self,
        collection: str | os.PathLike[str],
        columns: str | Iterable[str] | None = None,
        *,
        limit: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        retry: bool = False,
        progress: Progress | None = None,
    ) -> FillReport:
        """Make a collection's missing rows, then compute its missing and outdated cells.

        `collection` is a name, or a .toml file that declares one. Work is saved as it goes, and
        another call resumes it. `limit` keeps to the first so many members. Each rule has `budget`
        seconds on each row; a cell that passes it or fails is recorded, and is tried again with a
        greater budget or with `retry`.
        """
        check_positive(limit=limit, time_limit=time_limit, budget=budget)
        executor = self._executor(jobs, time_limit)
        progress = progress or Progress()
        name = os.fspath(collection)
        request = FillRequest(name, columns, limit, budget, retry, executor, progress)
        if name.lower().endswith(".toml"):
            from k3cat.topics.lattices.declared import fill_declared

            return fill_declared(self.path, self._book, request)
        with connect(self.path, write=False) as connection:
            family = self._family(connection, name)
        return family.fill(self.path, request)

    def status(self, collection: str | None = None) -> list[CollectionStatus]:
        """What each collection, or the one named, has and lacks. Nothing is written."""
        with connect(self.path, write=False) as connection:
            if collection is not None:
                return [self._family(connection, collection).status(connection, collection)]
            return [
                family.status(connection, name)
                for family in self._families()
                for name in family.names(connection)
            ]

    def sql(
        self, query: str, parameters: Sequence[Any] | Mapping[str, Any] = ()
    ) -> list[dict[str, Any]]:
        """The rows of one read-only SQL statement, with cells as SQLite stores them.

        It can use the functions of docs/extending.md, such as det('E7') and minimum(dual(gram)).
        """
        from k3cat.topics.lattices.sql_functions import FUNCTIONS

        with connect(existing(self.path), write=False) as connection:
            columns, rows = read_only_query(connection, query, parameters, FUNCTIONS)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _executor(self, jobs: int | None, time_limit: float | None) -> Executor:
        from k3cat.engine.executors.processes import ProcessExecutor

        check_positive(jobs=jobs)
        if jobs and jobs > MAX_JOBS:
            raise InputError(f"jobs is past the limit of {MAX_JOBS}")
        if self._scheduler:
            from k3cat.engine.executors.cluster import ClusterExecutor

            return ClusterExecutor(self._scheduler, jobs, time_limit)
        return ProcessExecutor(jobs or core_count(), time_limit)

    def _families(self) -> list[Family]:
        from k3cat.topics.k3 import collections as k3_family
        from k3cat.topics.surfaces import collections as surface_family

        return [LatticeFamily(self._book), *k3_family.FAMILIES, *surface_family.FAMILIES]

    def _family(self, connection: Connection, collection: str) -> Family:
        families = self._families()
        for family in families:
            if family.has(connection, collection):
                return family
        raise unknown("collection", collection, (n for f in families for n in f.names(connection)))
