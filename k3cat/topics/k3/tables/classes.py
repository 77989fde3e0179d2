"""The tables of classes, isometries and curves on K3 surfaces."""

from k3cat.schema.codecs import BOOLEAN, INTEGER, JSON, MATRICES, MATRIX, NAME, TEXT, VECTOR, key_of
from k3cat.schema.declarations import Column, Table
from k3cat.topics.k3.tables.runs import RUN, SURFACE

K3_CLASSES = Table(
    "k3_classes",
    "The classes on K3 surfaces that have been tested.",
    key=["surface", "coordinates"],
    columns=[
        SURFACE,
        Column("coordinates", VECTOR, "The class, in the basis of the surface."),
        Column("square", INTEGER, "Its self-intersection."),
        Column("degree", INTEGER, "Its product with the ample class."),
        Column("is_nef", BOOLEAN, "1 if it is nef."),
        Column("is_ample", BOOLEAN, "1 if it is ample."),
        Column("is_curve", BOOLEAN, "1 if it is the class of a smooth rational curve."),
        Column("is_fibre", BOOLEAN, "1 if it is the class of a fibre of an elliptic fibration."),
        Column(
            "root_type",
            NAME | None,
            "For a big and nef class, the singularities of its model; for a fibre, the type of "
            "the reducible fibres.",
        ),
        Column(
            "has_section",
            BOOLEAN | None,
            "For an elliptic fibre, 1 if the fibration has a section.",
        ),
        Column(
            "objections",
            JSON,
            "For each answer that is no, its reason and its witness.",
            bulky=True,
        ),
    ],
    facets="is_nef is_ample is_curve is_fibre",
)

K3_ISOMETRIES = Table(
    "k3_isometries",
    "The isometries of Néron-Severi lattices that have been tested. One comes from an "
    "automorphism if and only if it passes both tests.",
    key=["surface", "matrix"],
    columns=[
        SURFACE,
        Column("matrix", MATRIX, "The matrix, which acts on rows.", bulky=True),
        Column("preserves_nef_cone", BOOLEAN, "1 if it maps the nef cone to itself."),
        Column("meets_period_condition", BOOLEAN, "1 if the period allows its action on S*/S."),
        Column("has_finite_order", BOOLEAN, "1 if its order is finite."),
        Column("element_order", INTEGER | None, "Its order, if that is finite."),
        Column(
            "objections",
            JSON,
            "For each answer that is no, its reason and its witness.",
            bulky=True,
        ),
    ],
)

K3_POLARIZATIONS = Table(
    "k3_polarizations",
    "The big and nef classes by which curves or nef classes have been listed.",
    columns=[
        Column("label", TEXT, "pol, and a hash of the surface and the class."),
        SURFACE,
        Column("square", INTEGER, "Its self-intersection."),
        Column("root_type", NAME, "The singularities of its model."),
        Column("curves_up_to", INTEGER, "k3_curves has every curve up to this degree."),
        Column("coordinates", VECTOR, "The class, in the basis of the surface."),
    ],
    noun="Polarization",
    labels="pol-[a-z0-9]{8,}",
)

K3_CURVES = Table(
    "k3_curves",
    "Smooth rational curves, by their degree.",
    key=["polarization", "degree", "position"],
    columns=[
        Column("polarization", key_of("k3_polarizations"), "The label of the polarization."),
        Column("degree", INTEGER, "The product of the curve with it."),
        Column("position", INTEGER, "Its place among those of that degree, from 1."),
        Column("curve", VECTOR, "The class of the curve."),
    ],
    facets="polarization degree",
)

K3_NEF_LISTS = Table(
    "k3_nef_lists",
    "Searches for the nef classes of one square, up to a finite group.",
    columns=[
        Column("label", TEXT, "nef, and a hash of what was asked."),
        Column(
            "polarization",
            key_of("k3_polarizations"),
            "The label of the polarization, which the group fixes.",
        ),
        Column("square", INTEGER, "The square of the classes."),
        Column("classes_up_to", INTEGER, "k3_nef_orbits has every orbit up to this degree."),
        Column("symmetries", TEXT, "The group: all, automorphisms, none or given."),
        Column(
            "group_order",
            INTEGER.styled("order") | None,
            "Its order in O(S), unless it was given by generators.",
        ),
        Column("group_generators", MATRICES, "Its generators.", bulky=True),
    ],
    labels="nef-[a-z0-9]{8,}",
)

K3_NEF_ORBITS = Table(
    "k3_nef_orbits",
    "Orbits of nef classes. Of square 0, only primitive classes are listed.",
    key=["list", "degree", "position"],
    columns=[
        Column("list", key_of("k3_nef_lists"), "The label of the search."),
        Column("degree", INTEGER, "The product of the classes with the polarization."),
        Column("position", INTEGER, "Its place among those of that degree, from 1."),
        Column("size", INTEGER, "The number of classes in the orbit."),
        Column("base_point_free", BOOLEAN, "1 if their linear systems have no base point."),
        Column(
            "root_type",
            NAME,
            "The singularities of their models; for a fibre, or with a base point, the type of "
            "the reducible fibres.",
        ),
        Column(
            "has_section",
            BOOLEAN | None,
            "For an elliptic fibre, 1 if the fibration has a section.",
        ),
        Column("representative", VECTOR, "The least class of the orbit."),
    ],
    facets="list degree base_point_free",
)

K3_WALL_CLASSES = Table(
    "k3_wall_classes",
    "The walls of a chamber up to the isometries that keep the chamber and a polarization. These "
    "need not be automorphisms, so a class can join several rows of k3_wall_orbits.",
    key=["run", "nef_list", "chamber", "position"],
    columns=[
        RUN,
        Column(
            "nef_list",
            key_of("k3_nef_lists"),
            "The row of k3_nef_lists that has the polarization and its group.",
        ),
        Column("chamber", INTEGER, "The number of the chamber.", link="k3_chambers"),
        Column("position", INTEGER, "The number of the class in it, from 1."),
        Column("size", INTEGER, "The number of its walls."),
        Column(
            "polarization_degree",
            INTEGER,
            "The product of the polarization with v, as in k3_wall_orbits.",
        ),
        Column(
            "neighbours",
            VECTOR,
            "The chambers congruent to those beyond its walls, as a JSON list.",
        ),
        Column(
            "wall_orbits", VECTOR, "The orbits of k3_wall_orbits that make it up, as a JSON list."
        ),
    ],
)
