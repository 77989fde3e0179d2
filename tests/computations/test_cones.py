"""The kernels for chambers, against a linear programming library and brute force."""

import itertools
import random

import highspy
import pytest
from flint import fmpq_mat, fmpz_mat

from k3cat.computations.hyperbolic.separating import primitive_vector
from k3cat.computations.native import _kernels
from tests.helpers import diagonal, gram_of, rows
from tests.hyperbolic import skewed_basis


def random_cone(rng, n, count, size):
    while True:
        points = (
            [rng.randint(1, 2), *rng.choices(range(-size, size + 1), k=n - 1)] for _ in range(count)
        )
        vectors = [list(v) for v in sorted({tuple(primitive_vector(v)) for v in points})]
        if fmpz_mat(vectors).rank() == n:
            return vectors


def is_combination(target, vectors):
    program = highspy.Highs()
    program.silent()
    weights = [program.addVariable(lb=0) for _ in vectors]
    for i, x in enumerate(target):
        program.addConstr(sum(w * v[i] for w, v in zip(weights, vectors, strict=True)) == x)
    program.run()
    return program.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("seed", range(12))
def test_extreme_rays(seed):
    rng = random.Random(seed)
    vectors = random_cone(rng, 2 + seed % 5, 25, 1 + seed % 2)
    expected = [not is_combination(v, [u for u in vectors if u != v]) for v in vectors]
    huge = fmpz_mat(skewed_basis(rng, len(vectors[0]), 300))
    for given in (vectors, rows(fmpz_mat(vectors) * huge)):
        assert _kernels.are_extreme(given, list(range(len(vectors)))) == expected


@pytest.mark.parametrize("seed", range(12))
def test_the_canonical_form_and_the_group_of_a_cone(seed):
    rng, form = random.Random(seed), diagonal(1, -1, -1, -1)
    vectors = random_cone(rng, 4, 5, 1)
    for signs in itertools.product((1, -1), repeat=seed % 4):
        images = [
            [v[0], *(s * x for s, x in zip((*signs, 1, 1, 1), v[1:], strict=False))]
            for v in vectors
        ]
        vectors += [v for v in images if v not in vectors]
    symmetries = sum(
        all(
            [v[0], *(s * v[i] for s, i in zip(signs, order, strict=True))] in vectors
            for v in vectors
        )
        for order in itertools.permutations((1, 2, 3))
        for signs in itertools.product((1, -1), repeat=3)
    )
    basis = skewed_basis(rng, 4, 10)
    back = fmpq_mat(fmpz_mat(basis)).inv().numer_denom()[0]
    shuffled = rng.sample(vectors, len(vectors))
    first = _kernels.canonical_cone(form, vectors, [1, 0, 0, 0], [[]], [])
    second = _kernels.canonical_cone(
        gram_of(basis, form), rows(fmpz_mat(shuffled) * back), [b[0] for b in basis], [[]], []
    )
    assert first[2:4] == second[2:4]
    assert first[3] == symmetries
