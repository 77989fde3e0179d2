"""The methods of `Catalog` for genera and embeddings."""

import math
from typing import TYPE_CHECKING

from k3cat.api.catalog.lattices import LatticeMethods
from k3cat.computations.budget import time_budget
from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.notation import is_symbol, parse_symbol, symbol_text
from k3cat.computations.labels import GENUS_LABEL
from k3cat.computations.lattices.matrices import Matrix, cleared
from k3cat.engine.progress import Progress
from k3cat.engine.rules.records import Ledger
from k3cat.errors import InputError
from k3cat.loaders.lattice_input import LatticeInput
from k3cat.schema.connection import connect
from k3cat.settings import DEFAULT_BUDGET, check_positive

if TYPE_CHECKING:
    from k3cat.topics.genera.results import EmbeddingReport, GenusReport


class GenusMethods(LatticeMethods):
    def genus(
        self,
        lattice: LatticeInput,
        *,
        classes: bool = True,
        limit: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        progress: Progress | None = None,
    ) -> "GenusReport":
        """The symbol, mass and classes of a genus, which are stored. Another call resumes.

        `lattice` is an integral lattice as for `show`, a genus symbol such as "II(2,0) 3^-1", or
        the label of a stored genus. The search stops at `limit` classes. With no limit on classes
        or time it stops at 5000, and does not start if the mass shows that there are more. The
        result depends only on the genus. docs/genera.md has the methods.
        """
        from k3cat.engine.executors.inline import QuickStart
        from k3cat.topics.genera.answers import answer_genus

        check_positive(limit=limit, time_limit=time_limit, budget=budget)
        with QuickStart(self._executor(jobs, time_limit)) as executor:
            with time_budget(time_limit or math.inf):
                genus = parse_symbol(self._genus_symbol(lattice))
            with connect(self.path, write=True) as connection:
                ledger, progress = Ledger(connection, self._book), progress or Progress()
                return answer_genus(ledger, genus, classes, limit, budget, executor, progress)

    def embed(
        self,
        lattice: LatticeInput,
        into: LatticeInput,
        *,
        maps: bool = False,
        limit: int | None = None,
        jobs: int | None = None,
        time_limit: float | None = None,
        budget: float = DEFAULT_BUDGET,
        progress: Progress | None = None,
    ) -> "EmbeddingReport":
        """The primitive embeddings of S into L, in the bases given. They are stored.

        Two count as one if an isometry of L takes one image to the other; with `maps`, only if it
        takes one map to the other. The list is complete if L is definite or even unimodular
        (Nikulin, Integral symmetric bilinear forms and some of their applications, 1979), within
        the limits of `genus` for the complements. Any other L is searched for one embedding.
        """
        from k3cat.engine.executors.inline import QuickStart
        from k3cat.topics.embeddings.jobs import StoredProblem
        from k3cat.topics.genera.answers import answer_embedding

        check_positive(limit=limit, time_limit=time_limit, budget=budget)
        with QuickStart(self._executor(jobs, time_limit)) as executor:
            with time_budget(time_limit or math.inf):
                gram, ambient = self._integral(lattice), self._integral(into)
            with connect(self.path, write=True) as connection:
                problem = StoredProblem(Ledger(connection, self._book), gram, ambient, maps, budget)
                return answer_embedding(problem, limit, executor, progress or Progress())

    def _integral(self, lattice: LatticeInput) -> Matrix:
        gram, denominator = cleared(self.gram(lattice))
        if denominator > 1:
            raise InputError(
                "the lattice is not integral; rescale it by the denominator of its entries"
            )
        return gram

    def _genus_symbol(self, lattice: LatticeInput) -> str:
        text = getattr(lattice, "symbol", lattice)
        if isinstance(text, str) and GENUS_LABEL.fullmatch(text.strip()):
            with connect(self.path, write=False) as connection:
                row = connection.execute(
                    """SELECT symbol FROM genera WHERE label = :label
                       UNION SELECT genus_symbol FROM lattices WHERE genus = :label""",
                    {"label": text.strip()},
                ).fetchone()
            if not row:
                raise InputError(f"{self.path} has no genus with the label {text.strip()}")
            text = row[0]
        if isinstance(text, str) and is_symbol(text):
            return text
        return symbol_text(genus_of(self._integral(lattice)))
