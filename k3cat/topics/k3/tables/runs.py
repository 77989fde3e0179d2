"""The tables of K3 surfaces and of their automorphism groups."""

from k3cat.schema.codecs import (
    BARE_FRACTION,
    BOOLEAN,
    DETERMINANT,
    FRACTION,
    INTEGER,
    JSON,
    MATRIX,
    NAME,
    ORDER_64,
    TEXT,
    VECTOR,
    key_of,
)
from k3cat.schema.declarations import Column, Index, Table, section
from k3cat.schema.tables import COLLECTION

SURFACE = Column("surface", key_of("k3_surfaces"), "The label of the surface.")
RUN = Column("run", key_of("k3_runs"), "The label of the run.")
_LOOK_UP = "Look up this lattice"  # for a Gram matrix that has no label beside it

K3_SURFACES = Table(
    "k3_surfaces",
    "K3 surfaces, each with a basis of its Néron-Severi lattice S and an ample class. The same "
    "surface in another basis, or with another ample class, is another row.",
    columns=[
        Column("label", TEXT, "k3, the Picard number, the discriminant, and a hash of the rest."),
        *section(
            "Invariants",
            Column("name", NAME | None, "Its name in a collection."),
            Column("picard_number", INTEGER, "The rank of S."),
            Column("discriminant", DETERMINANT, "The absolute value of the determinant of S."),
            Column("characteristic", INTEGER, "0, or the odd prime of a supersingular surface."),
            Column(
                "transcendental",
                MATRIX | None,
                "The Gram matrix of T, for a singular surface that was given by it.",
                lookup=_LOOK_UP,
            ),
            Column("period", TEXT, "One of very general, singular, supersingular."),
            Column(
                "period_order",
                INTEGER,
                "The order of C_X, the Hodge isometries of T; for a supersingular surface, of the "
                "stabiliser of its period.",
            ),
            Column("kernel_order", INTEGER, "The order of the kernel of Aut(X) -> O(S)."),
        ),
        *section(
            "Néron-Severi lattice",
            Column(
                "gram",
                MATRIX,
                "The Gram matrix of S, of signature (1, n-1).",
                bulky=True,
                lookup=_LOOK_UP,
            ),
            Column("ample", VECTOR, "A primitive ample class."),
        ),
        Column(
            "period_condition",
            JSON,
            "Generators vectors[j] / orders[j] of S*/S, and the lists of their images (times "
            "orders[j]) under the isometries that meet the period condition.",
            folded=True,
        ),
    ],
    invariants="picard_number discriminant characteristic period_order kernel_order",
    facets="picard_number period",
    noun="K3 surface",
    labels="k3-[0-9]+-[0-9]+-[a-z0-9]{8,}",
    listed="label name picard_number discriminant characteristic period transcendental",
    order="picard_number, discriminant_approx, label",
)

K3_RUNS = Table(
    "k3_runs",
    "Runs of Borcherds' method. Each finds the group of the isometries in a subgroup G of O+(S) "
    "that preserve the nef cone; for the period condition, that is the image of Aut(X).",
    columns=[
        Column(
            "label", TEXT, "aut, the Picard number, the discriminant, and a hash of what was asked."
        ),
        *section(
            "The group",
            SURFACE,
            Column("subgroup", TEXT, "G: period, all, or test: and the name of a membership test."),
            Column(
                "is_complete",
                BOOLEAN,
                "1 if every class of chambers has been found and expanded.",
                default=0,
            ),
            Column(
                "is_finite",
                BOOLEAN | None,
                "Whether the group is finite. A partial run can only show that it is not.",
            ),
            Column(
                "aut_order",
                ORDER_64 | None,
                "The order if it is finite; for the period condition, that of Aut(X), with the "
                "kernel of its action on S.",
            ),
            Column(
                "generators",
                INTEGER,
                "The generators found, reflections apart. Fewer may be enough.",
                default=0,
            ),
            Column(
                "chambers",
                INTEGER,
                "The classes of chambers found. This depends on the embedding.",
                default=0,
            ),
            Column(
                "curve_orbits",
                INTEGER | None,
                "The orbits of smooth rational curves, once the run is complete.",
            ),
            Column(
                "curve_orbits_exact",
                BOOLEAN | None,
                "1 if that is their number, and 0 if it is an upper bound.",
            ),
            Column(
                "covolume_over_pi",
                FRACTION | None,
                "In rank 3, the area of a fundamental domain divided by pi.",
            ),
        ),
        *section(
            "The embedding",
            Column(
                "unimodular_rank",
                INTEGER,
                "The rank of the even unimodular lattice L: 10, 18 or 26.",
            ),
            Column("complement_root_type", NAME, "The root type of the complement R of S in L."),
            Column(
                "complement",
                MATRIX,
                "A Gram matrix of R, negative definite.",
                folded=True,
                lookup=_LOOK_UP,
            ),
            Column("embedding", MATRIX, "The basis of S, as rows in the basis of L.", folded=True),
            Column("ambient", MATRIX, "The Gram matrix of L.", folded=True),
            Column(
                "first_weyl_vectors",
                MATRIX,
                "The Weyl vector of the first chamber in each embedding.",
                folded=True,
            ),
            Column(
                "other_embeddings",
                JSON,
                "If G does not extend to L: the [ambient, embedding] of each other embedding "
                "whose mirrors are used. Usually the empty list.",
            ),
        ),
    ],
    indexes=[Index("k3_runs_by_surface", "surface")],
    invariants="is_finite aut_order curve_orbits covolume_over_pi",
    title="K3 automorphism groups",
    facets="is_complete is_finite unimodular_rank",
    noun="Run of Borcherds' method",
    labels="aut-[0-9]+-[0-9]+-[a-z0-9]{8,}",
    listed="label surface is_complete chambers generators curve_orbits is_finite covolume_over_pi "
    "complement_root_type",
    order="rowid",
    sections=("The group", "Néron-Severi lattice", "The embedding"),
)

K3_CHAMBERS = Table(
    "k3_chambers",
    "One chamber in the nef cone for each congruence class. The cells from stabiliser_order to "
    "weyl_projection are empty until the run has expanded the chamber.",
    key=["run", "chamber"],
    columns=[
        Column(
            "chamber",
            INTEGER,
            "Its number, from 1. The first holds the ample class.",
            link="k3_chambers",
        ),
        *section(
            "Invariants",
            RUN,
            Column(
                "level",
                INTEGER,
                "The number of walls between it and the first chamber, on a shortest path.",
            ),
            Column("walls", INTEGER | None, "The number of its walls."),
            Column(
                "wall_orbits", INTEGER | None, "The number of their orbits under the stabiliser."
            ),
            Column("stabiliser_order", ORDER_64 | None, "The order of its stabiliser in G."),
            Column(
                "stabiliser",
                VECTOR | None,
                "The numbers of generators of the stabiliser; -k is the inverse of k.",
            ),
        ),
        *section(
            "Weyl vector",
            Column(
                "weyl_norm",
                BARE_FRACTION | None,
                "The square of the projection of the Weyl vector to S*, a fraction.",
            ),
            Column(
                "weyl_projection",
                VECTOR | None,
                "The products of the Weyl vector with the basis of S. With other embeddings this "
                "is their sum, and weyl_norm and degrees are those of their mean.",
            ),
            Column("weyl_vector", VECTOR, "The Weyl vector, in the basis of L."),
            Column(
                "other_weyl_vectors",
                MATRIX,
                "Those in the other embeddings. Usually the empty list.",
            ),
        ),
    ],
    indexes=[Index("k3_chambers_by_weyl_vector", "run, weyl_vector")],
    noun="Chamber",
    listed="run chamber level stabiliser_order walls wall_orbits weyl_norm",
)

K3_WALL_ORBITS = Table(
    "k3_wall_orbits",
    "The walls of each chamber, one for each orbit under its stabiliser. A wall is orthogonal to "
    "a primitive vector v of S* that is positive on the chamber.",
    key=["run", "chamber", "orbit"],
    columns=[
        RUN,
        Column("chamber", INTEGER, "The number of the chamber.", link="k3_chambers"),
        Column("orbit", INTEGER, "The number of the orbit in it, from 1."),
        Column("size", INTEGER, "The number of walls in the orbit."),
        Column("norm", BARE_FRACTION, "The square of v, a fraction."),
        Column("degree", BARE_FRACTION, "The product of v with the Weyl vector, a fraction."),
        Column(
            "is_minus_two", BOOLEAN, "1 for a (-2)-wall: the mirror of a smooth rational curve."
        ),
        Column(
            "curve_orbit",
            INTEGER | None,
            "For a (-2)-wall of a complete run, the orbit of its curve.",
            link="k3_curve_orbits",
        ),
        Column(
            "neighbour",
            INTEGER | None,
            "For another wall, the chamber congruent to the one beyond it.",
            link="k3_chambers",
        ),
        Column("is_inner", BOOLEAN, "1 if the chamber beyond is the neighbour itself."),
        Column(
            "generator",
            INTEGER | None,
            "k if the gluing (or for all of O+(S), the reflection in a (-2)-wall) is generator k, "
            "and -k if it is the inverse.",
            link="k3_generators",
        ),
        Column(
            "normal", VECTOR, "The primitive vector of S along v. For a (-2)-wall it is the curve."
        ),
        Column("dual_vector", VECTOR, "The products of v with the basis of S."),
        Column(
            "gluing",
            MATRIX | None,
            "For a wall with a neighbour that is not inner, an element of G that maps the chamber "
            "beyond onto the neighbour.",
            bulky=True,
        ),
    ],
    noun="Orbit of walls",
    listed="run chamber orbit size norm degree is_minus_two curve_orbit neighbour generator normal",
)

K3_GENERATORS = Table(
    "k3_generators",
    "The generators of each run. They act on rows, from the right.",
    key=["run", "generator"],
    columns=[
        RUN,
        Column("generator", INTEGER, "Its number, from 1.", link="k3_generators"),
        Column(
            "kind",
            TEXT,
            "One of stabiliser, gluing, reflection. Only a run for all of O+(S) has reflections; "
            "they come last, and do not preserve the nef cone.",
        ),
        Column("chamber", INTEGER, "The chamber at which it was found.", link="k3_chambers"),
        Column("has_finite_order", BOOLEAN, "1 if its order is finite."),
        Column("element_order", INTEGER | None, "Its order in O(S), if that is finite."),
        Column("degree", INTEGER, "The product of the ample class with its image."),
        Column("matrix", MATRIX, "The matrix g, with g gram g^T = gram.", bulky=True),
    ],
    indexes=[Index("k3_generators_by_degree", "run, degree, length(matrix)")],
    noun="Generator",
)

K3_CURVE_ORBITS = Table(
    "k3_curve_orbits",
    "The smooth rational curves up to the group of a complete run. Two rows can be one orbit only "
    "where the run's curve_orbits_exact is 0.",
    key=["run", "curve_orbit"],
    columns=[
        RUN,
        Column("curve_orbit", INTEGER, "Its number, from 1.", link="k3_curve_orbits"),
        Column("degree", INTEGER, "The product of the curve with the ample class."),
        Column("wall_orbits", INTEGER, "How many orbits of (-2)-walls belong to it."),
        Column(
            "curve",
            VECTOR,
            "The class of one curve: of least degree among those rows of k3_wall_orbits.",
        ),
    ],
    noun="Orbit of curves",
)

K3_COLLECTION_MEMBERS = Table(
    "k3_collection_members",
    "Which K3 surfaces, and which runs, belong to which collection.",
    key=["collection", "position"],
    columns=[
        COLLECTION,
        Column("position", INTEGER, "The place in it, from 1."),
        SURFACE,
        Column("run", key_of("k3_runs"), "The label of its run."),
    ],
    facets="collection",
)
