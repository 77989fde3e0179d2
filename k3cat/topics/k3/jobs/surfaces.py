"""The rows of the table k3_surfaces."""

from collections.abc import Mapping, Sequence
from sqlite3 import Connection
from typing import Any, ClassVar

from k3cat.computations.k3.periods import Discriminant, Period
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import determinant
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Job
from k3cat.engine.jobs.runner import run
from k3cat.errors import InputError, MalformedCell, excerpt
from k3cat.topics.k3.tables.runs import K3_SURFACES


class SurfaceRow(Job):
    """A row can gain a name or a transcendental lattice, and keeps them if it is made again."""

    name = "k3-surfaces"
    writes = {K3_SURFACES: "label"}

    def __init__(self, surface: K3Surface, given: dict[str, Any]) -> None:
        super().__init__(surface.label)
        self._surface, self._given = surface, given

    def load(self, connection: Connection) -> None:
        self._stored = K3_SURFACES.get(connection, label=self.label)

    def is_done(self) -> bool:
        return bool(self._stored) and self._stored | self._given == self._stored

    def save(self, connection: Connection) -> None:
        surface, period = self._surface, self._surface._period
        row = {
            "label": surface.label,
            "picard_number": len(surface.gram),
            "discriminant": abs(determinant(surface.gram)),
            "characteristic": surface.characteristic,
            "period": period.kind,
            "period_order": period.order,
            "kernel_order": period.kernel_order,
            "ample": surface.ample,
            "gram": surface.gram,
            "period_condition": vars(period.discriminant) | {"images": period.actions},
        }
        K3_SURFACES.insert(connection, [row])
        K3_SURFACES.update(connection, self._given, label=self.label)


def store_surface(work: Work, surface: K3Surface, name: str | None = None) -> None:
    old = K3_SURFACES.get(work.reader, label=surface.label)
    given = {"name": name, "transcendental": surface.transcendental}
    run(SurfaceRow(surface, {key: old.get(key) or x for key, x in given.items()}), work)


def load_surface(connection: Connection, label: str) -> K3Surface:
    if not (row := K3_SURFACES.get(connection, label=label)):
        raise InputError(f"the catalogue has no K3 surface with the label {excerpt(label)}")
    return surface_of(row)


def surface_of(row: Mapping[str, Any]) -> K3Surface:
    try:
        condition = row["period_condition"]
        discriminant = Discriminant(condition["orders"], condition["vectors"])
        actions = tuple(map(discriminant.reduced, condition["images"]))
    except (ArithmeticError, LookupError, TypeError, ValueError):
        raise MalformedCell.of(K3_SURFACES.name, row["label"], "period_condition") from None
    return K3Surface(
        **{
            name: row[name]
            for name in ("label", "gram", "ample", "characteristic", "transcendental")
        },
        _period=Period(discriminant, row["period"], row["period_order"], actions),
    )


class OnSurface(Job):
    """A job whose rows refer to those of a K3 surface."""

    rests_on: ClassVar[Sequence[type[Job]]] = (SurfaceRow,)

    def __init__(self, label: str, surface: K3Surface) -> None:
        super().__init__(label)
        self.surface = surface

    def prepare(self, work: Work) -> None:
        store_surface(work, self.surface)
