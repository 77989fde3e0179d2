"""The exit statuses."""

from collections.abc import Collection

from k3cat.cli.output import note

DONE, FAILED, BAD_INPUT, STOPPED, INTERRUPTED = 0, 1, 2, 3, 130


def done_if(is_complete: object, otherwise: str | None = None) -> int:
    """For work that can stop early, with a note for that case."""
    if not is_complete and otherwise:
        note(otherwise)
    return DONE if is_complete else STOPPED


def status_of_cells(outcomes: Collection[str]) -> int:
    """For a command that leaves cells with these outcomes."""
    if "failed" in outcomes:
        return FAILED
    return done_if(set(outcomes) <= {"computed", "not applicable"})
