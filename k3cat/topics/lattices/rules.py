"""The derived columns of `lattices`.

A negative definite lattice is handled through its negative.
"""

from dataclasses import replace
from typing import Any

from k3cat.computations import labels
from k3cat.computations.genera.genus import UNFACTORED, Genus
from k3cat.computations.genera.notation import symbol_text
from k3cat.computations.genera.symbols import local_symbols
from k3cat.computations.lattices import (
    arithmetic,
    density,
    filtration,
    isometries,
    matrices,
    names,
    roots,
    vectors,
)
from k3cat.computations.lattices.matrices import Matrix, positive_form, product
from k3cat.computations.native import _kernels
from k3cat.computations.perfect import perfection
from k3cat.computations.radicals import parse_radical
from k3cat.digits import from_json, to_json
from k3cat.engine.rules.rule import Condition, NotApplicable, fills
from k3cat.schema.codecs import (
    BOOLEAN,
    DETERMINANT,
    GROUP,
    INTEGER,
    JSON,
    LONG_INTEGER,
    MATRICES,
    MATRIX,
    NAME,
    ORDER,
    POLYGON,
    SERIES,
    SYMBOL,
    TEXT,
    VECTOR,
    Codec,
)
from k3cat.schema.declarations import Column

_RADICAL = Codec("TEXT", str, parse_radical, str, approximated=True, style="radical")
_BASES = replace(JSON, decode=lambda cell: [MATRIX.decode(to_json(x)) for x in from_json(cell)])
_DEFINITE = Condition("signature", lambda signature: 0 in signature, "the lattice is indefinite")
_Values = tuple[Any, ...]


def _rebase_pairs(pairs: Matrix, basis: Matrix) -> Matrix:
    return sorted(max(v, [-x for x in v]) for v in product(pairs, basis))


def _rebase_sublattices(members: list[Matrix], basis: Matrix) -> list[Matrix]:
    return [matrices.hermite_form(product(member, basis)) for member in members]


_INVARIANTS = "Invariants"
_PACKING = "Short vectors and packing"
_SYMMETRY = "Symmetry and roots"
_STABILITY = "Perfection and stability"
_IDENTITY = "Identity"


@fills(
    Column("rank", INTEGER, "The number of vectors in a basis."),
    Column("det", DETERMINANT, "The determinant of the Gram matrix, with its sign."),
    Column("signature", VECTOR, "The numbers of positive and of negative eigenvalues."),
    section=_INVARIANTS,
)
def basics_rule(gram: Matrix) -> _Values:
    return len(gram), matrices.determinant(gram), list(matrices.signature(gram))


@fills(
    Column(
        "name", NAME, "The usual name, proved by an isometry; E8(-2) for E8 with its form times -2."
    ),
    version=2,
    section=_IDENTITY,
)
def name_rule(gram: Matrix, det: int, signature: list[int]) -> str:
    if name := names.recognise(gram, det, (signature[0], signature[1])):
        return name
    raise NotApplicable("no name is known")


@fills(
    Column(
        "similarity_class",
        TEXT,
        "The label of the primitive lattice that this one and all its rescalings are multiples "
        "of. That lattice need not be stored.",
    ),
    Column("content", LONG_INTEGER, "The factor, with its sign, from that lattice to this one."),
    section=_IDENTITY,
)
def similarity_rule(gram: Matrix, label: str, identified_by: str) -> _Values:
    return labels.similarity_class(gram, label, identified_by)


@fills(
    Column("is_even", BOOLEAN, "Whether every norm is even."),
    Column("level", INTEGER, "The least N for which the dual, rescaled by N, is even; 2 for Z."),
    Column(
        "discriminant_group",
        GROUP,
        "The Smith invariants of the dual modulo the lattice, ascending, without the ones.",
    ),
    section=_INVARIANTS,
)
def arithmetic_rule(gram: Matrix) -> _Values:
    return arithmetic.is_even(gram), arithmetic.level(gram), arithmetic.smith_invariants(gram)


@fills(
    Column(
        "genus",
        TEXT,
        "The label of its genus, which need not have a row in genera.",
        section=_INVARIANTS,
    ),
    Column(
        "genus_symbol",
        SYMBOL,
        "The canonical Conway-Sloane symbol of its genus.",
        section=_IDENTITY,
    ),
)
def genus_rule(gram: Matrix, signature: list[int]) -> _Values:
    if not (symbols := local_symbols(gram)):
        raise NotApplicable(UNFACTORED)
    genus = Genus((signature[0], signature[1]), tuple(symbols.items()))
    return labels.genus_label(genus), symbol_text(genus)


@fills(
    Column("minimum", INTEGER, "The least norm |(v, v)| of a nonzero vector."),
    Column("kissing_number", INTEGER, "The number of minimal vectors, counting v and -v."),
    Column(
        "minimal_vectors",
        MATRIX,
        "Of each pair of minimal vectors, the one with positive leading entry; sorted.",
        rebase=_rebase_pairs,
        bulky=True,
    ),
    applies=_DEFINITE,
    section=_PACKING,
)
def minimal_vectors_rule(gram: Matrix) -> _Values:
    minimum, pairs = _kernels.minimal_vectors(positive_form(gram))
    return minimum, 2 * len(pairs), pairs


@fills(
    Column("hermite_invariant", _RADICAL, "minimum / |det|^(1/rank)."),
    Column("center_density", _RADICAL, "(minimum / 4)^(rank/2) / |det|^(1/2)."),
    Column("density", _RADICAL, "The share of space that the sphere packing fills."),
    applies=_DEFINITE,
    section=_PACKING,
)
def density_rule(rank: int, det: int, minimum: int) -> _Values:
    functions = density.hermite_invariant, density.center_density, density.density
    return tuple(function(rank, abs(det), minimum) for function in functions)


@fills(
    Column("aut_order", ORDER, "The order of the automorphism group."),
    Column(
        "aut_generators",
        MATRICES,
        "Matrices g with g gram g^T = gram that generate the automorphism group.",
        rebase=isometries.conjugates,
        is_choice=True,
        bulky=True,
    ),
    version=2,
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def automorphism_group_rule(gram: Matrix) -> _Values:
    return isometries.automorphism_group(positive_form(gram))


@fills(
    Column(
        "root_type",
        NAME,
        "The type of the system of vectors of norm 2, as in E6+3A2+A1; 0 if it is empty.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def root_type_rule(gram: Matrix) -> str:
    return roots.root_type(positive_form(gram))


@fills(
    Column(
        "coxeter_number",
        INTEGER,
        "The Coxeter number that the components of root_type share; 0 if there are none.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def coxeter_number_rule(root_type: str) -> int:
    numbers = roots.coxeter_numbers(root_type)
    if len(numbers) > 1:
        raise NotApplicable("the components of the root system have different Coxeter numbers")
    return max(numbers, default=0)


@fills(
    Column(
        "glue_group",
        GROUP,
        "The Smith invariants of the torsion of the lattice modulo its vectors of norm 2.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def glue_group_rule(gram: Matrix, root_type: str) -> list[int]:
    return [] if root_type == "0" else roots.glue_group(positive_form(gram))


@fills(
    Column(
        "root_sublattice",
        NAME,
        "The sublattice spanned by the vectors of norm 1 and 2, as in 2A2 D4 I3; 0 for none.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def root_sublattice_rule(gram: Matrix) -> str:
    return roots.root_sublattice(positive_form(gram))[0]


@fills(
    Column(
        "reflection_type",
        NAME,
        "The type of the primitive vectors, of any norm, whose reflections keep the lattice.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def reflections_rule(gram: Matrix) -> str:
    return roots.type_of(roots.reflection_system(positive_form(gram))[1])


@fills(
    Column("is_irreducible", BOOLEAN, "Whether the lattice is no orthogonal sum."),
    Column("component_ranks", VECTOR, "The ranks of its irreducible summands, descending."),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def decomposition_rule(gram: Matrix) -> _Values:
    ranks = sorted(map(len, _kernels.orthogonal_components(positive_form(gram))), reverse=True)
    return len(ranks) == 1, ranks


@fills(
    Column(
        "minimal_vector_orbits",
        VECTOR,
        "The sizes of the orbits of the automorphism group on the minimal vectors, ascending.",
    ),
    applies=_DEFINITE,
    section=_SYMMETRY,
)
def orbits_rule(minimal_vectors: Matrix, aut_generators: list[Matrix]) -> list[int]:
    return [size for _, size in vectors.pair_orbits(minimal_vectors, aut_generators)]


@fills(
    Column(
        "dual_minimum",
        INTEGER,
        "The minimum of the dual, rescaled by the last Smith invariant to be integral.",
    ),
    Column("dual_kissing_number", INTEGER, "The kissing number of the dual."),
    applies=_DEFINITE,
    section=_PACKING,
)
def dual_rule(gram: Matrix) -> _Values:
    dual = matrices.scaled_inverse(positive_form(gram))[0]
    return vectors.minimum_and_kissing_number(matrices.reversed_basis(dual))


@fills(
    Column("theta_series", SERIES, "[norm, number of vectors] for each norm up to the precision."),
    Column(
        "theta_precision",
        INTEGER,
        "Twice the minimum, and up to rank 16 at least 8; less if that would take in more than "
        "2^17 pairs.",
    ),
    version=2,
    applies=_DEFINITE,
    section=_PACKING,
)
def theta_series_rule(gram: Matrix) -> _Values:
    return vectors.short_theta_series(positive_form(gram))


@fills(
    Column(
        "perfection_rank",
        INTEGER,
        "The dimension of the span of the matrices v^T v over the minimal vectors v.",
    ),
    Column("is_perfect", BOOLEAN, "Whether the perfection rank is rank (rank + 1) / 2."),
    applies=_DEFINITE,
    section=_STABILITY,
)
def perfection_rule(rank: int, minimal_vectors: Matrix) -> _Values:
    perfection_rank = perfection.perfection_rank(minimal_vectors)
    return perfection_rank, perfection_rank == rank * (rank + 1) // 2


@fills(
    Column(
        "is_eutactic",
        BOOLEAN,
        "Whether the inverse Gram matrix is a sum of the v^T v over the minimal vectors, with "
        "strictly positive coefficients.",
    ),
    applies=_DEFINITE,
    section=_STABILITY,
)
def eutaxy_rule(gram: Matrix, minimal_vectors: Matrix) -> bool:
    return perfection.is_eutactic(positive_form(gram), minimal_vectors)


@fills(
    Column(
        "is_extreme",
        BOOLEAN,
        "Whether the density is a local maximum: by Voronoi, perfect and eutactic.",
    ),
    applies=_DEFINITE,
    section=_STABILITY,
)
def extremality_rule(is_perfect: bool, is_eutactic: bool) -> bool:
    return is_perfect and is_eutactic


@fills(
    Column(
        "is_semistable",
        BOOLEAN,
        "Whether det(M)^rank >= det^k for every sublattice M, of any rank k.",
    ),
    Column(
        "canonical_polygon",
        POLYGON,
        "The vertices after the origin of the canonical polygon, as [rank, determinant].",
    ),
    Column(
        "canonical_filtration",
        _BASES,
        "For each vertex of the polygon, the basis in Hermite form of its sublattice.",
        rebase=_rebase_sublattices,
        bulky=True,
    ),
    applies=_DEFINITE,
    section=_STABILITY,
)
def canonical_filtration_rule(gram: Matrix) -> _Values:
    members = filtration.canonical_filtration(positive_form(gram))
    return len(members) == 1, [(len(m.basis), m.det) for m in members], [m.basis for m in members]
