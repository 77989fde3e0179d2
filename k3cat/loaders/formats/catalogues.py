"""The files of CARAT, of the Nebe-Sloane catalogue, and of Nipp's tables."""

import html
import re
from fractions import Fraction

from k3cat.computations.lattices.matrices import Rational
from k3cat.computations.lattices.nipp import nipp_discriminant, nipp_places
from k3cat.computations.lattices.validation import check_digits, check_rank
from k3cat.errors import InputError, excerpt
from k3cat.loaders.formats.records import (
    BASIS,
    GRAM,
    LOWER,
    BadRecord,
    Record,
    from_diagonal,
    from_triangle,
    number,
    reshaped,
    triangle_rank,
)

Records = list[Record | BadRecord]

_CARAT_SIZE = re.compile(r"(\d{1,6})\s*(?:([xd])\s*(\d{1,6}))?\s*(?:/\s*([1-9]\d{0,999}))?")


def read_carat(text: str, reading: str | None) -> Records:
    """A list of matrices; or a Bravais group, of which the invariant forms are read."""
    numbered = enumerate((line.partition("%")[0].strip() for line in text.split("\n")), 1)
    lines = [(n, line) for n, line in numbered if line][::-1]
    while lines and not re.match(r"#\s*[g\d]|\d", lines[-1][1]):
        lines.pop()
    header = lines.pop() if lines and lines[-1][1].startswith("#") else (1, "#1")
    counts = {key: int(n) for key, n in re.findall(r"([a-z]?)\s*(\d{1,9})", header[1])}
    before, wanted = counts.get("g", 0), counts.get("f", counts.get("", 0))
    if before and not wanted:
        return [BadRecord(header[0], "this CARAT file holds a group, and no form")]
    records: Records = []
    while len(records) < before + wanted:
        line = lines[-1][0] if lines else header[0]
        try:
            records.append(_carat_matrix(lines))
        except InputError as error:
            return [*records[before:], BadRecord(line, str(error))]
    if lines and not before:
        records.append(BadRecord(lines[-1][0], f"there is more than the {wanted} announced"))
    return records[before:]


def _carat_matrix(lines: list[tuple[int, str]]) -> Record:
    if not lines:
        raise InputError("there are fewer matrices than announced")
    line, header = lines.pop()
    if not (match := _CARAT_SIZE.fullmatch(header)) or not int(match[1]):
        raise InputError(f"{excerpt(header)} is not the size of a CARAT matrix")
    n, kind, width = int(match[1]), match[2], int(match[3] or match[1])
    check_rank(n)
    count = (n if width else 1) if kind == "d" else n * width or n * (n + 1) // 2
    entries: list[Rational] = []
    while lines and len(entries) < count:
        entries += [Fraction(number(x), int(match[4] or 1)) for x in lines.pop()[1].split()]
    if len(entries) != count:
        raise InputError(f"the matrix needs {count} entries and has {len(entries)}")
    if kind == "d":
        return Record(line, from_diagonal(entries if width else entries * n))
    return Record(line, reshaped(entries, width) if width else from_triangle(entries, LOWER))


def read_nebe_sloane(text: str, reading: str | None) -> Records:
    """.std files and the pages made from them."""
    if re.search(r"(?i)<a\s+name", text):
        heading = r'(?i)<a\s+name="?(\w+)"?>\s*<strong>[^<]*</strong>\s*</a>'
        text = html.unescape(re.sub(r"<[^<>\n]*>", " ", re.sub(heading, r"%\1 ", text)))
    entries: list[dict[str, tuple[int, str]]] = [{}]
    line = 1
    for section in re.split(r"(?m)^[ \t]*(?=%[A-Z_]+\b)", text):
        if match := re.match(r"%([A-Z_]+)", section):
            if match[1] in ("NAME", "GRAM") and entries[-1].keys() & {match[1], "LAST_LINE"}:
                entries.append({})
            entries[-1].setdefault(match[1], (line, section[match.end() :]))
        line += section.count("\n")
    records: Records = []
    for entry in filter(None, entries):
        key = next(
            (k for k in ("GRAM", "GRAM_MATRIX", "BASIS") if entry.get(k, (0, ""))[1].strip()), None
        )
        line = entry[key][0] if key else min(entry.values())[0]
        name = entry.get("NAME", (0, ""))[1].strip().partition("\n")[0].strip() or None
        try:
            if not key:
                raise InputError("the entry has no GRAM or BASIS section")
            rows = _sized_matrix(entry[key][1].split())
            records.append(Record(line, rows, BASIS if key == "BASIS" else GRAM, name))
        except InputError as error:
            records.append(BadRecord(line, str(error)))
    return records


def _sized_matrix(words: list[str]) -> list[list[Rational]]:
    n, width, *entries = [number(word) for word in words] + [0] * (2 - len(words))
    if width == 0 and triangle_rank(len(entries)) == n:
        return from_triangle(entries, LOWER)
    if width < 1 or n * width != len(entries) or not isinstance(width, int):
        raise InputError(f"{len(entries)} entries do not fit the size {n} {width}")
    return reshaped(entries, width)


def read_nipp(text: str, reading: str | None) -> Records:
    """The form f has the Gram matrix of 2f. Each line is checked against its discriminant."""
    records: Records = []
    discriminant = None
    for line_number, line in enumerate(re.sub(r"<[^<>\n]*>", "", text).split("\n"), 1):
        if match := re.match(r"\s*D=\s*(\d{1,4000})", line):
            discriminant = int(match[1])
        elif re.match(r"\s*\d+\s+-?\d", line) or (";" in line and discriminant):
            try:
                # In fixed columns a minus sign may touch the entry before it.
                numbers = [number(x) for x in re.sub(r"(?<=\d)-", " -", line.split(";")[0]).split()]
                stated = discriminant
                if ";" not in line and len(numbers) > 12 and not discriminant:  # a quaternary line
                    stated, numbers = int(numbers[0]), numbers[2:12]
                records.append(Record(line_number, _nipp_gram(numbers, stated), GRAM))
            except InputError as error:
                records.append(BadRecord(line_number, str(error)))
    return records


def _nipp_gram(coefficients: list[Rational], discriminant: int | None) -> list[list[Rational]]:
    n = triangle_rank(len(coefficients))
    if not n or any(type(x) is not int for x in coefficients):
        raise InputError("these are not the coefficients of an integral form")
    check_rank(n)
    gram = [[0] * n for _ in range(n)]
    for (i, j), coefficient in zip(nipp_places(n), coefficients, strict=True):
        gram[i][j] = gram[j][i] = int(coefficient) * (2 if i == j else 1)
    check_digits(gram)
    if discriminant is not None and nipp_discriminant(gram) != discriminant:
        raise InputError(f"the form does not have the stated discriminant {discriminant}")
    return [list(row) for row in gram]
