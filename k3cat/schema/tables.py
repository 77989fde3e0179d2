"""The tables that belong to no topic: collections, and the records of rules, jobs and searches."""

from k3cat.schema.codecs import (
    BARE_FRACTION,
    BOOLEAN,
    INTEGER,
    INTEGER_64,
    JSON,
    REAL,
    TEXT,
    key_of,
)
from k3cat.schema.declarations import Column, Index, RuleTables, Table, View, section

COLLECTIONS = Table(
    "collections",
    "Named sets of objects, and the ground on which each is complete.",
    key=["name"],
    columns=[
        Column("name", TEXT, "What k3cat fill takes."),
        Column("description", TEXT, "What belongs to the collection."),
        *section(
            "Completeness",
            Column(
                "is_complete",
                BOOLEAN,
                "1 if no member is missing. It says nothing of the members' cells.",
                default=0,
            ),
            Column(
                "ground",
                TEXT | None,
                "Why it is whole: definition, closed search, mass formula or cited count.",
            ),
            Column("ground_detail", TEXT | None, "The ground in full, with its citation."),
        ),
    ],
    check="is_complete = (ground IS NOT NULL)",
    noun="Collection",
    listed="name description is_complete ground",
)
# Every table of members has these two.
COLLECTION = Column("collection", key_of("collections"), "The name of the collection.")
POSITION = Column("position", INTEGER, "Its place in the collection, from 1.")

EXTRA_COLUMNS = Table(
    "extra_columns",
    "The columns that come from users' rules. The catalogue holds no code.",
    key=["name"],
    columns=[
        Column(
            "name",
            TEXT,
            "The name of a column of lattices; for another table, TABLE.COLUMN. In provenance, its "
            "rule is 'extra ' and this name.",
        ),
        Column("kind", TEXT, "One of integer, boolean, text, fraction, json."),
        Column("description", TEXT, "What its author says that it is."),
        Column("inputs", TEXT, "The columns that the rule reads, as a JSON list."),
        Column("version", INTEGER, "The version of the rule."),
        Column("fingerprint", TEXT, "A hash of the rule's function, which shows any edit."),
    ],
)
JOB_PROVENANCE = Table(
    "job_provenance",
    "The version of the job that made each result, such as a run, a cone or a list. A result with "
    "no row here was made by version 1.",
    key=["job_name", "label"],
    columns=[
        Column("job_name", TEXT, "The name of the job."),
        Column("label", TEXT, "The label or the name of the result."),
        Column(
            "job_version", INTEGER, "Its version. It also rises with the jobs that it rests on."
        ),
        Column("program_version", TEXT | None, "The version of k3cat that last ran it."),
        Column("row_count", INTEGER, "The rows that it had then. Fewer mean that some were lost."),
    ],
    without_rowid=True,
    facets="job_name",
)
# One row holds all that many runs of a rule share, so a run itself is three small integers.
RULE_RECORDS = Table(
    "stamps",
    key=["id"],
    columns=[
        Column("id", INTEGER),
        Column("rule", TEXT),
        Column("rule_version", INTEGER),
        Column("columns", JSON),
        Column("program_version", TEXT),
        Column("outcome", TEXT),
        Column("reason", TEXT | None),
        Column("retry_above", REAL | None),
    ],
    private=True,
)
SEARCHES = Table(
    "searches",
    key=["name"],
    columns=[Column("name", TEXT), Column("rounds", INTEGER)],
    private=True,
)
SEARCH_NODES = Table(
    "search_nodes",
    key=["search", "position"],
    columns=[
        Column("search", key_of("searches")),
        Column("position", INTEGER),
        Column("label", TEXT),
        Column("key", INTEGER_64 | None),
        Column("weight", BARE_FRACTION),
        Column("priority", INTEGER_64 | None),
        Column("visits", INTEGER),
        Column("payload", TEXT),
    ],
    indexes=[Index("frontier", "search, priority, position", where="priority IS NOT NULL")],
    private=True,
)
# For every labelled table that has none of its own. The names of their rules keep them apart.
SHARED_RULE_TABLES = RuleTables(
    "labelled_row_numbers", "labelled_row_runs", "row_number", "labelled_row_provenance"
)
_PROVENANCE = {
    "label": "The label of the row.",
    "rule": "The name of the rule.",
    "rule_version": "The version of the rule that ran.",
    "columns": "The columns that the rule fills, as a JSON list.",
    "program_version": "The version of k3cat that ran it.",
    "outcome": "One of computed, not applicable, over budget, failed.",
    "reason": "Why there is no value.",
    "seconds": "The time that the rule took on this row.",
}


def rule_records(table: Table | None) -> list[Table | View]:
    """The declarations for the `rule_tables` of a table, or for the shared ones."""
    numbers, runs, key, view, _ = (table and table.rule_tables) or SHARED_RULE_TABLES
    label = Column("label", key_of(table.name) if table else TEXT)
    run = [
        Column(key, key_of(numbers, INTEGER)),
        Column("stamp", key_of(RULE_RECORDS.name, INTEGER)),
        Column("microseconds", INTEGER),
    ]
    numbered = [Column("number", INTEGER), label]
    return [
        Table(numbers, key=["number"], columns=numbered, unique=["label"], private=True),
        Table(runs, key=[key, "stamp"], columns=run, without_rowid=True, private=True),
        View(
            view,
            f"How each derived value of {table.name if table else 'the other labelled tables'} was "
            "obtained, or why it is missing. A rule that has not run on a row is not listed.",
            f"""\
SELECT label, rule, rule_version, columns, program_version, outcome, reason,
       CAST(microseconds / 1e6 AS REAL) AS seconds
FROM {numbers}
JOIN {runs} ON {key} = number
JOIN stamps ON stamps.id = stamp""",
            meanings=_PROVENANCE,
            facets="outcome",
        ),
    ]


def members_of(table: Table, name: str, description: str) -> Table:
    """A table that lists the members of collections, which are rows of a labelled `table`."""
    label = Column("label", key_of(table.name), "The label of the member.")
    columns, key = [COLLECTION, label, POSITION], ["collection", "label"]
    return Table(name, description, key=key, columns=columns, without_rowid=True)


TABLES = [COLLECTIONS, EXTRA_COLUMNS, JOB_PROVENANCE, RULE_RECORDS, SEARCHES, SEARCH_NODES]
