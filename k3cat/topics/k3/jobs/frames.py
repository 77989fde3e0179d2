"""The frames of a surface as rows, from the classes of their genus."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from k3cat.computations.budget import checkpoint
from k3cat.computations.k3.frames import Frame, Frames, fibres_of, frame_of
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import Matrix, over
from k3cat.digits import fraction_text, from_json, read_fraction, to_json, to_text
from k3cat.engine.jobs.runner import insert, select, work_and_save
from k3cat.engine.progress import Progress
from k3cat.schema.connection import connect
from k3cat.topics.k3.jobs.classes import rational_cells, writing

# The label, the Gram matrix and the order of the group.
FrameClass = tuple[str | None, Matrix, int]


class FrameList:
    def __init__(
        self, path: Path, surface: K3Surface, mass: Fraction, classes: Sequence[FrameClass]
    ) -> None:
        self._path, self._surface, self._mass, self._classes = path, surface, mass, classes
        self._frames: dict[str | None, Frame] = {}
        with connect(path, write=False) as connection:
            rows = select(connection, "k3_frames", "position", surface=surface.label)
        stored = {row["lattice"]: row for row in rows}
        for label, gram, order in classes:
            if row := stored.get(label):
                heights = ([read_fraction(x) for x in r] for r in from_json(row["height_gram"]))
                self._frames[label] = Frame(
                    label=label,
                    root_type=row["root_type"],
                    mordell_weil_rank=row["mordell_weil_rank"],
                    torsion=from_json(row["torsion"]),
                    height_gram=[[over(x.numerator, x.denominator) for x in r] for r in heights],
                    aut_order=order,
                    fibre=from_json(row["fibre"] or "null"),
                    gram=gram,
                )

    def found(self, with_fibres: bool, progress: Progress) -> Frames:
        stopped_by = work_and_save(self._steps(with_fibres, progress), self._save, progress)
        frames = list(self._frames.values())
        mass_found = sum((Fraction(1, frame.aut_order) for frame in frames), Fraction(0))
        complete = mass_found == self._mass
        return Frames(
            surface=self._surface.label,
            ample=self._surface.ample,
            complete=complete,
            stopped_by=stopped_by
            or (None if complete else "the search of the genus met its limit"),
            mass=self._mass,
            mass_found=mass_found,
            frames=frames,
        )

    def _steps(self, with_fibres: bool, progress: Progress) -> Iterator[int]:
        frames = self._frames
        progress.start("Frames", len(frames), len(self._classes))
        for label, gram, order in self._classes:
            if label not in frames:
                checkpoint()
                frames[label] = frame_of(label, gram, order)
                yield len(frames)
        wanted = {label: frame.gram for label, frame in frames.items() if not frame.fibre}
        if with_fibres and wanted:
            progress.start("Fibres", done := len(frames) - len(wanted), len(frames))
            for label, f in fibres_of(NefCone(self._surface.gram, self._surface.ample), wanted):
                if label in wanted:
                    frames[label] = replace(frames[label], fibre=f)
                    yield (done := done + 1)

    def _save(self) -> None:
        key = {"surface": self._surface.label}
        with writing(self._path, self._surface) as connection:
            empty = {"is_complete": False, "frames": 0, "mass": self._mass, "mass_found": "0"}
            insert(connection, "k3_frame_genera", [key | empty])
            rows = select(connection, "k3_frames", "position", **key)
            orders = {row["lattice"]: row["aut_order"] for row in rows}
            for label, frame in self._frames.items():
                if label not in orders:
                    orders[label] = to_text(frame.aut_order)
                    row = {
                        "position": len(orders),
                        "lattice": label,
                        "root_type": frame.root_type,
                        "mordell_weil_rank": frame.mordell_weil_rank,
                        "torsion": frame.torsion,
                        "height_gram": rational_cells(frame.height_gram),
                        "aut_order": orders[label],
                    }
                    insert(connection, "k3_frames", [key | row])
            places = {label: position for position, label in enumerate(orders, 1)}
            connection.executemany(
                """UPDATE k3_frames SET fibre = ?
                   WHERE surface = ? AND position = ? AND fibre IS NULL""",
                [
                    (to_json(frame.fibre), self._surface.label, places[label])
                    for label, frame in self._frames.items()
                    if frame.fibre
                ],
            )
            found = sum((1 / read_fraction(order) for order in orders.values()), Fraction(0))
            connection.execute(
                """UPDATE k3_frame_genera SET is_complete = ?, frames = ?, mass_found = ?
                   WHERE surface = ?""",
                [found == self._mass, len(orders), fraction_text(found), self._surface.label],
            )
