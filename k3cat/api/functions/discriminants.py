"""Discriminant forms, overlattices and gluing (Nikulin, 1979).

A form is given by an integral lattice, whose generators are those of `discriminant_group`; or by
the matrix of products of independent generators, such as [[2/3]]. It is quadratic, with norms
modulo 2, unless the lattice is odd or `bilinear` is set. A map is a matrix whose rows are the
images of the generators.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from k3cat.api.functions.constructions import EmbeddedLattice
from k3cat.api.functions.genera import read_signature
from k3cat.computations.genera import gluing
from k3cat.computations.genera.discriminant import (
    Discriminant,
    FiniteForm,
    compose,
    form_of_products,
    isomorphism,
    smith_form,
)
from k3cat.computations.genera.notation import local_text
from k3cat.computations.genera.orthogonal import Subgroup, image_of_isometries
from k3cat.computations.genera.representatives import representative
from k3cat.computations.lattices.matrices import (
    Matrix,
    RationalMatrix,
    cleared,
    divided,
    identity,
    product,
)
from k3cat.computations.lattices.operations import block_diagonal
from k3cat.errors import InputError
from k3cat.loaders.lattice_input import LatticeInput, MatrixInput, integral, read_form, read_matrix


@dataclass(frozen=True)
class DiscriminantForm:
    """A normal form: `orders`, `products` and `is_quadratic` are equal just for isomorphic forms.

    `symbol` says the same in the notation of genera. `basis` has the generators, in those given.
    """

    symbol: str
    is_quadratic: bool
    orders: list[int]
    products: RationalMatrix
    basis: Matrix


@dataclass(frozen=True)
class FormIsomorphism:
    """True if there is an isomorphism, and then `matrix` is one."""

    isomorphic: bool
    matrix: Matrix | None

    def __bool__(self) -> bool:
        return self.isomorphic


@dataclass(frozen=True)
class FormGroup:
    """A group of isometries of a discriminant form, and its `index` in the group of all."""

    order: int
    index: int
    generators: list[Matrix]


FormInput = DiscriminantForm | LatticeInput


def _read(given: FormInput, bilinear: bool) -> FiniteForm:
    if isinstance(given, DiscriminantForm):
        values, n = cleared(given.products)
        return FiniteForm.of(given.orders, values, n, given.is_quadratic and not bilinear)
    form = read_form(given)
    if form.denominator == 1:
        return smith_form(form.gram, bilinear)[0]
    return form_of_products(form.gram, form.denominator, bilinear)


def discriminant_form(lattice: FormInput, *, bilinear: bool = False) -> DiscriminantForm:
    """The normal form: by prime and scale, in the blocks u, v and w of Miranda and Morrison."""
    given = _read(lattice, bilinear)
    form = given.normal.form
    symbol = " ".join(local_text(part.symbol, part.p, fine=True) for part in given.parts)
    products = divided(form.matrix, form.exponent)
    return DiscriminantForm(
        symbol, form.is_quadratic, list(form.orders), products, given.normal.basis
    )


def discriminant_isomorphism(
    first: FormInput, second: FormInput, *, negate: bool = False, bilinear: bool = False
) -> FormIsomorphism:
    """From the first form to the second, or with `negate` to its negative.

    If one of them is only bilinear, both are taken so.
    """
    a, b = _read(first, bilinear), _read(second, bilinear)
    if a.is_quadratic != b.is_quadratic:
        a, b = _read(first, True), _read(second, True)
    matrix = isomorphism(a, b.negated() if negate else b)
    return FormIsomorphism(matrix is not None, matrix)


def _described(group: Subgroup, given: FiniteForm) -> FormGroup:
    """A group on the normal form, in the given generators."""
    there = given.normal.coordinates(identity(len(given.orders)))
    moved = [compose(product(there, g), given.normal.basis, given.orders) for g in group.generators]
    return FormGroup(group.order, group.index, moved)


def discriminant_automorphisms(lattice: FormInput, *, bilinear: bool = False) -> FormGroup:
    """The orthogonal group O(q). Its order is from a formula, which a stabiliser chain confirms."""
    given = _read(lattice, bilinear)
    return _described(Subgroup(given.normal.form), given)


def discriminant_action(lattice: LatticeInput) -> FormGroup:
    """The image of O(L) in O(q). An indefinite lattice of rank 3 or more must be even.

    For such a lattice it comes from spinor norms (Miranda and Morrison, Chapter VIII).
    """
    gram = integral(read_form(lattice))
    return _described(image_of_isometries(Discriminant(gram)), smith_form(gram, False)[0])


def lattice_with_discriminant_form(
    lattice: FormInput,
    signature: str | Sequence[int],
    *,
    negate: bool = False,
    bilinear: bool = False,
) -> Matrix:
    """A lattice with this form or its negative: even for a quadratic form, and otherwise odd.

    If there is none, InputError names the condition that fails.
    """
    form = _read(lattice, bilinear)
    return representative((form.negated() if negate else form).genus(read_signature(signature)))


def _embedded(found: gluing.Overlattice) -> EmbeddedLattice:
    return EmbeddedLattice(divided(found.gram, 1), divided(found.rows, found.denominator))


def overlattices(
    lattice: LatticeInput, *, even: bool = False, up_to_isometry: bool = False
) -> list[EmbeddedLattice]:
    """The integral overlattices, or the `even` ones, by ascending index from the lattice itself."""
    gram = integral(read_form(lattice))
    return [_embedded(found) for found in gluing.overlattices(gram, even, up_to_isometry)]


def glue(
    first: LatticeInput, second: LatticeInput, vectors: MatrixInput | None = None
) -> EmbeddedLattice:
    """The orthogonal sum together with glue `vectors`, which are rational rows in its basis.

    Without them, the two are glued along all of their discriminant groups. The result is then
    unimodular, and even if it can be.
    """
    a, b = integral(read_form(first)), integral(read_form(second))
    if vectors is not None:
        rows, denominator = cleared(read_matrix(vectors))
        if len(rows[0]) != len(a) + len(b):
            raise InputError(f"a glue vector needs {len(a) + len(b)} coordinates")
        return _embedded(gluing.overlattice(block_diagonal([a, b]), rows, denominator))
    for bilinear in (False, True):
        ours, theirs = Discriminant(a, bilinear), Discriminant(b, bilinear)
        if (images := gluing.anti_isometry(ours, theirs)) is not None:
            return _embedded(gluing.glued(ours, theirs, images))
    raise InputError("the discriminant forms are not negatives of each other; give glue vectors")
