"""The public functions, against brute force, PARI and published values."""

import json
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb, factorial, gcd, prod

import pytest
from flint import fmpz_mat

import k3cat
from k3cat.api.names import genera, lattices
from k3cat.cli.functions import lattice as lattice_commands
from tests.helpers import (
    construct,
    det,
    diagonal,
    direct_sum,
    gram_of,
    pari_reduced,
    pari_short_vectors,
    random_lattice,
    rows,
    scaled,
    skewed,
    to_pari,
)


def products(a, gram, b):
    return [
        [
            sum(
                x * g * y
                for x, row in zip(u, gram, strict=True)
                for g, y in zip(row, v, strict=True)
            )
            for v in b
        ]
        for u in a
    ]


def norm(v, gram):
    return products([v], gram, [v])[0][0]


def small_lattice(seed, ranks=(2, 3, 4)):
    rng = random.Random(seed)
    reduced = pari_reduced(random_lattice(rng, rng.choice(ranks)))
    return rng, [[int(x) for x in column] for column in reduced]


def box(n, size):
    return map(list, product(range(-size, size + 1), repeat=n))


@pytest.mark.parametrize("seed", range(30))
def test_summary_level_and_discriminant_group(seed):
    _, gram = small_lattice(seed, range(1, 8))
    form, n = to_pari(gram), len(gram)
    smith = sorted(int(d) for d in form.matsnf() if d > 1)
    dual = form**-1 * (smith or [1])[-1]
    shells = [(int(m.qfminim()[1]), int(m.qfminim()[0]) // 2) for m in (form, dual)]
    assert k3cat.summary(gram) == k3cat.Summary(det(gram), *shells[0], *shells[1], smith)
    inverse = k3cat.dual(gram)
    assert products(inverse, gram, diagonal(*[1] * n)) == diagonal(*[1] * n)
    evens = (
        k
        for k in range(1, 2 * det(gram) + 1)
        if all((k * inverse[i][j]) % (1 + (i == j)) == 0 for i in range(n) for j in range(n))
    )
    assert k3cat.level(gram) == next(evens)
    group = k3cat.discriminant_group(gram)
    assert group.orders == smith
    assert group.products == products(group.generators, gram, group.generators)
    assert all(
        x % 1 == 0 for row in products(group.generators, gram, diagonal(*[1] * n)) for x in row
    )
    assert all(x * d % 1 == 0 for v, d in zip(group.generators, smith, strict=True) for x in v)
    if smith:
        words = [[int(x * smith[-1]) for x in v] for v in group.generators]
        assert k3cat.isometric(k3cat.enlargement(gram, words, smith[-1]), inverse)


@pytest.mark.parametrize("seed", range(20))
def test_tensor_and_exterior_powers(seed):
    rng, gram = small_lattice(seed, range(1, 7))
    n, other = len(gram), random_lattice(rng, 2)
    assert det(k3cat.tensor_product(gram, other)) == det(gram) ** 2 * det(other) ** n
    for k in range(1, n + 1):
        subsets = list(combinations(range(n), k))
        minors = [[det([[gram[i][j] for j in b] for i in a]) for b in subsets] for a in subsets]
        assert k3cat.exterior_power(gram, k) == minors
        assert k3cat.exterior_power(k3cat.rescale(gram, "1/2"), k) == scaled(
            minors, Fraction(1, 2**k)
        )


def test_martinets_exterior_squares():
    square = k3cat.exterior_power("Leech", 2)
    assert (len(square), det(square)) == (276, 1)
    assert k3cat.automorphism_group("ext(E8,2)").order == 696729600


@pytest.mark.parametrize("seed", range(20))
def test_even_sublattices(seed):
    _, gram = small_lattice(seed, range(1, 7))
    odd = [i for i, row in enumerate(gram) if row[i] % 2]
    for keep in (False, True):
        even = k3cat.even_sublattice(gram, keep_basis=keep)
        assert even.gram == gram_of(even.basis, gram)
        assert k3cat.is_even(even)
        assert abs(det(even.basis)) == (2 if odd else 1)
    assert all(
        unit in even.basis for i, unit in enumerate(diagonal(*[1] * len(gram))) if i not in odd
    )


def test_small_constructions():
    assert k3cat.isometric(k3cat.even_sublattice("Z^7"), "D7")
    assert k3cat.isometric(
        k3cat.enlargement("Z^7(2)", "[1,1,1,0,1,0,0;0,1,1,1,0,1,0;0,0,1,1,1,0,1]", 2), "E7"
    )
    assert k3cat.isometric(k3cat.enlargement("A8", [[1, 2, 3, 4, 5, 6, 7, 8]], 3), "E8")
    assert k3cat.isometric(k3cat.enlargement("Z^3", [[1, 1, 1]], 2), "A3*")
    assert k3cat.exchange([[1, 2], [3, 4]], 1, 2) == [[4, 3], [2, 1]]
    assert k3cat.exchange("1 2 3\n4 5 6", 1, 3, rows=False) == [[3, 2, 1], [6, 5, 4]]
    assert k3cat.exchange([[1, 2], [3, 4]], 1, 2, columns=False) == [[3, 4], [1, 2]]
    root = [[0, 0, 0, 0, 0, 0, 0, 2]]
    assert k3cat.isometric(k3cat.orthogonal_complement("E8", root), "E7")
    assert k3cat.isometric(k3cat.quotient("E8", root), "E7*")
    assert k3cat.quotient_group("E8", root) == [2] + [0] * 7
    assert (k3cat.sublattice("E8", root).gram, k3cat.saturation("E8", root).gram) == ([[8]], [[2]])
    assert k3cat.orthogonal_complement("U", [[1, 0]]).gram == [[0]]
    assert k3cat.signature(k3cat.direct_sum("U", "E8(-1)", "<1/2>")) == (2, 9)
    with pytest.raises(k3cat.InputError, match="degenerate"):
        k3cat.quotient("U", [[1, 0]])


@pytest.mark.parametrize("seed", range(20))
def test_sublattices_complements_and_quotients_fit_together(seed):
    rng, gram = small_lattice(seed, (4, 5, 6))
    vectors = [[rng.randint(-3, 3) for _ in gram] for _ in range(2)]
    vectors.append([3 * x for x in vectors[0]])
    span, saturated = k3cat.sublattice(gram, vectors), k3cat.saturation(gram, vectors)
    index = prod(d for d in k3cat.quotient_group(gram, vectors) if d)
    assert det(span.gram) == index**2 * det(saturated.gram)
    complement, quotient = k3cat.orthogonal_complement(gram, vectors), k3cat.quotient(gram, vectors)
    assert set(k3cat.quotient_group(gram, complement.basis)) == {0}
    for part in (complement, quotient):
        assert len(part.basis) == len(gram) - 2
        assert not any(map(any, products(part.basis, gram, vectors)))
    d = det(saturated.gram)
    assert det([[int(x * d) for x in row] for row in quotient.gram]) * d == det(gram) * d ** (
        len(gram) - 2
    )


@pytest.mark.parametrize("seed", range(30))
def test_vectors_agree_with_brute_force(seed):
    rng, gram = small_lattice(seed, (1, 2, 3))
    n, bound = len(gram), 2 * gram[0][0]
    inside = [v for v in box(n, 5) if norm(v, gram) <= bound]
    assert k3cat.theta_series(gram, bound) == Counter(norm(v, gram) for v in inside)
    listed = sorted(
        v for shell in k3cat.short_vectors(scaled(gram, -1), bound).values() for v in shell
    )
    assert listed == pari_short_vectors(gram, bound)
    assert k3cat.vectors_of_norm(gram, bound) == [v for v in listed if norm(v, gram) == bound]

    target = [Fraction(rng.randint(-6, 6), rng.choice([4, 6])) for _ in gram]
    distances = {}
    for v in box(n, 6):
        distances.setdefault(
            norm([a - b for a, b in zip(v, target, strict=True)], gram), []
        ).append(v)
    assert k3cat.close_vectors(gram, target) == {min(distances): distances[min(distances)]}
    assert k3cat.close_vectors(gram, target, bound) == {
        d: v for d, v in distances.items() if d <= bound
    }
    linear = [-x for x in products([target], gram, diagonal(*[1] * n))[0]]
    solutions = k3cat.inhomogeneous_solutions(gram, linear, norm(target, gram) - bound)
    assert solutions == {d - bound: v for d, v in distances.items() if d <= bound}


@pytest.mark.parametrize("modulus", [2, 3])
@pytest.mark.parametrize("seed", range(12))
def test_shortest_representatives_agree_with_brute_force(seed, modulus):
    _, gram = small_lattice(seed, (2, 3))
    least = {}
    for v in box(len(gram), 4):
        residue = tuple(x % modulus for x in v)
        least[residue] = min(least.get(residue, 10**9), norm(v, gram))
    found = k3cat.shortest_representatives(gram, modulus)
    pairs = [(tuple(x % modulus for x in v), norm(v, gram), k) for k in found for v in found[k]]
    assert sorted(pairs) == sorted((residue, k, k) for residue, k in least.items())
    assert k3cat.class_minima(gram, modulus) == Counter(least.values())


def test_published_classes_and_orbits():
    assert k3cat.class_minima("E8", 2) == {0: 1, 2: 120, 4: 135}
    assert k3cat.class_minima("E8", 3) == {0: 1, 2: 240, 4: 2160, 6: 2240, 8: 1920}
    assert k3cat.theta_series("E8", 8) == {0: 1, 2: 240, 4: 2160, 6: 6720, 8: 17520}
    assert [orbit.size for orbit in k3cat.orbits("E8", 8)] == [240, 17280]
    assert k3cat.orbit("Z^3", [1, 2, 0]) == sorted(
        v for v in box(3, 2) if sorted(map(abs, v)) == [0, 1, 2]
    )
    with pytest.raises(k3cat.OverBudget, match="more than"):
        k3cat.theta_series("Leech", 100)


@pytest.mark.parametrize(
    ("expression", "sublattice", "reflections"),
    [
        ("A2+Z^3+D4+A2", "2A2 D4 I3", "2G2+F4+B3"),
        ("D7+A3+A1", "A1 A3 D7", "C7+C3+A1"),
        ("E6*(3)+Z^2(5)", "0", "E6+B2"),
        ("D5*(4)+Z", "I1", "B5+A1"),
        ("2A1+E7(-1)(-1)", "2A1 E7", "E7+B2"),
        ("K12", "0", "0"),
    ],
)
def test_root_systems(expression, sublattice, reflections):
    gram = skewed(construct(expression), random.Random(0), 10**6)
    assert (k3cat.root_sublattice(gram).type, k3cat.root_system(gram).type) == (
        sublattice,
        reflections,
    )


@pytest.mark.parametrize("seed", range(60))
def test_reflecting_vectors_agree_with_the_divisor_criterion(seed):
    """A root's norm d divides twice the exponent, and d divides twice each of its products."""
    _, gram = small_lattice(seed, (2, 3, 4, 5, 6))
    form, expected = to_pari(gram), []
    for d in map(int, (2 * form.matsnf()[0]).divisors()):
        basis = [
            [int(x) for x in column] for column in (2 * form).matsolvemod(d, 0 * form[0], 1)[1]
        ]
        for v in pari_short_vectors(gram_of(basis, gram), d):
            (r,) = rows(fmpz_mat([v]) * fmpz_mat(basis))
            expected += [max(r, [-x for x in r])] if norm(r, gram) == d and gcd(*r) == 1 else []
    system = k3cat.root_system(gram)
    assert system.roots == sorted(expected)
    sizes = {
        "A": lambda n: comb(n + 1, 2),
        "D": lambda n: n * (n - 1),
        "G": lambda n: 6,
        "F": lambda n: 24,
        "E": lambda n: 36,
    }
    assert len(expected) == sum(
        sizes.get(c.type[0], lambda n: n * n)(len(c.simple_roots)) for c in system.components
    )


@pytest.mark.parametrize("seed", range(25))
def test_decomposition_recovers_the_summands_in_any_basis(seed):
    rng = random.Random(seed)
    irreducible = [
        "Z",
        "Z",
        "Z",
        "<7>",
        "A2",
        "A3*(4)",
        "D4(3)",
        "E6*(3)",
        "[3,1;1,50]",
        "D5*(4)",
        "A7^2",
    ]
    parts = [construct(rng.choice(irreducible)) for _ in range(rng.randint(1, 4))]
    gram = skewed(
        scaled(direct_sum(*parts), sign := rng.choice([1, -1])), rng, rng.choice([1, 999])
    )
    summands = k3cat.decomposition(gram)
    assert sorted((len(s.gram), abs(det(s.gram))) for s in summands) == sorted(
        (len(p), det(p)) for p in parts
    )
    basis = [v for summand in summands for v in summand.basis]
    assert gram_of(basis, gram) == direct_sum(*(summand.gram for summand in summands))
    assert all(summand.gram[0][0] * sign > 0 for summand in summands)


@pytest.mark.parametrize("seed", range(30))
def test_code_groups_agree_with_brute_force(seed):
    rng = random.Random(seed)
    q, n = rng.choice([(2, 5), (2, 6), (3, 4), (4, 4), (5, 3), (6, 3), (8, 3)])
    words = [[rng.randrange(q) for _ in range(n)] for _ in range(rng.randint(1, 3))]
    code = {
        tuple(x % q for x in products([c], words, diagonal(*[1] * n))[0])
        for c in product(range(q), repeat=len(words))
    }
    for plain in (False, True):
        units = [1] if plain else [u for u in range(q) if gcd(u, q) == 1]
        maps = [
            (p, m)
            for p in permutations(range(n))
            for m in product(units, repeat=n)
            if all(tuple(w[i] * u % q for i, u in zip(p, m, strict=True)) in code for w in words)
        ]
        group = k3cat.code_automorphisms(words, q, permutations_only=plain)
        assert group.order == len(maps)
        for g in group.generators:
            assert {tuple(x % q for x in w) for w in rows(fmpz_mat(words) * fmpz_mat(g))} <= code
        orbits = {
            frozenset(tuple(w[i] * u % q for i, u in zip(p, m, strict=True)) for p, m in maps)
            for w in code
        }
        assert sorted(o.size for o in group.word_orbits) == sorted(map(len, orbits))
        assert {frozenset(o) for o in group.coordinate_orbits} == {
            frozenset(p[i] + 1 for p, _ in maps) for i in range(n)
        }


def test_the_golay_codes_and_a_long_one():
    def extended_cyclic(polynomial, length, q):
        words = [
            [0] * i + polynomial + [0] * (length - len(polynomial) - i)
            for i in range(length - len(polynomial) + 1)
        ]
        return [[*word, -sum(word) % q] for word in words]

    binary = k3cat.code_automorphisms(extended_cyclic([1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1], 23, 2))
    assert (binary.order, len(binary.generators)) == (244823040, 2)
    assert [orbit.size for orbit in binary.word_orbits] == [1, 759, 2576, 759, 1]
    assert k3cat.code_automorphisms(extended_cyclic([2, 0, 1, 2, 1, 1], 11, 3), 3).order == 190080
    even_weight = k3cat.code_automorphisms([[1, *unit] for unit in diagonal(*[1] * 29)])
    assert (even_weight.order, even_weight.word_orbits) == (factorial(30), None)


@pytest.mark.parametrize("seed", range(25))
def test_nothing_changes_with_a_basis_of_forty_digits(seed):
    rng, gram = small_lattice(seed, range(2, 9))
    other = skewed(gram, rng, 10**8)
    while max(map(max, other)) < 10**40:
        other = skewed(other, rng, 10**4)
    before = [row[:] for row in other]
    result = k3cat.isometric(gram, other)
    assert gram_of(result.matrix, gram) == other
    for invariant in (
        k3cat.summary,
        k3cat.level,
        lambda m: k3cat.theta_series(m, 2 * gram[0][0]),
        lambda m: k3cat.root_system(m).type,
        lambda m: k3cat.root_sublattice(m).type,
        lambda m: k3cat.automorphism_group(m).order,
        lambda m: k3cat.class_minima(m, 2),
        lambda m: [orbit.size for orbit in k3cat.orbits(m)],
        lambda m: [member.det for member in k3cat.canonical_filtration(m)],
        lambda m: det(k3cat.lll(m).gram),
    ):
        assert invariant(other) == invariant(gram)
    assert other == before


def test_isometric(cli):
    def answer(a, b):
        status, output, _ = cli("isometric", a, b, "--json")
        return status, json.loads(output or "null")

    d16_plus = k3cat.enlargement("D16", [[1, 0] * 7 + [1, 0]], 2)
    assert k3cat.theta_series(d16_plus, 4) == k3cat.theta_series("2E8", 4)
    assert not k3cat.isometric(d16_plus, "2E8")
    assert answer("A2", "[1,0;0,3]") == (0, {"isometric": False, "matrix": None})
    assert gram_of(answer("A3(-1)", "D3(-1)")[1]["matrix"], construct("A3")) == construct("D3")
    assert answer("D4*", "D4(1/2)")[1]["isometric"]
    assert not answer("D4*", "D4")[1]["isometric"]
    assert answer("U+<1>", "<1,1,-1>") == (0, {"isometric": True, "matrix": None})
    assert answer("<-1,64,2>", "[-9,1,0;1,7,0;0,0,2]") == (0, {"isometric": False, "matrix": None})
    huge = (2**89 - 1) * (2**107 - 1)
    assert answer(f"U+<{2 * huge}>", f"[0,1,0;1,2,0;0,0,{2 * huge}]") == (3, None)


def test_the_outside_cases_of_other_systems(outside):
    checked = Counter()
    for case in (
        c for peer in ("pari", "hecke", "sage", "fplll") for c in outside(f"peers/{peer}.json")
    ):
        given, expected = case["input"], case["expected"]
        gram = given.get("gram")
        found = {}
        if case["kind"] == "aut_order":
            found["aut_order"] = k3cat.automorphism_group(gram).order
        elif case["kind"] == "isometry" and 0 in k3cat.signature(given["gram1"]):
            found["isometric"] = k3cat.isometric(given["gram1"], given["gram2"]).isometric
        elif case["kind"] == "orbits_on_minimal_vectors":
            found["orbit_sizes_up_to_sign"] = [orbit.size // 2 for orbit in k3cat.orbits(gram)][
                ::-1
            ]
        elif case["kind"] == "perfection_rank":
            found["perfection_rank"] = k3cat.Catalog().show(gram, "perfection_rank")[
                "perfection_rank"
            ]
        elif case["kind"] == "root_type":
            parts = k3cat.root_sublattice(gram)
            found["root_type"] = parts.type.replace(" ", "+").removeprefix("0")
            found["irreducible_components"] = len(k3cat.decomposition(parts)) if parts.gram else 0
        elif case["kind"] == "theta":
            series = k3cat.theta_series(gram, 58)
            found["vectors_of_norm_2k"] = [series.get(2 * k, 0) for k in range(30)]
        elif case["kind"] == "short_vectors":
            ((least, pairs),) = k3cat.short_vectors(gram, given.get("bound")).items()
            series = k3cat.theta_series(gram, 16)
            found = {
                "minimum": least,
                "kissing": 2 * len(pairs),
                "vectors_up_to_sign": pairs,
                "norms": [str(least)],
            }
            found["pairs_of_norm_1_to_16"] = [series.get(k, 0) // 2 for k in range(1, 17)]
        for key in found.keys() & expected.keys():
            assert found[key] == expected[key], case["source"]
            checked[case["kind"]] += 1
    assert len(checked) == 7


ARGUMENTS = {
    **dict.fromkeys(["direct-sum", "tensor-product"], "A2"),
    **dict.fromkeys(["sublattice", "saturation", "orthogonal-complement", "quotient"], "[2,0,0]"),
    **dict.fromkeys(["quotient-group", "orbit", "close-vectors"], "[2,0,0]"),
    **dict.fromkeys(["exterior-power", "vectors-of-norm", "theta-series", "least-sublattice"], "2"),
    **dict.fromkeys(["shortest-representatives", "class-minima"], "2"),
    **{"rescale": "-1/2", "exchange": "1 2", "enlargement": "1,0,1 2"},
    "inhomogeneous-solutions": "1/2,0,-1 -2",
    **{"discriminant-isomorphism": "A3", "glue": "D5", "lattice-with-discriminant-form": "4,1"},
}


@pytest.mark.parametrize("name", lattice_commands.commands)
def test_every_function_has_a_command_that_prints_text_and_json(cli, tmp_path, name):
    command = ["lattice", name, "[2,-1,0;-1,2,-1;0,-1,2]", *ARGUMENTS.get(name, "").split()]
    status, output, errors = cli(*command)
    assert (status, errors) == (0, "")
    assert output.strip()
    result = json.loads(cli(*command, "--json")[1])
    assert list(tmp_path.iterdir()) == []
    if "gram" in result:
        (tmp_path / "result.json").write_text(json.dumps(result))
        assert k3cat.gram_matrix("result.json") == [
            list(map(Fraction, row)) for row in result["gram"]
        ]


def test_commands_cover_the_functions_and_take_labels(cli, catalog):
    functions = {
        name for name in (*vars(lattices), *vars(genera)) if name.islower() and name[0] != "_"
    }
    commands = {name.replace("-", "_") for name in lattice_commands.commands}
    assert functions - commands == {
        "genera",
        "isometric",
        "time_limit",
    }
    label = catalog.show("E6", "det").label
    assert json.loads(cli("lattice", "summary", label, "--json")[1]) == {
        **{"det": "3", "minimum": 2, "pairs": 36, "dual_minimum": 4, "dual_pairs": 27},
        "smith_invariants": ["3"],
    }
    assert cli("lattice", "theta-series", "A2*", "1")[1] == "0: 1\n2/3: 6\n"
    assert cli("lattice", "least-sublattice", "D40", "20", "--time-limit", "0.1")[0] == 3


def test_the_columns_of_these_invariants(catalog):
    lattice = catalog.show("2A2+D4+Z^3")
    expected = {
        **{"is_even": False, "level": 6, "discriminant_group": [6, 6], "is_irreducible": False},
        **{"root_sublattice": "2A2 D4 I3", "reflection_type": "2G2+F4+B3", "content": 1},
        **{"component_ranks": [4, 2, 2, 1, 1, 1], "minimal_vector_orbits": [6]},
        **{"dual_minimum": 4, "dual_kissing_number": 12},
        "theta_precision": 8,
    }
    pairs = to_pari(construct("2A2+D4+Z^3")).qfrep(8)
    assert lattice["theta_series"] == {0: 1} | {k: 2 * int(n) for k, n in enumerate(pairs, 1)}
    assert {name: lattice[name] for name in expected} == expected
