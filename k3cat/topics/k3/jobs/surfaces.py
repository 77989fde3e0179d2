"""The rows of the table k3_surfaces."""

from collections.abc import Mapping
from sqlite3 import Connection
from typing import Any

from k3cat.computations.k3.periods import Discriminant, Period
from k3cat.computations.k3.surface import K3Surface
from k3cat.computations.lattices.matrices import determinant
from k3cat.digits import from_json, to_json
from k3cat.engine.jobs.runner import select
from k3cat.errors import InputError, excerpt


def store_surface(connection: Connection, surface: K3Surface, name: str | None = None) -> None:
    """Inside a transaction. A stored row only gains a name or a transcendental lattice."""
    period, discriminant = surface._period, abs(determinant(surface.gram))
    connection.execute(
        """INSERT INTO k3_surfaces VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
           ON CONFLICT (label) DO UPDATE SET name = coalesce(name, excluded.name),
           transcendental = coalesce(transcendental, excluded.transcendental)""",
        [
            surface.label,
            name,
            len(surface.gram),
            str(discriminant),
            surface.characteristic,
            surface.transcendental and to_json(surface.transcendental),
            period.kind,
            period.order,
            period.kernel_order,
            float(discriminant),
            to_json(surface.ample),
            to_json(surface.gram),
            to_json(vars(period.discriminant) | {"images": period.actions}),
        ],
    )


def load_surface(connection: Connection, label: str) -> K3Surface:
    if not (rows := select(connection, "k3_surfaces", "label", label=label)):
        raise InputError(f"the catalogue has no K3 surface with the label {excerpt(label)}")
    return surface_of(rows[0])


def surface_of(row: Mapping[str, Any]) -> K3Surface:
    condition = from_json(row["period_condition"])
    discriminant = Discriminant(condition["orders"], condition["vectors"])
    actions = tuple(map(discriminant.reduced, condition["images"]))
    return K3Surface(
        label=row["label"],
        gram=from_json(row["gram"]),
        ample=from_json(row["ample"]),
        characteristic=row["characteristic"],
        transcendental=row["transcendental"] and from_json(row["transcendental"]),
        _period=Period(discriminant, row["period"], row["period_order"], actions),
    )
