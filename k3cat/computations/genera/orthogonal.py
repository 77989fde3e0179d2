"""The orthogonal group of a discriminant form, the image of O(L) in it, and double cosets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random

from k3cat.computations.budget import checkpoint
from k3cat.computations.genera.binary import binary_automorphs
from k3cat.computations.genera.discriminant import Discriminant, FiniteForm, compose
from k3cat.computations.genera.genus import Genus, genus_of
from k3cat.computations.genera.padic import blocks_of, frame, inverse_modulo, spinor_norm
from k3cat.computations.genera.representatives import fine_symbol
from k3cat.computations.genera.spinor import (
    Invariant,
    SpinorQuotient,
    reflection_norms,
    spinor_genus_count,
)
from k3cat.computations.genera.symbols import split_power
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.lattices.matrices import Matrix, identity, positive_form, product, signature
from k3cat.computations.native import _kernels
from k3cat.errors import InputError, K3catError, OverBudget

MAX_COSETS = 200_000
# Random elements that all miss a proper subgroup this often in a row show a fault, not bad luck.
_MAX_MISSES = 200


@dataclass(frozen=True)
class Subgroup:
    """A subgroup of the orthogonal group of a form. `elements` None stands for all of it."""

    form: FiniteForm
    elements: list[Matrix] | None = None
    known_order: int | None = None

    @cached_property
    def _generated(self) -> tuple[_kernels.AutomorphismChain, list[Matrix]]:
        bound = self.known_order or self.form.group_order()
        chain = _kernels.AutomorphismChain(list(self.form.orders), bound)
        if self.elements is None:
            return chain, _grow(chain, bound, _random_isometries(self.form))
        return chain, [g for g in self.elements if chain.add(g)]

    @property
    def chain(self) -> _kernels.AutomorphismChain:
        return self._generated[0]

    @property
    def generators(self) -> list[Matrix]:
        return self._generated[1]

    @property
    def order(self) -> int:
        return self.form.group_order() if self.elements is None else self.chain.order()

    @property
    def index(self) -> int:
        return self.form.group_order() // self.order

    def conjugated(self, there: Matrix, back: Matrix, form: FiniteForm) -> "Subgroup":
        """Carried to another form by a map from this one, with its inverse."""
        if self.elements is None:
            return Subgroup(form)
        moved = [compose(product(back, g), there, form.orders) for g in self.generators]
        return Subgroup(form, moved, self.order)


def _grow(
    chain: _kernels.AutomorphismChain, order: int, elements: Iterable[Matrix]
) -> list[Matrix]:
    generators, misses, source = [], 0, iter(elements)
    while chain.order() < order:
        if chain.add(g := next(source)):
            generators.append(g)
        elif (misses := misses + 1) > _MAX_MISSES:
            raise K3catError("the isometries of a discriminant form do not make up its group")
    return generators


def _random_isometries(form: FiniteForm) -> Iterator[Matrix]:
    rng = Random(1)
    to_normal = form.normal.coordinates(identity(len(form.orders)))
    while True:
        yield compose(to_normal, form.normal.random_basis(rng), form.orders)


def image_of_isometries(lattice: Discriminant) -> Subgroup:
    """The image of O(L) in the orthogonal group of the discriminant form."""
    gram, form = lattice.gram, lattice.form
    if form.group_order() == 1:
        return Subgroup(form)
    if 0 in signature(gram):
        isometries = automorphism_group(positive_form(gram))[1]
    elif len(gram) == 2:
        isometries = binary_automorphs(gram, lattice.exponent)
    elif form.is_quadratic:
        return _indefinite_image(lattice, genus_of(gram))
    else:
        raise InputError("in rank 3 or more, the image of O(L) needs an even or a definite lattice")
    return Subgroup(form, [lattice.action(g) for g in isometries])


def stable_invariants(genus: Genus, p: int) -> list[Invariant]:
    """Generators of the invariants of the isometries over Z_p that fix the discriminant group.

    For an even lattice (Miranda and Morrison, Embeddings of integral quadratic forms, VII.12).
    """
    fine = fine_symbol(genus, p)
    norms = reflection_norms(blocks_of(fine, p), p, int(p == 2))
    found = [(-1, norm) for norm in norms]
    for c in fine if p == 2 else ():
        # Rotations of a plane that are 1 modulo its scale.
        if c.exponent == 1 and c.rank >= 2 + c.is_odd:
            found += [(1, 3), (1, 5)]
        if c.exponent in (1, 2) and c.rank >= 2:
            found.append((1, 5))
    return found


def local_isometries(
    lattice: Discriminant, genus: Genus, p: int, rng: Random
) -> Iterator[tuple[Matrix, Invariant]]:
    """Random isometries over Z_p: the action on the discriminant group, and the invariant."""
    gram, blocks = lattice.gram, blocks_of(fine_symbol(genus, p), p)
    loss, precision = blocks[-1].exponent + 1, 16
    others = split_power(lattice.exponent, p)[1]
    while True:
        modulus = p ** (precision + 2 * loss)
        a, b = (frame(gram, p, blocks, precision + 2 * loss, rng) for _ in range(2))
        g = product(inverse_modulo(a, modulus), b)
        if invariant := spinor_norm(gram, g, 1, p, precision, rng):
            weight = others * pow(others, -1, modulus)  # 1 at p, and 0 at the other primes
            g = [
                [weight * (x - (i == j)) + (i == j) for j, x in enumerate(row)]
                for i, row in enumerate(g)
            ]
            yield lattice.action(g), invariant
        else:
            precision *= 2


def _indefinite_image(lattice: Discriminant, genus: Genus) -> Subgroup:
    """By strong approximation, the kernel of the map that lifts and takes the invariants."""
    form, rng = lattice.form, Random(0)
    quotient = SpinorQuotient(genus, {p: stable_invariants(genus, p) for p in genus.primes})
    if quotient.order == spinor_genus_count(genus):
        return Subgroup(form)
    chain = _kernels.AutomorphismChain(list(form.orders), form.group_order())
    values: dict[int, int] = {}

    def remembered(p: int) -> Iterator[Matrix]:
        for g, invariant in local_isometries(lattice, genus, p, rng):
            values[id(g)] = quotient.reduce(quotient.at(p, invariant))
            yield g

    generators = []
    for part in form.parts:
        generators += _grow(chain, chain.order() * part.group_order(), remembered(part.p))
    # Schreier's lemma, with a representative for each value.
    cosets, kernel = {0: identity(len(form.orders))}, []
    for value in (queue := [0]):
        for g in generators:
            h, target = chain.product(cosets[value], g), quotient.reduce(value ^ values[id(g)])
            if target in cosets:
                kernel.append(chain.product(h, chain.inverse(cosets[target])))
            else:
                cosets[target] = h
                queue.append(target)
    if len(cosets) * spinor_genus_count(genus) != quotient.order:
        raise K3catError("the image of O(L) does not have the index that the spinor norms give")
    return Subgroup(form, kernel, form.group_order() // len(cosets))


def double_cosets(left: Subgroup, right: Subgroup) -> list[Matrix]:
    """A representative g of each class left g right in the orthogonal group; the first is 1."""
    one = identity(len(left.form.orders))
    if left.elements is None or right.elements is None or 1 in (left.index, right.index):
        return [one]
    if right.order > left.order:
        whole = _kernels.AutomorphismChain(list(left.form.orders), left.form.group_order())
        return [whole.inverse(g) for g in double_cosets(right, left)]
    if left.index > MAX_COSETS:
        raise OverBudget(f"there are {left.index} gluings to sort, and the limit is {MAX_COSETS}")
    seen: set[str] = set()

    def is_new(g: Matrix) -> bool:
        checkpoint()
        before = len(seen)
        seen.add(str(left.chain.least_in_coset(g)))
        return len(seen) > before

    found, steps = [], Subgroup(left.form).generators
    for start in (waiting := [one]):
        if len(seen) < left.index and is_new(start):
            found.append(start)
            orbit = [start]
            for g in orbit:
                orbit += filter(is_new, (left.chain.product(g, h) for h in right.generators))
            waiting += (left.chain.product(g, h) for g in orbit for h in steps)
    return found
