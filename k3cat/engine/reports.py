"""What the methods of `Catalog` return. Only k3cat makes these objects; they may gain fields."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from k3cat.errors import unknown


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """How a cell was filled, or why it is empty.

    `outcome` is "computed", "not applicable", "over budget", "failed" or "not computed"; for the
    last, only `rule` is known.
    """

    rule: str
    outcome: str
    reason: str | None = None
    rule_version: int | None = None
    program_version: str | None = None
    seconds: float | None = None


@dataclass(frozen=True, kw_only=True)
class Rescaling:
    """A stored lattice whose form, times `factor`, is that of the lattice in question."""

    label: str
    name: str | None
    factor: Fraction


@dataclass(frozen=True, kw_only=True, eq=False)
class Lattice(Mapping[str, Any]):
    """A mapping from columns to exact values, with None for an empty cell.

    The catalogue holds integral lattices. For a rational one, the values are those of its form
    times `scale`, the least common denominator.
    """

    label: str
    collections: tuple[str, ...]
    scale: int
    rescaling_of: tuple[Rescaling, ...]
    provenance: Mapping[str, Provenance]  # of each derived column
    _values: Mapping[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self._values[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<Lattice {self.label}{' ' + self['name'] if self.get('name') else ''}>"

    def _repr_html_(self) -> str:
        from k3cat.output.notebook import record_html, value_html
        from k3cat.output.tables import html_cell

        def shown(name: str) -> str:
            if self[name] is not None:
                return value_html(name, self[name])
            record = self.provenance[name]
            return f"<i>{html_cell('', record.reason or record.outcome)}</i>"

        title = f"{self['name']} ({self.label})" if self.get("name") else self.label
        title += f", the form given times {self.scale}" * (self.scale > 1)
        names = (name for name in self if name not in ("label", "name"))
        return record_html(title, ((name, shown(name)) for name in names))

    @property
    def missing(self) -> dict[str, Provenance]:
        """The empty cells, each with its reason."""
        return {name: record for name, record in self.provenance.items() if self[name] is None}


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
class AddedLattice:
    """One record of a file. `scale` is the factor that made its form integral."""

    file: str
    line: int
    label: str
    name: str | None
    given_name: str | None
    identified_by: str
    is_new: bool  # to the catalogue
    scale: int
    rescaling_of: tuple[Rescaling, ...]


@dataclass(frozen=True, kw_only=True)
class AddReport:
    """`skipped` has a message, with its file and line, for each bad record that was passed over."""

    collection: str
    lattices: tuple[AddedLattice, ...]
    rows_added: int
    members_added: int
    skipped: tuple[str, ...]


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
