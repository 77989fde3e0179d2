"""The columns of `lattices`. A new one needs a function, a declaration here and a migration.

A negative definite lattice is handled through its negative.
"""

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
from k3cat.engine.rules.rule import Column, Condition, NotApplicable, Rule, Rulebook
from k3cat.schema.codecs import (
    BOOLEAN,
    INTEGER,
    JSON,
    LONG_INTEGER,
    LONG_INTEGERS,
    POLYGON,
    SERIES,
    TEXT,
    Codec,
)

_RADICAL = Codec("TEXT", str, parse_radical, str, approximated=True)
_DEFINITE = Condition("signature", lambda signature: 0 in signature, "the lattice is indefinite")
_Values = tuple[Any, ...]


def _rebase_pairs(pairs: Matrix, basis: Matrix) -> Matrix:
    return sorted(max(v, [-x for x in v]) for v in product(pairs, basis))


def _rebase_sublattices(members: list[Matrix], basis: Matrix) -> list[Matrix]:
    return [matrices.hermite_form(product(member, basis)) for member in members]


def _basics(gram: Matrix) -> _Values:
    return len(gram), matrices.determinant(gram), list(matrices.signature(gram))


def _name(gram: Matrix, det: int, signature: list[int]) -> _Values:
    if name := names.recognise(gram, det, (signature[0], signature[1])):
        return (name,)
    raise NotApplicable("no name is known")


def _genus(gram: Matrix, signature: list[int]) -> _Values:
    if not (symbols := local_symbols(gram)):
        raise NotApplicable(UNFACTORED)
    genus = Genus((signature[0], signature[1]), tuple(symbols.items()))
    return labels.genus_label(genus), symbol_text(genus)


def _coxeter_number(root_type: str) -> _Values:
    numbers = roots.coxeter_numbers(root_type)
    if len(numbers) > 1:
        raise NotApplicable("the components of the root system have different Coxeter numbers")
    return (max(numbers, default=0),)


def _glue_group(gram: Matrix, root_type: str) -> _Values:
    return ([] if root_type == "0" else roots.glue_group(positive_form(gram)),)


def _minimal_vectors(gram: Matrix) -> _Values:
    minimum, pairs = _kernels.minimal_vectors(positive_form(gram))
    return minimum, 2 * len(pairs), pairs


def _density(rank: int, det: int, minimum: int) -> _Values:
    functions = density.hermite_invariant, density.center_density, density.density
    return tuple(function(rank, abs(det), minimum) for function in functions)


def _perfection(rank: int, pairs: Matrix) -> _Values:
    perfection_rank = perfection.perfection_rank(pairs)
    return perfection_rank, perfection_rank == rank * (rank + 1) // 2


def _filtration(gram: Matrix) -> _Values:
    members = filtration.canonical_filtration(positive_form(gram))
    return len(members) == 1, [(len(m.basis), m.det) for m in members], [m.basis for m in members]


def _arithmetic(gram: Matrix) -> _Values:
    return arithmetic.is_even(gram), arithmetic.level(gram), arithmetic.smith_invariants(gram)


def _dual(gram: Matrix) -> _Values:
    dual = matrices.scaled_inverse(positive_form(gram))[0]
    return vectors.minimum_and_kissing_number(matrices.reversed_basis(dual))


def _decomposition(gram: Matrix) -> _Values:
    ranks = sorted(map(len, _kernels.orthogonal_components(positive_form(gram))), reverse=True)
    return len(ranks) == 1, ranks


def _orbits(pairs: Matrix, generators: list[Matrix]) -> _Values:
    return ([size for _, size in vectors.pair_orbits(pairs, generators)],)


_GIVEN = (
    Column(
        "label",
        TEXT,
        "The rank, the determinant (m for minus) and a hash of the class. It never changes.",
    ),
    Column(
        "identified_by",
        TEXT,
        "What the label rests on: a canonical form, a genus with one class, a spinor genus, or "
        "only this matrix, in which case an isometric lattice may have another row.",
    ),
    Column("gram", JSON, "The Gram matrix. Vectors are rows of coordinates in its basis."),
)

_RULES = (
    Rule(
        name="basics",
        version=1,
        columns=(
            Column("rank", INTEGER, "The number of vectors in a basis."),
            Column("det", LONG_INTEGER, "The determinant of the Gram matrix, with its sign."),
            Column("signature", JSON, "The numbers of positive and of negative eigenvalues."),
        ),
        inputs=("gram",),
        function=_basics,
    ),
    Rule(
        name="name",
        version=2,
        columns=(
            Column(
                "name",
                TEXT,
                "The usual name, proved by an isometry; E8(-2) for E8 with its form times -2.",
            ),
        ),
        inputs=("gram", "det", "signature"),
        function=_name,
    ),
    Rule(
        name="similarity",
        version=1,
        columns=(
            Column(
                "similarity_class",
                TEXT,
                "The label of the primitive lattice that this one and all its rescalings are "
                "multiples of. That lattice need not be stored.",
            ),
            Column(
                "content", LONG_INTEGER, "The factor, with its sign, from that lattice to this one."
            ),
        ),
        inputs=("gram", "label", "identified_by"),
        function=labels.similarity_class,
    ),
    Rule(
        name="arithmetic",
        version=1,
        columns=(
            Column("is_even", BOOLEAN, "Whether every norm is even."),
            Column(
                "level", INTEGER, "The least N for which the dual, rescaled by N, is even; 2 for Z."
            ),
            Column(
                "discriminant_group",
                LONG_INTEGERS,
                "The Smith invariants of the dual modulo the lattice, ascending, without the ones.",
            ),
        ),
        inputs=("gram",),
        function=_arithmetic,
    ),
    Rule(
        name="genus",
        version=1,
        columns=(
            Column("genus", TEXT, "The label of its genus, which need not have a row in genera."),
            Column("genus_symbol", TEXT, "The canonical Conway-Sloane symbol of its genus."),
        ),
        inputs=("gram", "signature"),
        function=_genus,
    ),
    Rule(
        name="minimal_vectors",
        version=1,
        columns=(
            Column("minimum", INTEGER, "The least norm |(v, v)| of a nonzero vector."),
            Column("kissing_number", INTEGER, "The number of minimal vectors, counting v and -v."),
            Column(
                "minimal_vectors",
                JSON,
                "Of each pair of minimal vectors, the one with positive leading entry; sorted.",
                _rebase_pairs,
            ),
        ),
        inputs=("gram",),
        function=_minimal_vectors,
        applies=_DEFINITE,
    ),
    Rule(
        name="density",
        version=1,
        columns=(
            Column("hermite_invariant", _RADICAL, "minimum / |det|^(1/rank)."),
            Column("center_density", _RADICAL, "(minimum / 4)^(rank/2) / |det|^(1/2)."),
            Column("density", _RADICAL, "The share of space that the sphere packing fills."),
        ),
        inputs=("rank", "det", "minimum"),
        function=_density,
        applies=_DEFINITE,
    ),
    Rule(
        name="automorphism_group",
        version=2,
        columns=(
            Column("aut_order", LONG_INTEGER, "The order of the automorphism group."),
            Column(
                "aut_generators",
                JSON,
                "Matrices g with g gram g^T = gram that generate the automorphism group.",
                isometries.conjugates,
            ),
        ),
        inputs=("gram",),
        function=lambda gram: isometries.automorphism_group(positive_form(gram)),
        applies=_DEFINITE,
    ),
    Rule(
        name="root_type",
        version=1,
        columns=(
            Column(
                "root_type",
                TEXT,
                "The type of the system of vectors of norm 2, as in E6+3A2+A1; 0 if it is empty.",
            ),
        ),
        inputs=("gram",),
        function=lambda gram: (roots.root_type(positive_form(gram)),),
        applies=_DEFINITE,
    ),
    Rule(
        name="coxeter_number",
        version=1,
        columns=(
            Column(
                "coxeter_number",
                INTEGER,
                "The Coxeter number that the components of root_type share; 0 if there are none.",
            ),
        ),
        inputs=("root_type",),
        function=_coxeter_number,
        applies=_DEFINITE,
    ),
    Rule(
        name="glue_group",
        version=1,
        columns=(
            Column(
                "glue_group",
                LONG_INTEGERS,
                "The Smith invariants of the torsion of the lattice modulo its vectors of norm 2.",
            ),
        ),
        inputs=("gram", "root_type"),
        function=_glue_group,
        applies=_DEFINITE,
    ),
    Rule(
        name="root_sublattice",
        version=1,
        columns=(
            Column(
                "root_sublattice",
                TEXT,
                "The sublattice spanned by the vectors of norm 1 and 2, as in 2A2 D4 I3; 0 for "
                "none.",
            ),
        ),
        inputs=("gram",),
        function=lambda gram: roots.root_sublattice(positive_form(gram))[:1],
        applies=_DEFINITE,
    ),
    Rule(
        name="reflections",
        version=1,
        columns=(
            Column(
                "reflection_type",
                TEXT,
                "The type of the primitive vectors, of any norm, whose reflections keep the "
                "lattice.",
            ),
        ),
        inputs=("gram",),
        function=lambda gram: (roots.type_of(roots.reflection_system(positive_form(gram))[1]),),
        applies=_DEFINITE,
    ),
    Rule(
        name="decomposition",
        version=1,
        columns=(
            Column("is_irreducible", BOOLEAN, "Whether the lattice is no orthogonal sum."),
            Column("component_ranks", JSON, "The ranks of its irreducible summands, descending."),
        ),
        inputs=("gram",),
        function=_decomposition,
        applies=_DEFINITE,
    ),
    Rule(
        name="orbits",
        version=1,
        columns=(
            Column(
                "minimal_vector_orbits",
                JSON,
                "The sizes of the orbits of the automorphism group on the minimal vectors, "
                "ascending.",
            ),
        ),
        inputs=("minimal_vectors", "aut_generators"),
        function=_orbits,
        applies=_DEFINITE,
    ),
    Rule(
        name="dual",
        version=1,
        columns=(
            Column(
                "dual_minimum",
                INTEGER,
                "The minimum of the dual, rescaled by the last Smith invariant to be integral.",
            ),
            Column("dual_kissing_number", INTEGER, "The kissing number of the dual."),
        ),
        inputs=("gram",),
        function=_dual,
        applies=_DEFINITE,
    ),
    Rule(
        name="theta_series",
        version=2,
        columns=(
            Column(
                "theta_series",
                SERIES,
                "[norm, number of vectors] for each norm up to the precision.",
            ),
            Column(
                "theta_precision",
                INTEGER,
                "Twice the minimum, and up to rank 16 at least 8; less if that would take in more "
                "than 2^17 pairs.",
            ),
        ),
        inputs=("gram",),
        function=lambda gram: vectors.short_theta_series(positive_form(gram)),
        applies=_DEFINITE,
    ),
    Rule(
        name="perfection",
        version=1,
        columns=(
            Column(
                "perfection_rank",
                INTEGER,
                "The dimension of the span of the matrices v^T v over the minimal vectors v.",
            ),
            Column("is_perfect", BOOLEAN, "Whether the perfection rank is rank (rank + 1) / 2."),
        ),
        inputs=("rank", "minimal_vectors"),
        function=_perfection,
        applies=_DEFINITE,
    ),
    Rule(
        name="eutaxy",
        version=1,
        columns=(
            Column(
                "is_eutactic",
                BOOLEAN,
                "Whether the inverse Gram matrix is a sum of the v^T v over the minimal vectors, "
                "with strictly positive coefficients.",
            ),
        ),
        inputs=("gram", "minimal_vectors"),
        function=lambda gram, pairs: (perfection.is_eutactic(positive_form(gram), pairs),),
        applies=_DEFINITE,
    ),
    Rule(
        name="extremality",
        version=1,
        columns=(
            Column(
                "is_extreme",
                BOOLEAN,
                "Whether the density is a local maximum: by Voronoi, perfect and eutactic.",
            ),
        ),
        inputs=("is_perfect", "is_eutactic"),
        function=lambda perfect, eutactic: (perfect and eutactic,),
        applies=_DEFINITE,
    ),
    Rule(
        name="canonical_filtration",
        version=1,
        columns=(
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
                JSON,
                "For each vertex of the polygon, the basis in Hermite form of its sublattice.",
                _rebase_sublattices,
            ),
        ),
        inputs=("gram",),
        function=_filtration,
        applies=_DEFINITE,
    ),
)

LATTICE_RULES = Rulebook(
    "k3cat.topics.lattices.rules:LATTICE_RULES",
    _GIVEN,
    _RULES,
    basic=("rank", "det", "name", "similarity_class"),
)
