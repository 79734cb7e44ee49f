"""A made-up trace with every kind of formula and figure, most of them too wide for a page."""

import sympy as sp

from solvers.figures import Graphs, HeatMap, PhasePortrait
from solvers.formulas import Between, Cases, Chain, Determinant, Equation, Phrase, Relation, System, Table
from solvers.held import ELLIPSIS, Decimal, PartialRate, PlusMinus, Prime, Rate, Terms
from solvers.problem import Problem, Solution
from solvers.symbols import At, jet, notation, partial, real
from solvers.trace import Outcome, Trace, step

x, y, a, n, k, xi, C = map(real, ("x", "y", "a", "n", "k", "xi", "C"))
f, G = sp.Function("f"), sp.Function("G")
LONG = sp.expand((x - 2 * y + 3) ** 4)
LONGER = sp.expand((x - 2 * y + 3) ** 11)
MEDIUM = sp.expand((x + y - 1) ** 2)

SHORT_FORMULAS = (
    (
        jet(real("y2"), 2),
        jet(y, 4),
        jet(y) ** 2,
        partial(real("u"), x, xi),
        jet(notation("particular", 1), 2),
    ),
    (Rate(y, x, 2), PartialRate(x * y, y), Prime(x * y, 1), At(jet(y), 0), Decimal(sp.S.Half, 1)),
    (
        sp.tan(x / 2),
        sp.sinh(x) ** 2,
        sp.log(sp.Abs(x - 1)),
        sp.cbrt(x),
        sp.besselj(n, x),
        sp.Heaviside(x - 1),
    ),
    (sp.Integral(f(xi), (xi, 0, x)), sp.Sum(x**n / sp.factorial(2 * n), (n, 0, sp.oo)), sp.airyai(x)),
    (Terms(1, PlusMinus(x), ELLIPSIS), Between(sp.S.Zero, x, sp.pi), Relation(a, "!=")),
    sp.Piecewise((x / 2, x < 1), (1 / x, x < 2), (0, True)),
    Equation(y, sp.ImmutableMatrix([[1, x / 2], [1 / a, 0]])),
)
WIDE_FORMULAS = (
    Chain((y, (x - 2 * y + 3) ** 4, LONG)),
    Equation(y, MEDIUM / LONG + LONG / 7),
    Equation(y, LONGER / LONG),
    Equation(y, sp.exp(x) * sp.sqrt(LONG) + sp.log(sp.Abs(LONG)) - sp.exp(LONG)),
    Equation(sp.Integral(LONG * sp.sin(x), x), sp.atan(LONG / 2) ** 2),
    System((Equation(x, LONG), Equation(y, MEDIUM))),
    Cases(G(x, xi), ((LONG / 3, Between(sp.S.Zero, x, xi)), (MEDIUM / LONG, Relation(x, ">", xi)))),
    Equation(y, Determinant(sp.ImmutableMatrix([[LONG, 1], [x, MEDIUM]]))),
    Determinant(sp.ImmutableMatrix(15, 15, lambda i, j: sp.expand((x + j * y) ** (i // 2)))),
    Table((Phrase("document.answer"), y), ((1, LONG), (-2, MEDIUM / x))),
    Table(tuple(x**j for j in range(12)), (tuple(sp.Integer(7) ** j * x for j in range(12)),)),
    Equation(y, sp.Integer(7) ** 150),
)
FIGURES = (
    PhasePortrait(x, y, y, a * x - x**3, (y**2 - a * x**2 + x**4 / 2,), ((0, 0), (1, 0), (-1, 0)), (0, 1)),
    Graphs("figure.answer", x, sp.S.Zero, sp.Integer(9), ((y, sp.besselj(0, x)), (real("lam1"), sp.tan(x)))),
    HeatMap(x, xi, sp.S.Zero, sp.S.One, x * (xi - 1), xi * (x - 1)),
)


def hard_trace(figures=()):
    """The steps borrow messages that have no places, but for the last."""
    inner = step("figure.answer", WIDE_FORMULAS[1], steps=[step("figure.answer", WIDE_FORMULAS[5])])
    steps = (
        step("figure.answer", *SHORT_FORMULAS),
        step("figure.answer", *WIDE_FORMULAS, steps=[inner]),
        step("document.assuming", conditions=(Relation(LONG / x, "!="), Relation(a, ">"))),
    )
    solutions = (
        Solution("general", (Equation(y, sp.sqrt(C - x**2) + 1),), (C,), assuming=(Relation(a, "!="),)),
        Solution("general", (Equation(y, -sp.sqrt(C - x**2) + 1),), (C,), assuming=(Relation(a, "!="),)),
        Solution("extra", (Equation(y, sp.pi * k),), integers=(k,)),
    )
    problem = Problem((Equation(jet(y, 2), LONG),), (x,), (y,))
    return Trace(problem, "separable", (), Outcome(steps, solutions, figures=figures))
