import json

import numpy as np
import pytest
import sympy

import k3cat
from k3cat.computations.surfaces.meshes import triangulation
from k3cat.loaders.classical_surfaces import CLASSICAL
from tests.topics.surfaces.tools import check

UNPARAMETRIZED = "(x^3 + y^3)z^2 + (x^3 - 2y^3 + xy^2)w^2 + x^5 + 3y^5 - x^2y^3"


def test_the_command_over_a_number_field(cli, catalog):
    surface = "-p^2 - q^2 - r^2 + 7"
    status, output, _ = cli("surface", surface, "--json")
    row = json.loads(output)
    assert (status, row["rational"], row["p_g"], row["p_a"], row["P_2"]) == (0, True, 0, 0, 0)
    assert (row["branch"], row["field_degree"], row["is_real"]) == ("quadric", 2, True)
    inverse = k3cat.RationalMap(row["inverse"], "xyzw")
    check(surface, k3cat.Parametrization(row["parametrization"], "st", row["field"], inverse))
    assert catalog.sql("SELECT label, proper FROM surfaces") == [
        {"label": row["label"], "proper": 1}
    ]

    assert f"p = ({row['parametrization'][0]}) / W" in cli("surface", surface)[1]
    assert cli("surface", row["label"], "--format", "latex")[1].startswith("\\begin{align*}\nX &= ")
    script = {}
    exec(cli("surface", surface, "--format", "sympy")[1], script)
    x, y, z, w = script["parametrization"]
    assert sympy.rem(x**2 + y**2 + z**2 - 7 * w**2, script["minimal_polynomial"], script["a"]) == 0
    assert [x, y, z, w] == list(catalog.surface(surface).parametrization.sympy())


def test_a_surface_that_is_not_rational(cli):
    status, output, _ = cli("surface", "x^4", "+", "y^4", "-", "z^2", "--json")
    row = json.loads(output)
    assert (status, row["rational"], row["parametrization"], row["field"]) == (0, False, None, None)
    assert row["ground"].startswith("p_a = -1 modulo 3 primes")
    assert row["name"] == "Schicho 4.1"
    assert row["missing"]["parametrization"]["outcome"] == "not applicable"


def test_over_budget_is_never_not_rational(cli):
    status, output, _ = cli("surface", UNPARAMETRIZED)
    assert status == 3
    assert "rational, not parametrized within the budget" in output
    assert "not rational" not in output


def test_a_time_limit_keeps_what_is_known(cli, catalog):
    catalog.surface("Enneper surface", "degree")
    status, output, error = cli("surface", "Enneper surface", "--time-limit", 0.3, "--json")
    row = json.loads(output)
    assert (status, row["degree"], row["parametrization"]) == (3, 9, None)
    assert row["missing"]["parametrization"]["outcome"] == "not computed"
    assert "time limit" in error


@pytest.mark.parametrize(
    "arguments",
    [
        ["x^2 + y^2"],
        ["s2-0123456789abcdef"],
        ["sphere", "--columns", "genus"],
        ["sphere", "--jsn"],
        ["sphere", "--format", "latex", "--json"],
        ["sphere", "--time-limit", "0"],
    ],
)
def test_bad_input_writes_nothing(cli, catalog, arguments):
    status, output, error = cli("surface", *arguments)
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert not catalog.path.exists()


def test_the_collection_resumes(catalog):
    report = catalog.fill("classical-surfaces", limit=3, jobs=1)
    assert (report.rows, report.complete, report.unfinished) == (3, False, {})
    report = catalog.fill("classical-surfaces", "degree", jobs=1)
    assert (report.rows_added, report.complete) == (len(CLASSICAL) - 3, True)
    assert (
        catalog.status("classical-surfaces")[0].unfinished["p_g"]["not computed"]
        == report.rows_added
    )


@pytest.mark.slow
def test_the_whole_collection(catalog):
    assert catalog.fill("classical-surfaces", budget=600).unfinished == {}
    for name in CLASSICAL:
        row = catalog.surface(name)
        assert row["name"] == name
        is_irrational = any(k in name for k in ("quartic", "quintic", "sextic", "elliptic", "4.1"))
        assert row["rational"] != is_irrational
        if row["rational"]:
            assert (row["field"], row["proper"]) == ("Q", True)
            check(name, row.parametrization)
    assert catalog.surface("Enneper surface")["parametrization_degree"] == 3


@pytest.mark.slow
def test_the_mesh_covers_the_torus():
    x, y, z = triangulation(k3cat.parametrize("torus"), None).mean(axis=1).T
    tube = np.hypot(x, y) - 2
    assert np.hypot(tube, z) == pytest.approx(np.ones(len(z)), abs=0.05)
    assert np.histogram2d(np.arctan2(y, x), np.arctan2(z, tube), bins=50)[0].all()


@pytest.mark.slow
def test_pictures(cli, tmp_path):
    assert cli("plot", "surface", "x^2 + y^2 + z^2 = 7", "-o", "ball.png")[0] == 0
    assert (tmp_path / "ball.png").stat().st_size > 20000
    for surface, message in (("x^2 + y^2 + z^2 + 1", "no real"), ("elliptic cone", "not rational")):
        status, _, error = cli("plot", "surface", surface, "-o", "none.png")
        assert (status, message in error) == (2, True)
    assert not (tmp_path / "none.png").exists()
