"""The order of a finite group of integer matrices, from its image modulo 3.

By Minkowski's lemma that image is faithful. The method is that of Schreier and Sims.
"""

import random
from math import prod

import numpy as np
from flint import nmod_mat
from numpy.typing import NDArray

from k3cat.computations.budget import checkpoint
from k3cat.errors import OverBudget

Element = NDArray[np.float32]  # residues; BLAS multiplies these exactly

LISTED = 400  # up to this order, every element is listed
SIFTS = 24  # in a larger group, so many random elements in a row must lie in the chain
_MAX_ORBIT = 2_000_000


def _times(a: Element, b: Element) -> Element:
    return ((a @ b).astype(np.int32) % 3).astype(np.float32)


def _keys(points: Element) -> list[bytes]:
    packed = np.ascontiguousarray(points.reshape(len(points), -1), dtype=np.uint8)
    keys: list[bytes] = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    return keys


def generated_order(generators: list[list[list[int]]], base: list[int], expected: int) -> int:
    """A lower bound, which is the order if `expected` is small, and otherwise almost surely is.

    `base` lists the indices of all the basis vectors, those with short orbits first.
    """
    group = [np.array([[x % 3 for x in row] for row in g], dtype=np.float32) for g in generators]
    if not group:
        return 1
    return _listed(group) if expected <= LISTED else _sifted(group, base, expected)


def _listed(generators: list[Element]) -> int:
    frontier = np.eye(len(generators[0]), dtype=np.float32)[None]
    seen = set(_keys(frontier))
    while len(frontier) and len(seen) <= LISTED:
        images = np.concatenate([_times(frontier, g) for g in generators])
        new = {key: i for i, key in enumerate(_keys(images)) if key not in seen}
        seen.update(new)
        frontier = images[list(new.values())]
    return len(seen)


class _Level:
    """The orbit of a basis vector; for each point, the inverse of the step that reached it."""

    def __init__(self, index: int, n: int) -> None:
        self.index = index
        self._points = np.eye(n, dtype=np.float32)[[index]]
        self.back: dict[bytes, Element | None] = {_keys(self._points)[0]: None}
        self._generators: list[tuple[Element, Element]] = []

    def add(self, g: Element, inverse: Element) -> None:
        self._generators.append((g, inverse))
        frontier, steps, found = self._points, [(g, inverse)], [self._points]
        while len(frontier):
            checkpoint()
            if len(self.back) > _MAX_ORBIT:
                raise OverBudget(f"an orbit of the group has more than {_MAX_ORBIT} vectors")
            reached = []
            for step, back in steps:
                images = _times(frontier, step)
                new = {key: i for i, key in enumerate(_keys(images)) if key not in self.back}
                self.back.update(dict.fromkeys(new, back))
                reached.append(images[list(new.values())])
            frontier, steps = np.concatenate(reached), self._generators
            found.append(frontier)
        self._points = np.concatenate(found)


def _sifted(generators: list[Element], base: list[int], expected: int) -> int:
    n, rng = len(base), random.Random(0)
    levels = [_Level(index, n) for index in base]

    def extends(g: Element) -> bool:
        for depth, level in enumerate(levels):
            while (key := g[level.index].astype(np.uint8).tobytes()) in level.back:
                if (back := level.back[key]) is None:
                    break
                g = _times(g, back)
            else:
                rows = nmod_mat(g.astype(int).tolist(), 3).inv().tolist()
                inverse = np.array([list(map(int, row)) for row in rows], dtype=np.float32)
                for higher in levels[: depth + 1]:
                    higher.add(g, inverse)
                return True
        return False

    # Product replacement, with an accumulator.
    pool = (generators * 10)[: max(10, len(generators))]
    element = np.eye(n, dtype=np.float32)
    quiet, turns = 0, 0
    while (order := prod(len(level.back) for level in levels)) <= expected:
        checkpoint()
        if quiet >= (SIFTS if order == expected else 8 * SIFTS):
            if not any(map(extends, generators)):
                break
            quiet = 0
        for _ in range(3 if turns else 10 * len(pool)):
            i, j = rng.sample(range(len(pool)), 2)
            pool[i] = _times(pool[i], pool[j]) if rng.getrandbits(1) else _times(pool[j], pool[i])
            element = _times(element, pool[i])
        quiet, turns = 0 if extends(element) else quiet + 1, turns + 1
    return order
