"""Checks of automorphisms that share no code with the search: FLINT, PARI and brute force."""

import itertools
import json
from fractions import Fraction

from flint import fmpq_mat, fmpz_mat

from tests.helpers import pari_short_vectors, rows


def elliptic(k):
    return [[0, 1, 0], [1, -2, 0], [0, 0, -2 * k]]


def value(word, generators):
    g = fmpz_mat(generators[0]) ** 0
    for letter in word:
        factor = fmpz_mat(generators[abs(letter) - 1])
        g *= factor if letter > 0 else fmpq_mat(factor).inv().numer_denom()[0]
    return rows(g)


def acts_like(gram, g, h):
    """On the discriminant group."""
    return (fmpq_mat(fmpz_mat(gram)).inv() * (fmpz_mat(g) - fmpz_mat(h))).numer_denom()[1] == 1


def hodge_isometries(gram, transcendental=None):
    """On S, whose last block is minus the transcendental lattice if that is given."""
    one = fmpz_mat(gram) ** 0
    if not transcendental:
        return [one, -one]
    t, found = fmpz_mat(transcendental), []
    for entries in itertools.product((-1, 0, 1), repeat=4):
        m = fmpz_mat(2, 2, entries)
        if m.det() == 1 and m * t * m.transpose() == t:
            found.append(fmpz_mat(one))
            for i, j in itertools.product(range(2), repeat=2):
                found[-1][18 + i, 18 + j] = m[i, j]
    return found


def crosses_a_mirror(gram, u, v):
    """Whether a root separates u from v. Long segments are halved, and PARI searches the rest."""
    form = fmpz_mat(gram)
    (a, b), (_, c) = rows(fmpz_mat([u, v]) * form * fmpz_mat([u, v]).transpose())
    if 10 * b * b > 11 * a * c:
        weight = Fraction((a / c) ** 0.5).limit_denominator(2 + int((c / a) ** 0.5))
        middle = [weight.denominator * x + weight.numerator * y for x, y in zip(u, v, strict=True)]
        return crosses_a_mirror(gram, u, middle) or crosses_a_mirror(gram, middle, v)
    # A mirror within the distance d of u has (r, u)^2 <= 2 a sinh(d)^2 <= a / 5.
    near, far = fmpz_mat([u]) * form, fmpz_mat([v]) * form
    majorant = rows(2 * near.transpose() * near - a * form)
    for r in map(fmpz_mat, ([r] for r in pari_short_vectors(majorant, 12 * a // 5))):
        signs = (near * r.transpose())[0, 0] * (far * r.transpose())[0, 0]
        if (r * form * r.transpose())[0, 0] == -2 and signs <= 0:
            return True
    return False


def check_generators(run, hodge=None, nef=None):
    """All for the form and the period; and for the nef cone, all or the last `nef`."""
    form, ample = fmpz_mat(run.gram), fmpz_mat([run.ample])
    for g in map(fmpz_mat, run.generators):
        assert g * form * g.transpose() == form
        assert (ample * g * form * ample.transpose())[0, 0] > 0
        if run.subgroup == "period" and run.period != "supersingular":
            assert any(acts_like(run.gram, g, h) for h in hodge or hodge_isometries(run.gram))
    for g in run.generators[::-1][:nef]:
        assert not crosses_a_mirror(run.gram, run.ample, rows(ample * fmpz_mat(g))[0])


def table(catalog, name, run):
    found = catalog.sql(f"SELECT * FROM {name} WHERE run = ?", [run.label])
    return [
        {k: json.loads(v) if isinstance(v, str) and v[0] == "[" else v for k, v in row.items()}
        for row in found
    ]
