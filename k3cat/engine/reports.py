"""What the general methods of `Catalog` return. Only k3cat makes these; they may gain fields."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from k3cat.errors import unknown


@dataclass(frozen=True, kw_only=True)
class CollectionStatus:
    """`complete` speaks of the rows, and `ground` says why. `cells` counts the derived cells.

    Its keys are "computed", "not applicable", "not computed", "outdated", "over budget" and
    "failed". `unfinished` has the last four of those counts for each column that has any.
    """

    collection: str
    description: str
    rows: int
    expected_rows: int | None
    complete: bool
    ground: str | None
    ground_detail: str | None
    cells: Mapping[str, int]
    unfinished: Mapping[str, Mapping[str, int]]


@dataclass(frozen=True, kw_only=True)
class FillReport(CollectionStatus):
    """The state of a collection, counting only the columns asked for, and what this fill did.

    `stopped_by` is "limit" or "time limit" if one of them left work undone, and otherwise None.
    """

    rows_added: int
    cells_computed: int
    stopped_by: str | None
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Table:
    """The rows of a named table or a query, with cells as SQLite has them.

    It is not `complete` if a row or a cell that it rests on is missing; its title then says so.
    """

    title: str | None
    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    complete: bool

    def text(self, format: str = "markdown") -> str:
        """As markdown, csv, json, latex (a whole document) or latex-fragment."""
        from k3cat.output.tables import FORMATS

        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
        return FORMATS[format](self.title, self.columns, self.rows)

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        from k3cat.output.tables import html_table

        return html_table(self.title, self.columns, self.rows)


@dataclass(frozen=True, kw_only=True)
class Digest:
    """SHA-256 hashes of what a collection says: of all of it, and of each of its `columns`.

    The column "label" stands for the list of members. Unless it is `complete`, rows or cells are
    missing, and a difference from another catalogue may mean no more than that.
    """

    collection: str
    digest: str
    rows: int
    complete: bool
    columns: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class BuildReport:
    """The `collections` and named `tables` that were reached. `stopped_by` is as for `fill`."""

    complete: bool
    collections: tuple[FillReport, ...]
    tables: tuple[str, ...]
    stopped_by: str | None
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A `message` on one `row`, of a `kind` that `Catalog.verify` checks."""

    kind: str
    row: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Verification:
    """`valid` says that no check found a problem, and `complete` that no row was left out.

    `checked` counts the rows of each kind. `unchecked` has the claims that could not be decided,
    for want of a witness or of time.
    """

    valid: bool
    complete: bool
    checked: Mapping[str, int]
    problems: tuple[Finding, ...]
    unchecked: tuple[Finding, ...]
