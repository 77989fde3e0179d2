"""The named tables of K3 surfaces, and the jobs that those of the six-cusp sextic ask for."""

from collections.abc import Iterator
from functools import partial

from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Job
from k3cat.engine.tabulation import NamedTable, Need
from k3cat.topics.k3.tables.runs import K3_COLLECTION_MEMBERS

SEXTIC = "k3-six-cusp-sextic"
CURVE_DEGREE, NEF_DEGREE = 14, 12
_NOTES = "Shimada, Computational tools in the study of K3 surfaces"
_PAPER = "Shimada, An algorithm to compute automorphism groups of K3 surfaces"


def _on_sextic(question: str, work: Work) -> Iterator[Job]:
    """Degrees are against the class of a line."""
    from k3cat.computations.k3.nef import NefCone
    from k3cat.computations.k3.symmetries import lattice_symmetries
    from k3cat.topics.k3.jobs.lists import CurveList, NefList
    from k3cat.topics.k3.jobs.surfaces import load_surface
    from k3cat.topics.k3.jobs.wall_classes import WallClasses

    member = K3_COLLECTION_MEMBERS.get(work.reader, collection=SEXTIC)
    surface = load_surface(work.reader, member["surface"])
    line = [1] + [0] * (len(surface.gram) - 1)
    if question == "curves":
        yield CurveList(surface, line, CURVE_DEGREE)
        return
    group = partial(lattice_symmetries, NefCone(surface.gram, surface.ample), line)
    yield (
        classes := NefList(surface, line, 2, 1 if question == "walls" else NEF_DEGREE, "all", group)
    )
    if question == "walls":
        yield WallClasses(f"{member['run']} {classes.label}")


def _walls(name: str, number: str, chamber: int, which: str) -> NamedTable:
    return NamedTable(
        name,
        f"table-{number}",
        f"The walls of {which} of the six-cusp sextic, up to its symmetries ({_NOTES}, Table "
        f"{number})",
        f"""SELECT size, norm AS n, degree AS a, polarization_degree AS h, is_minus_two, neighbours
            FROM six_cusp_walls WHERE chamber = {chamber} ORDER BY position""",
        (Need(SEXTIC),),
        partial(_on_sextic, "walls"),
    )


NAMED_TABLES = [
    NamedTable(
        "six-cusp-nef-classes",
        "table-5.1",
        f"The orbits of nef classes of square 2 on the six-cusp sextic ({_NOTES}, Table 5.1)",
        f"""SELECT degree, size, base_point_free, root_type FROM six_cusp_nef_classes
            WHERE degree <= {NEF_DEGREE} ORDER BY 1, 2, 3, 4""",
        (Need(SEXTIC),),
        partial(_on_sextic, "nef classes"),
    ),
    NamedTable(
        "six-cusp-complements",
        "table-6.1",
        "The complements in II(1,25) of the Néron-Severi lattice of the six-cusp sextic "
        f"({_NOTES}, Table 6.1)",
        """SELECT root_type, factored(aut_order) AS aut_order_factored, aut_order, m2, m4, m6, m8
           FROM six_cusp_complements ORDER BY aut_order_approx, root_type, label""",
        (Need("six-cusp-complements"),),
    ),
    _walls("six-cusp-walls", "6.2", 1, "the first chamber"),
    _walls("six-cusp-second-walls", "6.3", 2, "the second chamber"),
    NamedTable(
        "six-cusp-curves",
        "example-7.1",
        f"The smooth rational curves on the six-cusp sextic ({_NOTES}, Example 7.1)",
        f"SELECT degree, curves FROM six_cusp_curves WHERE degree <= {CURVE_DEGREE} ORDER BY 1",
        (Need(SEXTIC),),
        partial(_on_sextic, "curves"),
    ),
    NamedTable(
        "elliptic-22-walls",
        "table-9.1",
        f"The walls a + b x + c y = 0 of the chambers of U+<-22> ({_PAPER}, Table 9.1)",
        """SELECT chamber, dual_vector AS wall, is_minus_two, neighbour, generator
           FROM elliptic_22_walls ORDER BY 1, 2""",
        (Need("k3-elliptic-rank3", 10),),
    ),
    NamedTable(
        "singular-k3",
        "table-10.1",
        f"The singular K3 surfaces of discriminant at most 16 ({_PAPER}, Table 10.1)",
        """SELECT discriminant, transcendental, complement_root_type,
                  rank(complement_root_type) = 6 AS is_root_lattice, chambers, period_order
           FROM singular_k3_surfaces ORDER BY 1, 2""",
        (Need("k3-singular"),),
    ),
    NamedTable(
        "singular-k3-walls",
        "table-10.2",
        f"The orbits of walls of three singular K3 surfaces ({_PAPER}, Table 10.2)",
        """SELECT transcendental, stabiliser_order, size, norm AS n, degree AS a, is_minus_two
           FROM singular_k3_walls
           WHERE transcendental IN ('[[2,0],[0,4]]', '[[2,0],[0,6]]', '[[2,1],[1,8]]')""",
        (Need("k3-singular", 7),),
    ),
]
