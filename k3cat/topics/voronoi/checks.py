"""The checks of perfect forms, of their cones, and of the Voronoi graph."""

from collections.abc import Iterator
from sqlite3 import Connection

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.engine.catalog_file import Work
from k3cat.engine.verification.checks import Check, Row, Unchecked
from k3cat.topics.lattices.checks import collection_check


def faults(connection: Connection, dimension: int) -> Iterator[str]:
    """What is wrong with the cones of one dimension: their totals, and the balance of edges.

    The walls between the classes of P and Q, counted up to GL_n(Z) with weight 1 / |stabiliser|,
    number (facets of P towards Q) / |Aut P|. So do those from Q to P, if both cones are closed.
    A missing orbit, a wrong size or a wrong neighbour breaks this, unless Q is P.
    """
    execute = connection.execute
    cones = execute(
        """SELECT form, aut_order, is_closed, orbits, facets FROM voronoi_cones
           WHERE dimension = ? ORDER BY form""",
        [dimension],
    ).fetchall()
    places = {form: place for place, (form, _, is_closed, _, _) in enumerate(cones) if is_closed}
    # By the later cone and then the earlier: the facets that the earlier has towards the later.
    expected: list[dict[int, int]] = [{} for _ in cones]
    for place, (form, order, is_closed, orbits, facets) in enumerate(cones):
        edges = execute(
            """SELECT neighbour, count(*), sum(size) FROM voronoi_facets
               WHERE form = ? GROUP BY neighbour""",
            [form],
        ).fetchall()
        if (orbits, facets) != (sum(e[1] for e in edges), sum(e[2] for e in edges)):
            yield f"the totals of the cone of {form} are not those of its facets"
        if not is_closed:
            continue
        if not edges:
            yield f"the cone of {form} is closed but has no facets"
        towards = {places[neighbour]: size for neighbour, _, size in edges if neighbour in places}
        for other in sorted(towards.keys() | expected[place].keys()):
            if other > place:
                expected[other][place] = towards[other]
            elif other < place and (
                towards.get(other, 0) * cones[other][1] != expected[place].get(other, 0) * order
            ):
                yield f"the edges between {cones[other][0]} and {form} do not balance"
        expected[place].clear()


def _cone(row: Row) -> Iterator[str]:
    pairs, facets = row.json("minimal_vectors"), row["list"]
    if pairs is None:
        yield Unchecked("its form has no minimal_vectors: fill that column first")
        return
    rays = [[x * y for i, x in enumerate(v) for y in v[: i + 1]] for v in pairs]
    yield from row.wrong(
        dimension=len(pairs[0]),
        rays=len(pairs),
        orbits=len(facets),
        facets=sum(facet["size"] for facet in facets),
    )
    if row.has("own_order"):
        yield from row.wrong(aut_order=row.integer("own_order"))
    all_rays = fmpz_mat(rays)
    for facet in facets:
        checkpoint()
        bits, place = int(facet["incidence"], 16), f"facet {facet['incidence']}"
        on_it = [ray for i, ray in enumerate(rays) if bits >> i & 1]
        normals, nullity = fmpz_mat(on_it).nullspace()
        heights = (all_rays * fmpz_mat([r[:1] for r in normals.tolist()])).entries()
        sides = [height > 0 for height in heights if height]
        if nullity != 1 or len(set(sides)) != 1 or len(sides) + bits.bit_count() != len(rays):
            yield f"{place} is no facet of the cone"
        if facet["rays"] != len(on_it) or facet["size"] < 1 or row["aut_order"] % facet["size"]:
            yield f"{place} has another number of rays or another size"
        if (
            facet["rank"] != row["dimension"]
            or facet["is_perfect"] == 0
            or (facet.has("kissing_number") and facet["kissing_number"] <= 2 * len(on_it))
        ):
            yield f"{place} cannot lead to its neighbour"


def _forms(_: Work, row: Row) -> Iterator[str]:
    for member in row["strays"]:
        yield f"its member {member['label']} is no perfect form of that dimension"


CHECKS = [
    collection_check(
        _forms,
        strays="""SELECT label FROM collection_members JOIN lattices USING (label)
                  WHERE collection = :name AND collection GLOB 'perfect-forms-dim*'
                  AND (collection IS NOT 'perfect-forms-dim' || rank OR is_perfect = 0)""",
    ),
    Check(
        "voronoi-cones",
        """SELECT form AS key, c.*, minimal_vectors, l.aut_order AS own_order
           FROM voronoi_cones AS c JOIN lattices AS l ON label = form""",
        _cone,
        "form IN (SELECT label FROM collection_members WHERE collection = :collection)",
        {
            "list": """SELECT f.*, rank, is_perfect, kissing_number FROM voronoi_facets AS f
                       LEFT JOIN lattices ON label = neighbour WHERE form = :form"""
        },
    ),
    Check(
        "voronoi-graphs",
        "SELECT DISTINCT dimension, 'perfect-forms-dim' || dimension AS key FROM voronoi_cones",
        lambda work, row: faults(work.reader, row["dimension"]),
        "key = :collection",
        reads_file=True,
    ),
]
