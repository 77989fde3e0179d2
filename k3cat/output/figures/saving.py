"""The style of all figures, and writing one so that it has the same bytes every time."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from k3cat.errors import InputError, excerpt

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct in grey and to colour-blind readers.
INK, GREY = "#1a1a1a", "#8c8c8c"
BLUE, ORANGE, GREEN, RED, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9"

_STYLE: Any = {
    "font.family": "serif",
    "font.serif": ["STIXGeneral"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.linewidth": 0.6,
    "lines.solid_capstyle": "round",
    "pdf.fonttype": 42,
    "svg.hashsalt": "k3cat",
}
_UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}


def check_target(path: str | Path) -> Path:
    """Refuse a path that no figure can be written to. Call it before a long computation."""
    target = Path(path)
    if target.suffix[1:].lower() not in _UNDATED:
        raise InputError(f"the name of a figure ends in .svg, .png or .pdf: {excerpt(str(path))}")
    try:
        if target.is_dir():
            raise InputError(f"{excerpt(str(path))} is a folder")
        if not target.parent.is_dir():
            raise InputError(f"there is no folder {excerpt(str(target.parent))}")
    except OSError as error:
        raise InputError(f"cannot write {excerpt(str(path))}: {error.strerror}") from None
    return target


@contextmanager
def figure_file(path: str | Path, width: float, height: float) -> Iterator["Figure"]:
    """A figure of that size in inches to draw on, which is written when the block ends well."""
    target = check_target(path)
    from matplotlib import style
    from matplotlib.figure import Figure

    kind, content = target.suffix[1:].lower(), io.BytesIO()
    with style.context(["default", _STYLE]):
        figure = Figure(figsize=(width, height))
        yield figure
        figure.savefig(content, format=kind, dpi=200, bbox_inches="tight", metadata=_UNDATED[kind])
    try:
        target.write_bytes(content.getvalue())
    except OSError as error:
        raise InputError(f"cannot write {excerpt(str(path))}: {error.strerror}") from None
