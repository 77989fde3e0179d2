"""A snapshot of a catalogue, in a folder that Datasette serves as it is."""

import hashlib
import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from k3cat.errors import InputError, K3catError
from k3cat.schema.connection import connect
from k3cat.settings import catalog_path, existing
from k3cat.site.metadata import SETTINGS, metadata

_NAME = "catalog"  # whatever the source is called, so that cited addresses outlive a snapshot


def publish(
    folder: str | os.PathLike[str],
    path: str | os.PathLike[str] | None = None,
    *,
    title: str | None = None,
) -> Path:
    """Write one state of a catalogue, compacted, with its configuration into a new folder.

    A fill may run meanwhile. `datasette FOLDER` then serves it as immutable. The folder appears
    whole or not at all. Returns the path of the copy.
    """
    source, target = existing(catalog_path(path)), Path(folder)
    if os.path.lexists(target) and not (target.is_dir() and not any(target.iterdir())):
        raise InputError(f"{target} exists already; a snapshot goes into a new folder")
    if not target.absolute().parent.is_dir():
        raise InputError(f"cannot create {target}: there is no folder {target.parent}")
    try:
        work = Path(tempfile.mkdtemp(prefix=".k3cat-", dir=target.resolve().parent))
        try:
            (work / "snapshot").mkdir()
            _write(source, work / "snapshot", title)
            (work / "snapshot").rename(target.resolve())
        finally:
            shutil.rmtree(work)
    except (OSError, sqlite3.Error) as error:
        raise K3catError(f"cannot write {target}: {error}") from None
    return target / f"{_NAME}.db"


def _write(source: Path, folder: Path, title: str | None) -> None:
    copy = folder / f"{_NAME}.db"
    with connect(source, write=False) as connection:
        connection.execute("VACUUM INTO ?", [str(copy)])
    with closing(sqlite3.connect(copy, isolation_level=None)) as connection:
        # An immutable file is read without its log, so it must not have one.
        connection.execute("PRAGMA journal_mode = DELETE")
        if (verdict := connection.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
            raise InputError(f"{source} is damaged: {' '.join(verdict.split())}")
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        count = 'SELECT count(*) FROM "{}"'
        counts = {
            name: {"count": connection.execute(count.format(name.replace('"', '""'))).fetchone()[0]}
            for (name,) in names
        }
    with copy.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    inspected = {"hash": digest, "size": copy.stat().st_size, "file": copy.name, "tables": counts}
    files = {
        "metadata.json": metadata(_NAME, plugins=True) | ({"title": title} if title else {}),
        "settings.json": SETTINGS,
        "inspect-data.json": {_NAME: inspected},  # makes Datasette open the file as immutable
    }
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
    (folder / "SHA256SUMS").write_text(f"{digest}  {copy.name}\n", encoding="utf-8")
