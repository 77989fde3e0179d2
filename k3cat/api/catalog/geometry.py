"""The methods of `Catalog` for the geometry of K3 surfaces, Vinberg's algorithm and pictures."""

import math
import time
from fractions import Fraction
from typing import TYPE_CHECKING

from k3cat.api.catalog.genera import GenusMethods
from k3cat.api.catalog.k3_classes import ClassMethods, SurfaceInput
from k3cat.api.catalog.plots import PlotMethods
from k3cat.api.catalog.reflections import ReflectionMethods
from k3cat.computations.budget import time_budget
from k3cat.engine.progress import Progress
from k3cat.errors import InputError
from k3cat.schema.connection import connect, transaction
from k3cat.settings import check_positive

if TYPE_CHECKING:
    from k3cat.computations.k3.frames import Frames
    from k3cat.computations.k3.geometric import GeometricGenerators
    from k3cat.topics.k3.stored_runs import K3Automorphisms


class GeometryMethods(ClassMethods, PlotMethods, ReflectionMethods, GenusMethods):
    def k3_frames(
        self,
        surface: SurfaceInput,
        *,
        fibres: bool = False,
        limit: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "Frames":
        """The frames of all Jacobian fibrations, up to isometry, with the mass as proof.

        With `fibres`, each gets the class of a fibre. `limit` keeps to the first so many frames.
        Another call resumes the work.
        """
        from k3cat.computations.genera.notation import symbol_text
        from k3cat.computations.k3.frames import frame_genus
        from k3cat.computations.lattices.matrices import determinant
        from k3cat.topics.k3.jobs.frames import FrameClass, FrameList

        check_positive(limit=limit, jobs=jobs, time_limit=time_limit)
        progress, began = progress or Progress(), time.monotonic()
        with self._asking(surface, time_limit) as ask:
            gram = ask.surface.gram
            genus = frame_genus(gram) if len(gram) > 2 else None
        classes: list[FrameClass] = (
            [(None, [], 1)] if determinant(gram) == -1 == 1 - len(gram) else []
        )
        mass = Fraction(len(classes))
        if genus:
            found = self.genus(
                symbol_text(genus), limit=limit, jobs=jobs, time_limit=time_limit, progress=progress
            )
            assert found.mass, "the genus is definite"
            mass = found.mass
            classes = [(c.label, c.gram, c.aut_order) for c in found.classes if c.aut_order]
        # Even if the genus has taken all the time, what it has found is described.
        seconds = time_limit or math.inf
        with time_budget(max(seconds - (time.monotonic() - began), seconds / 4)):
            return FrameList(self.path, ask.surface, mass, classes).found(fibres, progress)

    def k3_geometric_generators(
        self,
        run: "K3Automorphisms | str",
        *,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "GeometricGenerators":
        """Double-plane involutions, translations and inversions that generate the group of a run.

        Each set of generators is written as words in the other. A generator for which a bounded
        search finds no such replacement stays, with the kind "other". At `time_limit` the
        work is saved, and another call resumes it.
        """
        from k3cat.computations.k3.geometric import GeometricGenerators, Rewriting
        from k3cat.computations.k3.nef import NefCone
        from k3cat.computations.k3.recognition import OTHER
        from k3cat.engine.jobs.runner import work_and_save
        from k3cat.topics.k3.jobs.geometric import (
            chamber_centres,
            is_cut_short,
            load_geometric,
            store_geometric,
        )

        check_positive(time_limit=time_limit)
        progress = progress or Progress()
        with self._stored_run(run) as stored:
            if stored.row["subgroup"] != "period":
                raise InputError("the run is for another group than Aut(X)")
            surface, domain, centres = stored.surface, stored.domain(), chamber_centres(stored)
        with connect(self.path, write=False) as connection, transaction(connection, write=False):
            generators, words = load_geometric(connection, stored.label)
            is_done = not is_cut_short(connection, stored.label)
        if len(words) != len(domain.generators):  # the run has gone on since
            generators, words, is_done = [], [], False
        stopped_by = None
        if not is_done:
            rewriting = Rewriting(NefCone(surface.gram, surface.ample), domain, generators, words)

            def save() -> None:
                with connect(self.path, write=True) as connection, transaction(connection):
                    store_geometric(
                        connection, stored.label, *rewriting.result(), rewriting.is_done
                    )

            progress.start("Generators", 0, len(domain.generators))
            with time_budget(time_limit or math.inf):
                stopped_by = work_and_save(rewriting.steps(centres), save, progress)
            generators, words = rewriting.result()
        return GeometricGenerators(
            run=stored.label,
            complete=bool(stored.row["is_complete"]),
            stopped_by=stopped_by,
            all_geometric=all(g.kind != OTHER for g in generators),
            generators=generators,
            words=words,
        )
