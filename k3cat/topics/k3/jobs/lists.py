"""Listing curves and nef classes degree by degree, with the rows as the saved state."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import cache
from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.k3.curves import NefClasses, NefOrbit, PolarizedSurface, RationalCurves
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.surface import K3Surface, digest
from k3cat.computations.lattices.matrices import Matrix
from k3cat.computations.lattices.roots import type_of
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Job
from k3cat.engine.jobs.runner import run_within
from k3cat.engine.progress import Progress
from k3cat.errors import OverBudget
from k3cat.topics.k3.jobs.surfaces import OnSurface
from k3cat.topics.k3.tables.classes import K3_CURVES, K3_NEF_LISTS, K3_NEF_ORBITS, K3_POLARIZATIONS

Symmetries = tuple[int | None, list[Matrix]]  # the order, unless they were given, and generators


class CurveList(OnSurface):
    """The smooth rational curves up to a `degree`, against a big and nef class h."""

    name = "k3-curves"
    writes = {K3_POLARIZATIONS: "label", K3_CURVES: "polarization"}

    def __init__(self, surface: K3Surface, h: Vector, degree: int) -> None:
        super().__init__(f"pol-{digest([surface.label, h])}", surface)
        self.h, self.degree, self._cone = h, degree, NefCone(surface.gram, surface.ample)
        self._stored = 0  # degrees, from 0

    def load(self, connection: Connection) -> None:
        """After a run, it reads only the degrees that are new."""
        row = K3_POLARIZATIONS.get(connection, label=self.label)
        degrees = range(self._stored, min(self.degree, row.get("curves_up_to", -1)) + 1)
        shells = [
            [x["curve"] for x in K3_CURVES.select(connection, polarization=self.label, degree=d)]
            for d in degrees
        ]
        if self._stored:
            self.polarized.curves += shells
        else:
            self.polarized: PolarizedSurface = PolarizedSurface(self._cone, self.h, shells)
        self._stored += len(shells)

    def is_done(self) -> bool:
        return self._stored > self.degree

    def prepare(self, work: Work) -> None:
        self._root_type = type_of(self._cone.contracted(self.h))
        super().prepare(work)

    def steps(self, work: Work) -> Iterator[int]:
        work.progress.start("Degrees", len(self.polarized.curves) - 1, self.degree)
        return (len(self.polarized.curves) - 1 for _ in self.polarized.extend(self.degree))

    def save(self, connection: Connection) -> None:
        curves = self.polarized.curves
        row = {"label": self.label, "surface": self.surface.label, "coordinates": self.h}
        rest = {
            "square": self._cone.square(self.h),
            "root_type": self._root_type,
            "curves_up_to": 0,
        }
        K3_POLARIZATIONS.insert(connection, [row | rest])
        rows = (
            {"polarization": self.label, "degree": d, "position": i, "curve": curve}
            for d in range(self._stored, len(curves))
            for i, curve in enumerate(curves[d], 1)
        )
        K3_CURVES.insert(connection, rows)
        connection.execute(
            "UPDATE k3_polarizations SET curves_up_to = max(curves_up_to, ?) WHERE label = ?",
            [len(curves) - 1, self.label],
        )
        self._stored = len(curves)

    def report(self, stopped_by: str | None) -> RationalCurves:
        shells = self.polarized.curves
        return RationalCurves(
            surface=self.surface.label,
            ample=self.surface.ample,
            polarization=self.h,
            degree=len(shells) - 1,
            complete=not stopped_by,
            stopped_by=stopped_by,
            counts={d: len(shell) for d, shell in enumerate(shells)},
            curves=[curve for shell in shells for curve in shell],
        )


class NefList(Job):
    """The orbits of nef classes of one square. The group is slow to find, so it comes late."""

    name = "k3-nef-classes"
    writes = {K3_NEF_LISTS: "label", K3_NEF_ORBITS: "list"}
    rests_on = (CurveList,)

    def __init__(
        self,
        surface: K3Surface,
        h: Vector,
        square: int,
        degree: int,
        symmetries: str,
        group: Callable[[], Symmetries],
    ) -> None:
        self._curves, self._group = CurveList(surface, h, 0), cache(group)
        self._square, self._degree, self._symmetries = square, degree, symmetries
        given = self._group()[1] if symmetries == "given" else None
        super().__init__(f"nef-{digest([self._curves.label, square, symmetries, given])}")

    def load(self, connection: Connection) -> None:
        stored = K3_NEF_LISTS.get(connection, label=self.label).get("classes_up_to", 0)
        self._stored = min(stored, self._degree)  # degrees, from 1
        self._shells: list[list[NefOrbit]] = [[] for _ in range(self._stored)]
        for row in K3_NEF_ORBITS.select(connection, list=self.label):
            del row["list"], row["position"]
            if row["degree"] <= self._stored:
                self._shells[row["degree"] - 1].append(NefOrbit(**row))

    def is_done(self) -> bool:
        return self._stored == self._degree

    def prepare(self, work: Work) -> None:
        with work.timed():
            self._group()
        self._list_curves(0, work)

    def _list_curves(self, degree: int, work: Work) -> None:
        self._curves.degree = degree
        if not self._curves.is_done() and (
            stop := run_within(self._curves, replace(work, progress=Progress()))
        ):
            raise OverBudget(stop)

    def steps(self, work: Work) -> Iterator[int]:
        work.progress.start("Degrees", self._stored, self._degree)
        for d in range(self._stored + 1, self._degree + 1):
            self._list_curves(d // 3, work)
            self._shells.append(
                self._curves.polarized.nef_orbits(self._square, d, self._group()[1])
            )
            yield d

    def save(self, connection: Connection) -> None:
        order, generators = self._group()
        row = {"label": self.label, "polarization": self._curves.label, "square": self._square}
        rest = {
            "symmetries": self._symmetries,
            "group_order": order,
            "group_generators": generators,
        }
        K3_NEF_LISTS.insert(connection, [{**row, "classes_up_to": 0, **rest}])
        rows = (
            {"list": self.label, "position": i, **asdict(orbit)}
            for shell in self._shells[self._stored :]
            for i, orbit in enumerate(shell, 1)
        )
        K3_NEF_ORBITS.insert(connection, rows)
        connection.execute(
            "UPDATE k3_nef_lists SET classes_up_to = max(classes_up_to, ?) WHERE label = ?",
            [len(self._shells), self.label],
        )
        self._stored = len(self._shells)

    def report(self, stopped_by: str | None) -> NefClasses:
        surface, (order, generators) = self._curves.surface, self._group()
        return NefClasses(
            surface=surface.label,
            ample=surface.ample,
            polarization=self._curves.h,
            square=self._square,
            degree=len(self._shells),
            complete=not stopped_by,
            stopped_by=stopped_by,
            group_order=order,
            group_generators=generators,
            orbits=[orbit for shell in self._shells for orbit in shell],
        )
