"""What the site's workers do. Each function gets its time in seconds first."""

import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from k3cat.api.catalog import Catalog
from k3cat.computations import labels
from k3cat.computations.budget import time_budget
from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.notation import is_symbol, parse_symbol, symbol_text
from k3cat.computations.lattices.matrices import Matrix, determinant, signature
from k3cat.digits import from_json, to_text
from k3cat.engine.rules.records import CellRecords
from k3cat.errors import InputError, OutOfTime, OverBudget
from k3cat.loaders.lattice_input import read_form
from k3cat.site.metadata import REGISTRY
from k3cat.topics.lattices.lookup import find_identity

MAX_ANSWER = 50_000_000  # characters in the answer to a query


def _read_only(path: Path, immutable: bool) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?{'immutable=1' if immutable else 'mode=ro'}"
    return sqlite3.connect(uri, uri=True, isolation_level=None)


class Found(NamedTuple):
    """The row that a visitor's text describes, whether or not it is stored."""

    table: str
    label: str
    facts: dict[str, Any]  # by column
    subject: str | Matrix  # what `compute` needs to store it
    scale: int = 1
    is_decided: bool = True


def identify(seconds: float, path: Path, immutable: bool, text: str) -> Found:
    """The text is never taken for the name of a file."""
    try:
        with time_budget(seconds):
            if is_symbol(text):
                genus = parse_symbol(text)
                symbol = symbol_text(genus)
                return Found("genera", labels.genus_label(genus), {"symbol": symbol}, symbol)
            if _is_polynomial(text):
                from k3cat.loaders.surface_input import read_surface

                surface = read_surface(text)
                return Found("surfaces", surface.label, {"polynomial": surface.text}, surface.text)
            return _identify_lattice(seconds, path, immutable, text)
    except OutOfTime:
        raise OverBudget(
            f"this was not identified in the {seconds:g} s that the site allows; try k3cat show"
        ) from None


def _is_polynomial(text: str) -> bool:
    return set(text) <= set("xyzw0123456789+-*^()/= ") and bool(set(text) & set("xyzw"))


def _identify_lattice(seconds: float, path: Path, immutable: bool, text: str) -> Found:
    form = read_form(text, files=False)
    gram = form.gram
    with closing(_read_only(path, immutable)) as connection:
        records = CellRecords(connection, REGISTRY.books["lattices"])
        identity, _ = find_identity(records, gram, 2 * seconds, retry=False)
        is_stored = records.state(identity.label) is not None
    facts: dict[str, Any] = {}
    if not is_stored:
        facts = {"rank": len(gram), "det": to_text(determinant(gram))}
        facts["signature"] = str(list(signature(gram)))
        facts["similarity_class"] = labels.similarity_class(
            identity.gram, identity.label, identity.identified_by
        )[0]
        if identity.identified_by != labels.MATRIX and len(facts["det"]) < 40:  # it is factored
            genus = genus_of(gram)
            facts |= {"genus": labels.genus_label(genus), "genus_symbol": symbol_text(genus)}
    is_decided = identity.identified_by != labels.MATRIX
    return Found("lattices", identity.label, facts, gram, form.denominator, is_decided)


def compute(seconds: float, path: Path, table: str, subject: Any, column: str | None) -> str:
    """Store a row and fill one of its columns, or all. Returns its label."""
    catalog = Catalog(path)
    if table == "genera":
        return catalog.genus(subject, jobs=1, time_limit=seconds, limit=5000).label
    method = catalog.show if table == "lattices" else catalog.surface
    # The budget ends first, so that the catalogue records why a cell stayed empty.
    return method(subject, column, time_limit=seconds, budget=0.9 * seconds, retry=True).label


def query(
    seconds: float, path: Path, immutable: bool, sql: str, parameters: Any, limit: int
) -> tuple[list[str], list[tuple[Any, ...]]] | sqlite3.Error:
    """The names of the columns and up to `limit` rows."""
    deadline, rows, size = time.monotonic() + seconds, [], 0
    with closing(_read_only(path, immutable)) as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("PRAGMA temp_store = MEMORY")  # where the worker's limit holds
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_ANSWER)
        connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
        connection.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        try:
            cursor = connection.execute(sql, parameters)
            for _, row in zip(range(limit), cursor, strict=False):
                size += sum(len(x) if isinstance(x, str | bytes) else 20 for x in row)
                if size > MAX_ANSWER:
                    raise OverBudget("the answer is past the limit of 50 MB")
                rows.append(row)
        except (sqlite3.Error, ValueError, OverflowError) as error:
            return sqlite3.OperationalError(str(error))
    return [name for name, *_ in cursor.description or ()], rows


def draw(seconds: float, path: Path, name: str, row: dict[str, Any]) -> bytes:
    """A picture of stored values, by its file name. Nothing is computed into the catalogue."""
    catalog = Catalog(path)
    with tempfile.TemporaryDirectory() as folder, time_budget(seconds):
        target = Path(folder) / name
        if target.stem == "dynkin":
            catalog.plot_dynkin(from_json(row["gram"]), target)
        elif target.stem == "polygon":
            from k3cat.output.figures.polygons import draw_polygon

            codec = REGISTRY.books["lattices"].columns["canonical_polygon"].codec
            draw_polygon(target, codec.decode(row["canonical_polygon"]), 1, True)
        elif target.stem == "surface":
            from k3cat.computations.surfaces.results import COORDINATES, parametrization_of
            from k3cat.output.figures.surfaces import draw_surface

            field = None if row["field"] == "Q" else row["field"]
            forms = from_json(row["parametrization"])
            found = parametrization_of(forms, field, [], COORDINATES)
            draw_surface(row["polynomial"], found, target, None, 30, 25)
        elif plot := getattr(catalog, f"plot_{target.stem}", None):
            plot(row["label"], target)
        else:
            raise InputError(f"there is no picture {name}")
        return target.read_bytes()
