"""CSV in which a spreadsheet finds no formula. Every CSV file of k3cat goes through here."""

import csv
import io
import re
from collections.abc import Iterable

from k3cat.schema.json_values import unmarked

# A negative number is no formula, but a spreadsheet would evaluate a negative fraction.
_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?\Z)\s*[=+\-@]|[\t\r]")


def csv_text(rows: Iterable[Iterable[str]], line_end: str = "\n") -> str:
    """Text that would be run as a formula gets an apostrophe before it."""
    lines = []
    for row in rows:
        line = io.StringIO()
        cells = ("'" + x if _FORMULA.match(x) else x for x in map(unmarked, row))
        csv.writer(line).writerow(cells)  # with its own line end, it quotes both CR and LF
        lines.append(line.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)
