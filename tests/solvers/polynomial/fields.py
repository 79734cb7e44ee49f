"""Polynomial fields from the literature, and ones built backwards from a first integral."""

import sympy as sp

from solvers.symbols import real
from tutor.rendering.formulas import to_ascii

x, y = real("x"), real("y")

# The Darboux paper's examples, with each curve's exponent in the inverse integrating factor. Its misprints in
# the curves of degree 4 are corrected.
PAPER = {
    "x' = y(1 + a11 x + a21 x^2), y' = 4 mu x y + 2 a11 y^2 - 2(1 + mu^2) x^3 + 2 a21 x y^2": {
        "1 + a11 x + a21 x^2": "1",
        "y^2 - 2 mu x^2 y + (1 + mu^2) x^4": "1",
    },
    "x' = y(5 + 2 a11 x - b02 x)(5 + 3 a11 x + b02 x)/25, y' = (-50 x^3 + 25 b02 y^2 - 2 a11^2 x y^2"
    " + 7 a11 b02 x y^2 - 3 b02^2 x y^2 + 100 mu x y + 40 mu a11 x^2 y - 20 b02 mu x^2 y - 50 mu^2 x^3)/25": {
        "5 + 3 a11 x + b02 x": "1",
        "5 + 2 a11 x - b02 x": "-1",
        "25 x^4 + 25 y^2 + (20 a11 - 10 b02) x y^2 + (2 a11 - b02)^2 x^2 y^2 - 50 mu x^2 y"
        " - (20 a11 - 10 b02) mu x^3 y + 25 mu^2 x^4": "1",
    },
    "x' = y(10 + 6 a11 x - 3 b02 x)(10 + 4 a11 x + 3 b02 x)/100, y' = -8 x^3 + 4 sqrt(3) x y + b02 y^2"
    " + 4 sqrt(3) (2 a11 - b02) x^2 y/5 + (2 a11 - b02) b02 x y^2/5"
    " + (4 a11 - 17 b02)(2 a11 - b02)^2 y^3/(3000 sqrt(3))": {
        "10 + 6 a11 x - 3 b02 x": "-1/3",
        "10 + 4 a11 x + 3 b02 x": "1",
        "-12000 sqrt(3) x^4 + 18000 x^2 y + 3600 (2 a11 - b02) x^3 y - 3000 sqrt(3) y^2"
        " - 1200 sqrt(3) (2 a11 - b02) x y^2 - 120 sqrt(3) (2 a11 - b02)^2 x^2 y^2"
        " + 15 (2 a11 - b02)^2 y^3 + 4 (2 a11 - b02)^3 x y^3": "1",
    },
}


def keeping(integral):
    """The text of the system x' = P, y' = Q that keeps a function with rational derivatives."""
    rising, running = (sp.fraction(sp.together(rate)) for rate in (-integral.diff(x), integral.diff(y)))
    q, p = sp.fraction(sp.cancel(rising[0] * running[1] / (rising[1] * running[0])))
    return f"x' = {to_ascii(sp.expand(p))}, y' = {to_ascii(sp.expand(q))}"
