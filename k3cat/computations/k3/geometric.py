"""Geometric generators for the group of a run of Borcherds' method.

Each generator x is replaced by x w, for a word w in the others, if that product has a geometric
meaning. Such moves keep the group, and each set of generators stays written in terms of the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import islice

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.domain import Chamber, Domain
from k3cat.computations.hyperbolic.separating import primitive_vector
from k3cat.computations.hyperbolic.slices import Vector, combination, dot, times
from k3cat.computations.hyperbolic.words import Speller
from k3cat.computations.k3.nef import NefCone
from k3cat.computations.k3.recognition import (
    DOUBLE_PLANE,
    INVERSION,
    OTHER,
    TRANSLATION,
    Meaning,
    Recogniser,
    double_planes_near,
)
from k3cat.computations.lattices.finite_groups import (
    Word,
    element_order,
    inverse,
    inverse_word,
    joined,
)
from k3cat.computations.lattices.matrices import Matrix, identity, product, restricted

_KINDS = {DOUBLE_PLANE, TRANSLATION, INVERSION}
_TORSION = "translation of finite order"
# How many words w are tried for one generator: in the stabilisers near it, and in all the others.
_LOCAL_WORDS = 200
_OTHER_WORDS = 400
_LONGEST_WORD = 1000  # substitution would otherwise make words grow exponentially
_PLANES = 6  # tried at one wall


@dataclass(frozen=True, kw_only=True)
class GeometricGenerator:
    """An automorphism, which is the product `word` of the generators of a run.

    Its `kind` is "double plane", with its `polarization`; "translation", with `fibre`,
    `zero_section` and `section`; "inversion", with the first two; or "other". `root_type` is that
    of the branch sextic or of the reducible fibres. `element_order` is None if infinite.
    """

    kind: str
    element_order: int | None
    root_type: str | None
    polarization: list[int] | None
    fibre: list[int] | None
    zero_section: list[int] | None
    section: list[int] | None
    word: list[int]
    matrix: list[list[int]]


@dataclass(frozen=True, kw_only=True)
class GeometricGenerators:
    """`generators` of the same group as those of the `run`, which `words` writes in terms of them.

    Letters count from 1, and -k is the inverse of k. `all_geometric` says that none is of the kind
    "other". `complete` is that of the run: only then is the group the whole group. `stopped_by`
    names a limit that cut short the search for meanings.
    """

    run: str
    complete: bool
    stopped_by: str | None
    all_geometric: bool
    generators: list[GeometricGenerator]
    words: list[list[int]]


class Rewriting:
    """It starts from the generators of the run, or from an earlier `result`."""

    def __init__(
        self, cone: NefCone, domain: Domain, generators: list[GeometricGenerator], words: list[Word]
    ) -> None:
        self._cone, self._domain = cone, domain
        self._recogniser, self._one = Recogniser(cone), identity(len(cone.gram))
        self._matrices = dict(enumerate([g.matrix for g in generators] or domain.generators, 1))
        self._inverses = {k: inverse(g) for k, g in self._matrices.items()}
        self._in_old = {k: [k] for k in self._matrices}
        self._in_new = self._in_old | dict(enumerate(words, 1))
        self._meanings: dict[int, Meaning] = {}
        for k, g in enumerate(generators, 1):
            self._in_old[k] = g.word
            if g.kind != OTHER:
                self._meanings[k] = Meaning(*(getattr(g, f.name) for f in fields(Meaning)))
        self._refused: set[int] = set()
        self.is_done = False
        # Another choice of gluing differs by the stabilisers of the chambers on its two sides.
        near: dict[int, set[int]] = {k: set() for k in self._in_new}
        for chamber in domain.chambers.values():
            for k in chamber.stabiliser + [wall.letter for wall in chamber.orbits if wall.letter]:
                near[abs(k)] |= self._local_letters(chamber)
        self._local = {k: {s for x in w for s in near[abs(x)]} for k, w in self._in_old.items()}

    def steps(self, centres: dict[int, Vector]) -> Iterator[int]:
        """Does the work, and gives the number of generators that are settled.

        For a complete run, `centres` has a point of each chamber that its stabiliser fixes.
        """
        # A double plane is described by one class, so it is worth a longer word.
        yield from self._by_stabilisers({DOUBLE_PLANE}, 1)
        yield from self._by_stabilisers({DOUBLE_PLANE}, 12)
        yield from self._by_descent()
        if centres:
            yield from self._by_walls(centres)
        # The search for a torsion section is by far the slowest, so it comes last.
        for kinds in (_KINDS, _KINDS | {_TORSION}):
            yield from self._by_stabilisers(kinds, _LOCAL_WORDS)
            yield from self._by_descent()
            yield from self._by_all_words(kinds)
        self.is_done = True

    def _by_descent(self) -> Iterator[int]:
        """Drop the generators that the others undo step by step; a long run has many."""
        gram, ample = self._cone.gram, self._cone.ample
        images = {k: times(ample, g) for k, g in self._inverses.items()}
        images |= {-k: times(ample, g) for k, g in self._matrices.items()}
        forms = dict(zip(images, product(list(images.values()), gram), strict=True))
        for k in sorted(self._open(), key=lambda k: -self._cone.degree(images[k])):
            checkpoint()
            letters = [x for x in forms if abs(x) != k and abs(x) in self._matrices]
            g, word = self._matrices[k], []
            while letters:
                v = times(ample, g)
                degree, letter = min((dot(v, forms[x]), x) for x in letters)
                if degree >= self._cone.degree(v):
                    break
                g = product(g, self._matrices[letter] if letter > 0 else self._inverses[-letter])
                word.append(letter)
            if g == self._one:
                self._drop(k, inverse_word(word))
            yield self._settled()

    def _by_all_words(self, kinds: set[str]) -> Iterator[int]:
        before = None
        while before != self._settled():
            before = self._settled()
            for k in self._open():
                self._try(k, islice(self._words(self._matrices.keys() - {k}), _OTHER_WORDS), kinds)
                yield self._settled()

    def _by_stabilisers(self, kinds: set[str], most: int) -> Iterator[int]:
        for k in self._open():
            self._try(k, islice(self._words(self._local[k] - {k}), most), kinds)
            yield self._settled()

    def _by_walls(self, centres: dict[int, Vector]) -> Iterator[int]:
        """A stabiliser may be too large to search, but a double plane at a wall often glues it."""
        cone, domain = self._cone, self._domain
        speller = Speller(domain, cone.ample)
        for number, chamber in domain.chambers.items():
            for wall in chamber.orbits:
                wanted = set(map(abs, self._in_new[abs(wall.letter)])) if wall.letter else set()
                if not (wanted := wanted.intersection(self._open()) - self._local_letters(chamber)):
                    continue
                (norm, degree), _ = restricted(cone.gram, [wall.normal, centres[number]])
                foot = primitive_vector(combination(-norm, centres[number], degree, wall.normal))
                for g, meaning in double_planes_near(cone, foot, _PLANES):
                    old = speller.word(g) or []
                    word = _substituted(old, self._in_new)
                    if word.count(k := min(wanted)) + word.count(-k) == 1:
                        i = list(map(abs, word)).index(k)
                        power = joined(inverse_word(word[:i]), [k], inverse_word(word[i + 1 :]))
                        former = power if k in word else inverse_word(power)
                        if self._replace(k, g, meaning, old, former):
                            break
                yield self._settled()

    def _local_letters(self, chamber: Chamber) -> set[int]:
        return {abs(x) for s in chamber.stabiliser for x in self._in_new[abs(s)]}

    def _open(self) -> list[int]:
        return [k for k in self._matrices if k not in self._meanings]

    def _settled(self) -> int:
        return len(self._in_new) - len(self._open())

    def _words(self, generators: set[int]) -> Iterator[tuple[Word, Matrix]]:
        """The elements of the group that they generate, by ascending length."""
        letters = [
            (letter, g)
            for k in sorted(generators & self._matrices.keys())
            for letter, g in ((k, self._matrices[k]), (-k, self._inverses[k]))
        ]
        queue: list[tuple[Word, Matrix]] = [([], self._one)]
        seen = {str(self._one)}
        yield queue[0]
        for word, g in queue:
            for letter, step in letters:
                if (key := str(h := product(g, step))) not in seen:
                    seen.add(key)
                    queue.append(([*word, letter], h))
                    yield queue[-1]

    def _try(self, k: int, words: Iterator[tuple[Word, Matrix]], kinds: set[str]) -> None:
        for word, w in words:
            g = product(self._matrices[k], w)
            if g == self._one and self._drop(k, inverse_word(word)):
                return
            if TRANSLATION not in kinds and product(g, g) != self._one:
                continue
            if (key := hash((str(g), _TORSION in kinds))) in self._refused:
                continue
            if not (meaning := self._recogniser.meaning(g, _TORSION in kinds)):
                self._refused.add(key)
            elif meaning.kind in kinds:
                old = _substituted([k, *word], self._in_old)
                if self._replace(k, g, meaning, old, [k, *inverse_word(word)]):
                    return

    def _replace(self, k: int, g: Matrix, meaning: Meaning, old: Word, former: Word) -> bool:
        """g is the word `old` in the generators of the run, and what it replaces is `former`."""
        if len(old) > _LONGEST_WORD or not self._substitute(k, former):
            return False
        self._matrices[k], self._inverses[k] = g, inverse(g)
        self._meanings[k], self._in_old[k] = meaning, old
        return True

    def _drop(self, k: int, former: Word) -> bool:
        if is_short := self._substitute(k, former):
            del self._matrices[k], self._inverses[k]
        return is_short

    def _substitute(self, k: int, word: Word) -> bool:
        lengths = (len(w) + len(word) * (w.count(k) + w.count(-k)) for w in self._in_new.values())
        if max(lengths) > _LONGEST_WORD:
            return False
        for old, current in self._in_new.items():
            if k in current or -k in current:
                letters = {abs(x): [abs(x)] for x in current} | {k: word}
                self._in_new[old] = _substituted(current, letters)
        return True

    def result(self) -> tuple[list[GeometricGenerator], list[Word]]:
        """The new generators, each matrix once, and the old ones as words in them."""
        generators: list[GeometricGenerator] = []
        numbers: dict[str, int] = {}
        letters: dict[int, Word] = {}
        for k, g in self._matrices.items():
            if str(g) not in numbers:
                meaning = vars(self._meanings.get(k, Meaning(OTHER)))
                generators.append(
                    GeometricGenerator(
                        **meaning, element_order=element_order(g), word=self._in_old[k], matrix=g
                    )
                )
                numbers |= {str(self._inverses[k]): -len(generators), str(g): len(generators)}
            letters[k] = [numbers[str(g)]]
        return generators, [_substituted(word, letters) for word in self._in_new.values()]


def _substituted(word: Word, letters: dict[int, Word]) -> Word:
    return joined(*(letters[x] if x > 0 else inverse_word(letters[-x]) for x in word))
