"""The options that say which K3 surface a command is about."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from k3cat.cli import options
from k3cat.cli.output import note

_OPTIONS = {
    "ns": ("LATTICE", "The Néron-Severi lattice, or the label of a stored surface."),
    "transcendental": ("A,B,C", "The transcendental lattice [[A,B],[B,C]] of a singular surface."),
    "characteristic": ("P", "An odd prime, for a supersingular surface; alone, Artin invariant 1."),
    "period": ("JSON", "The period of a supersingular surface, or a file with it."),
    "ample": ("VECTOR", "An ample class. Default: one is chosen."),
}


def with_surface(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds those options and --db, and passes `catalog` and a checked `surface` in their place.

    The surface is not yet stored, so that other bad input leaves the catalogue as it was.
    """

    @wraps(command)
    def run(db: str | None, **settings: Any) -> Any:
        from k3cat.api.catalog import Catalog
        from k3cat.computations.budget import time_budget

        catalog = Catalog(db)
        with time_budget(max(settings.get("time_limit") or float("inf"), 10)):
            given = {name: settings.pop(name) for name in _OPTIONS}
            surface = catalog.k3_surface(**given, store=False)
        if surface.sign_changed:
            note("the lattice is in the opposite sign convention, so its negative is used")
        return command(catalog=catalog, surface=surface, **settings)

    decorated = options.db(run)
    for name, (metavar, text) in reversed(_OPTIONS.items()):
        kind = int if name == "characteristic" else str
        decorated = click.option(f"--{name}", type=kind, metavar=metavar, help=text)(decorated)
    return decorated
