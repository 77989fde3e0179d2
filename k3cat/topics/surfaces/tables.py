"""The tables of surfaces in P^3. The derived columns are declared with their rules."""

from k3cat.schema.codecs import TEXT
from k3cat.schema.declarations import Column, RuleTables, Table, section
from k3cat.schema.tables import members_of

SURFACES = Table(
    "surfaces",
    "Surfaces in P^3 over Q, one row for each equation, with their rationality and a "
    "parametrization. The view surface_provenance says why a derived cell is empty.",
    columns=[
        Column("label", TEXT, "The degree, and a hash of the polynomial."),
        *section(
            "Equation",
            Column(
                "name", TEXT | None, "Its name in classical-surfaces, if it has that very equation."
            ),
            Column(
                "polynomial",
                TEXT.styled("polynomial"),
                "The equation: an absolutely irreducible form in x, y, z, w with coprime integer "
                "coefficients.",
            ),
        ),
    ],
    basic=["degree"],
    invariants="name polynomial degree p_g p_a irregularity sectional_genus rational P_2 branch mu "
    "del_pezzo_degree",
    rule_tables=RuleTables("surface_numbers", "surface_runs", "surface", "surface_provenance"),
    title="Surfaces in P³",
    facets="degree rational branch field_degree",
    noun="Surface",
    labels="s[0-9]+-[0-9a-f]{16}",
    listed="label name degree rational p_g p_a P_2 branch field polynomial",
    order="degree, name, label",
)

SURFACE_MEMBERS = members_of(
    SURFACES, "surface_members", "Which surfaces in P^3 belong to which collection."
)
