"""The `k3` commands for classes, curves, double planes and fibrations."""

from typing import Annotated, Any

import k3cat
from k3cat.cli.declaring import command, flag, option
from k3cat.cli.k3.options import SurfaceWork
from k3cat.cli.output import count, print_json, print_result, print_table
from k3cat.cli.statuses import done_if
from k3cat.digits import to_json
from k3cat.errors import InputError
from k3cat.schema.json_values import json_result

_VECTORS = (
    "A VECTOR is its coordinates, as in 1,0,-2; or its intersection numbers with the basis, as in "
    "meets:3,1,1; or with the rows of a matrix or file, as in meets:3,1,1:curves.txt."
)
_Polarization = Annotated[
    str | None, option("VECTOR", "A big and nef class. Default: the ample class.")
]
_Degree = Annotated[int, option("D", "The greatest product with it.")]
_START = option("VECTOR", "In the positive cone. Default: the ample class.")
_SYMMETRIES = option(
    "GROUP",
    "Of the isometries that fix the polarization and the nef cone: all (the default), "
    "automorphisms or none.",
)
_ZERO_SECTION = option("VECTOR", "Default: a section of least degree.")


def _readable(value: Any) -> Any:
    """With each answer on one line, and without what does not apply."""
    if hasattr(value, "holds"):
        witness = f", {to_json(value.witness)}" if value.witness else ""
        return "yes" if value else f"no: {value.reason}{witness}"
    if hasattr(value, "__dataclass_fields__"):
        return {key: _readable(item) for key, item in vars(value).items() if item is not None}
    return list(map(_readable, value)) if isinstance(value, list) else value


def _print(surface: "k3cat.K3Surface", result: Any, json: bool) -> None:
    head = {"surface": surface.label, "ample_class": surface.ample}
    if json:
        print_json(head | json_result(result))
    else:
        print_result(head | _readable(result))


def _status(result: Any) -> int:
    return done_if(result.complete, f"stopped after degree {result.degree}: {result.stopped_by}")


@command(epilog=_VECTORS)
def class_(vector: Annotated[str, option("VECTOR", "The class.")], work: SurfaceWork) -> None:
    """Test whether a class is nef, ample, a smooth rational curve or an elliptic fibre.

    Each no comes with its witness. For a nef class, it also gives what is contracted.
    """
    surface = work.surface()
    _print(surface, work.call(work.catalog.k3_class, surface, vector), work.json)


@command(epilog=_VECTORS)
def separating_roots(
    vector: Annotated[str, option("VECTOR", "In the closed positive cone.")],
    work: SurfaceWork,
    start: Annotated[str | None, _START] = None,
) -> None:
    """The roots r with (r, start) > 0 > (r, vector), as their mirrors cross. Nothing is stored."""
    surface = work.surface()
    roots = work.call(work.catalog.k3_separating_roots, surface, vector, start)
    result = {"ample_class": surface.ample, "count": len(roots), "roots": roots}
    (print_json if work.json else print_result)(result)


@command()
def isometry(
    matrix: Annotated[str, option("MATRIX", "It acts on rows; or a file.")], work: SurfaceWork
) -> None:
    """Test whether an isometry preserves the nef cone and meets the period condition.

    It comes from an automorphism if and only if it does both.
    """
    surface = work.surface()
    _print(surface, work.call(work.catalog.k3_isometry, surface, matrix), work.json)


@command(epilog=_VECTORS)
def curves(
    degree: _Degree,
    work: SurfaceWork,
    polarization: _Polarization = None,
    listed: Annotated[bool, flag("--list", "Print every curve; --json always does.")] = False,
) -> int:
    """The smooth rational curves up to a degree.

    Without --ample, one is chosen for which the polarization is nef.
    """
    surface = work.surface(nef=polarization)
    result = work.follow(work.catalog.k3_curves, surface, degree, polarization)
    if work.json:
        print_json(vars(result) | {"counts": json_result(result.counts)})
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


@command(epilog=_VECTORS)
def nef(
    square: Annotated[int, option("N", "0 for elliptic fibres.")],
    degree: _Degree,
    work: SurfaceWork,
    polarization: _Polarization = None,
    symmetries: Annotated[str | None, _SYMMETRIES] = None,
    generator: Annotated[list[str] | None, option("MATRIX", "Or those given; repeat it.")] = None,
) -> int:
    """The orbits of nef classes of one square up to a degree, with base points and singularities.

    Without --ample, one is chosen for which the polarization is nef.
    """
    if symmetries and generator:
        raise InputError("give --symmetries or --generator, not both")
    surface = work.surface(nef=polarization)
    result = work.follow(
        work.catalog.k3_nef_classes,
        surface,
        square,
        degree,
        polarization,
        symmetries=tuple(generator or ()) or symmetries or "all",
    )
    if work.json:
        print_json(
            json_result(result) | {"group_order": result.group_order and str(result.group_order)}
        )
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


@command(epilog=_VECTORS)
def double_plane(
    polarization: Annotated[str, option("VECTOR", "A nef class of square 2.")], work: SurfaceWork
) -> None:
    """The singularities of the branch sextic and the involution of a nef class of square 2.

    If the class has a base point, it gives the Jacobian fibration instead. Without --ample, one is
    chosen for which the class is nef.
    """
    surface = work.surface(nef=polarization)
    result = work.call(work.catalog.k3_double_plane, surface, polarization)
    _print(surface, result, work.json)


@command(epilog=_VECTORS)
def fibration(
    fibre: Annotated[str, option("VECTOR", "The class of a fibre.")],
    work: SurfaceWork,
    zero_section: Annotated[str | None, _ZERO_SECTION] = None,
    section: Annotated[list[str] | None, option("VECTOR", "Also translate by this one.")] = None,
) -> None:
    """The reducible fibres and the Mordell-Weil group, with translations and the inversion.

    Without --ample, one is chosen for which the fibre is nef and the zero section is a curve.
    """
    surface = work.surface(nef=fibre, section=zero_section)
    result = work.call(work.catalog.k3_fibration, surface, fibre, zero_section, section or ())
    _print(surface, result, work.json)
