"""The exceptions that k3cat raises on purpose. Each has a message of one line."""

from collections.abc import Iterable


class K3catError(Exception):
    """The work failed (exit status 1); the base of the other errors."""


class InputError(K3catError):
    """The input was refused and nothing was written (exit status 2)."""


class OverBudget(K3catError):
    """A computation met a limit on its time or size (exit status 3)."""


class OutOfTime(OverBudget):
    """A computation ran out of time, so it may finish with more."""


class MalformedCell(K3catError):
    """A stored cell is not of its column's kind, so something else has written it."""

    @classmethod
    def of(cls, table: str, row: str, column: str, is_derived: bool = False) -> "MalformedCell":
        remedy = "set it to NULL" if is_derived else "delete the row"
        place = f"the cell {column} of the row {row[:200]} in {table}"
        return cls(f"{place} is malformed; {remedy}, and ask for it again")


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name[:100].lower(), by_lower_case, n=1, cutoff=0)
    hint = f"; did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
    return InputError(f"unknown {kind} {excerpt(name)}{hint}")


def excerpt(text: str) -> str:
    """A user's text, quoted and cut to fit in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def printable(text: str) -> str:
    """With control characters escaped, so that it is one line and cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
