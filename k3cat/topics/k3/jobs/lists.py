"""Listing curves and nef classes degree by degree, with the rows as the saved state."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.k3.curves import NefClasses, NefOrbit, PolarizedSurface, RationalCurves
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.surface import K3Surface, digest
from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.lattices.roots import type_of
from k3cat.digits import from_json
from k3cat.engine.jobs.runner import insert, select, truth, work_and_save
from k3cat.engine.progress import Progress
from k3cat.schema.codecs import INTEGER
from k3cat.schema.connection import connect, transaction
from k3cat.topics.k3.jobs.surfaces import store_surface


class DegreeLists:
    """For one big and nef class on a surface."""

    def __init__(self, path: Path, surface: K3Surface, h: Vector, progress: Progress) -> None:
        self._path, self._surface, self._h, self._progress = path, surface, h, progress
        self._label = f"pol-{digest([surface.label, h])}"
        self._cone = NefCone(surface.gram, surface.ample)
        self._root_type = type_of(self._cone.contracted(h))

    def _load(self, connection: Connection, degree: int) -> None:
        rows = select(connection, "k3_polarizations", "label", label=self._label)
        self._stored = min(degree, rows[0]["curves_up_to"]) + 1 if rows else 0
        curves: list[Matrix] = [[] for _ in range(self._stored)]
        for d, curve in connection.execute(
            """SELECT degree, curve FROM k3_curves WHERE polarization = ? AND degree <= ?
               ORDER BY degree, position""",
            [self._label, degree],
        ):
            curves[d].append(from_json(curve))
        self._polarized = PolarizedSurface(self._cone, self._h, curves)

    def _store_curves(self, connection: Connection) -> None:
        curves = self._polarized.curves
        store_surface(connection, self._surface)
        row = {
            "label": self._label,
            "surface": self._surface.label,
            "square": self._cone.square(self._h),
            "root_type": self._root_type,
            "curves_up_to": 0,
            "coordinates": self._h,
        }
        insert(connection, "k3_polarizations", [row])
        rows = (
            {"polarization": self._label, "degree": d, "position": i, "curve": curve}
            for d in range(self._stored, len(curves))
            for i, curve in enumerate(curves[d], 1)
        )
        insert(connection, "k3_curves", rows)
        connection.execute(
            "UPDATE k3_polarizations SET curves_up_to = max(curves_up_to, ?) WHERE label = ?",
            [len(curves) - 1, self._label],
        )

    def _work(
        self, steps: Iterator[None], done: int, degree: int, store: Callable[[Connection], None]
    ) -> str | None:
        def save() -> None:
            with connect(self._path, write=True) as connection, transaction(connection):
                store(connection)
            self._stored = len(self._polarized.curves)

        self._progress.start("Degrees", done, degree)
        return work_and_save((d for d, _ in enumerate(steps, done + 1)), save, self._progress)

    def curves(self, degree: int) -> RationalCurves:
        with connect(self._path, write=False) as connection, transaction(connection, write=False):
            self._load(connection, degree)
        shells, stopped_by = self._polarized.curves, None
        if self._stored <= degree:
            steps = self._polarized.extend(degree)
            stopped_by = self._work(steps, len(shells) - 1, degree, self._store_curves)
        return RationalCurves(
            surface=self._surface.label,
            ample=self._surface.ample,
            polarization=self._h,
            degree=len(shells) - 1,
            complete=not stopped_by,
            stopped_by=stopped_by,
            counts={d: len(shell) for d, shell in enumerate(shells)},
            curves=[curve for shell in shells for curve in shell],
        )

    def nef_classes(
        self, square: int, degree: int, symmetries: str, order: int | None, group: list[Matrix]
    ) -> NefClasses:
        label = f"nef-{digest([self._label, square, symmetries, None if order else group])}"
        with connect(self._path, write=False) as connection, transaction(connection, write=False):
            self._load(connection, degree // 3)
            shells = _stored_orbits(connection, label, degree)
        done = len(shells)

        def steps() -> Iterator[None]:
            for d in range(done + 1, degree + 1):
                shells.append(self._polarized.nef_orbits(square, d, group))
                yield

        def store(connection: Connection) -> None:
            self._store_curves(connection)
            row = {"label": label, "polarization": self._label, "square": square}
            rest = {"symmetries": symmetries, "group_order": order, "group_generators": group}
            insert(connection, "k3_nef_lists", [{**row, "classes_up_to": 0, **rest}])
            rows = (
                {"list": label, "position": i, **asdict(orbit)}
                for shell in shells[done:]
                for i, orbit in enumerate(shell, 1)
            )
            insert(connection, "k3_nef_orbits", rows)
            connection.execute(
                "UPDATE k3_nef_lists SET classes_up_to = max(classes_up_to, ?) WHERE label = ?",
                [len(shells), label],
            )

        stopped_by = self._work(steps(), done, degree, store) if done < degree else None
        return NefClasses(
            surface=self._surface.label,
            ample=self._surface.ample,
            polarization=self._h,
            square=square,
            degree=len(shells),
            complete=not stopped_by,
            stopped_by=stopped_by,
            group_order=order,
            group_generators=group,
            orbits=[orbit for shell in shells for orbit in shell],
        )


def _stored_orbits(connection: Connection, label: str, degree: int) -> list[list[NefOrbit]]:
    """For each degree from 1 that is stored."""
    lists = select(connection, "k3_nef_lists", "label", label=label)
    shells: list[list[NefOrbit]] = [[] for _ in range(lists[0]["classes_up_to"] if lists else 0)]
    for row in select(connection, "k3_nef_orbits", "degree, position", list=label):
        shells[row["degree"] - 1].append(
            NefOrbit(
                degree=row["degree"],
                representative=from_json(row["representative"]),
                size=INTEGER.decode(row["size"]),
                root_type=row["root_type"],
                base_point_free=bool(row["base_point_free"]),
                has_section=truth(row["has_section"]),
            )
        )
    return shells[:degree]
