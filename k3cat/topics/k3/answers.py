"""The work behind the methods of `Catalog` for K3 surfaces.

Reference: Shimada, Computational tools in the study of K3 surfaces, Sections 1, 5 and 7.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from k3cat.computations.k3.curves import NefClasses
from k3cat.computations.k3.request import Request
from k3cat.computations.k3.surface import SURFACE_LABEL, K3Surface, k3_surface, with_ample
from k3cat.computations.k3.symmetries import lattice_symmetries, meeting_period
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.runner import run
from k3cat.errors import InputError, unknown
from k3cat.loaders import k3_classes, k3_input
from k3cat.loaders.k3_classes import ClassInput
from k3cat.loaders.k3_questions import Questions
from k3cat.loaders.lattice_input import LatticeInput, MatrixInput
from k3cat.schema.connection import transaction
from k3cat.settings import existing
from k3cat.topics.k3.jobs.lists import NefList, Symmetries
from k3cat.topics.k3.jobs.runs import BorcherdsRun
from k3cat.topics.k3.jobs.surfaces import SurfaceRow, load_surface, store_surface
from k3cat.topics.k3.stored_runs import K3Automorphisms, StoredRun, run_report
from k3cat.topics.k3.tables.runs import K3_RUNS
from k3cat.topics.lattices.lookup import gram_of

_SYMMETRIES = ("all", "automorphisms", "none")


def read_surface(
    work: Work,
    ns: LatticeInput | None,
    transcendental: LatticeInput | Iterable[int] | None = None,
    characteristic: int | None = None,
    period: k3_input.PeriodInput | None = None,
    ample: ClassInput | None = None,
) -> K3Surface:
    if isinstance(ns, str) and SURFACE_LABEL.fullmatch(ns.strip()):
        if any(x is not None for x in (transcendental, characteristic, period, ample)):
            raise InputError("the label of a stored surface is given alone")
        surface = load_surface(work.reader, ns.strip())
        SurfaceRow.require_sound(work.reader, surface.label)
        return surface
    if not isinstance(characteristic, int | None):
        raise InputError("the characteristic must be an integer")
    gram, binary = (
        None if given is None else k3_input.integral(gram_of(work, given), "the lattice")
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
    return surface


def as_surface(work: Work, surface: K3Surface | LatticeInput) -> K3Surface:
    return surface if isinstance(surface, K3Surface) else read_surface(work, surface)


def answer_run(work: Work, request: Request) -> K3Automorphisms:
    if K3_RUNS.count(work.reader, label=request.label):
        store_surface(work, request.surface)  # a lost row of the surface must not cost the run
    run(job := BorcherdsRun(request, work.limit), work)
    with transaction(work.reader, write=False):
        job.load(work.reader)
        return job.run.report() if job.run else run_report(job.label, job.surface, request.subgroup)


@contextmanager
def stored_run(
    work: Work, given: K3Automorphisms | str, *, sound: bool = True
) -> Iterator[StoredRun]:
    """In one state of the file. Unless `sound` is off, an outdated or damaged one is refused."""
    label = given.label if isinstance(given, K3Automorphisms) else str(given).strip()
    existing(work.file.path)
    with transaction(work.reader, write=False):
        stored = StoredRun(work.reader, label)
        if sound:
            BorcherdsRun.require_sound(work.reader, label)
        yield stored


def answer_nef_classes(
    work: Work,
    ask: Questions,
    square: int,
    degree: int,
    polarization: ClassInput | None,
    symmetries: str | Iterable[MatrixInput],
) -> NefClasses:
    if not isinstance(square, int) or square < 0 or square % 2:
        raise InputError("the square of a nef class is an even integer, and not negative")
    if isinstance(symmetries, str) and symmetries not in _SYMMETRIES:
        raise unknown("group of symmetries", symmetries, _SYMMETRIES)
    ask.check_degree(degree)
    h = ask.polarization(polarization)
    group: Symmetries = 1, []
    if not isinstance(symmetries, str):
        symmetries, group = "given", (None, [ask.symmetry(g, h) for g in symmetries])
    elif symmetries == "all":
        group = lattice_symmetries(ask.cone, h)
    elif symmetries == "automorphisms":
        group = meeting_period(lattice_symmetries(ask.cone, h), ask.surface._period)
    job = NefList(ask.surface, h, square, degree, symmetries, lambda: group)
    return job.report(run(job, work))
