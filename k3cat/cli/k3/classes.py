"""The `k3` commands for classes, curves, double planes and fibrations."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from k3cat.cli import options
from k3cat.cli.k3.options import with_surface
from k3cat.cli.output import count, note, plain, print_json, print_result, print_table
from k3cat.digits import to_json

if TYPE_CHECKING:
    from k3cat.api.catalog import Catalog
    from k3cat.computations.k3.surface import K3Surface

_VECTORS = (
    "A VECTOR is its coordinates, as in 1,0,-2; or its intersection numbers with the basis, as in "
    "meets:3,1,1; or with the rows of a matrix or file, as in meets:3,1,1:curves.txt."
)
_polarization = click.option(
    "--polarization", metavar="VECTOR", help="A big and nef class. Default: the ample class."
)
_degree = click.option(
    "--degree", type=int, required=True, metavar="D", help="The greatest product with it."
)


def _command(name: str, short_help: str) -> Callable[[Callable[..., Any]], click.Command]:
    return click.command(name, short_help=short_help, epilog=_VECTORS)


def _suited(
    catalog: "Catalog", surface: "K3Surface", vector: str | None, section: str | None = None
) -> "K3Surface":
    """Where the user has left the ample class open, the class that is asked about decides it."""
    given = click.get_current_context().params
    if vector is None or given["ample"] or (given["ns"] or "").strip() == surface.label:
        return surface
    return catalog.k3_make_nef(surface, vector, section, time_limit=given["time_limit"])


def _readable(value: Any) -> Any:
    """With each answer on one line, and without what does not apply."""
    if hasattr(value, "holds"):
        witness = f", {to_json(value.witness)}" if value.witness else ""
        return "yes" if value else f"no: {value.reason}{witness}"
    if hasattr(value, "__dataclass_fields__"):
        return {key: _readable(item) for key, item in vars(value).items() if item is not None}
    return list(map(_readable, value)) if isinstance(value, list) else value


def _print(surface: "K3Surface", result: Any, json: bool) -> None:
    head = {"surface": surface.label, "ample_class": surface.ample}
    if json:
        print_json(head | plain(result))
    else:
        print_result(head | _readable(result))


def _status(result: Any) -> int:
    if not result.complete:
        note(f"stopped after degree {result.degree}: {result.stopped_by}")
    return options.DONE if result.complete else options.STOPPED


@_command("class", "Whether a class is nef, ample, a smooth rational curve or a fibre.")
@click.option("--vector", required=True, metavar="VECTOR", help="The class.")
@with_surface
@options.time_limit
@options.json
def class_(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> None:
    """Test whether a class is nef, ample, a smooth rational curve or an elliptic fibre.

    Each no comes with its witness. For a nef class, it also gives what is contracted.
    """
    _print(surface, catalog.k3_class(surface, **settings), json)


@_command("separating-roots", "The roots whose mirrors part two classes.")
@click.option("--vector", required=True, metavar="VECTOR", help="In the closed positive cone.")
@click.option("--start", metavar="VECTOR", help="In the positive cone. Default: the ample class.")
@with_surface
@options.time_limit
@options.json
def separating(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> None:
    """The roots r with (r, start) > 0 > (r, vector), as their mirrors cross. Nothing is stored."""
    roots = catalog.k3_separating_roots(surface, **settings)
    result = {"ample_class": surface.ample, "count": len(roots), "roots": roots}
    (print_json if json else print_result)(result)


@click.command(short_help="Whether an isometry preserves the nef cone and the period.")
@click.option("--matrix", required=True, metavar="MATRIX", help="It acts on rows; or a file.")
@with_surface
@options.time_limit
@options.json
def isometry(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> None:
    """Test whether an isometry preserves the nef cone and meets the period condition.

    It comes from an automorphism if and only if it does both.
    """
    _print(surface, catalog.k3_isometry(surface, **settings), json)


@_command("curves", "The smooth rational curves up to a degree.")
@_polarization
@_degree
@click.option("--list", "listed", is_flag=True, help="Print every curve; --json always does.")
@with_surface
@options.time_limit
@options.json
def curves(
    catalog: "Catalog", surface: "K3Surface", listed: bool, json: bool, **settings: Any
) -> int:
    """The smooth rational curves up to a degree.

    Without --ample, one is chosen for which the polarization is nef.
    """
    from k3cat.cli.progress import progress_display

    surface = _suited(catalog, surface, settings["polarization"])
    with progress_display() as progress:
        result = catalog.k3_curves(surface, progress=progress, **settings)
    if json:
        print_json(vars(result) | {"counts": plain(result.counts)})
        return _status(result)
    print(f"{result.surface}, with the ample class {to_json(result.ample)}")
    print(f"{count(len(result.curves), 'smooth rational curve')} up to degree {result.degree}")
    if result.curves and listed:
        degrees = (str(d) for d, n in result.counts.items() for _ in range(n))
        print_table(
            ["degree", "curve"], list(zip(degrees, map(to_json, result.curves), strict=True))
        )
    elif result.curves:
        print_table(["degree", "curves"], [[str(d), str(n)] for d, n in result.counts.items() if n])
    return _status(result)


@_command("nef", "The nef classes of one square up to a degree, modulo symmetries.")
@click.option("--square", type=int, required=True, metavar="N", help="0 for elliptic fibres.")
@_polarization
@_degree
@click.option(
    "--symmetries",
    metavar="GROUP",
    help="Of the isometries that fix the polarization and the nef cone: all (the default), "
    "automorphisms or none.",
)
@click.option("--generator", multiple=True, metavar="MATRIX", help="Or those given; repeat it.")
@with_surface
@options.time_limit
@options.json
def nef(
    catalog: "Catalog",
    surface: "K3Surface",
    symmetries: str | None,
    generator: tuple[str, ...],
    json: bool,
    **settings: Any,
) -> int:
    """The orbits of nef classes of one square up to a degree, with base points and singularities.

    Without --ample, one is chosen for which the polarization is nef.
    """
    from k3cat.cli.progress import progress_display

    if symmetries and generator:
        raise click.UsageError("give --symmetries or --generator, not both")
    surface = _suited(catalog, surface, settings["polarization"])
    with progress_display() as progress:
        group = generator or symmetries or "all"
        result = catalog.k3_nef_classes(surface, symmetries=group, progress=progress, **settings)
    if json:
        print_json(plain(result) | {"group_order": result.group_order and str(result.group_order)})
        return _status(result)
    order = f"a group of order {result.group_order}" if result.group_order else "the group given"
    print(f"{result.surface}, with the ample class {to_json(result.ample)}")
    print(f"{count(len(result.orbits), 'orbit')} up to degree {result.degree}, under {order}")
    rows = [
        [
            *(str(o.degree), str(o.size)),
            "yes" if (o.base_point_free if result.square else o.has_section) else "no",
            *(o.root_type, to_json(o.representative)),
        ]
        for o in result.orbits
    ]
    if rows:
        answer = "base-point free" if result.square else "section"
        print_table(["degree", "size", answer, "root type", "class"], rows)
    return _status(result)


@_command("double-plane", "The branch sextic and involution of a class of square 2.")
@click.option("--polarization", required=True, metavar="VECTOR", help="A nef class of square 2.")
@with_surface
@options.time_limit
@options.json
def double_plane(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> None:
    """The singularities of the branch sextic and the involution of a nef class of square 2.

    If the class has a base point, it gives the Jacobian fibration instead. Without --ample, one is
    chosen for which the class is nef.
    """
    surface = _suited(catalog, surface, settings["polarization"])
    _print(surface, catalog.k3_double_plane(surface, **settings), json)


@_command("fibration", "The fibres and Mordell-Weil group of a Jacobian fibration.")
@click.option("--fibre", required=True, metavar="VECTOR", help="The class of a fibre.")
@click.option("--zero-section", metavar="VECTOR", help="Default: a section of least degree.")
@click.option(
    "--section", "sections", multiple=True, metavar="VECTOR", help="Also translate by this one."
)
@with_surface
@options.time_limit
@options.json
def fibration(catalog: "Catalog", surface: "K3Surface", json: bool, **settings: Any) -> None:
    """The reducible fibres and the Mordell-Weil group, with translations and the inversion.

    Without --ample, one is chosen for which the fibre is nef and the zero section is a curve.
    """
    surface = _suited(catalog, surface, settings["fibre"], settings["zero_section"])
    _print(surface, catalog.k3_fibration(surface, **settings), json)


COMMANDS = [class_, separating, isometry, curves, nef, double_plane, fibration]
