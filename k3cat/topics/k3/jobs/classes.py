"""The rows for classes, isometries, double planes and fibrations."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from k3cat.computations.k3.classes import ClassReport, IsometryReport
from k3cat.computations.k3.double_planes import DoublePlane
from k3cat.computations.k3.fibrations import Fibration
from k3cat.computations.k3.nef import Verdict
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import RationalMatrix
from k3cat.digits import fraction_text
from k3cat.engine.jobs.runner import insert
from k3cat.schema.connection import connect, transaction
from k3cat.topics.k3.jobs.surfaces import store_surface


@contextmanager
def writing(path: Path, surface: K3Surface) -> Iterator[Connection]:
    """One transaction, in which the surface has its row."""
    with connect(path, write=True) as connection, transaction(connection):
        store_surface(connection, surface)
        yield connection


def rational_cells(matrix: RationalMatrix) -> list[list[str]]:
    return [list(map(fraction_text, row)) for row in matrix]


def _verdict_cells(verdicts: Mapping[str, Verdict]) -> dict[str, Any]:
    objections = {
        name: {"reason": verdict.reason, "witness": verdict.witness}
        for name, verdict in verdicts.items()
        if not verdict
    }
    return {name: bool(verdict) for name, verdict in verdicts.items()} | {"objections": objections}


def _fields(record: object, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}


def store_class(connection: Connection, report: ClassReport) -> None:
    verdicts = {
        "is_nef": report.nef,
        "is_ample": report.ample,
        "is_curve": report.smooth_rational_curve,
        "is_fibre": report.elliptic_fibre,
    }
    row = _fields(report, "surface coordinates square degree root_type has_section")
    insert(connection, "k3_classes", [row | _verdict_cells(verdicts)])


def store_isometry(connection: Connection, report: IsometryReport) -> None:
    verdicts = _fields(report, "preserves_nef_cone meets_period_condition")
    row = _fields(report, "surface element_order matrix") | _verdict_cells(verdicts)
    row["has_finite_order"] = report.element_order is not None
    insert(connection, "k3_isometries", [row])


def store_double_plane(connection: Connection, plane: DoublePlane) -> None:
    insert(connection, "k3_double_planes", [vars(plane)])


def store_fibration(connection: Connection, fibration: Fibration) -> None:
    names = "label surface root_type mordell_weil_rank torsion fibre zero_section inversion"
    row = _fields(fibration, names) | {"height_gram": rational_cells(fibration.height_gram)}
    insert(connection, "k3_fibrations", [row])
    fibres = (
        {"fibration": fibration.label, "position": i, **vars(fibre)}
        for i, fibre in enumerate(fibration.reducible_fibres, 1)
    )
    insert(connection, "k3_reducible_fibres", fibres)
    numbered = [*enumerate(fibration.generators, 1), *((None, s) for s in fibration.sections)]
    sections = (
        {"fibration": fibration.label, "generator": i, **vars(section)}
        | {"height": Fraction(section.height)}
        for i, section in numbered
    )
    insert(connection, "k3_sections", sections)
