"""From a name to a Gram matrix, and from a lattice to its name."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial

from k3cat.computations.labels import identify
from k3cat.computations.lattices import constructions as build
from k3cat.computations.lattices.arithmetic import is_even
from k3cat.computations.lattices.matrices import (
    Matrix,
    determinant,
    identity,
    positive_form,
    primitive,
    scaled_inverse,
)
from k3cat.computations.lattices.validation import check_rank
from k3cat.computations.native import _kernels
from k3cat.digits import to_text

# Recognition builds every named lattice of the rank, which is slow in high rank.
MAX_RECOGNISED_RANK = 64
MAX_CRAIG_POWER = 12

_Constructions = dict[str, Callable[[], Matrix]]

_SPORADIC: dict[int, _Constructions] = {
    9: {"P9^8": build.kims_lattice},
    12: {"K12": build.coxeter_todd_lattice},
    24: {"Leech": partial(build.laminated_lattice, 24)},
}
_SIGNATURES = {"U": (1, 1), "K3": (3, 19), "Enriques": (1, 9)}
_ALIASES = {"z": "Z^1", "coxetertodd": "K12", "barneswall": "BW16", "leech": "Leech"}
WORDS = ("Leech", "CoxeterTodd", "BarnesWall", "K12", "BW16", "Lambda9", "II(1,9)", *_SIGNATURES)


def _root_lattices(n: int) -> _Constructions:
    roots: _Constructions = {f"A{n}": partial(build.root_lattice_a, n)}
    if n >= 2:
        roots[f"D{n}"] = partial(build.root_lattice_d, n)
    if n in (6, 7, 8):
        roots[f"E{n}"] = partial(build.root_lattice_e, n)
    return roots


def named_lattices(n: int) -> _Constructions:
    """The definite constructions of rank n. Of two names for one lattice, the earlier is used."""
    names: _Constructions = {f"Z^{n}": partial(identity, n), **_root_lattices(n)}
    names |= _SPORADIC.get(n, {})
    if n >= 4 and n.bit_count() == 1:
        names[f"BW{n}"] = partial(build.barnes_wall_lattice, n.bit_length() - 1)
    if n <= 24:
        names[f"Lambda{n}"] = partial(build.laminated_lattice, n)
    # Smaller n or larger r would give little but traps: A2^3 is meant as three copies.
    for r in range(2, (n + 1) // 2 + 1 if n >= 5 else 0):
        names[f"A{n}^{r}"] = partial(build.coxeter_lattice, n, r)
    for r in range(2, min(n // 2, MAX_CRAIG_POWER) + 1):
        names[f"A{n}^({r})"] = partial(build.craig_lattice, n, r)
    return names


def rank_in_name(text: str) -> int | None:
    """The rank that a text states, if it begins as the name of a definite lattice does."""
    match = re.match(r"(?:[ADEKP]|Z\^?|BW|Lambda)([1-9][0-9]{0,8})", text, re.IGNORECASE)
    return int(match[1]) if match else None


def construct(name: str) -> Matrix | None:
    """The defining Gram matrix of a name such as E8, A_8^2 or II(1,9); None if it is no name."""
    name = re.sub(r"[_{}\s]", "", name).replace("Λ", "Lambda")
    name = _ALIASES.get(name.lower().replace("-", ""), re.sub(r"^[ZI](?=[0-9]+$)", "Z^", name))
    if name in _SIGNATURES:
        return build.even_unimodular_lattice(*_SIGNATURES[name])
    if match := re.fullmatch(r"(II?)\(?([0-9]{1,9}),([0-9]{1,9})\)?", name):
        p, q = int(match[2]), int(match[3])
        check_rank(p + q)
        if match[1] == "I":
            return build.odd_unimodular_lattice(p, q) or None
        return build.even_unimodular_lattice(p, q) if p and q and (p - q) % 8 == 0 else None
    if not (rank := 24 if name == "Leech" else rank_in_name(name)):
        return None
    check_rank(rank)
    construction = named_lattices(rank).get(name)
    return construction() if construction else None


@cache
def _by_determinant(rank: int) -> dict[int, list[tuple[str, Matrix]]]:
    """The primitive named lattices, with the duals of the root lattices made integral."""
    grams = {name: construction() for name, construction in named_lattices(rank).items()}
    roots = {name: grams[name] for name in (f"Z^{rank}", *_root_lattices(rank))}
    duals = {f"{name}*": scaled_inverse(gram)[0] for name, gram in roots.items()}
    table = defaultdict(list)
    for name, gram in (roots | duals | grams).items():
        table[determinant(gram)].append((name, gram))
    return dict(table)


@cache
def _stored_form(rank: int, det: int, index: int) -> Matrix:
    return identify(_by_determinant(rank)[det][index][1]).gram


def recognise(gram: Matrix, det: int, signature: tuple[int, int]) -> str | None:
    """The name of a stored lattice, as in "E8(-2)" for a rescaling; None if it has none.

    A definite lattice must be given by the Gram matrix of its `Identity`.
    """
    n, (p, q) = len(gram), signature
    if gram == [[2]] or gram == [[-2]]:
        return "A1" if p else "A1(-1)"
    unscaled, content = primitive(gram)
    det = abs(det) // content**n
    if p and q:
        # An indefinite unimodular lattice is known by its signature and parity (Milnor).
        special = {value: key for key, value in _SIGNATURES.items() if key != "Enriques"}
        name = special.get((p, q), f"II({p},{q})") if is_even(unscaled) else f"I({p},{q})"
        return _rescaled(name, content) if det == 1 else None
    if n <= MAX_RECOGNISED_RANK:
        form = positive_form(unscaled)
        for index, (name, named) in enumerate(_by_determinant(n).get(det, [])):
            # The canonical form of a lattice such as Leech's is too costly to find in vain.
            if (
                _kernels.minimum(named) == _kernels.minimum(form)
                and _stored_form(n, det, index) == form
            ):
                return _rescaled(name, -content if q else content)
    return None


def _rescaled(name: str, factor: int) -> str:
    return name if factor == 1 else f"{name}({to_text(factor)})"
