"""Storing surfaces, and making the classical ones the members of their collection."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import CollectionJob, Ground
from k3cat.engine.rules.evaluation import Evaluator
from k3cat.engine.rules.writer import Writer
from k3cat.errors import K3catError
from k3cat.loaders.classical_surfaces import CLASSICAL, NAME
from k3cat.schema.connection import transaction
from k3cat.schema.tables import COLLECTIONS
from k3cat.settings import DEFAULT_BUDGET
from k3cat.topics.surfaces.tables import SURFACE_MEMBERS, SURFACES

if TYPE_CHECKING:
    from k3cat.loaders.surface_input import GivenSurface


def store_surface(work: Work, surface: "GivenSurface") -> None:
    """Make its row if there is none."""
    from k3cat.loaders.surface_input import classical_name

    if row := SURFACES.get(work.reader, label=surface.label):
        if row["polynomial"] != surface.text:
            raise K3catError(f"the label {surface.label} is taken by a different surface")
        return
    records = work.records(SURFACES)
    given = {"label": surface.label, "name": classical_name(surface), "polynomial": surface.text}
    basics = Evaluator(records.book, DEFAULT_BUDGET).basics(given)
    with transaction(work.writer):
        if records.state(surface.label) is None:
            Writer(records).add_row(given, basics)


class ClassicalSurfaces(CollectionJob):
    name = NAME
    writes = {COLLECTIONS: "name", SURFACE_MEMBERS: "collection"}
    condition = f"name = '{NAME}'"
    restores = (COLLECTIONS, SURFACE_MEMBERS)
    least_seconds = DEFAULT_BUDGET  # it only reads equations

    def steps(self, work: Work) -> Iterator[int]:
        from k3cat.loaders.surface_input import read_surface

        equations = list(CLASSICAL.values())[: work.limit]
        work.progress.start("Reading equations", 0, len(equations))
        for position, equation in enumerate(equations, 1):
            store_surface(work, surface := read_surface(equation))
            with transaction(work.writer):
                member = {"collection": NAME, "label": surface.label, "position": position}
                SURFACE_MEMBERS.insert(work.writer, [member])
            yield position
        if len(equations) == len(CLASSICAL):
            self.found = Ground("definition", "Each member is given by its equation.")
