"""Running, storing and resuming Vinberg's algorithm."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from sqlite3 import Connection

from k3cat.computations.hyperbolic.mirrors import Mirrors
from k3cat.computations.hyperbolic.slices import Vector, pairing
from k3cat.computations.hyperbolic.vinberg import Vinberg, coxeter_diagram, height
from k3cat.computations.k3.surface import digest
from k3cat.computations.lattices.matrices import Matrix
from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.job import Ground, Job
from k3cat.topics.reflections.tables import VINBERG_EDGES, VINBERG_ROOTS, VINBERG_RUNS


@dataclass
class SimpleRoots(Job):
    """For the matrix `gram` of the lattice that is stored under the label `lattice`."""

    name = "vinberg"
    writes = {VINBERG_RUNS: "label", VINBERG_ROOTS: "run", VINBERG_EDGES: "run"}
    wrong_totals = """SELECT 1 FROM vinberg_runs WHERE label = :label
                      AND roots <> (SELECT count(*) FROM vinberg_roots WHERE run = :label)"""

    lattice: str
    gram: Matrix
    norms: list[int]
    control: Vector
    direction: Vector | None
    max_roots: int
    max_height: Fraction | None = None

    def __post_init__(self) -> None:
        content = [self.gram, self.norms, self.control, self.direction]
        self.label = f"vinberg-{len(self.gram)}-{digest(content)}"
        self.search = Vinberg(Mirrors(self.gram, self.norms), self.control, self.direction)

    def load(self, connection: Connection) -> None:
        if run := VINBERG_RUNS.get(connection, label=self.label):
            rows = VINBERG_ROOTS.select(connection, run=self.label)
            self.search.resume([row["root"] for row in rows], run["searched_height"])
            self.search.complete = run["is_complete"]
            if run["has_finite_volume"]:
                self.search.skeleton = run["vertices"], run["cusps"]

    def ground(self) -> Ground | None:
        return Ground("closed search", "Every wall is found.") if self.search.complete else None

    def steps(self, work: Work) -> Iterator[int]:
        work.progress.start("Simple roots", len(self.search.walls), None)
        return (len(self.search.walls) for _ in self.search.steps(self.max_roots, self.max_height))

    def save(self, connection: Connection) -> None:
        search, label, gram = self.search, self.label, self.gram
        roots, run = search.sorted_walls(), VINBERG_RUNS.get(connection, label=label)
        if run and (run["is_complete"] or run["roots"] > len(roots)):
            return  # another process has gone further
        self.discard(connection, label)
        vertices, cusps = search.skeleton or (None, None)
        given = ("label", "lattice", "gram", "norms", "control", "direction")
        row = {name: getattr(self, name) for name in given} | {
            "is_complete": search.complete,
            "has_finite_volume": search.skeleton is not None if search.complete else None,
            "roots": len(roots),
            "vertices": vertices,
            "cusps": cusps,
            "searched_height": search.searched,
            "centre": search.centre,
        }
        VINBERG_RUNS.insert(connection, [row])
        walls = (
            {"run": label, "position": i, "norm": pairing(gram, r, r)}
            | {"height": height(gram, r, search.centre), "root": r}
            for i, r in enumerate(roots, 1)
        )
        VINBERG_ROOTS.insert(connection, walls)
        edges = coxeter_diagram(gram, roots) if search.complete else []
        bonds = (
            {"run": label, "first": i + 1, "second": j + 1, "bond": str(m)} for i, j, m in edges
        )
        VINBERG_EDGES.insert(connection, bonds)
