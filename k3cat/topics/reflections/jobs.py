"""Running, storing and resuming Vinberg's algorithm."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from sqlite3 import Connection

from k3cat.computations.hyperbolic.mirrors import Mirrors
from k3cat.computations.hyperbolic.slices import Vector, pairing
from k3cat.computations.hyperbolic.vinberg import Vinberg, coxeter_diagram, height
from k3cat.computations.k3.surface import digest
from k3cat.computations.lattices.matrices import Matrix
from k3cat.digits import from_json, read_fraction
from k3cat.engine.jobs.runner import insert, select, work_and_save
from k3cat.engine.progress import Progress
from k3cat.errors import InputError, excerpt
from k3cat.schema.connection import connect, transaction


@dataclass(frozen=True, kw_only=True)
class ReflectionChamber:
    """The simple `roots` of a reflection group: the walls of a chamber that holds `control`.

    They are all of them if the run is `complete`. Otherwise `stopped_by` names the limit, none is
    missing below `searched_height` over the `centre`, and `finite_volume` is None. `diagram` has
    (i, j, m) for the roots at the indices i < j whose walls meet at the angle pi / m < pi / 2, or
    m is "parallel" or "ultraparallel". `vertices` (a count) and `cusps` are given for a finite
    volume. `sign_changed` says that `gram` is the negative of the lattice given.
    """

    label: str
    complete: bool
    stopped_by: str | None
    searched_height: Fraction | None
    finite_volume: bool | None
    gram: list[list[int]]
    sign_changed: bool
    control: list[int]
    centre: list[int]
    roots: list[list[int]]
    norms: list[int]
    diagram: list[tuple[int, int, int | str]]
    vertices: int | None
    cusps: list[list[int]] | None


@dataclass(frozen=True)
class VinbergRequest:
    gram: Matrix
    sign_changed: bool
    norms: list[int]
    control: Vector
    direction: Vector | None

    @property
    def label(self) -> str:
        content = [self.gram, self.norms, self.control, self.direction]
        return f"vinberg-{len(self.gram)}-{digest(content)}"


def run_vinberg(
    path: Path,
    request: VinbergRequest,
    lattice: str,
    max_roots: int,
    max_height: Fraction | None,
    progress: Progress,
) -> ReflectionChamber:
    """For a lattice that is stored under the label `lattice`."""
    search = Vinberg(Mirrors(request.gram, request.norms), request.control, request.direction)
    with connect(path, write=False) as connection, transaction(connection, write=False):
        _load(connection, request.label, search)

    def save() -> None:
        with connect(path, write=True) as connection, transaction(connection):
            _store(connection, request, lattice, search)

    stopped_by = None
    if not search.complete:
        progress.start("Simple roots", len(search.walls), None)
        steps = (len(search.walls) for _ in search.steps(max_roots, max_height))
        stopped_by = work_and_save(steps, save, progress)
    return _report(request, search, max_roots, max_height, stopped_by)


def stored_chamber(path: Path, label: str) -> ReflectionChamber:
    with connect(path, write=False) as connection, transaction(connection, write=False):
        if not (rows := select(connection, "vinberg_runs", "label", label=label)):
            raise InputError(f"the catalogue has no run with the label {excerpt(label)}")
        gram, norms, control, direction = (
            from_json(rows[0][name] or "null") for name in ("gram", "norms", "control", "direction")
        )
        search = Vinberg(Mirrors(gram, norms), control, direction)
        _load(connection, label, search)
    request = VinbergRequest(gram, False, norms, control, direction)
    return _report(request, search, len(search.walls), None, "the run was stopped")


def _report(
    request: VinbergRequest,
    search: Vinberg,
    max_roots: int,
    max_height: Fraction | None,
    stopped_by: str | None,
) -> ReflectionChamber:
    gram, roots = request.gram, search.sorted_walls()
    if not search.complete:
        if max_height is not None:
            roots = [r for r in roots if height(gram, r, search.centre) <= max_height]
        if len(search.walls) > max_roots:
            stopped_by = stopped_by or f"there are more than {max_roots} simple roots"
        elif max_height is not None:
            stopped_by = stopped_by or "the greatest height was reached"
        stopped_by, roots = stopped_by or "no more roots were within reach", roots[:max_roots]
    left_out = [height(gram, r, search.centre) for r in search.walls if r not in roots]
    vertices, cusps = search.skeleton or (None, None)
    return ReflectionChamber(
        label=request.label,
        complete=search.complete,
        stopped_by=None if search.complete else stopped_by,
        searched_height=None if search.complete else min([search.searched, *left_out]),
        finite_volume=search.skeleton is not None if search.complete else None,
        gram=gram,
        sign_changed=request.sign_changed,
        control=request.control,
        centre=search.centre,
        roots=roots,
        norms=[pairing(gram, r, r) for r in roots],
        diagram=coxeter_diagram(gram, roots),
        vertices=vertices,
        cusps=cusps,
    )


def _load(connection: Connection, label: str, search: Vinberg) -> None:
    for run in select(connection, "vinberg_runs", "label", label=label):
        rows = select(connection, "vinberg_roots", "position", run=label)
        search.resume([from_json(r["root"]) for r in rows], read_fraction(run["searched_height"]))
        search.complete = bool(run["is_complete"])
        if run["has_finite_volume"]:
            search.skeleton = run["vertices"], from_json(run["cusps"])


def _store(connection: Connection, request: VinbergRequest, lattice: str, search: Vinberg) -> None:
    label, gram, roots = request.label, request.gram, search.sorted_walls()
    for run in select(connection, "vinberg_runs", "label", label=label):
        if run["is_complete"] or run["roots"] > len(roots):  # another process has gone further
            return
    connection.execute("DELETE FROM vinberg_roots WHERE run = ?", [label])
    connection.execute("DELETE FROM vinberg_runs WHERE label = ?", [label])
    vertices, cusps = search.skeleton or (None, None)
    row = {
        "label": label,
        "lattice": lattice,
        "norms": request.norms,
        "is_complete": search.complete,
        "has_finite_volume": search.skeleton is not None if search.complete else None,
        "roots": len(roots),
        "vertices": vertices,
        "cusps": cusps,
        "searched_height": search.searched,
        "control": request.control,
        "centre": search.centre,
        "direction": request.direction,
        "gram": gram,
    }
    insert(connection, "vinberg_runs", [row])
    walls = (
        {"run": label, "position": i, "norm": pairing(gram, r, r)}
        | {"height": height(gram, r, search.centre), "root": r}
        for i, r in enumerate(roots, 1)
    )
    insert(connection, "vinberg_roots", walls)
    edges = coxeter_diagram(gram, roots) if search.complete else []
    bonds = ({"run": label, "first": i + 1, "second": j + 1, "bond": str(m)} for i, j, m in edges)
    insert(connection, "vinberg_edges", bonds)
