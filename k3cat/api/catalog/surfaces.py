"""The methods of `Catalog` for rational surfaces."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from k3cat.api.catalog.lattices import LatticeMethods
from k3cat.computations.budget import time_budget
from k3cat.computations.surfaces.results import COORDINATES, Parametrization, parametrization_of
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.progress import Progress
from k3cat.engine.reports import Provenance
from k3cat.engine.rules.records import Ledger
from k3cat.errors import InputError, K3catError, OverBudget
from k3cat.schema.connection import connect, transaction
from k3cat.settings import check_positive
from k3cat.topics.lattices.lookup import read_cells
from k3cat.topics.surfaces.rules import RATIONALS, SURFACE_RULES

_RULE_BUDGET = 120.0
_LABEL = re.compile(r"s[0-9]+-[0-9a-f]{16}")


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


class SurfaceMethods(LatticeMethods):
    def surface(
        self,
        polynomial: object,
        columns: str | Iterable[str] | None = None,
        *,
        time_limit: float | None = None,
        budget: float | None = None,
        retry: bool = False,
        progress: Progress | None = None,
    ) -> Surface:
        """The columns of a surface in P^3, after computing and storing those that are missing.

        `polynomial` is an equation, as text or from SymPy; or a classical surface's name; or a
        label. The rules run in a worker, so `time_limit` holds even inside PARI and FLINT. Cells
        that are not reached by then are left "not computed". Each rule has `budget` seconds: by
        default the time limit, and at least two minutes.
        """
        from k3cat.engine.rules.filling import CellFiller

        check_positive(time_limit=time_limit, budget=budget)
        budget = budget or max(time_limit or 0, _RULE_BUDGET)
        selected, progress = SURFACE_RULES.select(columns), progress or Progress()
        with self._executor(1, time_limit) as executor:
            with time_budget(time_limit or math.inf):
                label, variables, names = self._surface_row(polynomial)
            with connect(self.path, write=False) as connection, suppress(TimeLimitReached):
                ledger = Ledger(connection, SURFACE_RULES)
                for rule in SURFACE_RULES.rules_for(column.name for column in selected):
                    progress.start(f"Computing {rule.name}", 0, None)
                    CellFiller(ledger, [rule], budget, retry).fill_singly([label], executor)
        with connect(self.path, write=False) as connection:
            ledger = Ledger(connection, SURFACE_RULES)
            values, provenance = read_cells(ledger, label, selected)
            found = None
            if values.get("parametrization"):
                more, _ = read_cells(ledger, label, SURFACE_RULES.select("field, inverse"))
                field = None if more["field"] == RATIONALS else more["field"]
                found = parametrization_of(values["parametrization"], field, more["inverse"], names)
        return Surface(
            label=label,
            variables=variables,
            values=values,
            provenance=provenance,
            parametrization=found,
        )

    def _surface_row(self, polynomial: object) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """The label, with the row stored; the user's variables; and names for all four."""
        if isinstance(polynomial, str) and _LABEL.fullmatch(label := polynomial.strip()):
            if not self._has_surface(label):
                raise InputError(f"{self.path} has no surface with the label {label}")
            return label, COORDINATES, COORDINATES
        from k3cat.loaders.surface_input import read_surface
        from k3cat.topics.surfaces.collections import store_surface

        given = read_surface(polynomial)
        is_new = not self._has_surface(given.label)
        with connect(self.path, write=is_new) as connection, transaction(connection, write=is_new):
            store_surface(Ledger(connection, SURFACE_RULES), given)
        return given.label, given.variables, given.names

    def _has_surface(self, label: str) -> bool:
        with connect(self.path, write=False) as connection:
            return Ledger(connection, SURFACE_RULES).state(label) is not None

    def plot_surface(
        self,
        polynomial: object,
        output: str | os.PathLike[str],
        *,
        radius: float | None = None,
        azimuth: float = 30,
        elevation: float = 25,
        time_limit: float | None = None,
        budget: float | None = None,
    ) -> Path:
        """Draw the real points that the parametrization reaches, in the chart w = 1.

        A bounded surface is drawn whole, and any other within a ball about the origin, unless
        `radius` sets that ball. The angles of view are in degrees. Raises InputError if the
        surface is not rational or the parametrization is not real.
        """
        from k3cat.output.figures.saving import check_target
        from k3cat.output.figures.surfaces import draw_surface

        check_positive(radius=radius)
        if not all(map(math.isfinite, (radius or 0, azimuth, elevation))):
            raise InputError("the radius and the angles must be finite")
        target = check_target(Path(output))
        row = self.surface(
            polynomial, "polynomial, parametrization, is_real", time_limit=time_limit, budget=budget
        )
        if not (found := row.parametrization):
            record = row.provenance["parametrization"]
            error = {"not applicable": InputError, "failed": K3catError}.get(
                record.outcome, OverBudget
            )
            raise error(f"there is no parametrization to draw: {record.reason or 'time ran out'}")
        if not row["is_real"]:
            raise InputError(
                f"no real parametrization was found; the stored one has {found.field} = 0"
            )
        draw_surface(row["polynomial"], found, target, radius, azimuth, elevation)
        return target
