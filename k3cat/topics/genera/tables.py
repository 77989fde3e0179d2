"""The tables of genera. The derived columns are declared with their rules."""

from k3cat.computations.labels import GENUS_LABEL
from k3cat.schema.codecs import FRACTION, INTEGER, ORDER, SYMBOL, TEXT, key_of
from k3cat.schema.declarations import Column, Index, RuleTables, Table, View, section
from k3cat.schema.tables import members_of

GENERA = Table(
    "genera",
    "Genera of integral lattices. The column genus of lattices holds these labels; a genus has a "
    "row once k3cat genus, embed or fill has met it.",
    columns=[
        Column(
            "label",
            TEXT,
            "g, the rank, the determinant and a hash of the symbol. It never changes.",
        ),
        Column(
            "symbol",
            SYMBOL,
            "The canonical Conway-Sloane symbol: I or II, the signature, and the constituents "
            "that do not follow from the others.",
            section="Invariants",
        ),
        *section(
            "Class number",
            Column(
                "class_number",
                INTEGER | None,
                "The number of isometry classes; NULL until all are found.",
            ),
            Column("classes_found", INTEGER, "The number of its rows in genus_classes.", default=0),
            Column("mass_found", FRACTION | None, "The sum of 1 / aut_order over those rows."),
            Column(
                "ground",
                TEXT | None,
                "Why no class is missing: mass formula, reduced forms or spinor genera.",
            ),
            Column("ground_detail", TEXT | None, "The ground in full."),
        ),
    ],
    check="(class_number IS NULL) = (ground IS NULL)",
    basic=["rank"],
    rule_tables=RuleTables("genus_numbers", "genus_rule_runs", "genus", "genus_provenance"),
    facets="rank is_even class_number ground",
    noun="Genus",
    labels=GENUS_LABEL.pattern,
    listed="label symbol rank det class_number classes_found mass ground",
    order="rank, det_approx, label",
)

GENUS_CLASSES = Table(
    "genus_classes",
    "The classes found in each genus.",
    key=["genus", "position"],
    columns=[
        Column("genus", key_of("genera"), "The label of the genus."),
        Column("position", INTEGER, "The place of the class in the order of discovery, from 1."),
        Column("label", key_of("lattices"), "The label of the lattice."),
        Column(
            "aut_order",
            ORDER | None,
            "The order of its group, whose inverse it adds to the mass; NULL if it is indefinite.",
        ),
    ],
    indexes=[Index("classes_by_label", "label")],
    without_rowid=True,
    title="Classes of genera",
)

COLLECTION_GENERA = members_of(GENERA, "collection_genera", "Which genera a collection is made of.")

VIEWS = [
    View(
        "niemeier",
        "The members of the collection niemeier, by descending Coxeter number.",
        """\
SELECT label, root_type, coxeter_number, glue_group, aut_order, aut_order_approx
FROM lattices
WHERE label IN (SELECT label FROM collection_members WHERE collection = 'niemeier')
ORDER BY coxeter_number DESC, root_type""",
        like="lattices",
        title="Niemeier lattices",
    ),
]
