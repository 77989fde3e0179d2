"""The collections that are made of genera, and the table of the Niemeier lattices."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from sqlite3 import Connection

from k3cat.computations.genera.genus import Genus, all_genera
from k3cat.computations.genera.notation import parse_symbol
from k3cat.computations.lattices.validation import MAX_RANK
from k3cat.engine.collections import Collection, Series
from k3cat.engine.tabulation import NamedTable, Need
from k3cat.topics.genera.jobs import GenusMembers, class_count
from k3cat.topics.genera.tables import COLLECTION_GENERA
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS


class GenusCollection(Collection):
    """All classes of some genera."""

    def __init__(self, name: str, description: str, genera: Callable[[], Iterator[Genus]]) -> None:
        job = partial(GenusMembers, genera)
        super().__init__(name, description, COLLECTION_MEMBERS, job, also=[COLLECTION_GENERA])
        self.genera = genera

    def expected_rows(self, connection: Connection) -> int | None:
        return class_count(connection, self.name)


def _one(name: str, description: str, symbol: str) -> GenusCollection:
    return GenusCollection(name, description, lambda: iter([parse_symbol(symbol)]))


def _of_series(name: str, _: object = None) -> GenusCollection | None:
    if match := re.fullmatch(r"(even-)?unimodular-([1-9][0-9]{0,2})", name):
        n, parity = int(match[2]), "even" if match[1] else "odd"
        if n <= MAX_RANK and not (match[1] and n % 8):
            description = f"The positive definite {parity} unimodular lattices of rank {n}."
            return _one(name, description, f"{'II' if match[1] else 'I'}({n},0)")
    if match := re.fullmatch(r"genera-rank([1-9][0-9]?)-det([1-9][0-9]{0,5})", name):
        n, bound = int(match[1]), int(match[2])
        return GenusCollection(
            name,
            f"The positive definite lattices of rank {n} and determinant at most {bound}.",
            lambda: (genus for det in range(1, bound + 1) for genus in all_genera((n, 0), det)),
        )
    return None


COLLECTIONS = [
    *map(_of_series, ("even-unimodular-8", "even-unimodular-16")),
    _one("niemeier", "The positive definite even unimodular lattices of rank 24.", "II(24,0)"),
    *map(_of_series, ("unimodular-24", "genera-rank3-det20")),
    Series(_of_series),
]
NIEMEIER = NamedTable(
    "niemeier",
    "table-3.1",
    "The even unimodular lattices of rank 24 (Shimada, Computational tools in the study of K3 "
    "surfaces, Table 3.1)",
    """SELECT root_type, coxeter_number, factored(aut_order) AS aut_order_factored, aut_order
           FROM niemeier ORDER BY coxeter_number DESC, root_type""",
    (Need("niemeier"),),
)
