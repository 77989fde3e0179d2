"""Storing the answers about classes, isometries, double planes and fibrations."""

from collections.abc import Mapping
from sqlite3 import Connection
from typing import Any

from k3cat.computations.k3.classes import ClassReport, IsometryReport
from k3cat.computations.k3.double_planes import DoublePlane
from k3cat.computations.k3.fibrations import Fibration
from k3cat.computations.k3.nef import Verdict
from k3cat.computations.k3.surface import K3Surface
from k3cat.digits import to_json
from k3cat.engine.jobs.job import OUTDATED
from k3cat.schema.declarations import Row
from k3cat.topics.k3.jobs.surfaces import OnSurface
from k3cat.topics.k3.tables.classes import K3_CLASSES, K3_ISOMETRIES
from k3cat.topics.k3.tables.maps import (
    K3_DOUBLE_PLANES,
    K3_FIBRATIONS,
    K3_REDUCIBLE_FIBRES,
    K3_SECTIONS,
)


class _Answer(OnSurface):
    """It is quick, so each request computes it anew, and puts back any of its rows that are lost.

    `rows` has a list for each table of `writes`.
    """

    def __init__(self, surface: K3Surface, *rows: list[Row]) -> None:
        key = (rows[0][0][name] for name in next(iter(self.writes.values())).split())
        super().__init__(" ".join(x if isinstance(x, str) else to_json(x) for x in key), surface)
        self._rows = rows

    @classmethod
    def fault(cls, connection: Connection, label: str) -> str | None:
        return OUTDATED if cls.outdated(connection, label) else None

    def load(self, connection: Connection) -> None:
        self._is_stored = all(
            table.count(connection, **table.encoded({name: row[name] for name in table.key}))
            for table, rows in zip(self.writes, self._rows, strict=True)
            for row in rows
        )

    def is_done(self) -> bool:
        return self._is_stored

    def save(self, connection: Connection) -> None:
        for table, rows in zip(self.writes, self._rows, strict=True):
            table.insert(connection, rows)


def _verdict_cells(verdicts: Mapping[str, Verdict]) -> dict[str, Any]:
    objections = {
        name: {"reason": verdict.reason, "witness": verdict.witness}
        for name, verdict in verdicts.items()
        if not verdict
    }
    return {name: bool(verdict) for name, verdict in verdicts.items()} | {"objections": objections}


def _fields(record: object, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}


class ClassAnswer(_Answer):
    name = "k3-classes"
    writes = {K3_CLASSES: "surface coordinates"}

    def __init__(self, surface: K3Surface, report: ClassReport) -> None:
        verdicts = {
            "is_nef": report.nef,
            "is_ample": report.ample,
            "is_curve": report.smooth_rational_curve,
            "is_fibre": report.elliptic_fibre,
        }
        row = _fields(report, "surface coordinates square degree root_type has_section")
        super().__init__(surface, [row | _verdict_cells(verdicts)])


class IsometryAnswer(_Answer):
    name = "k3-isometries"
    writes = {K3_ISOMETRIES: "surface matrix"}

    def __init__(self, surface: K3Surface, report: IsometryReport) -> None:
        verdicts = _fields(report, "preserves_nef_cone meets_period_condition")
        row = _fields(report, "surface element_order matrix") | _verdict_cells(verdicts)
        super().__init__(surface, [row | {"has_finite_order": report.element_order is not None}])


class DoublePlaneAnswer(_Answer):
    name = "k3-double-planes"
    writes = {K3_DOUBLE_PLANES: "surface polarization"}

    def __init__(self, surface: K3Surface, plane: DoublePlane) -> None:
        super().__init__(surface, [vars(plane)])


class FibrationAnswer(_Answer):
    name = "k3-fibrations"
    writes = {K3_FIBRATIONS: "label", K3_REDUCIBLE_FIBRES: "fibration", K3_SECTIONS: "fibration"}

    def __init__(self, surface: K3Surface, fibration: Fibration) -> None:
        row = {column.name: getattr(fibration, column.name) for column in K3_FIBRATIONS.columns}
        key, fibres = {"fibration": fibration.label}, enumerate(fibration.reducible_fibres, 1)
        sections = [*enumerate(fibration.generators, 1), *((None, s) for s in fibration.sections)]
        super().__init__(
            surface,
            [row],
            [{**key, "position": i, **vars(fibre)} for i, fibre in fibres],
            [{**key, "generator": i, **vars(section)} for i, section in sections],
        )
