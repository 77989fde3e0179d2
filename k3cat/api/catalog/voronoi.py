"""The methods of `Catalog` for the Voronoi graph."""

from contextlib import suppress
from typing import TYPE_CHECKING

from k3cat.api.catalog.lattices import LatticeMethods
from k3cat.computations.labels import identify
from k3cat.computations.lattices.matrices import (
    Matrix,
    positive_form,
    primitive,
    product,
    reduced,
    signature,
)
from k3cat.computations.native import _kernels
from k3cat.digits import to_json
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.progress import Progress
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.records import Ledger
from k3cat.errors import InputError
from k3cat.loaders.lattice_input import LatticeInput, read_form
from k3cat.schema.connection import connect
from k3cat.settings import DEFAULT_BUDGET, check_positive
from k3cat.topics.lattices import lookup
from k3cat.topics.lattices.collections import COLLECTIONS
from k3cat.topics.lattices.jobs import RowFiller

if TYPE_CHECKING:
    from k3cat.topics.voronoi.graph import VoronoiCone, VoronoiGraph

MAX_DIMENSION = 8
_RAYS = ["minimal_vectors"]  # the column that the stored facets refer to


class VoronoiMethods(LatticeMethods):
    def voronoi_graph(
        self,
        dimension: int,
        *,
        max_rays: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "VoronoiGraph":
        """Store the facets of the cone of each perfect form of a dimension from 2 to 8.

        Cones go from the fewest rays to the most, and those with over `max_rays` are left out. Work
        is saved as it goes, and another call resumes it. Once every cone is closed, the collection
        of perfect forms is marked complete by closed search, which rests on no cited count.
        """
        from k3cat.computations.perfect.cones import cone_dimension
        from k3cat.topics.voronoi import graph

        if not isinstance(dimension, int) or not 2 <= dimension <= MAX_DIMENSION:
            raise InputError(f"the dimension must be an integer from 2 to {MAX_DIMENSION}")
        check_positive(max_rays=max_rays, time_limit=time_limit)
        progress = progress or Progress()
        stopped_by = None
        with self._executor(jobs, time_limit) as executor, connect(self.path, write=True) as db:
            ledger = Ledger(db, self._book)
            try:
                collection = COLLECTIONS[graph.collection_name(dimension)]
                rules = self._book.rules_for(_RAYS)
                RowFiller(ledger, collection, rules).fill(None, executor, progress)
                cells = CellFiller(ledger, rules, DEFAULT_BUDGET, False)
                cells.fill(ledger.members(collection.name), executor, progress)
                forms = graph.unclosed_forms(db, dimension)
                if max_rays:
                    forms = [f for f in forms if f.excess + cone_dimension(dimension) <= max_rays]
                    stopped_by = "max rays"
                graph.close_cones(ledger, forms, executor, progress)
                graph.prove(ledger, dimension)
            except TimeLimitReached:
                stopped_by = "time limit"
            return graph.read_graph(db, dimension, stopped_by)

    def voronoi_cone(
        self,
        lattice: LatticeInput,
        *,
        jobs: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "VoronoiCone":
        """The facets of one perfect form's cone up to symmetry, with their neighbours; stored.

        The form is taken up to scale, and may have rank 2 to 10 and 128 pairs of minimal vectors.
        At the time limit the result is not `complete`, and another call resumes.
        """
        from k3cat.topics.voronoi import graph
        from k3cat.topics.voronoi.rows import GraphRows

        check_positive(time_limit=time_limit)
        with self._executor(jobs, time_limit) as executor:
            gram = _perfect(read_form(self.gram(lattice)).gram)
            identity = identify(gram)
            pairs = _kernels.minimal_vectors(identity.gram)[1]
            # The stored matrix keeps the stored order, which an automorphism would change.
            if identity.basis and gram != identity.gram:
                pairs = [max(v, [-x for x in v]) for v in product(pairs, identity.basis)]
            with connect(self.path, write=True) as db:
                ledger = Ledger(db, self._book)
                lookup.store_row(ledger, identity, DEFAULT_BUDGET, None)
                rules = self._book.rules_for(_RAYS)
                lookup.fill_row(ledger, identity.label, rules, DEFAULT_BUDGET, False, Progress())
                if not GraphRows(ledger).is_closed(identity.label):
                    form = graph.PerfectForm.stored(identity.label, to_json(identity.gram))
                    with suppress(TimeLimitReached):
                        graph.close_cones(ledger, [form], executor, progress or Progress())
                return graph.read_cone(db, identity.label, pairs)


def _perfect(gram: Matrix) -> Matrix:
    """The primitive positive definite multiple of a perfect form within the limits."""
    from k3cat.computations.perfect.cones import MAX_RANK, MAX_RAYS, cone_dimension

    if not 2 <= len(gram) <= MAX_RANK:
        raise InputError(f"the rank is {len(gram)}, but a Voronoi cone needs 2 to {MAX_RANK}")
    if 0 not in signature(gram):
        raise InputError("the form is indefinite, so it has no Voronoi cone")
    gram = primitive(positive_form(gram))[0]
    pairs = _kernels.minimal_vectors(reduced(gram)[1])[1]
    rank, needed = _kernels.perfection_rank(pairs), cone_dimension(len(gram))
    if rank < needed:
        raise InputError(f"the form is not perfect: its perfection rank is {rank} of {needed}")
    if len(pairs) > MAX_RAYS:
        raise InputError(f"the cone has {len(pairs)} rays, past the limit of {MAX_RAYS}")
    return gram
