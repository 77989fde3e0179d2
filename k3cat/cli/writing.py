"""The file of `--output`, and its format."""

import os
from pathlib import Path

from k3cat.errors import InputError, K3catError


def chosen_format(
    format: str | None, json: bool, output: str | None, suffixes: dict[str, str]
) -> str | None:
    if json and format not in (None, "json"):
        raise InputError("--json and --format disagree")
    return "json" if json else format or suffixes.get(Path(output or "").suffix.lower())


def check_output(output: str | None, catalog: Path) -> None:
    if output and (
        Path(output).resolve() == catalog.resolve()
        or (os.path.exists(output) and catalog.exists() and catalog.samefile(output))
    ):
        raise InputError("--output is the catalogue itself")


def write_whole(path: Path, text: str) -> None:
    """A failure leaves the file as it was."""
    is_special = path.exists() and not path.is_file()
    target = path if is_special else path.resolve().with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        target.write_text(text, encoding="utf-8")
        if not is_special:
            target.replace(path.resolve())
    except OSError as error:
        raise K3catError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not is_special:
            target.unlink(missing_ok=True)
