"""`table`, `digest` and `verify`."""

import sys
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import typer

import k3cat
from k3cat.cli import completion, options
from k3cat.cli.declaring import command, flag, option
from k3cat.cli.opening import open_catalog
from k3cat.cli.output import count, print_json, print_table
from k3cat.cli.statuses import DONE, FAILED, done_if
from k3cat.cli.work import BudgetedWork, Filling
from k3cat.cli.writing import check_output, chosen_format, write_whole
from k3cat.errors import printable, unknown

_MAX_FINDINGS = 50
_COLLECTIONS = option(
    "NAME",
    "For --sql: make this collection, and fill only its rows. Repeatable.",
    autocompletion=completion.collections,
)
_FORMAT = option(
    "NAME",
    "markdown, csv, json, latex or latex-fragment. Default: by the suffix of --output, else "
    "markdown.",
)
_KINDS = option("A,B", "Only these kinds of row, as the report names them.")
_RECOMPUTE = flag("--recompute", "Also run the rules again, and compare.")


@command()
def table(
    work: Filling,
    name: Annotated[str | None, typer.Argument(autocompletion=completion.tables)] = None,
    sql: Annotated[str | None, option("QUERY", "Your own query, in place of NAME.")] = None,
    collection: Annotated[list[str] | None, _COLLECTIONS] = None,
    format: Annotated[str | None, _FORMAT] = None,
    title: Annotated[str | None, option("TEXT", "The caption, in Markdown and LaTeX.")] = None,
    no_fill: Annotated[bool, flag("--no-fill", "Print what is stored, and write nothing.")] = False,
    output: options.Output = None,
) -> int:
    """Fill what the table NAME or a query lacks, and print it. With neither, list the names.

    The same rows give the same bytes, whoever made the catalogue.
    """
    if name is None and sql is None:
        named = completion.named_tables()
        if work.json:
            print_json(named)
        else:
            print_table(list(named[0]), [list(row.values()) for row in named])
        return DONE
    from k3cat.output.tables import FORMATS, SUFFIXES

    format = chosen_format(format, work.json, output, SUFFIXES) or "markdown"
    format = SUFFIXES.get(f".{format.lower()}", format.lower())
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if name and name.split(None, 1)[0].lower() in ("select", "with") and not sql:
        name, sql = None, name
    check_output(output, work.catalog.path)
    result = work.follow(
        work.catalog.table,
        name,
        sql=sql,
        collections=collection or (),
        title=title,
        fill=not no_fill,
    )
    if output and output != "-":
        write_whole(Path(output), result.text(format))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(result.text(format).encode())  # whatever the locale
    cure = "leave out --no-fill" if no_fill else "see --budget, --retry and --rules"
    return done_if(
        result.complete, f"the table is partial, since rows or cells are missing; {cure}"
    )


@command()
def digest(
    collection: options.Collection,
    columns: options.Columns = None,
    by_column: Annotated[bool, flag("--by-column", "Also the hash of each column.")] = False,
    db: options.Db = None,
    json: options.Json = False,
) -> int:
    """Print a hash of the members of COLLECTION and of their invariants.

    It does not depend on bases, on the order of discovery or on the rest of the catalogue.
    """
    result = open_catalog(db).digest(collection, columns)
    if json:
        print_json(asdict(result))
    else:
        print(f"{result.digest}  {printable(collection)}")
        for name, value in result.columns.items() if by_column else ():
            print(f"{value}    {name}")
    warning = "rows or cells are missing, so this is not the digest of the whole: run k3cat fill"
    return done_if(result.complete, warning)


@dataclass
class _Checking(BudgetedWork):
    time_limit: Annotated[float | None, option("SECONDS", "Stop after this long.")] = None
    rules: options.Rules = None


@command()
def verify(
    work: _Checking,
    collection: options.AnyCollection = None,
    kinds: Annotated[str | None, _KINDS] = None,
    recompute: Annotated[bool, _RECOMPUTE] = False,
) -> int:
    """Check the claims of the whole catalogue, or of COLLECTION, against their witnesses.

    Nothing is written. The status is 1 if a claim is wrong, and 3 if the time ran out.
    """
    report = work.follow(work.catalog.verify, collection, kinds=kinds, recompute=recompute)
    if work.json:
        print_json(asdict(report))
    else:
        tallies = [Counter(f.kind for f in found) for found in (report.problems, report.unchecked)]
        rows = [[k, str(n), *(str(t[k]) for t in tallies)] for k, n in report.checked.items() if n]
        print_table(["kind", "rows", "problems", "unchecked"], rows)
        _print_findings("Unchecked", report.unchecked)
        _print_findings("Wrong", report.problems)
        verdict = "No problem" if report.valid else count(len(report.problems), "problem")
        print(
            f"{verdict} found{'' if report.complete else ', but the time ran out for some rows'}."
        )
    return done_if(report.complete) if report.valid else FAILED


def _print_findings(heading: str, findings: tuple["k3cat.Finding", ...]) -> None:
    for finding in findings[:_MAX_FINDINGS]:
        print(printable(f"{heading}: {finding.kind} {finding.row}: {finding.message}"))
    if findings[_MAX_FINDINGS:]:
        print(f"{heading}: {len(findings) - _MAX_FINDINGS} more; --json has all")
