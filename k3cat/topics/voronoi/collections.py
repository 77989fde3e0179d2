"""The collections of perfect forms, and the named tables that count them."""

import os
from dataclasses import replace

from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import Collection, Series
from k3cat.engine.reports import FillReport
from k3cat.engine.tabulation import NamedTable, Need
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS
from k3cat.topics.voronoi.jobs import PREFIX, PerfectForms
from k3cat.topics.voronoi.walk import CLASSIFICATIONS

_LAST_GRAPH = 7  # that of dimension 8 takes hours


class _Forms(Collection):
    def fill(self, work: Work) -> FillReport:
        """The workers start while a new catalogue gets its tables."""
        self.select(work)
        if not os.path.exists(work.file.path):
            work.executor.prepare("k3cat.topics.lattices.new_rows", "k3cat.topics.lattices.rules")
        return super().fill(work)

    def build(self, work: Work) -> FillReport:
        from k3cat.topics.voronoi.answers import answer_graph

        report, dimension = self.fill(work), int(self.name.removeprefix(PREFIX))
        if report.stopped_by or dimension > _LAST_GRAPH:
            return report
        stopped_by = answer_graph(work, dimension, None).stopped_by
        return replace(report, **vars(self.status(work)), stopped_by=stopped_by)


COLLECTIONS = [
    _Forms(
        f"{PREFIX}{n}",
        f"The perfect forms of dimension {n} up to similarity, as primitive integral matrices.",
        COLLECTION_MEMBERS,
        PerfectForms,
        count,
        order=-1,
        in_build=n < 9,  # there are billions
    )
    for n, (count, _) in CLASSIFICATIONS.items()
]
RESERVED = Series(lambda *_: None, PREFIX)
_NEEDS = [Need(collection.name) for collection in COLLECTIONS if collection.in_build]
NAMED_TABLES = [
    NamedTable(
        "kim",
        "theorem-15",
        "The semistability of perfect lattices (Kim, On semistability of root lattices and "
        "perfect lattices, Theorem 15)",
        """SELECT dimension, perfect, semistable, coalesce(name, label) AS unstable,
                  name(sublattice(gram, json_extract(canonical_filtration, '$[0]')))
                      AS first_sublattice,
                  canonical_polygon
           FROM perfect_form_counts LEFT JOIN unstable_perfect_forms USING (dimension)
           WHERE dimension <= 8 ORDER BY dimension, label""",
        _NEEDS,
    ),
    NamedTable(
        "perfect-forms",
        "perfect-forms-by-dimension",
        "The perfect forms by dimension",
        """SELECT dimension, perfect, extreme, semistable FROM perfect_form_counts
           WHERE dimension <= 8 ORDER BY 1""",
        _NEEDS,
    ),
]
