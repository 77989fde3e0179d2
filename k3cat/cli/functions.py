"""`isometric`, and under `lattice` a command for each public function."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import click

from k3cat.cli import options
from k3cat.cli.output import note, plain, print_json, print_result

_Decorator = Callable[[Any], Any]

_LATTICE = click.argument("lattice")
_VECTORS = click.argument("vectors")
_PAIR = (click.argument("first", metavar="LATTICE"), click.argument("second", metavar="LATTICE"))
_MODULUS = click.argument("modulus", type=int)
_LATTICE_ARGUMENTS = ("lattice", "first", "second")


def _flag(name: str, help: str) -> _Decorator:
    return click.option(name, is_flag=True, help=help)


def _call(
    module: str, name: str, db: str | None, time_limit: float | None, arguments: dict[str, Any]
) -> Any:
    from k3cat.api.catalog import Catalog
    from k3cat.api.functions.arguments import time_limit as limited

    function = getattr(import_module(f"k3cat.api.functions.{module}"), name)
    with limited(time_limit):
        for key in arguments.keys() & _LATTICE_ARGUMENTS:
            arguments[key] = Catalog(db).gram(arguments[key])
        if "symbol" in arguments:
            arguments["lattice"] = Catalog(db)._genus_symbol(arguments.pop("symbol"))
        if "others" in arguments:
            return function(arguments["first"], *map(Catalog(db).gram, arguments["others"]))
        return function(**arguments)


@click.command(short_help="Test whether two lattices are isometric, and give the matrix.")
@_PAIR[0]
@_PAIR[1]
@options.time_limit
@options.db
@options.json
def isometric(db: str | None, json: bool, time_limit: float | None, **arguments: Any) -> None:
    """Test whether two lattices A and B are isometric, and give M with M A M^T = B.

    The exit status is 0 for either answer. Nothing is stored.
    """
    result = _call("structure", "isometric", db, time_limit, arguments)
    if json:
        print_json(plain(result))
    else:
        print("isometric" if result else "not isometric")
        if result.matrix:
            print_result({"M, with M A M^T = B": result.matrix})
    if result and not result.matrix:
        note("this follows from invariants; no matrix is computed for indefinite lattices")


@click.group(short_help="Constructions, vectors, roots and groups; nothing is stored.")
def lattice() -> None:
    """Constructions, vectors, roots and groups. Nothing is stored.

    Results come in the basis that you gave. VECTORS and WORDS are rows, as in '[1,0,1;0,1,1]'.
    What a construction prints with --json can be read as a lattice, with - for standard input.
    """


def _command(module: str, name: str, key: str | None, help: str, *parameters: _Decorator) -> None:
    """A command for `k3cat.<name>`. A result that is no record gets the `key` in JSON."""

    def run(db: str | None, json: bool, time_limit: float | None, **arguments: Any) -> None:
        result = _call(module, name, db, time_limit, arguments)
        if json:
            print_json({key: plain(result)} if key else plain(result))
        else:
            print_result(result)

    command: Any = run
    for parameter in reversed([*parameters, options.time_limit, options.db, options.json]):
        command = parameter(command)
    # So that an argument may be a negative number.
    settings = {"ignore_unknown_options": True}
    lattice.command(name.replace("_", "-"), help=help, short_help=help, context_settings=settings)(
        command
    )


_command("constructions", "gram_matrix", "gram", "The Gram matrix.", _LATTICE)
_command("constructions", "lll", None, "An LLL-reduced basis.", _LATTICE)
_command(
    "constructions",
    "dual",
    "gram",
    "The dual.",
    _LATTICE,
    _flag("--integral", "Clear the denominator."),
)
_command(
    "constructions",
    "rescale",
    "gram",
    "The form times a number.",
    _LATTICE,
    click.argument("factor"),
)
_command(
    "constructions",
    "direct_sum",
    "gram",
    "The orthogonal sum.",
    _PAIR[0],
    click.argument("others", metavar="LATTICE...", nargs=-1),
)
_command("constructions", "tensor_product", "gram", "The tensor product.", *_PAIR)
_command(
    "constructions",
    "exterior_power",
    "gram",
    "An exterior power.",
    _LATTICE,
    click.argument("degree", type=int),
)
_command(
    "constructions",
    "exchange",
    "matrix",
    "Exchange rows and columns I and J, counted from 1.",
    click.argument("matrix"),
    click.argument("i", type=int),
    click.argument("j", type=int),
    click.option("--rows/--no-rows", default=True),
    click.option("--columns/--no-columns", default=True),
)
_command(
    "constructions",
    "even_sublattice",
    None,
    "The vectors of even norm.",
    _LATTICE,
    _flag("--keep-basis", "Change the basis as little as possible."),
)
_command(
    "constructions",
    "enlargement",
    None,
    "Adjoin the WORDS divided by MODULUS.",
    _LATTICE,
    click.argument("words"),
    _MODULUS,
)
_command("constructions", "sublattice", None, "The span of vectors.", _LATTICE, _VECTORS)
_command(
    "constructions",
    "saturation",
    None,
    "The primitive sublattice that vectors span.",
    _LATTICE,
    _VECTORS,
)
_command(
    "constructions",
    "orthogonal_complement",
    None,
    "What is orthogonal to vectors.",
    _LATTICE,
    _VECTORS,
)
_command(
    "constructions", "quotient", None, "The projection orthogonal to vectors.", _LATTICE, _VECTORS
)
_command(
    "constructions",
    "quotient_group",
    "orders",
    "The group modulo a span; 0 means Z.",
    _LATTICE,
    _VECTORS,
)

_command(
    "vectors",
    "short_vectors",
    "vectors",
    "Pairs up to a norm, or else the minimal ones.",
    _LATTICE,
    click.argument("bound", required=False),
)
_command(
    "vectors",
    "vectors_of_norm",
    "vectors",
    "The pairs of one norm.",
    _LATTICE,
    click.argument("norm"),
)
_command(
    "vectors",
    "theta_series",
    "counts",
    "The numbers of vectors by norm.",
    _LATTICE,
    click.argument("bound"),
)
_command(
    "vectors",
    "close_vectors",
    "vectors",
    "Vectors near a target, or else the closest.",
    _LATTICE,
    click.argument("target"),
    click.argument("bound", required=False),
)
_command(
    "vectors",
    "inhomogeneous_solutions",
    "vectors",
    "Solve (x, x) + 2 x . LINEAR + CONSTANT <= 0.",
    _LATTICE,
    click.argument("linear"),
    click.argument("constant"),
)
_command(
    "vectors",
    "shortest_representatives",
    "vectors",
    "A shortest vector in each class modulo MODULUS.",
    _LATTICE,
    _MODULUS,
)
_command(
    "vectors",
    "class_minima",
    "counts",
    "The numbers of classes modulo MODULUS by least norm.",
    _LATTICE,
    _MODULUS,
)
_command(
    "vectors",
    "orbits",
    "orbits",
    "Orbits on the vectors of a norm, or the minimal ones.",
    _LATTICE,
    click.argument("norm", required=False),
)
_command(
    "vectors", "orbit", "vectors", "The orbit of a vector.", _LATTICE, click.argument("vector")
)

_command(
    "structure",
    "summary",
    None,
    "Determinant, minima, pairs and Smith invariants (Carac).",
    _LATTICE,
)
_command("structure", "signature", "signature", "The signature.", _LATTICE)
_command("structure", "is_even", "is_even", "The parity.", _LATTICE)
_command("structure", "level", "level", "The level.", _LATTICE)
_command("structure", "discriminant_group", None, "The dual modulo the lattice.", _LATTICE)
_command("structure", "root_sublattice", None, "The span of the vectors of norm 1 and 2.", _LATTICE)
_command("structure", "root_system", None, "The reflecting vectors of any norm.", _LATTICE)
_command("structure", "decomposition", "summands", "The irreducible orthogonal summands.", _LATTICE)
_command("structure", "automorphism_group", None, "The order and a few generators.", _LATTICE)
_command(
    "structure",
    "code_automorphisms",
    None,
    "The group and orbits of a linear code over Z/MODULUS.",
    click.argument("words"),
    click.argument("modulus", type=int, default=2),
    _flag("--permutations-only", "Allow no multipliers."),
)
_command("structure", "canonical_filtration", "members", "The canonical filtration.", _LATTICE)
_command(
    "structure",
    "least_sublattice",
    None,
    "A sublattice of least determinant in a rank.",
    _LATTICE,
    click.argument("rank", type=int),
)

_GENUS = click.argument("symbol", metavar="LATTICE")
_BILINEAR = _flag("--bilinear", "Take norms modulo 1, not modulo 2.")
_NEGATE = _flag("--negate", "Change the sign of the last form.")

_command("genera", "genus", None, "The genus symbol.", _GENUS)
_command("genera", "mass", "mass", "The mass of the genus.", _GENUS)
_command("genera", "genus_representative", "gram", "A lattice built from the symbol.", _GENUS)
_command(
    "genera",
    "genus_classes",
    "classes",
    "The classes of the genus.",
    _GENUS,
    click.option("--limit", type=int, metavar="N", help="At most N."),
)
_command(
    "discriminants",
    "discriminant_form",
    None,
    "The normal form of the discriminant form.",
    _LATTICE,
    _BILINEAR,
)
_command(
    "discriminants",
    "discriminant_isomorphism",
    None,
    "An isomorphism of discriminant forms.",
    *_PAIR,
    _NEGATE,
    _BILINEAR,
)
_command("discriminants", "discriminant_automorphisms", None, "O(q).", _LATTICE, _BILINEAR)
_command("discriminants", "discriminant_action", None, "The image of O(L) in O(q).", _LATTICE)
_command(
    "discriminants",
    "lattice_with_discriminant_form",
    "gram",
    "A lattice of another signature with this form.",
    _LATTICE,
    click.argument("signature"),
    _NEGATE,
    _BILINEAR,
)
_command(
    "discriminants",
    "overlattices",
    "overlattices",
    "The integral overlattices.",
    _LATTICE,
    _flag("--even", "Only the even ones."),
    _flag("--up-to-isometry", "One in each isometry class."),
)
_command(
    "discriminants",
    "glue",
    None,
    "The sum with glue VECTORS; without them, glued to be unimodular.",
    *_PAIR,
    click.argument("vectors", required=False),
)
