"""The walls of the chambers of a run, up to the symmetries of a polarization."""

from collections.abc import Iterator
from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import dot
from k3cat.computations.hyperbolic.wall_classes import wall_classes
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Job
from k3cat.schema.connection import transaction
from k3cat.topics.k3.jobs.lists import NefList
from k3cat.topics.k3.jobs.runs import BorcherdsRun
from k3cat.topics.k3.stored_runs import StoredRun
from k3cat.topics.k3.tables.classes import K3_NEF_LISTS, K3_POLARIZATIONS, K3_WALL_CLASSES
from k3cat.topics.k3.tables.runs import K3_WALL_ORBITS


class WallClasses(Job):
    """For a complete run whose stabilisers lie in the group of a list of nef classes."""

    name = "k3-wall-classes"
    writes = {K3_WALL_CLASSES: "run nef_list"}
    rests_on = (BorcherdsRun, NefList)
    wrong_totals = """SELECT 1 FROM k3_wall_classes AS c WHERE run || ' ' || nef_list = :label
        GROUP BY run HAVING sum(size) <> (SELECT sum(walls) FROM k3_chambers WHERE run = c.run)"""

    def load(self, connection: Connection) -> None:
        self._is_done = self.row_count(connection, self.label) > 0

    def is_done(self) -> bool:
        return self._is_done

    def steps(self, work: Work) -> Iterator[int]:
        key, rows = self.key(K3_WALL_CLASSES, self.label), []
        run, listed = (
            StoredRun(work.writer, key["run"]),
            K3_NEF_LISTS.get(work.writer, label=key["nef_list"]),
        )
        h = K3_POLARIZATIONS.get(work.writer, label=listed["polarization"])["coordinates"]
        domain = run.domain()
        orbits = {(r["chamber"], r["orbit"]): r for r in run.rows(K3_WALL_ORBITS)}
        work.progress.start("Classes of walls", 0, len(domain.chambers))
        for chamber in domain.chambers:
            walls = domain.walls(chamber)
            owners = [orbits[chamber, index + 1] for index, _ in walls.values()]
            found = []
            for members in wall_classes(list(map(list, walls)), listed["group_generators"]):
                first = owners[members[0]]
                row = {
                    "size": len(members),
                    "polarization_degree": dot(first["dual_vector"], h),
                    "neighbours": sorted({owners[i]["neighbour"] for i in members} - {None}),
                    "wall_orbits": sorted({owners[i]["orbit"] for i in members}),
                }
                found.append(
                    ((first["norm"], first["degree"], len(members), row["wall_orbits"]), row)
                )
            for position, (_, row) in enumerate(sorted(found, key=lambda pair: pair[0]), 1):
                rows.append({**key, "chamber": chamber, "position": position, **row})
            yield chamber
        with transaction(work.writer):
            K3_WALL_CLASSES.insert(work.writer, rows)
