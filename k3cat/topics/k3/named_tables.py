"""The tables that `k3cat table` knows: a query on a view, and what must be filled for it."""

from dataclasses import dataclass
from typing import NamedTuple

SEXTIC = "k3-six-cusp-sextic"
CURVES, NEF_CLASSES, WALLS = "curves", "nef classes", "walls"
CURVE_DEGREE, NEF_DEGREE = 14, 12

_NOTES = "Shimada, Computational tools in the study of K3 surfaces"
_PAPER = "Shimada, An algorithm to compute automorphism groups of K3 surfaces"
_PERFECT = tuple(f"perfect-forms-dim{n}" for n in range(2, 9))


class Need(NamedTuple):
    """The first `limit` members of a collection."""

    collection: str
    limit: int | None = None


@dataclass(frozen=True)
class NamedTable:
    """`question` is asked of the six-cusp sextic, once the `needs` are filled."""

    name: str
    alias: str
    title: str
    query: str
    needs: tuple[Need, ...]
    question: str | None = None

    @property
    def view(self) -> str:
        return self.query.split("FROM")[1].split()[0]


def _walls(name: str, number: str, chamber: int, which: str) -> NamedTable:
    return NamedTable(
        name,
        f"table-{number}",
        f"The walls of {which} of the six-cusp sextic, up to its symmetries ({_NOTES}, Table "
        f"{number})",
        f"""SELECT size, norm AS n, degree AS a, polarization_degree AS h, is_minus_two, neighbours
            FROM six_cusp_walls WHERE chamber = {chamber} ORDER BY position""",
        (Need(SEXTIC),),
        WALLS,
    )


_TABLES = (
    NamedTable(
        "niemeier",
        "table-3.1",
        f"The even unimodular lattices of rank 24 ({_NOTES}, Table 3.1)",
        """SELECT root_type, coxeter_number, factored(aut_order) AS aut_order_factored, aut_order
           FROM niemeier ORDER BY coxeter_number DESC, root_type""",
        (Need("niemeier"),),
    ),
    NamedTable(
        "six-cusp-nef-classes",
        "table-5.1",
        f"The orbits of nef classes of square 2 on the six-cusp sextic ({_NOTES}, Table 5.1)",
        f"""SELECT degree, size, base_point_free, root_type FROM six_cusp_nef_classes
            WHERE degree <= {NEF_DEGREE} ORDER BY 1, 2, 3, 4""",
        (Need(SEXTIC),),
        NEF_CLASSES,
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
        CURVES,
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
    NamedTable(
        "kim",
        "theorem-15",
        "The semistability of perfect lattices (Kim, On semistability of root lattices and "
        "perfect lattices, Theorem 15)",
        """SELECT dimension, perfect, semistable, coalesce(name, label) AS unstable,
                  name(sublattice(gram, json_extract(canonical_filtration, '$[0]')))
                      AS first_sublattice,
                  canonical_polygon
           FROM perfect_form_counts LEFT JOIN unstable_perfect_forms USING (dimension)
           WHERE dimension <= 8 ORDER BY dimension, label""",
        tuple(map(Need, _PERFECT)),
    ),
    NamedTable(
        "perfect-forms",
        "perfect-forms-by-dimension",
        "The perfect forms by dimension",
        """SELECT dimension, perfect, extreme, semistable FROM perfect_form_counts
           WHERE dimension <= 8 ORDER BY 1""",
        tuple(map(Need, _PERFECT)),
    ),
)

NAMED_TABLES = {table.name: table for table in _TABLES}
ALIASES = {table.alias: table for table in _TABLES}
