"""The methods of `Catalog` for the geometry of K3 surfaces.

Reference: Shimada, Computational tools in the study of K3 surfaces, Sections 1, 5 and 7.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from k3cat.api.catalog.borcherds import BorcherdsMethods
from k3cat.computations.budget import time_budget
from k3cat.computations.lattices.matrices import Matrix
from k3cat.engine.progress import Progress
from k3cat.errors import InputError, unknown
from k3cat.loaders.lattice_input import LatticeInput, MatrixInput
from k3cat.settings import check_positive

if TYPE_CHECKING:
    from k3cat.computations.k3.classes import ClassReport, IsometryReport
    from k3cat.computations.k3.curves import NefClasses, RationalCurves
    from k3cat.computations.k3.double_planes import DoublePlane
    from k3cat.computations.k3.fibrations import Fibration
    from k3cat.computations.k3.nef import Verdict
    from k3cat.computations.k3.surface import K3Surface
    from k3cat.loaders.k3_classes import ClassInput
    from k3cat.loaders.k3_questions import Questions

SurfaceInput: TypeAlias = "K3Surface | LatticeInput"

_SYMMETRIES = ("all", "automorphisms", "none")


class ClassMethods(BorcherdsMethods):
    """A surface is a `K3Surface`, its label, or a Néron-Severi lattice. A class is given by its
    coordinates or by `Intersections`. Past `time_limit`, OverBudget is raised unless the result
    has `complete`."""

    @contextmanager
    def _asking(self, surface: SurfaceInput, time_limit: float | None) -> Iterator["Questions"]:
        from k3cat.computations.k3.surface import K3Surface
        from k3cat.loaders.k3_questions import Questions

        check_positive(time_limit=time_limit)
        with time_budget(time_limit or math.inf):
            if not isinstance(surface, K3Surface):
                surface = self.k3_surface(surface, store=False)
            yield Questions(surface)

    def k3_make_nef(
        self,
        surface: SurfaceInput,
        vector: "ClassInput",
        section: "ClassInput | None" = None,
        *,
        time_limit: float | None = None,
    ) -> "K3Surface":
        """The surface with an ample class for which `vector` is nef, and `section` is a curve.

        The ample class is kept if it will do, or if none would. Nothing is stored.
        """
        from k3cat.computations.k3.nef import ample_beside
        from k3cat.computations.k3.surface import with_ample

        with self._asking(surface, time_limit) as ask:
            v = ask.vector(vector, "the class")
            z = None if section is None else ask.vector(section, "the section")
            return with_ample(ask.surface, ample_beside(ask.cone, v, z))

    def k3_is_nef(
        self, surface: SurfaceInput, vector: "ClassInput", *, time_limit: float | None = None
    ) -> "Verdict":
        """The first test of `k3_class` alone, for many classes in a loop. Nothing is stored."""
        with self._asking(surface, time_limit) as ask:
            return ask.cone.is_nef(ask.vector(vector, "the class"))

    def k3_class(
        self, surface: SurfaceInput, vector: "ClassInput", *, time_limit: float | None = None
    ) -> "ClassReport":
        """Whether a class is nef, ample, a smooth rational curve or a fibre; what it contracts."""
        from k3cat.computations.k3.classes import class_report
        from k3cat.topics.k3.jobs.classes import store_class, writing

        with self._asking(surface, time_limit) as ask:
            report = class_report(ask.surface, ask.vector(vector, "the class"))
        with writing(self.path, ask.surface) as connection:
            store_class(connection, report)
        return report

    def k3_separating_roots(
        self,
        surface: SurfaceInput,
        vector: "ClassInput",
        start: "ClassInput | None" = None,
        *,
        time_limit: float | None = None,
    ) -> Matrix:
        """The roots r with (r, start) > 0 > (r, vector), in the order in which their mirrors cross.

        `start`, by default the ample class, is in the positive cone, and `vector` in its closure.
        Both may be rational. Nothing is stored.
        """
        from k3cat.computations.hyperbolic.separating import separating_roots

        with self._asking(surface, time_limit) as ask:
            u = ask.surface.ample if start is None else ask.ray(start, "the start", inside=True)
            return separating_roots(ask.surface.gram, u, ask.ray(vector, "the class", inside=False))

    def k3_isometry(
        self, surface: SurfaceInput, matrix: MatrixInput, *, time_limit: float | None = None
    ) -> "IsometryReport":
        """Whether an isometry, acting on rows, preserves the nef cone and the period."""
        from k3cat.computations.k3.classes import isometry_report
        from k3cat.topics.k3.jobs.classes import store_isometry, writing

        with self._asking(surface, time_limit) as ask:
            report = isometry_report(ask.surface, ask.isometry(matrix))
        with writing(self.path, ask.surface) as connection:
            store_isometry(connection, report)
        return report

    def k3_curves(
        self,
        surface: SurfaceInput,
        degree: int,
        polarization: "ClassInput | None" = None,
        *,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "RationalCurves":
        """The smooth rational curves of degree up to `degree`. Another call resumes the work.

        Degrees are products with `polarization`, a big and nef class: by default, the ample one.
        """
        from k3cat.topics.k3.jobs.lists import DegreeLists

        with self._asking(surface, time_limit) as ask:
            ask.check_degree(degree)
            h = ask.polarization(polarization)
            return DegreeLists(self.path, ask.surface, h, progress or Progress()).curves(degree)

    def k3_nef_classes(
        self,
        surface: SurfaceInput,
        square: int,
        degree: int,
        polarization: "ClassInput | None" = None,
        *,
        symmetries: str | Iterable[MatrixInput] = "all",
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "NefClasses":
        """The orbits of nef classes of one square and of degree up to `degree`; resumable.

        The group fixes the polarization and the nef cone. `symmetries` is "all" for every such
        isometry, "automorphisms" for those that meet the period condition, "none", or generators.
        """
        from k3cat.computations.k3.symmetries import lattice_symmetries, meeting_period
        from k3cat.topics.k3.jobs.lists import DegreeLists

        if not isinstance(square, int) or square < 0 or square % 2:
            raise InputError("the square of a nef class is an even integer, and not negative")
        if isinstance(symmetries, str) and symmetries not in _SYMMETRIES:
            raise unknown("group of symmetries", symmetries, _SYMMETRIES)
        with self._asking(surface, time_limit) as ask:
            ask.check_degree(degree)
            h = ask.polarization(polarization)
            group: tuple[int | None, list[Matrix]] = 1, []
            if not isinstance(symmetries, str):
                symmetries, group = "given", (None, [ask.symmetry(g, h) for g in symmetries])
            elif symmetries == "all":
                group = lattice_symmetries(ask.cone, h)
            elif symmetries == "automorphisms":
                group = meeting_period(lattice_symmetries(ask.cone, h), ask.surface._period)
            lists = DegreeLists(self.path, ask.surface, h, progress or Progress())
            return lists.nef_classes(square, degree, symmetries, *group)

    def k3_double_plane(
        self, surface: SurfaceInput, polarization: "ClassInput", *, time_limit: float | None = None
    ) -> "DoublePlane":
        """For a nef class of square 2: its base points, or its branch sextic and involution."""
        from k3cat.computations.k3.double_planes import double_plane
        from k3cat.topics.k3.jobs.classes import store_double_plane, writing

        with self._asking(surface, time_limit) as ask:
            plane = double_plane(ask.surface.label, ask.cone, ask.polarization(polarization, 2))
        with writing(self.path, ask.surface) as connection:
            store_double_plane(connection, plane)
        return plane

    def k3_fibration(
        self,
        surface: SurfaceInput,
        fibre: "ClassInput",
        zero_section: "ClassInput | None" = None,
        sections: Iterable["ClassInput"] = (),
        *,
        time_limit: float | None = None,
    ) -> "Fibration":
        """The reducible fibres, Mordell-Weil group and inversion of a Jacobian fibration.

        The zero section is by default one of least degree. Each of `sections` gets its height and
        its translation, as the generators do.
        """
        from k3cat.computations.k3.fibrations import JacobianFibration, lowest_section
        from k3cat.topics.k3.jobs.classes import store_fibration, writing

        with self._asking(surface, time_limit) as ask:
            f = ask.jacobian_fibre(fibre)
            if zero_section is None:
                z = lowest_section(ask.cone, f)
            else:
                z = ask.section(zero_section, f, "the zero section")
            listed = [sections] if isinstance(sections, str) else sections
            others = [ask.section(curve, f, "the section") for curve in listed]
            fibration = JacobianFibration(ask.cone, f, z).describe(ask.surface.label, others)
        with writing(self.path, ask.surface) as connection:
            store_fibration(connection, fibration)
        return fibration
