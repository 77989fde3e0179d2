"""The rows of k3_wall_classes."""

from collections.abc import Iterator
from sqlite3 import Connection
from typing import Any

from k3cat.computations.hyperbolic.slices import dot
from k3cat.computations.hyperbolic.wall_classes import wall_classes
from k3cat.digits import from_json, read_fraction
from k3cat.topics.k3.stored_runs import StoredRun


def wall_class_rows(connection: Connection, run: str, nef_list: str) -> Iterator[dict[str, Any]]:
    """For a complete run whose stabilisers lie in the group of the list."""
    stored = StoredRun(connection, run)
    generators, h = map(
        from_json,
        connection.execute(
            """SELECT group_generators, coordinates FROM k3_nef_lists AS l
               JOIN k3_polarizations AS p ON p.label = polarization WHERE l.label = ?""",
            [nef_list],
        ).fetchone(),
    )
    domain = stored.domain()
    orbits = {(r["chamber"], r["orbit"]): r for r in stored.rows("k3_wall_orbits", "chamber")}
    for chamber in domain.chambers:
        walls = domain.walls(chamber)
        owners = [orbits[chamber, index + 1] for index, _ in walls.values()]
        found = []
        for members in wall_classes(list(map(list, walls)), generators):
            first = owners[members[0]]
            place = read_fraction(first["norm"]), read_fraction(first["degree"]), len(members)
            row = {
                "size": len(members),
                "polarization_degree": dot(from_json(first["dual_vector"]), h),
                "neighbours": sorted({owners[i]["neighbour"] for i in members} - {None}),
                "wall_orbits": sorted({owners[i]["orbit"] for i in members}),
            }
            found.append(((*place, row["wall_orbits"]), row))
        for position, (_, row) in enumerate(sorted(found, key=lambda pair: pair[0]), 1):
            yield {"run": run, "nef_list": nef_list, "chamber": chamber, "position": position} | row
