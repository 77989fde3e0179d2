"""The methods of `Catalog` for automorphism groups of K3 surfaces."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from k3cat.api.catalog.lattices import LatticeMethods
from k3cat.computations.budget import time_budget
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.progress import Progress
from k3cat.errors import InputError, OutOfTime
from k3cat.loaders.lattice_input import LatticeInput, MatrixInput, read_matrix
from k3cat.schema.connection import connect, transaction
from k3cat.settings import check_positive, existing

if TYPE_CHECKING:
    from k3cat.computations.k3.surface import K3Surface
    from k3cat.loaders.k3_classes import ClassInput
    from k3cat.loaders.k3_input import PeriodInput
    from k3cat.loaders.k3_requests import Membership
    from k3cat.topics.k3.checks.runs import K3Verification
    from k3cat.topics.k3.stored_runs import K3Automorphisms, StoredRun
    from k3cat.topics.k3.words import K3Word

# The set-up cannot be saved in parts, so a shorter time limit would never let a run begin.
_SET_UP_SECONDS = 10


class BorcherdsMethods(LatticeMethods):
    def k3_surface(
        self,
        ns: LatticeInput | None = None,
        *,
        transcendental: LatticeInput | Iterable[int] | None = None,
        characteristic: int | None = None,
        period: "PeriodInput | None" = None,
        ample: "ClassInput | None" = None,
        store: bool = True,
    ) -> "K3Surface":
        """A checked K3 surface, stored as a row of k3_surfaces unless `store` is off.

        Give the Néron-Severi lattice `ns` (or the label of a stored surface); or `transcendental`,
        a binary form or its entries a, b, c; or an odd prime `characteristic`, alone for Artin
        invariant 1 or with `ns` and a `period`. Without `ample`, an ample class is chosen.
        """
        from k3cat.computations.k3.surface import SURFACE_LABEL, k3_surface, with_ample
        from k3cat.loaders import k3_classes, k3_input
        from k3cat.topics.k3.jobs.surfaces import load_surface, store_surface

        if isinstance(ns, str) and SURFACE_LABEL.fullmatch(ns.strip()):
            if any(x is not None for x in (transcendental, characteristic, period, ample)):
                raise InputError("the label of a stored surface is given alone")
            with connect(self.path, write=False) as connection:
                return load_surface(connection, ns.strip())
        if not isinstance(characteristic, int | None):
            raise InputError("the characteristic must be an integer")
        gram, binary = (
            None if given is None else k3_input.integral(self.gram(given), "the lattice")
            for given in (ns, k3_input.binary_form(transcendental))
        )
        ample, vector = k3_classes.as_intersections(ample) or ample, None
        if not isinstance(ample, k3_classes.Intersections | None):
            vector = k3_input.read_vector(ample, "the ample class")
        surface = k3_surface(
            gram,
            transcendental=binary,
            characteristic=characteristic or 0,
            period=None if period is None else k3_input.read_period(period, 22),
            ample=vector,
        )
        if isinstance(ample, k3_classes.Intersections):
            vector = k3_classes.read_rational_class(surface.gram, ample, "the ample class")
            surface = with_ample(surface, vector)
        if store:
            with connect(self.path, write=True) as connection, transaction(connection):
                store_surface(connection, surface)
        return surface

    def k3_automorphisms(
        self,
        surface: "K3Surface | LatticeInput",
        *,
        group: "str | Membership" = "period",
        name: str | None = None,
        unimodular_rank: int | None = None,
        complement: LatticeInput | None = None,
        embedding: MatrixInput | None = None,
        ambient: LatticeInput | None = None,
        seed: int = 0,
        limit: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "K3Automorphisms":
        """Run Borcherds' method, or resume it, for a surface or its Néron-Severi lattice S.

        `group` is "period" for the image of Aut(X), "all" for O+(S), or a function that says
        whether a matrix lies in a subgroup of finite index of O+(S). A run with such a function
        is resumed only if it has a `name`. The embedding is chosen, from the `seed`, unless one of
        these is given: the `unimodular_rank`; the `complement` or its root type; the `embedding`,
        as rows in the lattice `ambient`. At `limit` expanded chambers or at the `time_limit`, the
        result is not `complete`, and what was found is saved.
        """
        from k3cat.computations.k3.setup import set_up
        from k3cat.computations.k3.surface import K3Surface
        from k3cat.loaders.k3_requests import read_request
        from k3cat.topics.k3.jobs import runs as k3_runs
        from k3cat.topics.k3.stored_runs import StoredRun, run_report

        check_positive(limit=limit, time_limit=time_limit)
        with self._executor(jobs, time_limit) as executor:
            if not isinstance(surface, K3Surface):
                surface = self.k3_surface(surface, store=False)
            choices = unimodular_rank, complement, embedding, ambient, seed
            request = read_request(self.gram, surface, group, name, *choices)
            with connect(self.path, write=False) as connection:
                is_new = not k3_runs.is_stored(connection, request.label)
                if not is_new and (run := StoredRun(connection, request.label)).is_finished:
                    k3_runs.check_test(run, request)
                    return run.report()
            try:
                with time_budget(max(time_limit or math.inf, _SET_UP_SECONDS)):
                    setup = set_up(request) if is_new else None
            except OutOfTime:
                return run_report(request.label, surface, request.subgroup)
            with connect(self.path, write=True) as connection:
                if setup:
                    with transaction(connection):
                        k3_runs.start_run(connection, request, setup)
                k3_runs.advance_run(connection, request, limit, executor, progress or Progress())
                with transaction(connection, write=False):
                    return StoredRun(connection, request.label).report()

    def k3_word(
        self, run: "K3Automorphisms | str", matrix: MatrixInput, *, time_limit: float | None = None
    ) -> "K3Word":
        """A matrix as a word in the generators of a run, or why it is not in the run's group.

        Raises OverBudget if a word is needed of a run that is not complete.
        """
        from k3cat.topics.k3.words import word_in

        check_positive(time_limit=time_limit)
        rows = read_matrix(matrix)
        with self._stored_run(run) as stored, time_budget(time_limit or math.inf):
            return word_in(stored, rows)

    def k3_verify(
        self,
        run: "K3Automorphisms | str",
        *,
        jobs: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "K3Verification":
        """Check a stored run from its rows alone. Raises OverBudget at the `time_limit`."""
        from k3cat.topics.k3.checks.runs import verify_run

        check_positive(time_limit=time_limit)
        with self._stored_run(run) as stored, self._executor(jobs, time_limit) as executor:
            try:
                with time_budget(time_limit or math.inf):
                    return verify_run(stored, executor, progress or Progress())
            except TimeLimitReached:
                raise OutOfTime("the time ran out before the run was checked") from None

    @contextmanager
    def _stored_run(self, run: "K3Automorphisms | str") -> Iterator["StoredRun"]:
        from k3cat.topics.k3.stored_runs import K3Automorphisms, StoredRun

        label = run.label if isinstance(run, K3Automorphisms) else str(run).strip()
        with (
            connect(existing(self.path), write=False) as connection,
            transaction(connection, write=False),
        ):
            yield StoredRun(connection, label)
