"""Integral matrices of finite order, and words in the generators of a finite group of them.

A word is a list of numbers of generators, from 1; a negative number stands for the inverse.
"""

import random
from collections.abc import Iterable, Mapping
from functools import reduce
from math import lcm, prod

from flint import fmpz_mat

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.matrices import Matrix, identity, product, scaled_inverse
from k3cat.errors import K3catError

Word = list[int]
Point = tuple[int, ...]

_MAX_IDLE_WORDS = 5000  # random words in a row that add nothing


def inverse(g: Matrix) -> Matrix:
    return scaled_inverse(g)[0]


def inverse_word(word: Word) -> Word:
    return [-letter for letter in reversed(word)]


def joined(*words: Word) -> Word:
    """With neighbouring inverses cancelled."""
    result: Word = []
    for letter in (letter for word in words for letter in word):
        if result and result[-1] == -letter:
            result.pop()
        else:
            result.append(letter)
    return result


def element_order(g: Matrix) -> int | None:
    """None if it is infinite."""
    m, order = fmpz_mat(g), 1
    if abs(sum(row[i] for i, row in enumerate(g))) > len(g):
        return None
    for factor, _ in m.charpoly().factor()[1]:
        order = lcm(order, int(factor.is_cyclotomic()))
    return order if order and (m**order).is_one() else None


def spanning(vectors: Matrix) -> Matrix:
    """The first of the vectors that are a basis of their span."""
    echelon, _, rank = fmpz_mat(vectors).transpose().rref()
    return [vectors[next(j for j in range(len(vectors)) if echelon[i, j])] for i in range(rank)]


def orbit_words(vector: Iterable[int], letters: Mapping[int, Matrix]) -> dict[Point, Word]:
    """The finite orbit of a vector, each point with a shortest word that takes the vector to it."""
    words: dict[Point, Word] = {tuple(vector): []}
    layer = list(words)
    while layer:
        checkpoint()
        rows, reached = [list(point) for point in layer], []
        for letter, g in letters.items():
            for point, image in zip(layer, map(tuple, product(rows, g)), strict=True):
                if image not in words:
                    words[image] = [*words[point], letter]
                    reached.append(image)
        layer = reached
    return words


class Factoriser:
    """A stabiliser chain with words, filled by sifting short random words (Minkwitz, An algorithm
    for solving the factorization problem in permutation groups, 1998).

    Only the identity fixes the `base`, whose orbits should be short.
    """

    def __init__(self, letters: Mapping[int, Matrix], order: int, base: Matrix) -> None:
        self._letters, self._order, self._base = letters, order, base
        self._one = identity(len(base[0]))
        # For each point that base[i] has reached, an element that takes it back, with its word.
        self._levels: list[dict[Point, tuple[Matrix, Word]]] = [
            {tuple(b): (self._one, [])} for b in base
        ]
        self._random = random.Random(0)

    def word(self, g: Matrix) -> Word | None:
        """None if g is not in the group. K3catError if the group seems smaller than was stated."""
        idle = 0
        while (found := self._sift(g, [], learn=False)) is None:
            checkpoint()
            if (size := self._size()) >= self._order:
                return None
            if idle > _MAX_IDLE_WORDS or not self._letters:
                raise K3catError("the generators of a stabiliser do not give a group of its order")
            length = 1 + self._random.randrange(size.bit_length() + idle // 50 + 1)
            word = joined(self._random.choices(list(self._letters), k=length))
            element = reduce(product, (self._letters[letter] for letter in word), self._one)
            self._sift(element, word, learn=True)
            idle = 0 if self._size() > size else idle + 1
        return inverse_word(found)

    def _size(self) -> int:
        return prod(map(len, self._levels))

    def _sift(self, g: Matrix, word: Word, learn: bool) -> Word | None:
        for b, level in zip(self._base, self._levels, strict=True):
            point = tuple(product([b], g)[0])
            known = level.get(point)
            if learn and (not known or len(word) < len(known[1])):
                level[point] = inverse(g), inverse_word(word)
            if not known:
                return None
            if known[1]:
                g, word = product(g, known[0]), joined(word, known[1])
        return word
