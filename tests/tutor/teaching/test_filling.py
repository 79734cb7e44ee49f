import pytest
import sympy as sp

from solvers.symbols import real
from tutor.messages import BadInput
from tutor.reading import read_expression
from tutor.teaching.filling import filled
from tutor.teaching.formulas import evaluate, holds

x, y, t = map(real, "xyt")


@pytest.mark.parametrize(
    ("text", "a", "expected"),
    [
        ("y' + {a} y = x", -2, "y' - 2y = x"),
        ("y' - {a} y = x", -1, "y' + y = x"),
        ("{a} y' = x", -1, "-y' = x"),
        ("y'' + {a} y' + y = 0", 0, "y'' + y = 0"),
        ("{a} y'' - y = 0", 0, "-y = 0"),
        ("y' = {a} (x + 1), y(0) = {a}", 0, "y' = 0, y(0) = 0"),
        ("(x + {a}) y' = y", 0, "x y' = y"),
        ("y' = sin(x + {a})", 0, "y' = sin(x)"),
        ("y' = x^{a} + y/{a}", 1, "y' = x + y"),
        ("y' = x^{a}", -2, "y' = x^(-2)"),
        ("y' = {a}/x", 1, "y' = 1/x"),
        ("y' = {1/a} y", 2, "y' = (1/2) y"),
        ("y' = {a}^2", -3, "y' = (-3)^2"),
        ("y dx + {a x + a} dy = 0", -1, "y dx - (x + 1) dy = 0"),
        ("y' = y {cos(a x)}", 1, "y' = y cos(x)"),
    ],
)
def test_a_value_is_written_as_a_person_would(text, a, expected):
    assert filled(text, {"a": sp.Integer(a)}) == expected


@pytest.mark.parametrize(
    "value", ["0", "1", "-1", "-2/3", "x - 1", "-x - 1", "2/x", "e^(-x)", "-sin(x)", "x^2"]
)
@pytest.mark.parametrize(
    "text",
    [
        "{a} y + 1",
        "y - {a} y^2 + 3",
        "y - {a}",
        "y {a} - 1",
        "y^{a}",
        "{a}^3",
        "2 - {a}/y",
        "{a} (y + 1) - y",
    ],
)
def test_writing_a_value_in_never_changes_the_meaning(text, value):
    expected = read_expression(text.replace("{a}", f"({value})"))
    assert sp.expand(read_expression(filled(text, {"a": read_expression(value)})) - expected) == 0


def test_operations_and_derivatives_of_names():
    values = {"Y": x**3, "X": sp.sin(t), "rate": sp.Integer(2), "a": sp.Integer(5)}
    assert evaluate("Y'' + rate(x + 1) + ax", values) == 13 * x + 2
    assert evaluate("X'", values) == sp.cos(t)
    assert evaluate("at(diff(Y y^2, y), x, rate, y, gcd(6, 9))", values) == 48
    assert evaluate("rate y'", values) == 2 * real("y'")


def test_requirements():
    values = {"a": sp.Integer(2), "b": sp.Integer(4)}
    assert holds("0 < a < b", values) and holds("denominator(b/a) == 1", values)
    assert not holds("a < b < 3", values) and not holds("2a != b", values)


@pytest.mark.parametrize("text", ["a", "x < 1", "diff(x) == 1", "at(x, x == 1", "__import__('os') == 1"])
def test_a_bad_formula_is_refused(text):
    with pytest.raises(BadInput):
        holds(text, {"a": sp.Integer(2)})
