"""Reading a stored run of Borcherds' method."""

from dataclasses import dataclass
from fractions import Fraction
from sqlite3 import Connection
from typing import Any

from k3cat.computations.hyperbolic.domain import Chamber, Domain, Wall
from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.hyperbolic.tessellation import Embedding
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import Matrix
from k3cat.errors import InputError, excerpt
from k3cat.schema.declarations import Row, Table
from k3cat.topics.k3.chamber_rows import REFLECTION
from k3cat.topics.k3.jobs.surfaces import load_surface
from k3cat.topics.k3.tables.runs import (
    K3_CHAMBERS,
    K3_CURVE_ORBITS,
    K3_GENERATORS,
    K3_RUNS,
    K3_WALL_ORBITS,
)


@dataclass(frozen=True, kw_only=True)
class K3Automorphisms:
    """What a run of Borcherds' method has found; its chambers and walls are rows of the catalogue.

    `generators` preserve the nef cone, and generate the whole group only if the run is `complete`.
    Their orders in O(S) are in `generator_orders`, with None for an infinite one. For all of
    O+(S), they generate it together with `reflections`. `order` is that of Aut(X), kernel
    included, for the period condition. `curves` has one curve of each of the `curve_orbits`.
    What is unknown or does not apply is None.
    """

    label: str
    surface: str
    subgroup: str
    complete: bool
    gram: Matrix
    ample: Vector
    period: str
    period_order: int
    kernel_order: int
    unimodular_rank: int | None = None
    complement_root_type: str | None = None
    chambers: int = 0
    is_finite: bool | None = None
    order: int | None = None
    covolume_over_pi: Fraction | None = None
    curve_orbits: int | None = None
    curve_orbits_exact: bool | None = None
    curves: Matrix
    generators: list[Matrix]
    generator_orders: list[int | None]
    reflections: list[Matrix]


class StoredRun:
    """Use it inside one transaction, if another process may be writing."""

    def __init__(self, connection: Connection, label: str) -> None:
        self._connection, self.label = connection, label
        self.row = K3_RUNS.get(connection, label=label)
        if not self.row:
            raise InputError(f"the catalogue has no run with the label {excerpt(label)}")
        self.surface = load_surface(connection, self.row["surface"])

    def rows(self, table: Table, only: str = "") -> list[Row]:
        return table.select(self._connection, only=only, run=self.label)

    @property
    def is_finished(self) -> bool:
        """Complete, and with the orbits of curves counted."""
        return bool(self.row["curve_orbits_exact"])

    @property
    def embeddings(self) -> list[Embedding]:
        first = [self.row["ambient"], self.row["embedding"]]
        return [Embedding(*pair) for pair in [first, *self.row["other_embeddings"]]]

    @property
    def first(self) -> Matrix:
        vectors: Matrix = self.row["first_weyl_vectors"]
        return vectors

    def generators(self, reflections: bool = False) -> list[Matrix]:
        rows = self.rows(K3_GENERATORS, "kind matrix")
        return [r["matrix"] for r in rows if reflections or r["kind"] != REFLECTION]

    def domain(self, reflections: bool = False) -> Domain:
        """The chambers that have been expanded."""
        chambers = {
            r["chamber"]: Chamber(r["stabiliser"], order, [])
            for r in self.rows(K3_CHAMBERS, "stabiliser stabiliser_order")
            if (order := r["stabiliser_order"])
        }
        for r in self.rows(K3_WALL_ORBITS, "normal neighbour gluing generator"):
            wall = Wall(r["normal"], r["neighbour"], r["gluing"], r["generator"])
            chambers[r["chamber"]].orbits.append(wall)
        return Domain(self.surface.gram, self.generators(reflections), chambers)

    def report(self) -> K3Automorphisms:
        row, generators = self.row, self.rows(K3_GENERATORS)
        kept = [r for r in generators if r["kind"] != REFLECTION]
        same = ["unimodular_rank", "complement_root_type", "chambers", "is_finite"]
        same += ["covolume_over_pi", "curve_orbits", "curve_orbits_exact"]
        return run_report(
            self.label,
            self.surface,
            row["subgroup"],
            **{name: row[name] for name in same},
            complete=row["is_complete"],
            order=row["aut_order"],
            curves=[r["curve"] for r in self.rows(K3_CURVE_ORBITS)],
            generators=[r["matrix"] for r in kept],
            generator_orders=[r["element_order"] for r in kept],
            reflections=[r["matrix"] for r in generators[len(kept) :]],
        )


def run_report(label: str, surface: K3Surface, subgroup: str, **found: Any) -> K3Automorphisms:
    nothing: dict[str, Any] = {
        "complete": False,
        **{name: [] for name in ("curves", "generators", "generator_orders", "reflections")},
    }
    return K3Automorphisms(
        label=label,
        surface=surface.label,
        subgroup=subgroup,
        gram=surface.gram,
        ample=surface.ample,
        period=surface.period,
        period_order=surface.period_order,
        kernel_order=surface.kernel_order,
        **nothing | found,
    )
