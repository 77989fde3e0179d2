"""The frames of a surface as rows, from the classes of their genus."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from sqlite3 import Connection

from k3cat.computations.budget import checkpoint
from k3cat.computations.k3.frames import Frame, Frames, fibres_of, frame_genus, frame_of
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import Matrix, determinant, over
from k3cat.engine.catalog_file import Work
from k3cat.topics.genera.answers import answer_genus
from k3cat.topics.genera.jobs import GenusClasses
from k3cat.topics.k3.jobs.surfaces import OnSurface, SurfaceRow
from k3cat.topics.k3.tables.maps import K3_FRAME_GENERA, K3_FRAMES

_DESCRIBED = ("root_type", "mordell_weil_rank", "torsion", "height_gram", "aut_order", "fibre")


class FrameList(OnSurface):
    name = "k3-frames"
    writes = {K3_FRAME_GENERA: "surface", K3_FRAMES: "surface"}
    rests_on = (SurfaceRow, GenusClasses)
    wrong_totals = """SELECT 1 FROM k3_frame_genera WHERE surface = :label
                      AND frames <> (SELECT count(*) FROM k3_frames WHERE surface = :label)"""

    def __init__(self, work: Work, surface: K3Surface, with_fibres: bool) -> None:
        """It finds the classes of the genus first."""
        super().__init__(surface.label, surface)
        gram, self._with_fibres = surface.gram, with_fibres
        with work.timed():
            genus = frame_genus(gram) if len(gram) > 2 else None
        # Each with its label, its Gram matrix and the order of its group.
        self._classes: list[tuple[str | None, Matrix, int]] = []
        if determinant(gram) == -1 == 1 - len(gram):
            self._classes.append((None, [], 1))
        self._mass = Fraction(len(self._classes))
        if genus:
            found = answer_genus(work, genus)
            assert found.mass, "the genus is definite"
            self._mass = found.mass
            self._classes = [(c.label, c.gram, c.aut_order) for c in found.classes if c.aut_order]
        # Even if the genus has taken all the time, what it has found is described.
        self.least_seconds = (work.executor.time_limit or 0) / 4

    def load(self, connection: Connection) -> None:
        stored = {row["lattice"]: row for row in K3_FRAMES.select(connection, surface=self.label)}
        self._frames: dict[str | None, Frame] = {}
        for label, gram, _ in self._classes:
            if row := stored.get(label):
                row["height_gram"] = [
                    [over(*x.as_integer_ratio()) for x in r] for r in row["height_gram"]
                ]
                self._frames[label] = Frame(
                    label=label, gram=gram, **{x: row[x] for x in _DESCRIBED}
                )

    def steps(self, work: Work) -> Iterator[int]:
        frames, progress = self._frames, work.progress
        progress.start("Frames", len(frames), len(self._classes))
        for label, gram, order in self._classes:
            if label not in frames:
                checkpoint()
                frames[label] = frame_of(label, gram, order)
                yield len(frames)
        wanted = {label: frame.gram for label, frame in frames.items() if not frame.fibre}
        if self._with_fibres and wanted:
            progress.start("Fibres", done := len(frames) - len(wanted), len(frames))
            for label, f in fibres_of(NefCone(self.surface.gram, self.surface.ample), wanted):
                if label in wanted:
                    frames[label] = replace(frames[label], fibre=f)
                    yield (done := done + 1)

    def save(self, connection: Connection) -> None:
        key = {"surface": self.label}
        stored = {row["lattice"]: row for row in K3_FRAMES.select(connection, **key)}
        for label, frame in self._frames.items():
            if label not in stored:
                stored[label] = key | {"position": len(stored) + 1, "lattice": label}
                stored[label] |= {name: getattr(frame, name) for name in _DESCRIBED}
                K3_FRAMES.insert(connection, [stored[label]])
            elif frame.fibre and not stored[label]["fibre"]:
                K3_FRAMES.update(connection, {"fibre": frame.fibre}, **key, lattice=label)
        found = sum((Fraction(1, row["aut_order"]) for row in stored.values()), Fraction(0))
        totals = {"frames": len(stored), "mass": self._mass, "mass_found": found}
        K3_FRAME_GENERA.insert(
            connection, [key | totals | {"is_complete": found == self._mass}], replace=True
        )

    def report(self, stopped_by: str | None) -> Frames:
        frames = list(self._frames.values())
        mass_found = sum((Fraction(1, frame.aut_order) for frame in frames), Fraction(0))
        complete = mass_found == self._mass
        return Frames(
            surface=self.label,
            ample=self.surface.ample,
            complete=complete,
            stopped_by=stopped_by
            or (None if complete else "the search of the genus met its limit"),
            mass=self._mass,
            mass_found=mass_found,
            frames=frames,
        )
