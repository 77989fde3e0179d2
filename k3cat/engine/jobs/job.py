"""What a job says about itself, and how its stored results are counted, dated and discarded."""

import math
from collections.abc import Iterator, Mapping, Sequence
from sqlite3 import Connection
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from k3cat.errors import InputError
from k3cat.schema.declarations import Table, equal, quoted
from k3cat.schema.tables import COLLECTIONS, JOB_PROVENANCE

if TYPE_CHECKING:
    from k3cat.engine.catalog_file import Work

OUTDATED, DAMAGED = "outdated", "damaged"


class Ground(NamedTuple):
    """Why a list is complete: the `kind` of reason, in a word or two, and the reason in full."""

    kind: str
    detail: str


class Job:
    """Work that makes rows, and can be stopped and resumed. An instance is one request.

    A subclass has a `name`, and says in `writes` which tables hold its results. It maps each to the
    column that has the `label` of the result, or to several columns if the label is their cells
    with spaces between them. Raising the `version` makes stored results outdated, and so does
    raising that of a job that it `rests_on`. A result that is outdated, or has lost rows, is
    discarded and made again by the next request.
    """

    name: ClassVar[str]
    version: ClassVar[int] = 1
    writes: ClassVar[Mapping[Table, str]]
    rests_on: ClassVar[Sequence[type["Job"]]] = ()
    # The first table of `writes` lists the results. If other jobs share it, this SQL picks ours.
    condition: ClassVar[str] = "1"
    # Tables of `writes` whose rows outlive a result, and those whose lost rows the steps put back.
    keeps: ClassVar[Sequence[Table]] = ()
    restores: ClassVar[Sequence[Table]] = ()
    # SQL on :label that gives a row if the totals that a result stores are not those of its rows.
    wrong_totals: ClassVar[str] = ""

    least_seconds = -math.inf  # its steps have this long, even past the time limit
    cells_computed = 0  # by rules, for the rows that it stores with their cells

    def __init__(self, label: str) -> None:
        self.label = label

    @property
    def labels(self) -> Sequence[str]:
        """Of all the results that it makes."""
        return [self.label]

    def load(self, connection: Connection) -> None:
        """Read what is stored. It runs in a transaction that only reads."""

    def prepare(self, work: "Work") -> None:
        """Do whatever may still refuse the request, since nothing has been written yet."""

    def steps(self, work: "Work") -> Iterator[int]:
        """Work on, and yield how much is done wherever it is safe to save.

        A step raises OverBudget, with the reason, to stop at a limit of its own.
        """
        return iter(())

    def save(self, connection: Connection) -> None:
        """Store what is found. It runs in a transaction, now and then and however the steps end."""

    def ground(self) -> Ground | None:
        """Why no row is missing, if that is so."""
        return None

    def is_done(self) -> bool:
        """Whether nothing is left to do for this request."""
        return self.ground() is not None

    @classmethod
    def full_version(cls) -> int:
        return cls.version + sum(job.full_version() - 1 for job in cls.rests_on)

    @classmethod
    def key(cls, table: Table, label: str) -> dict[str, Any]:
        """The cells that mark the rows of a result in one of its tables."""
        names = cls.writes[table].split()
        return dict(zip(names, label.split(" ", len(names) - 1), strict=True))

    @classmethod
    def results(cls, connection: Connection, label: str | None = None) -> dict[str, int]:
        """The version of each stored result, or of one, by its label."""
        table, names = next(iter(cls.writes.items()))
        key = {} if label is None else cls.key(table, label)
        cells = " || ' ' || ".join(map(quoted, names.split()))
        where = f"({cls.condition}) AND {equal(key)}"
        query = f"""
            SELECT result, coalesce(CAST(job_version AS INTEGER), 1)
            FROM (SELECT DISTINCT {cells} AS result FROM {table.name} WHERE {where})
            LEFT JOIN job_provenance ON label = result AND job_name = ?"""
        return dict(connection.execute(query, [*key.values(), cls.name]).fetchall())

    @classmethod
    def outdated(cls, connection: Connection, label: str | None = None) -> list[str]:
        """The labels of the results that an earlier version made."""
        current = cls.full_version()
        results = cls.results(connection, label) if current > 1 else {}
        return sorted(label for label, version in results.items() if version < current)

    @classmethod
    def row_count(cls, connection: Connection, label: str) -> int:
        tables = (table for table in cls.writes if table not in cls.restores)
        return sum(table.count(connection, **cls.key(table, label)) for table in tables)

    @classmethod
    def fault(cls, connection: Connection, label: str) -> str | None:
        """Whether the stored result is OUTDATED or DAMAGED. Call it in a transaction."""
        if cls.outdated(connection, label):
            return OUTDATED
        record = JOB_PROVENANCE.get(connection, job_name=cls.name, label=label)
        count, head = cls.row_count(connection, label), next(iter(cls.writes))
        is_damaged = (
            count < record.get("row_count", 0)
            or (count and not head.count(connection, **cls.key(head, label)))
            or (
                cls.wrong_totals
                and connection.execute(cls.wrong_totals, {"label": label}).fetchone()
            )
            or any(cls._has_gap(connection, t, label) for t in cls.writes if t not in cls.restores)
        )
        return DAMAGED if is_damaged else None

    @classmethod
    def require_sound(cls, connection: Connection, label: str) -> None:
        """For a request that has only the label of a result, and so cannot make it again."""
        if fault := cls.fault(connection, label):
            state = "is outdated" if fault == OUTDATED else "has lost rows"
            raise InputError(f"{label} {state}; the request that made it will make it again")

    @classmethod
    def _has_gap(cls, connection: Connection, table: Table, label: str) -> bool:
        """Whether the positions of its rows skip one, or one refers to a row that is gone."""
        key = cls.key(table, label)
        rows = f"SELECT 1 FROM {table.name} AS t WHERE {equal(key)}"
        queries = [
            f'{rows} AND t."{c.name}" NOT IN (SELECT label FROM {target})'
            for c in table.columns
            if (target := c.codec.references) and _has_labels(connection, target)
        ]
        if table.key[1:] and table.key[-1] == "position":
            queries.append(
                f"{rows} GROUP BY {quoted(*table.key[:-1])} HAVING count(*) < max(position)"
            )
        return any(connection.execute(query, [*key.values()]).fetchone() for query in queries)

    @classmethod
    def discard(cls, connection: Connection, label: str) -> None:
        """Delete the rows of a result. It runs in a transaction."""
        for table in cls.writes:
            if table not in cls.keeps:
                table.delete(connection, **cls.key(table, label))


def _has_labels(connection: Connection, table: str) -> bool:
    query = "SELECT group_concat(name) FROM pragma_table_info(?) WHERE pk"
    return bool(connection.execute(query, [table]).fetchone()[0] == "label")


class CollectionJob(Job):
    """Its label is the name of a collection. It commits members as it goes, and sets `found`."""

    keeps: ClassVar[Sequence[Table]] = (COLLECTIONS,)
    found: Ground | None = None
    is_stored = False  # whether `load` has seen that no member is missing

    def ground(self) -> Ground | None:
        return self.found

    def is_done(self) -> bool:
        return self.is_stored or bool(self.found)
