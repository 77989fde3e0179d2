"""The collections of K3 surfaces. The jobs are slow to load, so they come on demand."""

from collections import Counter
from collections.abc import Iterator
from sqlite3 import Connection

from k3cat.computations.genera.genus import Genus, genus_of, with_discriminant_form_of
from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import Collection, Series
from k3cat.engine.jobs.job import Job
from k3cat.engine.rules.evaluation import COMPUTED
from k3cat.engine.status import Counts
from k3cat.topics.genera.collections import GenusCollection
from k3cat.topics.k3.examples import EXAMPLES, Examples, singular_up_to
from k3cat.topics.k3.tables.runs import K3_COLLECTION_MEMBERS


class _K3Collection(Collection):
    """A member has one cell of k3cat's own, its automorphism group."""

    def __init__(self, name: str, examples: Examples) -> None:
        def job(label: str) -> Job:
            from k3cat.topics.k3.jobs.members import K3Members

            return K3Members(examples, label)

        size, is_slow = len(examples.members), name == "k3-singular"
        super().__init__(
            name, examples.description, K3_COLLECTION_MEMBERS, job, size, is_slow=is_slow
        )

    def _outcomes(self, connection: Connection) -> dict[int, str]:
        from k3cat.topics.k3.jobs.members import run_outcomes

        return run_outcomes(connection, self.name)

    def other_cells(self, connection: Connection) -> Counts:
        return {"automorphisms": Counter(self._outcomes(connection).values())}

    def has_rows(self, work: Work, limit: int | None) -> bool:
        outcomes = self._outcomes(work.reader)
        return all(outcomes.get(k + 1) == COMPUTED for k in range(limit or self.size or 0))


def _of_series(name: str, _: object) -> Collection | None:
    examples = singular_up_to(name)
    return _K3Collection(name, examples) if examples else None


def _six_cusp_complements() -> Iterator[Genus]:
    (sextic,) = EXAMPLES["k3-six-cusp-sextic"].members
    yield with_discriminant_form_of(genus_of(sextic.surface["ns"]).negated(), (0, 13))


COLLECTIONS = [
    GenusCollection(
        "six-cusp-complements",
        "The complements in II(1,25) of the Néron-Severi lattice of the six-cusp sextic; they are "
        "negative definite, of rank 13.",
        _six_cusp_complements,
    ),
    *(_K3Collection(name, examples) for name, examples in EXAMPLES.items()),
    Series(_of_series, "k3-singular-disc"),
]
