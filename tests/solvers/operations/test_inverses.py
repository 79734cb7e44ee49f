import pytest
import sympy as sp

from solvers.operations.constants import absorbed
from solvers.operations.inverses import TURN, real_zeros
from solvers.symbols import real
from tutor.reading import read_expression

x, y, C = map(real, "xyC")


@pytest.mark.parametrize(
    ("text", "zeros"),
    [
        ("y^3 - y", {0, 1, -1}),
        ("y^2 + 1", set()),
        ("y^3 + 8", {-2}),
        ("e^y + 1", set()),
        ("e^(2y) - 3e^y + 2", {0, sp.log(2)}),
        ("y ln(y + 1)", {0}),
        ("sqrt(y) + 1", set()),
        ("(y + 1)^3 - x^3", {x - 1}),
        ("y^2 - x^3", {x * sp.sqrt(x), -x * sp.sqrt(x)}),
        ("sin y", {sp.pi * TURN}),
        ("cos y - 2", set()),
    ],
)
def test_real_zeros(text, zeros):
    found = real_zeros(read_expression(text), y)
    assert (set(found.values), found.unsolved) == (zeros, [])


def test_a_factor_without_a_formula_is_kept():
    assert real_zeros(y**5 + y + 3, y).unsolved == [y**5 + y + 3]


@pytest.mark.parametrize(
    ("expr", "neat"),
    [(-1 / (x + C), 1 / (C - x)), (x**2 + 3 * C - 7, x**2 + C), (1 / (C - x**2 / 2), 2 / (C - x**2))],
)
def test_constants_are_absorbed(expr, neat):
    result, old = absorbed(expr, C, {x})
    assert result == neat
    assert sp.cancel(expr.xreplace({C: old}) - result) == 0
