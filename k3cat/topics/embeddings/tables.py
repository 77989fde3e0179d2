"""The tables of primitive embeddings."""

from k3cat.computations.labels import LABEL
from k3cat.schema.codecs import BOOLEAN, GROUP, INTEGER, MATRIX, TEXT, key_of
from k3cat.schema.declarations import Column, Index, Table, section

EMBEDDING_PROBLEMS = Table(
    "embedding_problems",
    "Each question of how one Gram matrix embeds primitively into another.",
    columns=[
        Column("label", TEXT, "A hash of the two matrices and the equivalence."),
        *section(
            "Question",
            Column("lattice", key_of("lattices"), "The label of the lattice S."),
            Column("ambient", key_of("lattices"), "The label of the lattice L that it goes into."),
            Column(
                "equivalence", TEXT, "sublattices: up to O(L) and O(S). maps: up to O(L) alone."
            ),
        ),
        *section(
            "Answer",
            Column(
                "is_possible",
                BOOLEAN | None,
                "Whether there is an embedding; NULL if that is undecided.",
            ),
            Column(
                "count",
                INTEGER,
                "The number of embeddings stored, no two of them equivalent.",
                default=0,
            ),
            Column(
                "is_complete",
                BOOLEAN,
                "1 if every embedding is equivalent to a stored one.",
                default=0,
            ),
            Column(
                "ground",
                TEXT | None,
                "Why the list is complete. If it is empty, this is the obstruction.",
            ),
            Column(
                "complement_genus",
                key_of("genera") | None,
                "The genus of every complement, if L is even unimodular and the list was made "
                "from its classes.",
            ),
            Column(
                "complements_done",
                INTEGER,
                "How many classes of that genus have been glued to S.",
                default=0,
            ),
        ),
        *section(
            "Bases",
            Column("gram", MATRIX, "The Gram matrix of S.", bulky=True),
            Column("ambient_gram", MATRIX, "The Gram matrix of L.", bulky=True),
        ),
    ],
    indexes=[Index("problems_by_lattice", "lattice"), Index("problems_by_ambient", "ambient")],
    facets="equivalence is_possible is_complete",
    noun="Embedding problem",
    labels=f"e{LABEL.pattern}",
    listed="label lattice ambient equivalence is_possible count is_complete",
)

EMBEDDINGS = Table(
    "embeddings",
    "Primitive embeddings, in the bases of their problem.",
    key=["problem", "position"],
    columns=[
        Column("problem", key_of("embedding_problems"), "The label of the problem."),
        Column("position", INTEGER, "The place in its list, from 1."),
        Column(
            "complement",
            key_of("lattices") | None,
            "The label of the orthogonal complement R; NULL if that is 0.",
        ),
        Column("glue_group", GROUP, "The Smith invariants of L / (S + R)."),
        Column("matrix", MATRIX, "The images in L of the basis of S, as rows.", bulky=True),
        Column("complement_basis", MATRIX, "A basis of R in L, as rows.", bulky=True),
        Column("complement_gram", MATRIX, "The Gram matrix of that basis.", bulky=True),
        Column(
            "glue_vectors",
            MATRIX,
            "For each invariant d, a row v such that v / d, in the basis of S and then R, "
            "generates that factor.",
            bulky=True,
        ),
    ],
    indexes=[Index("embeddings_by_complement", "complement")],
    noun="Embedding",
)
