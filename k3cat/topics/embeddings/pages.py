"""The pages of primitive embeddings."""

from k3cat.engine.pages import Code, Page, Referrers

_VARIABLES = {"gram": "gram", "ambient": "ambient_gram", "embeddings": "embeddings.matrix"}
_TITLES = {
    "embedding_problems.lattice": "Its embeddings into other lattices",
    "embedding_problems.ambient": "Embeddings of other lattices into it",
    "embedding_problems.complement_genus": "Embeddings whose complements lie in it",
    "embeddings.complement": "Embeddings that have it as their complement",
}
PARTS = [
    Page("embedding_problems", heading="'Embeddings of {lattice} into {ambient}'"),
    Page("embeddings", tile=True),
    Code("embedding_problems", _VARIABLES),
    Referrers(_TITLES),
]
