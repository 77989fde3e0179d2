"""Plain constructions and oracles that share no code with the product."""

import sqlite3
from contextlib import closing

from cypari import pari
from flint import fmpz_mat

from k3cat.engine.registry import Registry
from k3cat.loaders.expressions import parse_expression
from k3cat.topics import ADDRESS

pari.allocatemem(2**27, 2**30, silent=True)

REGISTRY = Registry(ADDRESS, extended=False)
LATTICE_RULES = REGISTRY.books["lattices"]
PUBLIC_TABLES = [name for name, table in REGISTRY.tables.items() if not table.private]

# Kim, On semistability of root lattices and perfect lattices, Section 5.
P_8_68 = [
    [4, 2, 2, 0, 0, 0, 0, 2],
    [2, 4, 2, 0, 1, -1, 1, 1],
    [2, 2, 4, 2, 1, -1, 1, 1],
    [0, 0, 2, 4, 0, 0, 2, 0],
    [0, 1, 1, 0, 4, 2, 2, 2],
    [0, -1, -1, 0, 2, 4, 2, 2],
    [0, 1, 1, 2, 2, 2, 4, 2],
    [2, 1, 1, 0, 2, 2, 2, 4],
]
P_9_8 = [
    [6, 3, 2, 3, 3, 3, 3, 0, 3],
    [3, 6, 2, 3, 3, 3, 3, 0, 3],
    [2, 2, 6, 2, 2, 2, 3, 0, 0],
    [3, 3, 2, 6, 3, 3, 3, 0, 3],
    [3, 3, 2, 3, 6, 3, 3, 0, 3],
    [3, 3, 2, 3, 3, 6, 3, 3, 3],
    [3, 3, 3, 3, 3, 3, 6, 3, 3],
    [0, 0, 0, 0, 0, 3, 3, 6, 3],
    [3, 3, 0, 3, 3, 3, 3, 3, 6],
]


def construct(expression):
    """The one exception: a named lattice from k3cat, made integral. test_names.py checks those."""
    return parse_expression(expression).gram


def rows(matrix):
    return [[int(x) for x in row] for row in matrix.tolist()]


def det(matrix):
    return int(fmpz_mat(matrix).det())


def gram_of(vectors, gram):
    return rows(fmpz_mat(vectors) * fmpz_mat(gram) * fmpz_mat(vectors).transpose())


def diagonal(*entries):
    return [[x * (i == j) for j in range(len(entries))] for i, x in enumerate(entries)]


def scaled(gram, factor):
    return [[factor * x for x in row] for row in gram]


def direct_sum(*grams):
    n, result = sum(map(len, grams)), []
    for gram in grams:
        before = len(result)
        result += [[0] * before + row + [0] * (n - before - len(gram)) for row in gram]
    return result


def skewed(gram, rng, size=1):
    """The same lattice in a random basis."""
    n = len(gram)
    basis = diagonal(*[rng.choice([1, -1]) for _ in range(n)])
    for _ in range(5 * n * (n > 1)):
        i, j = rng.sample(range(n), 2)
        factor = rng.randint(-size, size)
        basis[i] = [a + factor * b for a, b in zip(basis[i], basis[j], strict=True)]
    return gram_of(basis, gram)


def random_lattice(rng, n):
    """Positive definite; a generic sublattice of Z^n, or one cut out by a code, with symmetry."""
    while True:
        if rng.random() < 0.4:
            basis = [[rng.randint(-2, 2) for _ in range(n)] for _ in range(n)]
        else:
            q = rng.choice([2, 2, 3, 4])
            words = [[rng.randrange(q) for _ in range(n)] for _ in range(rng.randint(1, n))]
            basis = rows(fmpz_mat(words + diagonal(*[q] * n)).hnf())[:n]
        if det(basis):
            form = diagonal(*[rng.choice([1, 1, 1, 1, 2]) for _ in range(n)])
            return skewed(gram_of(basis, form), rng)


def from_upper(entries, n):
    gram, rest = diagonal(*[0] * n), iter(entries)
    for i in range(n):
        for j in range(i, n):
            gram[i][j] = gram[j][i] = next(rest)
    return gram


def to_pari(gram):
    return pari.matrix(len(gram), len(gram), [x for row in gram for x in row])


def pari_reduced(gram):
    matrix = to_pari(gram)
    change = matrix.qflllgram()
    return change.mattranspose() * matrix * change


def pari_short_vectors(gram, bound):
    """One of each pair, with positive leading entry, sorted."""
    columns = to_pari(gram).qfminim(bound, None, 2)[2]
    vectors = ([int(x) for x in column] for column in columns)
    return sorted(max(v, [-x for x in v]) for v in vectors)


def execute(path, statement, *parameters):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def content(path):
    """Everything in a catalogue but timings, in the stored order."""
    assert execute(path, "PRAGMA integrity_check") == [("ok",)]
    assert execute(path, "PRAGMA foreign_key_check") == []
    tables = ["lattices", "collections", "collection_members", "searches", "search_nodes"]
    queries = [f"SELECT * FROM {table}" for table in tables]
    queries.append(
        "SELECT label, rule, rule_version, outcome, reason FROM provenance ORDER BY 1, 2"
    )
    return [execute(path, query) for query in queries]
