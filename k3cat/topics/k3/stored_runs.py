"""Reading a stored run of Borcherds' method."""

from dataclasses import dataclass
from fractions import Fraction
from sqlite3 import Connection, Row
from typing import Any

from k3cat.computations.hyperbolic.domain import Chamber, Domain, Wall
from k3cat.computations.hyperbolic.slices import Vector
from k3cat.computations.hyperbolic.tessellation import Embedding
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import Matrix
from k3cat.digits import from_json
from k3cat.errors import InputError, excerpt
from k3cat.topics.k3.chamber_rows import REFLECTION
from k3cat.topics.k3.jobs.surfaces import load_surface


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
        if not (rows := self.rows("k3_runs", "label", key="label")):
            raise InputError(f"the catalogue has no run with the label {excerpt(label)}")
        self.row = rows[0]
        self.surface = load_surface(connection, self.row["surface"])

    def rows(self, table: str, order: str, key: str = "run") -> list[Any]:
        return list(self._select(table, order, key))

    def _select(self, table: str, order: str, key: str = "run") -> Any:
        cursor = self._connection.cursor()
        cursor.row_factory = Row
        return cursor.execute(
            f"SELECT * FROM {table} WHERE {key} = ? ORDER BY {order}", [self.label]
        )

    @property
    def is_finished(self) -> bool:
        """Complete, and with the orbits of curves counted."""
        return bool(self.row["curve_orbits_exact"])

    @property
    def embeddings(self) -> list[Embedding]:
        first = [from_json(self.row["ambient"]), from_json(self.row["embedding"])]
        return [Embedding(*pair) for pair in [first, *from_json(self.row["other_embeddings"])]]

    @property
    def first(self) -> Matrix:
        vectors: Matrix = from_json(self.row["first_weyl_vectors"])
        return vectors

    def generators(self, reflections: bool = False) -> list[Matrix]:
        rows = self._select("k3_generators", "generator")
        return [from_json(r["matrix"]) for r in rows if reflections or r["kind"] != REFLECTION]

    def domain(self, reflections: bool = False) -> Domain:
        """The chambers that have been expanded."""
        chambers = {
            r["chamber"]: Chamber(from_json(r["stabiliser"]), order, [])
            for r in self._select("k3_chambers", "chamber")
            if (order := r["stabiliser_order"])
        }
        for r in self._select("k3_wall_orbits", "chamber, orbit"):
            gluing = r["gluing"] and from_json(r["gluing"])
            wall = Wall(from_json(r["normal"]), r["neighbour"], gluing, r["generator"])
            chambers[r["chamber"]].orbits.append(wall)
        return Domain(self.surface.gram, self.generators(reflections), chambers)

    def report(self) -> K3Automorphisms:
        row, generators = self.row, self.rows("k3_generators", "generator")
        kept = [r for r in generators if r["kind"] != REFLECTION]
        return run_report(
            self.label,
            self.surface,
            row["subgroup"],
            complete=bool(row["is_complete"]),
            unimodular_rank=row["unimodular_rank"],
            complement_root_type=row["complement_root_type"],
            chambers=row["chambers"],
            is_finite=_truth(row["is_finite"]),
            order=row["aut_order"],
            covolume_over_pi=row["covolume_over_pi"] and Fraction(row["covolume_over_pi"]),
            curve_orbits=row["curve_orbits"],
            curve_orbits_exact=_truth(row["curve_orbits_exact"]),
            curves=[from_json(r["curve"]) for r in self.rows("k3_curve_orbits", "curve_orbit")],
            generators=[from_json(r["matrix"]) for r in kept],
            generator_orders=[r["element_order"] for r in kept],
            reflections=[from_json(r["matrix"]) for r in generators[len(kept) :]],
        )


def _truth(cell: int | None) -> bool | None:
    return None if cell is None else bool(cell)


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
