"""The work behind `Catalog.embed`, and what it returns."""

from dataclasses import dataclass

from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.runner import LIMIT, TIME_LIMIT, run
from k3cat.errors import OutOfTime
from k3cat.topics.embeddings.jobs import Embeddings
from k3cat.topics.embeddings.tables import EMBEDDINGS
from k3cat.topics.genera.answers import describe
from k3cat.topics.lattices.tables import LATTICES

_Matrix = list[list[int]]


@dataclass(frozen=True, kw_only=True)
class Embedding:
    """A row of `embeddings`, whose columns have the same names."""

    matrix: _Matrix
    complement: str | None
    complement_root_type: str | None
    complement_gram: _Matrix
    complement_basis: _Matrix
    glue_group: list[int]
    glue_vectors: _Matrix


@dataclass(frozen=True, kw_only=True)
class EmbeddingReport:
    """`count` inequivalent embeddings; all of them if `complete`, and then `ground` says why.

    `exists` is None if it is undecided. If it is False, `obstruction` says why.
    """

    label: str
    lattice: str
    ambient: str
    equivalence: str
    exists: bool | None
    obstruction: str | None
    count: int
    complete: bool
    ground: str | None
    stopped_by: str | None
    complement_genus: str | None
    embeddings: list[Embedding]


def answer_embedding(work: Work, gram: _Matrix, ambient: _Matrix, as_maps: bool) -> EmbeddingReport:
    work, job = work.quick(), Embeddings(gram, ambient, as_maps)
    stop = run(job, work)
    job.load(work.writer)
    if not (row := job.row):
        raise OutOfTime(stop or TIME_LIMIT)
    found = EMBEDDINGS.select(work.writer, problem=job.label)[: row["count"]][: work.limit]
    stop = describe(work, filter(None, (x["complement"] for x in found)), stop)
    records, embeddings = work.records(LATTICES), []
    for values in found:
        del values["problem"], values["position"]
        roots = (
            values["complement"] and records.cells(values["complement"], ["root_type"])["root_type"]
        )
        embeddings.append(Embedding(**values, complement_root_type=roots))
    complete = row["is_complete"] and len(embeddings) == row["count"]
    return EmbeddingReport(
        **{n: row[n] for n in ("label", "lattice", "ambient", "equivalence", "complement_genus")},
        exists=row["is_possible"],
        obstruction=row["ground"] if row["is_possible"] is False else None,
        count=len(embeddings),
        complete=complete,
        ground=row["ground"] if complete else None,
        stopped_by=stop or (None if complete else LIMIT),
        embeddings=embeddings,
    )
