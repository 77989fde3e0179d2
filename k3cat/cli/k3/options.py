"""The options that say which K3 surface a command is about."""

import math
from dataclasses import dataclass
from typing import Annotated

import k3cat
from k3cat.cli.declaring import option
from k3cat.cli.output import note
from k3cat.cli.work import ParallelWork, Work

_NS = option("LATTICE", "The Néron-Severi lattice, or the label of a stored surface.")
_TRANSCENDENTAL = option("A,B,C", "The transcendental lattice [[A,B],[B,C]] of a singular surface.")
_PRIME = option("P", "An odd prime, for a supersingular surface; alone, Artin invariant 1.")
_PERIOD = option("JSON", "The period of a supersingular surface, or a file with it.")


@dataclass
class SurfaceWork(Work):
    ns: Annotated[str | None, _NS] = None
    transcendental: Annotated[str | None, _TRANSCENDENTAL] = None
    characteristic: Annotated[int | None, _PRIME] = None
    period: Annotated[str | None, _PERIOD] = None
    ample: Annotated[str | None, option("VECTOR", "An ample class. Default: one is chosen.")] = None

    def surface(self, nef: str | None = None, section: str | None = None) -> "k3cat.K3Surface":
        """The surface is checked but not stored, so that other bad input leaves no trace.

        Where the user has left the ample class open, the class `nef` decides it.
        """
        given = self._given("ns", "transcendental", "characteristic", "period", "ample")
        with k3cat.time_limit(max(10, self.time_limit or math.inf)):
            surface = self.catalog.k3_surface(**given, store=False)
        if surface.sign_changed:
            note("the lattice is in the opposite sign convention, so its negative is used")
        if nef is None or self.ample or (self.ns or "").strip() == surface.label:
            return surface
        return self.catalog.k3_make_nef(surface, nef, section, time_limit=self.time_limit)


@dataclass
class ParallelSurfaceWork(SurfaceWork, ParallelWork):
    pass
