"""The tables of lattices. The derived columns are declared with their rules."""

from k3cat.computations.labels import LABEL
from k3cat.schema.codecs import INTEGER, JSON, MATRIX, PLAIN, TEXT, key_of
from k3cat.schema.declarations import Column, Index, RuleTables, Table
from k3cat.schema.tables import COLLECTION

LATTICES = Table(
    "lattices",
    "Integral lattices, one row for each isometry class. NULL is never a value: the view "
    "provenance says why a cell is empty.",
    columns=[
        Column(
            "label",
            TEXT,
            "The rank, the determinant (m for minus) and a hash of the class. It never changes.",
        ),
        Column(
            "identified_by",
            TEXT,
            "What the label rests on: a canonical form, a genus with one class, a spinor genus, "
            "or only this matrix, in which case an isometric lattice may have another row.",
            is_choice=True,
            section="Identity",
        ),
        Column(
            "gram",
            MATRIX,
            "The Gram matrix. Vectors are rows of coordinates in its basis.",
            is_choice=True,
            bulky=True,
            section="Gram matrix",
        ),
    ],
    indexes=[
        Index("lattices_by_rank_and_det", "rank, det"),
        Index("lattices_by_name", "name", where="name IS NOT NULL"),
        Index("lattices_by_similarity", "similarity_class"),
        Index("lattices_by_genus", "genus"),
        Index(
            "lattices_in_brief",
            "rank, det_approx, label, is_perfect, is_extreme, is_semistable, name, det, minimum, "
            "kissing_number, aut_order, aut_order_approx, hermite_invariant_approx",
        ),
    ],
    basic=("rank", "det", "name", "similarity_class"),
    rule_tables=RuleTables("lattice_numbers", "rule_runs", "lattice", "provenance", prefix=""),
    sections=(
        "Invariants",
        "Gram matrix",
        "Short vectors and packing",
        "Symmetry and roots",
        "Perfection and stability",
        "Identity",
    ),
    facets="rank is_perfect is_extreme is_semistable",
    noun="Lattice",
    labels=LABEL.pattern,
    listed="label name rank det minimum kissing_number aut_order root_type is_perfect is_extreme "
    "is_semistable",
    order="rank, det_approx, label",
)

COLLECTION_MEMBERS = Table(
    "collection_members",
    "Which lattices belong to which collection.",
    key=["collection", "label"],
    columns=[
        COLLECTION,
        Column("label", key_of("lattices"), "The label of the lattice."),
        Column("position", INTEGER, "Its place in the order of discovery, from 1."),
        Column(
            "given_name", PLAIN | None, "The name that came with it in the file that was added."
        ),
        Column(
            "given_gram",
            MATRIX | None,
            "The Gram matrix in the basis of that file, made integral.",
            bulky=True,
        ),
    ],
    indexes=[
        Index("members_in_order", "collection, position", unique=True),
        Index("members_by_label", "label"),
        Index("members_by_given_name", "given_name", where="given_name IS NOT NULL"),
    ],
    without_rowid=True,
    title="Members of collections",
    facets="collection",
)

DECLARED_COLLECTIONS = Table(
    "declared_collections",
    "The collections that come from TOML files.",
    key=["name"],
    columns=[
        Column("name", key_of("collections"), "The name of the collection."),
        Column(
            "columns", JSON | None, "The columns that it asks for, as a JSON list; NULL for all."
        ),
        Column("definition", TEXT, "The text of the file when it was last filled."),
    ],
)

KNOWN_BASES = Table(
    "known_bases",
    key=["matrix_label"],
    columns=[
        Column("matrix_label", TEXT),
        Column("label", key_of("lattices")),
        Column("basis", MATRIX),
    ],
    private=True,
)
