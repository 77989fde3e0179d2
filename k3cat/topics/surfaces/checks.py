"""The checks of surfaces in P^3."""

from collections.abc import Iterator

from k3cat.engine.verification.checks import Check, Row, Unchecked, unless
from k3cat.topics.surfaces.tables import SURFACES


def _surface(row: Row) -> Iterator[str]:
    from k3cat.computations.surfaces.equations import check_parametrization, label
    from k3cat.computations.surfaces.fields import degree
    from k3cat.computations.surfaces.notation import read_stored, stored_field

    equation = read_stored(row["polynomial"], "xyzw")
    d = int(equation.total_degree())
    yield from unless(
        label(d, row["polynomial"]) == row["label"], "the label is of another equation"
    )
    yield from row.wrong(degree=d)
    if row.has("p_g", "p_a"):
        yield from row.wrong(irregularity=row["p_g"] - row["p_a"])
    if row.has("p_a", "P_2"):  # Castelnuovo's test
        yield from row.wrong(rational=row["p_a"] == row["P_2"] == 0)
    if not row.has("parametrization"):
        if row["rational"]:
            yield Unchecked("rational has no parametrization as its witness")
        return
    field = stored_field(None if row["field"] == "Q" else row["field"])
    forms = [read_stored(text, "st") for text in row.json("parametrization")]
    inverse = [read_stored(text, "xyzw") for text in row.json("inverse")]
    try:
        check_parametrization(equation, field, forms, inverse)
    except ArithmeticError as error:
        yield str(error)
    yield from row.wrong(
        rational=True,
        p_g=0,
        proper=bool(inverse),
        field_degree=field.degree,
        parametrization_degree=max(map(degree, forms)),
    )


CHECK = Check("surfaces", SURFACES, _surface)
