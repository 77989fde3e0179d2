"""The tables of double planes, fibrations, and the automorphisms that they give."""

from k3cat.schema.codecs import (
    BARE_FRACTION,
    BARE_INTEGER,
    BOOLEAN,
    INTEGER,
    MATRIX,
    NAME,
    RATIONAL_MATRIX,
    TEXT,
    VECTOR,
    key_of,
)
from k3cat.schema.declarations import Column, Table
from k3cat.topics.k3.tables.runs import RUN, SURFACE

_MORDELL_WEIL = [
    Column("root_type", NAME, "The type of the reducible fibres."),
    Column("mordell_weil_rank", INTEGER, "The rank of the group of sections."),
    Column("torsion", VECTOR.styled("group"), "The invariant factors of its torsion."),
    Column(
        "height_gram",
        RATIONAL_MATRIX,
        "A Gram matrix of the height pairing modulo torsion, with fractions as text.",
    ),
]
_FIBRATION = Column("fibration", key_of("k3_fibrations"), "The label of the fibration.")

K3_DOUBLE_PLANES = Table(
    "k3_double_planes",
    "Nef classes of square 2, and what they define.",
    key=["surface", "polarization"],
    columns=[
        SURFACE,
        Column("polarization", VECTOR, "The class."),
        Column("base_point_free", BOOLEAN, "1 if it defines a double plane."),
        Column(
            "root_type",
            NAME,
            "The singularities of the branch sextic; with a base point, the type of the reducible "
            "fibres.",
        ),
        Column(
            "fibre",
            VECTOR | None,
            "With a base point, the class is twice this fibre plus the section.",
        ),
        Column("section", VECTOR | None, "With a base point, the fixed curve."),
        Column("curves", MATRIX, "The curves that make up root_type.", bulky=True),
        Column(
            "involution", MATRIX | None, "The deck transformation of a double plane.", bulky=True
        ),
    ],
)

K3_FIBRATIONS = Table(
    "k3_fibrations",
    "Jacobian fibrations, each with its zero section.",
    columns=[
        Column("label", TEXT, "fib, and a hash of the surface and the two classes."),
        SURFACE,
        *_MORDELL_WEIL,
        Column("fibre", VECTOR, "The class of a fibre."),
        Column("zero_section", VECTOR, "The class of the zero section."),
        Column(
            "inversion", MATRIX, "The matrix of multiplication by -1 on the fibres.", bulky=True
        ),
    ],
    facets="mordell_weil_rank torsion",
    noun="Jacobian fibration",
    labels="fib-[a-z0-9]{8,}",
)

K3_REDUCIBLE_FIBRES = Table(
    "k3_reducible_fibres",
    "The reducible fibres of each fibration.",
    key=["fibration", "position"],
    columns=[
        _FIBRATION,
        Column("position", INTEGER, "The number of the fibre, from 1."),
        Column("root_type", NAME, "The type of the components that miss the zero section."),
        Column(
            "kodaira_type", TEXT, "Kodaira's symbol, or the two that the lattice cannot tell apart."
        ),
        Column("multiplicities", VECTOR, "Those of the components."),
        Column(
            "components", MATRIX, "Their classes. The first meets the zero section.", bulky=True
        ),
    ],
)

K3_SECTIONS = Table(
    "k3_sections",
    "Generators of each Mordell-Weil group, and the other sections that were asked for.",
    key=["fibration", "curve"],
    columns=[
        _FIBRATION,
        Column("curve", VECTOR, "The class of the section."),
        Column(
            "generator",
            INTEGER | None,
            "Its number among the generators, from 1, with those of torsion first.",
        ),
        Column("height", BARE_FRACTION, "Its height, a fraction."),
        Column("element_order", INTEGER | None, "Its order, if its height is 0."),
        Column("translation", MATRIX, "The matrix of the translation by it.", bulky=True),
    ],
)

K3_FRAME_GENERA = Table(
    "k3_frame_genera",
    "For each surface, the genus of the positive definite W with S = U + W(-1).",
    key=["surface"],
    columns=[
        SURFACE,
        Column("is_complete", BOOLEAN, "1 if k3_frames has every class: the two masses are equal."),
        Column("frames", INTEGER, "The number of classes found."),
        Column(
            "mass",
            BARE_FRACTION,
            "The mass of the genus, a fraction; 0 if there is no Jacobian fibration.",
        ),
        Column("mass_found", BARE_FRACTION, "The sum of 1 / aut_order over the classes found."),
    ],
)

K3_FRAMES = Table(
    "k3_frames",
    "The frames of the Jacobian fibrations of each surface, up to isometry. Fibrations with one "
    "frame need not be related by an automorphism.",
    key=["surface", "position"],
    columns=[
        Column("surface", key_of("k3_frame_genera"), "The label of the surface."),
        Column("position", INTEGER, "The number of the frame, from 1."),
        Column(
            "lattice",
            key_of("lattices") | None,
            "The label of the frame, made positive definite; empty in rank 0.",
        ),
        *_MORDELL_WEIL,
        Column(
            "aut_order",
            BARE_INTEGER.styled("order"),
            "The order of the isometry group of the frame.",
        ),
        Column(
            "fibre", VECTOR | None, "The class of a fibre with this frame, if that was asked for."
        ),
    ],
    facets="surface mordell_weil_rank torsion",
    noun="Frame",
)

K3_GEOMETRIC_GENERATORS = Table(
    "k3_geometric_generators",
    "Another set of generators for the group of a run, as geometric as could be found.",
    key=["run", "position"],
    columns=[
        RUN,
        Column("position", INTEGER, "The number of the generator, from 1."),
        Column("kind", TEXT, "One of double plane, translation, inversion, other."),
        Column(
            "is_final", BOOLEAN, "0 if its kind is other, and a time limit cut the search short."
        ),
        Column("element_order", INTEGER | None, "Its order in O(S), if that is finite."),
        Column(
            "root_type",
            NAME | None,
            "The singularities of the branch sextic, or the reducible fibres.",
        ),
        Column("polarization", VECTOR | None, "The class of square 2 that defines a double plane."),
        Column("fibre", VECTOR | None, "The fibre, for a translation or an inversion."),
        Column("zero_section", VECTOR | None, "Its zero section."),
        Column("section", VECTOR | None, "The image of the zero section under a translation."),
        Column(
            "word",
            VECTOR,
            "It is this product of the generators of the run; -k is the inverse of k.",
            bulky=True,
        ),
        Column("matrix", MATRIX, "The matrix, which acts on rows.", bulky=True),
    ],
    facets="run kind",
)

K3_GEOMETRIC_WORDS = Table(
    "k3_geometric_words",
    "Each generator of a run as a word in the rows of k3_geometric_generators.",
    key=["run", "generator"],
    columns=[
        Column("run", TEXT, "The label of the run."),
        Column(
            "generator",
            INTEGER,
            "The number of the generator in k3_generators.",
            link="k3_generators",
        ),
        Column("is_geometric", BOOLEAN, "1 if no letter of the word is of the kind other."),
        Column("word", VECTOR, "Their positions; -k is the inverse of k.", bulky=True),
    ],
    parent="k3_generators",
)
