"""Checks of the stored Voronoi graph that take no geometry."""

from collections.abc import Iterator
from sqlite3 import Connection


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
