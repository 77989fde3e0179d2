"""The work behind `Catalog.surface`, what it returns, and its picture."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from k3cat.computations.surfaces.results import COORDINATES, Parametrization, parametrization_of
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.reading import Provenance, read_cells, unasked_columns
from k3cat.errors import InputError, K3catError, OverBudget
from k3cat.topics.surfaces.jobs import store_surface
from k3cat.topics.surfaces.rules import RATIONALS
from k3cat.topics.surfaces.tables import SURFACES


@dataclass(frozen=True, kw_only=True, eq=False)
class Surface:
    """A row of `surfaces`. Index it by column; an empty cell is None.

    `variables` has the names that were given for x, y, z and w, or for x, y, z in an affine
    equation. `parametrization` is None unless one is stored and was asked for.
    """

    label: str
    variables: tuple[str, ...]
    values: Mapping[str, Any]
    provenance: Mapping[str, Provenance]  # of each derived column
    parametrization: Parametrization | None

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def __repr__(self) -> str:
        return f"<Surface {' '.join(filter(None, (self.label, self.values.get('name'))))}>"

    @property
    def missing(self) -> dict[str, Provenance]:
        """The empty cells, each with its reason."""
        return {name: record for name, record in self.provenance.items() if self[name] is None}


def answer_surface(work: Work, polynomial: object) -> Surface:
    book = work.file.book(SURFACES.name)
    selected = book.select(work.columns)
    if isinstance(polynomial, str) and re.fullmatch(SURFACES.labels, label := polynomial.strip()):
        if not SURFACES.count(work.reader, label=label):
            raise InputError(f"{work.file.path} has no surface with the label {label}")
        variables: tuple[str, ...] = COORDINATES
        names = variables
    else:
        from k3cat.loaders.surface_input import read_surface

        with work.timed():
            store_surface(work, given := read_surface(polynomial))
        label, variables, names = given.label, given.variables, given.names
    records = work.records(SURFACES, write=False)
    with suppress(TimeLimitReached):
        for rule in book.rules_for(column.name for column in selected):
            work.progress.start(f"Computing {rule.name}", 0, None)
            CellFiller(records, [rule], work).fill_singly([label])
    selected += unasked_columns(records, label) if work.columns is None else []
    values, provenance = read_cells(records, label, selected)
    found = None
    if values.get("parametrization"):
        more, _ = read_cells(records, label, book.select("field, inverse"))
        field = None if more["field"] == RATIONALS else more["field"]
        found = parametrization_of(values["parametrization"], field, more["inverse"], names)
    return Surface(
        label=label,
        variables=variables,
        values=values,
        provenance=provenance,
        parametrization=found,
    )


def plot_surface(
    row: Surface, target: Path, radius: float | None, azimuth: float, elevation: float
) -> None:
    from k3cat.output.figures.surfaces import draw_surface

    if not (found := row.parametrization):
        record = row.provenance["parametrization"]
        error = {"not applicable": InputError, "failed": K3catError}.get(record.outcome, OverBudget)
        raise error(f"there is no parametrization to draw: {record.reason or 'time ran out'}")
    if not row["is_real"]:
        raise InputError(f"no real parametrization was found; the stored one has {found.field} = 0")
    draw_surface(row["polynomial"], found, target, radius, azimuth, elevation)
