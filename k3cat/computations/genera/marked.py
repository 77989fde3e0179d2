"""Primitive embeddings into a positive definite lattice, up to its automorphisms.

The images of a basis are chosen one at a time, one in each orbit of the stabiliser of those before.
That stabiliser is the group of a marked form, in which the chosen directions are made long.
"""

from collections.abc import Iterator
from itertools import count
from random import Random

from k3cat.computations.budget import checkpoint
from k3cat.computations.lattices.arithmetic import smith_invariants
from k3cat.computations.lattices.isometries import automorphism_group, canonical_form
from k3cat.computations.lattices.matrices import (
    Matrix,
    negated,
    product,
    reduced,
    restricted,
    scaled,
    scaled_inverse,
    transposed,
)
from k3cat.computations.native import _kernels
from k3cat.errors import OverBudget

MAX_PARTIAL_EMBEDDINGS = 20_000


def definite_embeddings(gram: Matrix, ambient: Matrix, as_maps: bool) -> list[Matrix]:
    """The images of the basis: up to O(ambient), and unless `as_maps`, up to O(gram) too."""
    summands = sorted(_kernels.orthogonal_components(gram), key=len, reverse=True)
    basis = [v for summand in summands for v in summand]
    target = restricted(gram, basis)
    change, ambient = reduced(ambient)
    found: list[Matrix] = [[]]
    done = 0
    for summand in summands:
        for row in target[done : done + len(summand)]:
            partial, found = found, []
            for rows in partial:
                found += ([*rows, v] for v in _extensions(ambient, rows, row[:done], row[done]))
                if len(found) > MAX_PARTIAL_EMBEDDINGS:
                    raise OverBudget(
                        f"there are more than {MAX_PARTIAL_EMBEDDINGS} partial embeddings"
                    )
            done += 1
        # An isometry of an orthogonal summand is one of the whole lattice.
        if not as_maps and len(found) > 1:
            found = _distinct_images(ambient, found)
    inverse = scaled_inverse(basis)[0]
    return [product(product(inverse, rows), change) for rows in found]


def is_primitive(rows: Matrix) -> bool:
    return smith_invariants(rows) == [0] * (len(rows[0]) - len(rows))


def _extensions(gram: Matrix, rows: Matrix, products: list[int], norm: int) -> Iterator[list[int]]:
    forms = product(rows, gram) if rows else []
    vectors = _kernels.Slices(negated(gram), forms).vectors(products, -norm, -norm)
    if len(vectors) > 1:
        # A leading 1 keeps v and -v apart.
        generators = [
            [[1] + [0] * len(g), *([0, *row] for row in g)] for g in _stabiliser(gram, rows)
        ]
        leaders = set(_kernels.pair_orbits([[1, *v] for v in vectors], generators))
        vectors = [vectors[i] for i in sorted(leaders)]
    return (v for v in vectors if is_primitive([*rows, v]))


def _marked(gram: Matrix, rows: Matrix, weights: Matrix) -> Matrix:
    extra = restricted(weights, product(gram, transposed(rows)))
    return [[a + b for a, b in zip(u, v, strict=True)] for u, v in zip(gram, extra, strict=True)]


def _stabiliser(gram: Matrix, rows: Matrix) -> list[Matrix]:
    """Generators of the group that fixes each row. With -1 it always lies in the marked group."""
    if not rows:
        return automorphism_group(gram)[1]
    rng, k = Random(0), len(rows)
    for attempt in count():
        checkpoint()
        size = 4 * k << attempt
        weights = [[rng.randint(1, 3 + attempt) for _ in rows] for _ in rows]
        weights = [
            [weights[min(i, j)][max(i, j)] + (size + 2 * i) * (i == j) for j in range(k)]
            for i in range(k)
        ]
        generators = [
            g if product(rows, g) == rows else negated(g)
            for g in automorphism_group(_marked(gram, rows, weights))[1]
        ]
        if all(product(rows, g) == rows for g in generators):
            break
    return generators


def _distinct_images(gram: Matrix, embeddings: list[Matrix]) -> list[Matrix]:
    """One for each orbit of images. Marking the whole image alike makes the form an invariant."""
    inverse = scaled_inverse(restricted(gram, embeddings[0]))[0]
    for attempt in count():
        weights = scaled(inverse, 4**attempt)
        classes: dict[str, tuple[Matrix, Matrix]] = {}
        for rows in embeddings:
            basis, form = canonical_form(_marked(gram, rows, weights))
            plain = restricted(gram, basis)
            # If the canonical bases differ on the plain form, the weights were too small.
            if classes.setdefault(str(form), (plain, rows))[0] != plain:
                break
        else:
            break
    return [rows for _, rows in classes.values()]
