"""The tables of Vinberg's algorithm."""

from k3cat.schema.codecs import BARE_FRACTION, BOOLEAN, INTEGER, MATRIX, TEXT, VECTOR, key_of
from k3cat.schema.declarations import Column, Table

VINBERG_RUNS = Table(
    "vinberg_runs",
    "Runs of Vinberg's algorithm, each for one chamber of a reflection group, in one basis.",
    columns=[
        Column("label", TEXT, "vinberg, the rank, and a hash of what was asked."),
        Column("lattice", key_of("lattices"), "The label of the lattice, in signature (1, n-1)."),
        Column("norms", VECTOR, "The norms that roots were allowed to have."),
        Column("is_complete", BOOLEAN, "1 if every wall has been found."),
        Column(
            "has_finite_volume",
            BOOLEAN | None,
            "Whether the chamber has finite volume, if the run is complete.",
        ),
        Column("roots", INTEGER, "The number of walls found."),
        Column(
            "vertices",
            INTEGER | None,
            "The number of vertices inside hyperbolic space, for a finite volume.",
        ),
        Column(
            "cusps",
            MATRIX | None,
            "The primitive vectors of the vertices at infinity, for a finite volume.",
        ),
        Column(
            "searched_height",
            BARE_FRACTION,
            "Every wall of height below this fraction has been found.",
        ),
        Column("control", VECTOR, "A vector in the closure of the chamber."),
        Column(
            "centre",
            VECTOR,
            "The control vector, or if that is isotropic a point of the chamber near it.",
        ),
        Column(
            "direction",
            VECTOR | None,
            "If given, it chose among the chambers around the control vector.",
        ),
        Column("gram", MATRIX, "The Gram matrix.", bulky=True),
    ],
    title="Reflection groups",
    facets="is_complete has_finite_volume",
    noun="Run of Vinberg's algorithm",
    labels="vinberg-[0-9]+-[a-z0-9]{8,}",
    listed="label lattice norms is_complete has_finite_volume roots vertices",
)

VINBERG_ROOTS = Table(
    "vinberg_roots",
    "The simple roots of each run. They are not negative on the chamber.",
    key=["run", "position"],
    columns=[
        Column("run", key_of("vinberg_runs"), "The label of the run."),
        Column(
            "position",
            INTEGER,
            "The number of the root, from 1. It can change until the run is complete.",
        ),
        Column("norm", INTEGER, "Its square."),
        Column(
            "height",
            BARE_FRACTION,
            "The square of its product with the centre, over minus its norm.",
        ),
        Column("root", VECTOR, "The root, a primitive vector."),
    ],
    facets="norm",
)

VINBERG_EDGES = Table(
    "vinberg_edges",
    "The Coxeter diagram of each complete run. Walls with no row meet at a right angle.",
    key=["run", "first", "second"],
    columns=[
        Column("run", key_of("vinberg_runs"), "The label of the run."),
        Column("first", INTEGER, "The position of a root."),
        Column("second", INTEGER, "The position of a later root."),
        Column(
            "bond",
            TEXT,
            "3, 4 or 6 for walls that meet at pi over that; parallel; or ultraparallel.",
        ),
    ],
)
