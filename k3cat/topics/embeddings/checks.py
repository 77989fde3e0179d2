"""The checks of embeddings."""

from collections.abc import Iterator

from k3cat.computations.budget import checkpoint
from k3cat.computations.certificates import Matrix, determinant, invariants, products, times
from k3cat.computations.labels import embedding_label
from k3cat.engine.verification.checks import Check, Row, is_numbered, unless
from k3cat.topics.embeddings.tables import EMBEDDING_PROBLEMS
from k3cat.topics.lattices.checks import label_fits


def _embeddings(row: Row) -> Iterator[str]:
    gram, ambient, embeddings = row.json("gram"), row.json("ambient_gram"), row["embeddings"]
    if embedding_label(gram, ambient, row["equivalence"]) != row["label"]:
        yield "the label is not that of the matrices"
    for name, matrix in (("lattice", gram), ("ambient", ambient)):
        yield from unless(
            label_fits(row[name], len(matrix), determinant(matrix)), f"{name} is wrong"
        )
    yield from row.wrong(count=len(embeddings))
    yield from unless(is_numbered(embeddings), "an embedding is missing")
    if embeddings or row["is_complete"]:
        yield from unless(row["is_possible"] == bool(embeddings), "is_possible is wrong")
    for embedding in embeddings:
        checkpoint()
        for problem in _embedding(embedding, gram, ambient):
            yield f"embedding {embedding['position']}: {problem}"


def _embedding(row: Row, gram: Matrix, ambient: Matrix) -> Iterator[str]:
    image, rest = row.json("matrix"), row.json("complement_basis")
    yield from unless(products(ambient, image) == gram, "the matrix does not preserve the form")
    yield from unless(not invariants(image), "the image is not primitive")
    is_orthogonal = not any(map(any, products(ambient, rest, image)))
    if not is_orthogonal or invariants(rest) or len(image + rest) != len(ambient):
        yield "complement_basis is not a basis of the complement"
        return
    complement = products(ambient, rest)
    yield from row.wrong(
        complement_gram=complement, glue_group=(orders := invariants(image + rest))
    )
    if rest and not label_fits(row["complement"], len(rest), determinant(complement)):
        yield "complement is the label of another lattice"
    glue = list(zip(orders, times(row.json("glue_vectors"), image + rest), strict=True))
    if any(x % d for d, v in glue for x in v):
        yield "a glue vector is not in the lattice"
    elif set(invariants([*image, *rest, *([x // d for x in v] for d, v in glue)])) - {0}:
        yield "the glue vectors do not generate the lattice"


CHECK = Check(
    "embeddings",
    EMBEDDING_PROBLEMS,
    _embeddings,
    children={"embeddings": "SELECT * FROM embeddings WHERE problem = :label ORDER BY position"},
)
