"""Tables as text. Equal rows give equal bytes, and no cell is ever read as markup or a formula."""

import html
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from k3cat.digits import to_json, to_text
from k3cat.errors import printable
from k3cat.output.spreadsheets import csv_text
from k3cat.schema.json_values import json_cell

Rows = Sequence[Sequence[Any]]

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]+|\.[0-9]+)?")
_FACTORED = re.compile(r"-?[0-9]+(\^[0-9]+)?( \* [0-9]+(\^[0-9]+)?)*")
_ROOT_TYPE = re.compile(r"[0-9]*[A-G][0-9]+(\+[0-9]*[A-G][0-9]+)*")
_FLAG = re.compile(r"(is|has)_\w+|base_point_free")
_WIDE = 60  # characters, past which LaTeX breaks a cell into lines
_LATEX = {
    **{c: f"\\{c}" for c in "&%#_"},
    **{c: f"{{{c}}}" for c in "[*-'"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"$\\{c}$" for c in "{}$"},
    **{c: f"\\{c}{{}}" for c in "^~`"},
    "\\": r"$\backslash$",
    '"': r'\texttt{"}',
    **dict(zip("ßøØłŁ", (r"{\ss}", r"{\o}", r"{\O}", r"{\l}", r"{\L}"), strict=True)),
    **dict(zip("⊕⊗⊥", (r"$\oplus$", r"$\otimes$", r"$\perp$"), strict=True)),
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", "`'^~\"Hvc", strict=True))
_GREEK_NAME = re.compile(
    "GREEK (?:SMALL LETTER (?P<small>(?!OMICRON)[A-Z]+)|CAPITAL LETTER "
    "(?P<capital>GAMMA|DELTA|THETA|LAMDA|XI|PI|SIGMA|UPSILON|PHI|PSI|OMEGA))"
)


def _text(cell: Any) -> str:
    if isinstance(cell, bytes):
        return cell.hex()
    return "" if cell is None else to_text(cell) if isinstance(cell, int) else str(cell)


def _for_reading(columns: Sequence[str], rows: Rows) -> list[list[str]]:
    """On one line each, with yes and no in the columns that are tests."""
    flags = [bool(_FLAG.fullmatch(name)) for name in columns]
    return [
        [
            ("no", "yes")[int(x)] if is_flag and x in (0, 1) else printable(_text(x))
            for is_flag, x in zip(flags, row, strict=True)
        ]
        for row in rows
    ]


def _numeric(columns: Sequence[str], cells: list[list[str]]) -> list[bool]:
    return [all(not r[i] or _NUMBER.fullmatch(r[i]) for r in cells) for i in range(len(columns))]


def _markdown_text(text: str) -> str:
    # An underscore inside a word and a star between spaces are not markup.
    markup = r"[\\`<&|~$]|(?<=\])\(|(?<![^\W_])_|_(?![^\W_])|(?<! )\*|\*(?! )"
    return re.sub(markup, r"\\\g<0>", text)


def markdown(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    cells = _for_reading(columns, rows)
    lines = [list(map(_markdown_text, line)) for line in (map(printable, columns), *cells)]
    numeric = _numeric(columns, cells)
    widths = [min(60, max(3, *(len(line[i]) for line in lines))) for i in range(len(columns))]
    layout = list(zip(numeric, widths, strict=True))
    lines.insert(1, ["-" * (width - right) + ":" * right for right, width in layout])
    padded = (
        (x.rjust(w) if right else x.ljust(w) for x, (right, w) in zip(line, layout, strict=True))
        for line in lines
    )
    caption = f"{_markdown_text(printable(title))}\n\n" if title else ""
    return caption + "".join(f"| {' | '.join(line)} |\n" for line in padded)


def comma_separated(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    return csv_text(map(_text, row) for row in (columns, *rows))


def json(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    lines = (to_json(dict(zip(columns, map(json_cell, row), strict=True))) for row in rows)
    return "[" + ",".join(f"\n{line}" for line in lines) + "\n]\n"


def _latex_character(c: str) -> str:
    """For pdflatex with no package, which stops at a character that it does not know."""
    if c in _LATEX or c.isascii():
        return _LATEX.get(c, c)
    parts = unicodedata.normalize("NFD", c)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    if "\u0391" <= c <= "\u03c9" and (greek := _GREEK_NAME.fullmatch(unicodedata.name(c, ""))):
        name = greek["small"].lower() if greek["small"] else greek["capital"].title()
        return f"$\\{name.replace('amda', 'ambda')}$"
    return f"{{[}}U+{ord(c):04X}]"


def _latex_text(text: str) -> str:
    characters = list(map(_latex_character, text))
    if len(text) > _WIDE:
        for word in re.finditer(r"\S{0,39},(?=\S)|\S{40}", text):
            characters[word.end() - 1] += "\\allowbreak%\n{}"
    return "".join(characters)


def _latex_cell(column: str, text: str) -> str:
    if _NUMBER.fullmatch(text) and len(text) <= _WIDE:
        return f"${text}$"
    if _FACTORED.fullmatch(text) and re.search(r"[*^]", text) and not re.search(r"\d{60}", text):
        return "$" + re.sub(r"\^([0-9]+)", r"^{\1}", text).replace("*", r"\cdot") + "$"
    if column.endswith("root_type") and _ROOT_TYPE.fullmatch(text):
        return "$" + re.sub(r"([A-G])([0-9]+)", r"\1_{\2}", text) + "$"
    return _latex_text(text)


def latex_fragment(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    cells = _for_reading(columns, rows)
    wide = [any(len(row[i]) > _WIDE for row in cells) for i in range(len(columns))]
    share = max(0.1, min(0.45, 0.6 / max(1, sum(wide))))
    layout = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{share:.2f}\linewidth}}" if w else "r" if n else "l"
        for w, n in zip(wide, _numeric(columns, cells), strict=True)
    )
    names = (printable(name).replace("_", " ") for name in columns)
    head = ["\\hline", " & ".join(map(_latex_text, names)) + r" \\", "\\hline"]
    caption = [rf"\caption{{{_latex_text(printable(title))}}} \\"] if title else []
    body = (" & ".join(map(_latex_cell, columns, row)) + r" \\" for row in cells)
    # As part of the body, the first head is aligned after one run of LaTeX.
    heads = [*caption, r"\endfirsthead", *head, r"\endhead", *head]
    lines = [rf"\begin{{longtable}}{{{layout}}}", *heads, *body, r"\hline", r"\end{longtable}"]
    return "\n".join(lines) + "\n"


def latex(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    return (
        "\\documentclass{article}\n\\usepackage{array,longtable}\n"
        "\\usepackage[landscape,margin=15mm]{geometry}\n\\setlength{\\LTcapwidth}{0.8\\linewidth}\n"
        f"\\begin{{document}}\n{latex_fragment(title, columns, rows)}\\end{{document}}\n"
    )


def html_cell(column: str, text: str) -> str:
    if _FACTORED.fullmatch(text):
        return re.sub(r"\^([0-9]+)", r"<sup>\1</sup>", text).replace("*", "&middot;")
    if column.endswith(("root_type", "reflection_type")) and _ROOT_TYPE.fullmatch(text):
        return re.sub(r"([A-G])([0-9]+)", r"\1<sub>\2</sub>", text)
    return html.escape(text).replace("$", "<span>$</span>")  # a notebook would start mathematics


def html_table(title: str | None, columns: Sequence[str], rows: Rows) -> str:
    head = "".join(f"<th>{html_cell('', name)}</th>" for name in columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{cell}</td>" for cell in map(html_cell, columns, row)) + "</tr>"
        for row in _for_reading(columns, rows)
    )
    caption = f"<caption>{html_cell('', title)}</caption>" if title else ""
    return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


FORMATS: dict[str, Callable[[str | None, Sequence[str], Rows], str]] = {
    "markdown": markdown,
    "csv": comma_separated,
    "json": json,
    "latex": latex,
    "latex-fragment": latex_fragment,
}
SUFFIXES = {".md": "markdown", ".csv": "csv", ".json": "json", ".tex": "latex"}
