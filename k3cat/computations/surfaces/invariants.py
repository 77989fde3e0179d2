"""The genera of a surface, Castelnuovo's test, and the case of Schicho's algorithm that applies."""

from typing import NamedTuple

from k3cat.computations.surfaces.adjoints import WITNESSES, Adjoints
from k3cat.computations.surfaces.models import Image, in_space

PLANE, QUADRIC, VERONESE = "plane", "quadric", "Veronese surface"
LINES, CONICS, DEL_PEZZO = "pencil of lines", "pencil of conics", "Del Pezzo surface"


class Case(NamedTuple):
    """What adjunction ends in. `mu` is the last m with V(1, m) not zero."""

    branch: str
    mu: int
    del_pezzo_degree: int | None = None


def plurigenus(adjoints: Adjoints, m: int) -> int:
    # H is nef, so no multiple of K is effective if H K = 2 g - 2 - d is negative.
    if 2 * sectional_genus(adjoints) - 2 < adjoints.degree:
        return 0
    return adjoints.dimension(0, m, WITNESSES)


def sectional_genus(adjoints: Adjoints) -> int:
    """Of a general plane section, by Riemann-Roch for H + K and 2 H + K."""
    first, second = (adjoints.dimension(n, 1, WITNESSES) for n in (1, 2))
    return second - first - adjoints.degree + 1


def arithmetic_genus(adjoints: Adjoints) -> int:
    """Theorem 4.1 of Schicho."""
    return adjoints.dimension(1, 1, WITNESSES) - sectional_genus(adjoints)


def rationality(adjoints: Adjoints) -> tuple[bool, str]:
    """Castelnuovo's test, and its reason. P_2 is costly, and left out if p_g or p_a decides."""
    witnesses = f"modulo {WITNESSES} primes, each with its own projection"
    if p_g := plurigenus(adjoints, 1):
        return False, f"p_g = {p_g} {witnesses}"
    if p_a := arithmetic_genus(adjoints):
        return False, f"p_a = {p_a} {witnesses}"
    if second := plurigenus(adjoints, 2):
        return False, f"P_2 = {second} {witnesses}"
    return True, f"p_a = P_2 = 0 {witnesses}"


def case(adjoints: Adjoints) -> Case:
    """Lemmas 5.2 to 5.7 of Schicho. The surface must be rational, or this need not end."""
    v = adjoints.dimension
    mu = 0
    while v(1, mu + 1):
        mu += 1
    if v(1, mu) == 1:
        return Case(DEL_PEZZO, mu, (v(2, 1) if mu == 1 else v(1, mu - 1)) - 1)
    # As in Remark 5.1, the products of V(1, mu) stand for V(2, 2 mu), which has many more unknowns.
    if (
        v(1, mu) == 3
        and len(Image(in_space(adjoints.surface), adjoints.basis(1, mu)).basis(2)) == 6
    ):
        return Case(PLANE, mu)
    residual = v(2, 2 * mu + 1)
    if residual < 2:
        return Case(QUADRIC if residual else CONICS, mu)
    # With D = H + mu K, the class 3 D + 2 K is 0 on the Veronese surface, and negative on a ruling.
    return Case(VERONESE if residual == 3 and v(3, 3 * mu + 2) else LINES, mu)
