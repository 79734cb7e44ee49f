"""One solution of a homogeneous linear equation, found by trial."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

import sympy as sp
from flint import arb

from solvers.calculus.algebra.products import collected
from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Evaluator, is_negligible
from solvers.calculus.sampling import points
from solvers.calculus.tidy import expanded, size, tidy
from solvers.calculus.zero import is_zero
from solvers.formulas import Equation
from solvers.held import plugged, product, terms
from solvers.higher_order import hyperexponential
from solvers.higher_order.algebra.equations import braced, satisfied, times
from solvers.higher_order.algebra.roots import polynomial
from solvers.higher_order.basis import homogeneous, indexed, left_side, solves
from solvers.higher_order.hyperexponential import Ansatz
from solvers.linear_form import LinearForm
from solvers.symbols import fresh, jet, real
from solvers.trace import Step, step


@dataclass(frozen=True)
class Guess:
    function: sp.Expr
    ansatz: Ansatz | None = None  # None for a function from the list

    @property
    def is_simple(self) -> bool:
        """What a student would think of trying: a polynomial, a power, an exponential, a listed function."""
        base, exponent = self.function.as_base_exp()
        is_single = exponent.is_Integer and not base.is_Mul or base is sp.E and not exponent.has(sp.Pow)
        return self.ansatz is None or self.ansatz.factor == 1 or bool(is_single)


@lru_cache(maxsize=16)
def guesses(form: LinearForm) -> list[Guess]:
    """The simplest first."""
    if (operator := hyperexponential.polynomial_operator(form)) is None:
        return _from_list(form)
    ansatzes = hyperexponential.ansatzes(operator, form.problem.x)
    found = (Guess(a.factor * a.polynomial.as_content_primitive()[1], a) for a in ansatzes)
    return sorted(found, key=lambda guess: (not guess.is_simple, size(guess.function)))


@cache
def _usual(x: sp.Symbol) -> tuple[sp.Expr, ...]:
    e, sine, cosine = sp.exp(x), sp.sin(x), sp.cos(x)
    powers = (sp.S.One, x, x**2, x**3, 1 / x, x**-2, x + 1, x - 1)
    exponentials = (e, 1 / e, e**2, e**-2, e + 1, e - 1, x * e, sp.exp(x**2), sp.exp(-(x**2) / 2))
    waves = (sine, cosine, sp.tan(x), sp.cot(x), 1 / sine, 1 / cosine, sp.sin(2 * x), sp.cos(2 * x))
    return (*powers, *exponentials, *waves, sp.sinh(x), sp.cosh(x), sp.tanh(x), sp.log(x), sp.sqrt(x))


@cache
def _derivatives(x: sp.Symbol, order: int) -> Evaluator:
    return Evaluator(derivative(f, x, k) for f in _usual(x) for k in range(order + 1))


def _from_list(form: LinearForm) -> list[Guess]:
    """One point rules out nearly all of the list; a function that passes is then tested in full."""
    x, given, evaluate = form.problem.x, form.problem.assuming, Evaluator(form.coefficients)
    for point in points({x, *evaluate.inputs}, given, tries=20):
        weights = evaluate(point)
        if all(weight.is_finite() for weight in weights):
            values = iter(_derivatives(x, form.order)(point))
            likely = [f for f in _usual(x) if is_negligible(sum((w * next(values) for w in weights), arb(0)))]
            return [Guess(f) for f in likely if is_zero(form.apply(f), given)]
    return []


def guess_step(found: Guess, form: LinearForm, index: int = 1) -> Step:
    problem, ansatz = form.problem, found.ansatz
    result = Equation(indexed(problem.y, index), found.function)
    claims = [solves(found.function, homogeneous(form))]
    if ansatz is not None and ansatz.degree > 0 and ansatz.polynomial.is_Add:
        return step(
            "liouville.guess-polynomial" if ansatz.factor == 1 else "liouville.guess-product",
            result,
            steps=_polynomial_working(ansatz, form),
            claims=claims,
            factor=ansatz.factor,
        )
    rule = "liouville.guess" if found.is_simple else "liouville.guess-factor"
    return step(rule, result, substituted(found.function, form), claims=claims)


def substituted(function: sp.Expr, form: LinearForm) -> Equation:
    """The homogeneous equation with the function and its derivatives written in."""
    x, y = form.problem.x, form.problem.y
    table = {jet(y, k): tidy(derivative(function, x, k)) for k in range(form.order + 1)}
    return Equation(plugged(left_side(form.coefficients, y), table))


def _polynomial_working(ansatz: Ansatz, form: LinearForm) -> list[Step]:
    problem, x, degree = form.problem, form.problem.x, ansatz.degree
    n, letter = fresh("n m k", problem.symbols), fresh("a b c", problem.symbols)
    unknown = problem.y if ansatz.factor == 1 else fresh("P Q u", problem.symbols)
    names = [real(f"{letter.name}{k}") for k in range(degree)]
    trial = terms(x**degree, *(times(names[k], x**k) for k in reversed(range(degree))))
    plain = x**degree + sp.Add(*(a * x**k for k, a in enumerate(names)))
    left = sp.Add(*(c * derivative(plain, x, k) for k, c in enumerate(ansatz.operator)))
    system = [
        Equation(c)
        for _, c in sorted(collected(left, x).items(), key=lambda pair: -sp.degree(pair[0], x))
        if c != 0
    ]
    values = {a: expanded(ansatz.polynomial).coeff(x, k) for k, a in enumerate(names)}
    steps = [
        step(
            "liouville.degree",
            Equation(polynomial(ansatz.degree_equation, n)),
            Equation(n, degree),
            power=x**n,
        ),
        step(
            "liouville.coefficients",
            braced(system),
            tuple(Equation(a, value) for a, value in reversed(values.items())),
            claims=[satisfied(system, values)],
            trial=Equation(unknown, trial),
        ),
    ]
    if ansatz.factor != 1:
        change = Equation(problem.y, product(ansatz.factor, unknown))
        steps.insert(
            0, step("liouville.for-polynomial", Equation(left_side(ansatz.operator, unknown)), change=change)
        )
    return steps
