"""The method of `Catalog` for Vinberg's algorithm."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from k3cat.api.catalog.lattices import LatticeMethods
from k3cat.computations.budget import time_budget
from k3cat.computations.lattices.matrices import Matrix, Rational, negated, signature
from k3cat.engine.progress import Progress
from k3cat.errors import InputError
from k3cat.loaders.lattice_input import LatticeInput, read_number
from k3cat.settings import DEFAULT_MAX_ROOTS, check_positive

if TYPE_CHECKING:
    from k3cat.loaders.k3_classes import ClassInput
    from k3cat.topics.reflections.jobs import ReflectionChamber

MAX_RANK = 64
MAX_ROOTS = 2000


class ReflectionMethods(LatticeMethods):
    def vinberg(
        self,
        lattice: LatticeInput,
        *,
        all_reflections: bool = False,
        norms: str | Iterable[int] | None = None,
        control: "ClassInput | None" = None,
        direction: "ClassInput | None" = None,
        max_roots: int = DEFAULT_MAX_ROOTS,
        max_height: Rational | str | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> "ReflectionChamber":
        """The simple roots of a hyperbolic lattice, by Vinberg's algorithm; stored, and resumed.

        Roots have norm -2; or any norm, with `all_reflections`; or one of `norms`, whose signs are
        ignored. The chamber holds `control`, of positive or zero norm, and of the chambers around
        it, lies towards `direction`. The height of a root r is (r, c)^2 / |(r, r)| for the centre
        c. The search ends when the volume is seen to be finite, or at a limit.
        """
        from k3cat.computations.hyperbolic.positive import positive_vector
        from k3cat.computations.hyperbolic.slices import pairing
        from k3cat.loaders.k3_classes import read_class, read_ray
        from k3cat.loaders.k3_input import integral
        from k3cat.topics.reflections.jobs import VinbergRequest, run_vinberg

        check_positive(time_limit=time_limit)
        if not isinstance(max_roots, int) or not 0 < max_roots <= MAX_ROOTS:
            raise InputError(f"max roots must be an integer from 1 to {MAX_ROOTS}")
        bound = None if max_height is None else Fraction(read_number(max_height))
        if bound is not None and bound < 0:
            raise InputError("max height must not be negative")
        with time_budget(time_limit or math.inf):
            gram, sign_changed = _hyperbolic(integral(self.gram(lattice), "the lattice"))
            if control is None:
                vector = positive_vector(gram)
            else:
                vector = read_class(gram, control, "the control vector")
                if not any(vector) or pairing(gram, vector, vector) < 0:
                    raise InputError(
                        "the control vector must lie in the positive cone, or on its boundary"
                    )
            request = VinbergRequest(
                gram,
                sign_changed,
                _norms(gram, all_reflections, norms),
                vector,
                None if direction is None else read_ray(gram, direction, "the direction"),
            )
            label = self.show(gram, ["det"]).label
            return run_vinberg(self.path, request, label, max_roots, bound, progress or Progress())


def _hyperbolic(gram: Matrix) -> tuple[Matrix, bool]:
    if len(gram) > MAX_RANK:
        raise InputError(
            f"rank {len(gram)} is past the limit of {MAX_RANK} for Vinberg's algorithm"
        )
    positive, negative = signature(gram)
    if min(positive, negative) != 1:
        raise InputError(
            f"the signature is ({positive}, {negative}), but Vinberg's algorithm needs a "
            "hyperbolic lattice, of signature (1, n) or (n, 1)"
        )
    return (gram, False) if positive == 1 else (negated(gram), True)


def _norms(gram: Matrix, all_reflections: bool, norms: str | Iterable[int] | None) -> list[int]:
    from k3cat.computations.hyperbolic.mirrors import MAX_NORMS, possible_norms
    from k3cat.loaders.k3_input import read_vector

    if norms is None:
        return possible_norms(gram) if all_reflections else [-2]
    if all_reflections:
        raise InputError("ask for all reflections or for some norms, not both")
    values = read_vector(norms, "the list of norms")
    if len(values) > MAX_NORMS or any(x == 0 or x.denominator > 1 for x in values):
        raise InputError(f"the norms must be at most {MAX_NORMS} nonzero integers")
    return sorted({-abs(int(x)) for x in values}, reverse=True)
