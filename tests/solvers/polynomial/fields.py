"""Polynomial fields built backwards from a first integral."""

import sympy as sp

from solvers.symbols import real
from tutor.rendering.formulas import to_ascii

x, y = real("x"), real("y")


def keeping(integral):
    """The text of the system x' = P, y' = Q that keeps a function with rational derivatives."""
    rising, running = (sp.fraction(sp.together(rate)) for rate in (-integral.diff(x), integral.diff(y)))
    q, p = sp.fraction(sp.cancel(rising[0] * running[1] / (rising[1] * running[0])))
    return f"x' = {to_ascii(sp.expand(p))}, y' = {to_ascii(sp.expand(q))}"
