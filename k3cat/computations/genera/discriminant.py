"""Discriminant forms, their normal forms and isomorphisms (Nikulin, 1979, Section 1).

A form on a p-group is that of a lattice over Z_p, which is unique up to unimodular summands. So
the work is done on such a lattice, with a spare unimodular summand at 2 to take up that freedom.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm, prod
from random import Random

from k3cat.computations.genera.genus import Genus, completed, primes_of
from k3cat.computations.genera.mass import square_root, squared_local_mass
from k3cat.computations.genera.padic import (
    HYPERBOLIC,
    Block,
    blocks_of,
    frame,
    inverse_modulo,
)
from k3cat.computations.genera.symbols import (
    Constituent,
    Symbol,
    canonical,
    fine_symbols,
    split_power,
    symbol_up_to,
    variants,
)
from k3cat.computations.lattices.arithmetic import discriminant_generators, is_even
from k3cat.computations.lattices.matrices import (
    Matrix,
    hermite_form,
    identity,
    product,
    restricted,
    scaled,
    transposed,
)
from k3cat.computations.lattices.operations import block_diagonal
from k3cat.errors import InputError


def compose(a: Matrix, b: Matrix, orders: Sequence[int]) -> Matrix:
    """First a, then b, into the group whose generators have these orders."""
    rows = product(a, b) if a and b else [[0] * len(orders) for _ in a]
    return [[x % d for x, d in zip(row, orders, strict=True)] for row in rows]


@dataclass(frozen=True)
class FiniteForm:
    """A form on the sum of the Z/order: b(x, y) = x matrix y^T / exponent, modulo 1.

    If `is_quadratic`, q(x) = b(x, x) is taken modulo 2.
    """

    orders: tuple[int, ...]
    matrix: Matrix
    is_quadratic: bool

    @classmethod
    def of(
        cls, orders: Sequence[int], values: Matrix, denominator: int, is_quadratic: bool
    ) -> "FiniteForm":
        """From the products of the generators, as `values` / `denominator`."""
        n = lcm(*orders)
        matrix = [
            [
                x * n // denominator % (n * (1 + (is_quadratic and i == j)))
                for j, x in enumerate(row)
            ]
            for i, row in enumerate(values)
        ]
        return cls(tuple(orders), matrix, is_quadratic)

    @property
    def exponent(self) -> int:
        return lcm(*self.orders)

    def negated(self) -> "FiniteForm":
        values = [[-x for x in row] for row in self.matrix]
        return FiniteForm.of(self.orders, values, self.exponent, self.is_quadratic)

    def on(self, rows: Matrix, orders: Sequence[int]) -> "FiniteForm":
        """The form on elements of the given orders."""
        values = restricted(self.matrix, rows) if rows else []
        return FiniteForm.of(orders, values, self.exponent, self.is_quadratic)

    @cached_property
    def parts(self) -> list["PrimaryPart"]:
        return [PrimaryPart(self, p) for p in primes_of(self.exponent)]

    @cached_property
    def normal(self) -> "NormalForm":
        return NormalForm(self)

    def genus(self, signature: tuple[int, int]) -> Genus:
        """The lattices with this form, of its parity. Raises NoSuchGenus with the reason."""
        parts = {part.p: part.symbol for part in self.parts}
        two = parts.pop(2, ())
        return completed(signature, self.is_quadratic, parts | {2: two})

    def group_order(self) -> int:
        return prod(part.group_order() for part in self.parts)


class PrimaryPart:
    """The p-part of a form. `symbol` is fine, and depends only on the isomorphism class."""

    def __init__(self, form: FiniteForm, p: int) -> None:
        self.p, self._is_quadratic = p, form.is_quadratic
        powers = [(i, *split_power(d, p)) for i, d in enumerate(form.orders) if d % p == 0]
        self._top = max(e for _, e, _ in powers)
        self._orders = [p**e for _, e, _ in powers]
        self._generators = [[u * (i == j) for j in range(len(form.orders))] for i, _, u in powers]
        # The generators are a basis of the dual of this lattice.
        multiples = [
            [d * x for x in g] for d, g in zip(self._orders, self._generators, strict=True)
        ]
        lattice = [[x // form.exponent for x in row] for row in restricted(form.matrix, multiples)]
        if p > 2:
            self._lattice, self.symbol = lattice, symbol_up_to(lattice, p, self._top)
            self._blocks = blocks_of(self.symbol, p)
            return
        self._lattice = block_diagonal([lattice, HYPERBOLIC if form.is_quadratic else identity(3)])
        whole = symbol_up_to(self._lattice, 2, self._top)
        self.symbol = fine_symbols(whole, fixed_from=1)[0][1:]
        spare = next(c for c in variants(whole[0]) if canonical((c, *self.symbol)) == whole)
        self._spare, self._blocks = whole[0], blocks_of((spare, *self.symbol), 2)

    @property
    def blocks(self) -> list[Block]:
        return [block for block in self._blocks if block.exponent]

    def random_basis(self, rng: Random) -> Matrix:
        """Generators whose form is that of the blocks, each divided by the square of its scale."""
        rows = frame(self._lattice, self.p, self._blocks, 2 * self._top + 3, rng)
        scales = [self.p**e for e, gram in self._blocks for _ in gram]
        return product(
            [
                [x * d // scale for x, d in zip(row, self._orders, strict=False)]
                for row, scale in zip(rows, scales, strict=True)
                if scale > 1
            ],
            self._generators,
        )

    def group_order(self) -> int:
        """The order of the orthogonal group, by counting Gram matrices of the dual in two ways.

        Those that give this form fall into the orbits of the lattices of least rank that have it,
        and the volume of an orbit is the p-mass.
        """
        p, n = self.p, len(self._orders)
        size = prod(self._orders) ** (n - 1)
        lattices = set(self._lattices_at_2()) if p == 2 else {self.symbol}
        volume = sum(square_root(squared_local_mass(symbol, p) / size) for symbol in lattices)
        return int(Fraction(1, 2**n if p == 2 and self._is_quadratic else 1) / volume)

    def _lattices_at_2(self) -> Iterator[Symbol]:
        low, high = ([c for c in self.symbol if (c.exponent > 2) == side] for side in (False, True))
        stable = canonical((self._spare, *self.symbol))[1:]
        for fine in _all_variants(low):
            if canonical((self._spare, *fine, *high))[1:] == stable:
                yield canonical((*fine, *high))


def _all_variants(symbol: Sequence[Constituent]) -> list[Symbol]:
    if not symbol:
        return [()]
    return [(c, *rest) for c in variants(symbol[0]) for rest in _all_variants(symbol[1:])]


class NormalForm:
    """`form` is equal for isomorphic forms. `basis` has its generators in the given coordinates."""

    def __init__(self, given: FiniteForm) -> None:
        self._given = given
        self.orders = [part.p**e for part in given.parts for e, gram in part.blocks for _ in gram]
        self.basis = self.random_basis(Random(0))
        self.form = given.on(self.basis, self.orders)
        inverses = [
            inverse_modulo(gram, part.p**e) for part in given.parts for e, gram in part.blocks
        ]
        self._inverse = block_diagonal(inverses)
        self._pairing = product(given.matrix, transposed(self.basis)) if self.basis else []

    def random_basis(self, rng: Random) -> Matrix:
        rows = [row for part in self._given.parts for row in part.random_basis(rng)]
        return compose(rows, identity(len(self._given.orders)), self._given.orders)

    def coordinates(self, elements: Matrix) -> Matrix:
        """From the given coordinates to those of the normal form."""
        if not self.orders:
            return [[] for _ in elements]
        return self.from_products(product(elements, self._pairing), self._given.exponent)

    def from_products(self, products: Matrix, denominator: int) -> Matrix:
        """The elements that have these products with the generators of the normal form."""
        rows = [
            [x * d // denominator for x, d in zip(row, self.orders, strict=True)]
            for row in products
        ]
        return compose(rows, self._inverse, self.orders)


def isomorphism(a: FiniteForm, b: FiniteForm) -> Matrix | None:
    """The images in b of the generators of a."""
    if a.normal.form != b.normal.form:
        return None
    return compose(a.normal.coordinates(identity(len(a.orders))), b.normal.basis, b.orders)


def form_of_products(values: Matrix, n: int, bilinear: bool) -> FiniteForm:
    """The form whose independent generators have the products `values` / n."""
    orders = [n // gcd(n, *row) for row in values]
    span = hermite_form(values + scaled(identity(len(values)), n))
    if 1 in orders or prod(orders) * prod(row[i] for i, row in enumerate(span)) != n ** len(span):
        raise InputError("these are not the products of independent generators of a finite form")
    if not bilinear and any(d * d * values[i][i] // n % 2 for i, d in enumerate(orders)):
        raise InputError(
            "a generator of odd order needs an even numerator, or the form is bilinear"
        )
    return FiniteForm.of(orders, values, n, not bilinear)


def smith_form(gram: Matrix, bilinear: bool) -> tuple[FiniteForm, Matrix]:
    """The discriminant form on the Smith generators, and those times its exponent."""
    smith = discriminant_generators(gram)
    n = smith[-1][0] if smith else 1
    rows = [[n // d * x for x in v] for d, v in smith]
    values, is_quadratic = restricted(gram, rows) if rows else [], is_even(gram) and not bilinear
    return FiniteForm.of([d for d, _ in smith], values, n * n, is_quadratic), rows


class Discriminant:
    """The discriminant form of a lattice in normal form; bilinear only if the lattice is odd.

    Its generators are the classes of `lifts` / `exponent`. `bilinear` forgets the quadratic form.
    """

    def __init__(self, gram: Matrix, bilinear: bool = False) -> None:
        self.gram = gram
        given, rows = smith_form(gram, bilinear)
        self.exponent = n = given.exponent
        self._normal, self.form = given.normal, given.normal.form
        self.lifts = compose(self._normal.basis, rows, [n] * len(gram))
        self._pairing = product(gram, transposed(self.lifts)) if rows else []

    def classes(self, numerators: Matrix, denominator: int) -> Matrix:
        """The coordinates of vectors of the dual lattice."""
        if not (self.lifts and numerators):
            return [[] for _ in numerators]
        return self.from_products(product(numerators, self._pairing), denominator * self.exponent)

    def from_products(self, products: Matrix, denominator: int) -> Matrix:
        """The classes that have these products with the generators."""
        return self._normal.from_products(products, denominator)

    def action(self, g: Matrix) -> Matrix:
        """Of an isometry, which need only be known modulo the exponent."""
        return self.classes(product(self.lifts, g), self.exponent) if self.lifts else []
