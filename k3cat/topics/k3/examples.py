"""The collections of K3 surfaces: the examples of two papers of Shimada, and the singular ones.

Only what the papers start from is here: lattices, ample classes and embeddings.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isqrt
from typing import Any


@dataclass(frozen=True)
class Member:
    """The arguments of `k3_surface`, and those of `read_request`."""

    name: str
    surface: Mapping[str, Any]
    run: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Examples:
    description: str
    members: list[Member]
    is_open_ended: bool = False  # some runs may never end, so they take turns


def _graph(diagonal: list[int], edges: Mapping[tuple[int, int], int]) -> list[list[int]]:
    indices = range(len(diagonal))
    return [
        [diagonal[i] if i == j else edges.get((min(i, j), max(i, j)), 0) for j in indices]
        for i in indices
    ]


def _path(start: int, stop: int) -> dict[tuple[int, int], int]:
    return {(i, i + 1): 1 for i in range(start, stop)}


# The basis f, z, e1, ..., e8 of II(1,9), and the embedding of Example 9.1.
_EXAMPLE_EMBEDDING = {
    "ambient": _graph([0] + [-2] * 9, {(0, 1): 1, (2, 5): 1} | _path(3, 9)),
    "embedding": [[1] + [0] * 9, [0, 1] + [0] * 8, [0, 0, 12, 8, 16, 24, 20, 16, 11, 6]],
}

_ELLIPTIC = [
    Member(
        f"elliptic {-2 * k}",
        {"ns": [[0, 1, 0], [1, -2, 0], [0, 0, -2 * k]], "ample": [30, 10, -1]},
        _EXAMPLE_EMBEDDING if k == 11 else {"unimodular_rank": 10},
    )
    for k in range(2, 16)
]

# The forms of Table 10.1 that have no root lattice as complement, with those of Sections 10.3-10.5.
_LONG_CASES = {
    (2, 1, 6): _graph([-2, -2, -2, -2, -4, -2], _path(0, 4) | {(0, 4): -1, (1, 5): 1}),
    (4, 1, 4): _graph([-2] * 5 + [-4], _path(0, 5) | {(1, 5): -1}),
    (2, 0, 8): _graph([-2] * 5 + [-4], _path(0, 3) | {(0, 4): 1, (1, 5): 1, (3, 5): -1}),
}
_SHORT_CASES = (
    (2, 1, 2),
    (2, 0, 2),
    (2, 1, 4),
    (2, 0, 4),
    (2, 0, 6),
    (4, 2, 4),
    (2, 1, 8),
    (4, 0, 4),
)


def _singular(a: int, b: int, c: int) -> Member:
    return Member(
        f"singular [{a},{b},{c}]",
        {"transcendental": [[a, b], [b, c]]},
        {"complement": _LONG_CASES.get((a, b, c))},
    )


def _even_binary_forms(bound: int) -> list[tuple[int, int, int]]:
    """The reduced positive ones up to GL(2,Z), by determinant up to `bound`."""
    forms = [
        (a, b, c)
        for a in range(2, isqrt(4 * bound // 3) + 1, 2)
        for b in range(a // 2 + 1)
        for c in range(a, (bound + b * b) // a + 1, 2)
    ]
    return sorted(forms, key=lambda form: form[0] * form[2] - form[1] ** 2)


# The basis h, e1+, e1-, ..., e5+, e5-, e6+, gamma+.
_SEXTIC = Member(
    "six-cusp sextic",
    {
        "ns": _graph(
            [2] + [-2] * 12,
            {(0, 12): 2}
            | {(i, i + 1): 1 for i in range(1, 11, 2)}
            | {(i, 12): 1 for i in range(1, 12, 2)},
        ),
        "ample": [1, *[1, 0] * 5, 1, 3],
    },
    {"complement": "6A2+A1"},
)

EXAMPLES = {
    "k3-elliptic-rank3": Examples(
        "The very general elliptic K3 surfaces with Néron-Severi lattice U+<-2k>, for -2k from -4 "
        "to -30, with their automorphism groups.",
        _ELLIPTIC,
    ),
    "k3-singular": Examples(
        "The singular K3 surfaces of discriminant at most 16, with their automorphism groups. The "
        f"first {len(_SHORT_CASES)} take seconds and the rest minutes.",
        [_singular(*form) for form in (*_SHORT_CASES, *_LONG_CASES)],
    ),
    "k3-six-cusp-sextic": Examples(
        "The general double plane w^2 = f^2 + g^3, with its automorphism group.", [_SEXTIC]
    ),
    "k3-supersingular-3": Examples(
        "The supersingular K3 surface of Artin invariant 1 in characteristic 3, with its "
        "automorphism group.",
        [Member("supersingular 3", {"characteristic": 3})],
    ),
}


def singular_up_to(name: str) -> Examples | None:
    if match := re.fullmatch(r"k3-singular-disc([3-9]|[1-9][0-9]{1,2})", name):
        return Examples(
            f"The singular K3 surfaces of discriminant at most {match[1]}, up to complex "
            "conjugation, with their automorphism groups as far as they are known.",
            [_singular(*form) for form in _even_binary_forms(int(match[1]))],
            is_open_ended=True,
        )
    return None
