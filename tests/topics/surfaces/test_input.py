import random

import pytest
import sympy

from k3cat import InputError
from k3cat.computations.surfaces.notation import read_stored, written
from k3cat.computations.surfaces.results import latex
from k3cat.loaders.surface_input import read_surface


@pytest.mark.parametrize(
    "text",
    [
        "x^2*w - 2*x*y*z + 3*w^3",
        "x**2 - 2xyz + 3",
        "2xyz = x^2 + 3",
        "1/2x^2 - x y z + 1.5 == 0;",
        "x(x - 2yz)/7 + 3/7",
        "-[x^{2} + 3] - -2 x*y*z",
        "x² \u2212 2·x·y·z + 30e-1",
        "X^2 W - 2 X Y Z + 3 W^3",
        "x^2 t - 2xyz + 3t^3",
        "x0^2 x3 - 2 x0 x1 x2 + 3 x3^3",
        "x_{8}^2 - 2 x_8 x_9 x_10 + 3",
        "u^2 - 2uvw + 3",
        "alpha^2 - 2*alpha*beta*gamma + 3",
        "x^(1+1)\n - 2xyz + 3 x^0",
        sympy.Eq(sympy.sympify("x**2 + 3"), sympy.sympify("2*x*y*z")),
        sympy.Poly("x**2 - 2*x*y*z + 3"),
    ],
)
def test_ways_to_type_one_surface(text):
    assert read_surface(text).text == "x^2*w - 2*x*y*z + 3*w^3"


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("y^2 + z^2 = 1", "y^2 + z^2 - w^2"),
        ("x^2 + y^2 - w^2", "x^2 + y^2 - w^2"),
        ("x^2 + y^2 - w", "x^2 + y^2 - z*w"),
        ("xy - zw", "x*y - z*w"),
        ("xy-z", "x*y - z*w"),
        ("-x^2 + 2^3 y", "x^2 - 8*y*w"),
        ("w", "w"),
        ("Whitney-Umbrella", "x^2*w - y^2*z"),
    ],
)
def test_missing_variables_and_names(text, stored):
    assert read_surface(text).text == stored


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a number"),
        ("7", "constant"),
        ("x - x", "constant"),
        ("x^2 - y^2", "reducible: give"),
        ("(x + y + z)^2", "reducible: give"),
        ("x^2 + y^2", "over an extension"),
        ("x^3 - 2", "over an extension"),
        ("(x^2 + y z)^2 - 2 (x + z)^2", "over an extension"),
        ("x + y + z + u + v", "5 variables"),
        ("x^2 + y + z + w", "not homogeneous"),
        ("x^21 + y + z", "limit of 20"),
        ("(x + y + z)^99999999999", "limit of 20"),
        ("9^9^9^9 x + y", "1000 digits"),
        ("1e999999999 x + y", "1000 digits"),
        ("(" * 5000 + "x", "nested"),
        ("x + " * 300000 + "y", "characters"),
        ("x / y + z", "divided"),
        ("x / 0", "divided"),
        ("x^-1 + y", "exponent"),
        ("x^(1/2) + y", "exponent"),
        ("x^y", "exponent"),
        ("exp(x) + y", "exp cannot"),
        ("x + pi y", "pi cannot"),
        ("x = y = z", "expected an operator"),
        ("x 2 + y", "expected an operator"),
        ("(x + y", r"expected '\)'"),
        ("__import__('os').getcwd()", "variables|expected"),
        ("torrus", "did you mean 'torus'"),
        (None, "as text"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_gets_one_message(text, message):
    with pytest.raises(InputError, match=message):
        read_surface(text)


def test_any_text_is_read_or_refused():
    rng = random.Random(0)
    for _ in range(600):
        text = "".join(rng.choices("xxyzwa0123 +-*/^()=._e²٣é", k=rng.randint(1, 9)))
        try:
            given = read_surface(text)
        except InputError:
            continue
        assert read_surface(given.text).label == given.label


def test_writing_over_a_number_field():
    text = "(-a^2 + 3)*s^10*t - 2*a*t - a + 1"
    assert written(read_stored(text, "st"), "st") == text
    assert latex(text) == "(-a^{2} + 3) s^{10} t - 2 a t - a + 1"
    assert latex("x_12^2*y3*big_one") == r"x_{12}^{2} y_{3} \mathit{big\_one}"


def test_a_label_does_not_change():
    assert read_surface("x^2 + y^2 + z^2 = 7").label == "s2-8daf2c67f0ab29be"
