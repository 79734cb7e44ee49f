from pathlib import Path

import pytest
import sympy as sp
from flint import arb

from solvers.calculus.integration import integrate
from solvers.calculus.numeric import Evaluator
from solvers.claims import audit
from solvers.formulas import Relation
from solvers.symbols import real
from solvers.trace import walk
from tutor.messages import LANGUAGES, has_message

NAMES = {name: real(name) for name in "xyabknt"}
x, a, t = NAMES["x"], NAMES["a"], NAMES["t"]


def formula(text):
    return sp.sympify(text, locals=NAMES)


def listed(name):
    lines = (Path(__file__).parent / name).read_text(encoding="utf-8").splitlines()
    return [text.strip() for line in lines if not line.startswith("#") for text in line.split(";")]


def is_real_wherever_the_integrand_is(result, integrand):
    evaluate = Evaluator([integrand, result.value])
    for where in (-7.3, -2.3, -0.7, -0.3, 0.3, 0.7, 2.3, 7.3):
        for sign in (1, -1):
            point = {s: arb(where if s == x else sign * (1.1 + k / 3)) for k, s in enumerate(evaluate.inputs)}
            below, above = evaluate(point)
            if below.is_finite() and not above.is_finite():
                return False
    return True


@pytest.mark.parametrize("text", listed("elementary.txt"))
def test_a_course_integral_is_found_with_true_steps(text):
    result = integrate(formula(text), x)
    checked = audit([result.step])
    assert result.is_closed
    assert checked.checked and not checked.failed and not checked.undecided
    assert not result.value.has(sp.I, sp.Piecewise)
    assert result.assuming or is_real_wherever_the_integrand_is(result, formula(text))
    assert all(has_message(each.rule, lang) for each in walk([result.step]) for lang in LANGUAGES)


@pytest.mark.parametrize("text", listed("quadratures.txt"))
def test_a_non_elementary_integral_stays(text):
    result = integrate(formula(text), x)
    assert not result.is_closed
    assert not audit([result.step]).failed


@pytest.mark.parametrize(
    ("integrand", "printed"),
    [
        ("1/x", "log(Abs(x))"),
        ("1/(x**2 - x)", "log(Abs(x - 1)) - log(Abs(x))"),
        ("1/sqrt(x**2 + 1)", "log(x + sqrt(x**2 + 1))"),
        ("1/sqrt(x**2 - 1)", "log(Abs(x + sqrt(x**2 - 1)))"),
        ("1/(x**2 + a**2)", "atan(x/a)/a"),
        ("x/(x**2 + 1)", "log(x**2 + 1)/2"),
        ("1/(x*log(x))", "log(Abs(log(x)))"),
        ("1/(1 + exp(x))", "x - log(exp(x) + 1)"),
        ("tan(x)**2", "tan(x) - x"),
        ("sin(x)*cos(x)", "sin(x)**2/2"),
        ("Abs(x)", "x*Abs(x)/2"),
        ("x*exp(x)/(x + 1)**2", "exp(x)/(x + 1)"),
        ("x + 2*exp(x**2)", "x**2/2 + 2*Integral(exp(x**2), x)"),
    ],
)
def test_the_form_is_the_books(integrand, printed):
    assert integrate(formula(integrand), x).value == formula(printed)


@pytest.mark.parametrize(
    ("integrand", "rule"),
    [
        ("x*exp(x)", "integral.parts"),
        ("x**5*sin(x)", "integral.repeated-parts"),
        ("exp(x)*cos(x)", "integral.parts-twice"),
        ("x**3/(x**2 - 1)", "integral.divide"),
        ("1/(x**3 + x)", "integral.fractions"),
        ("1/(2 + cos(x))", "integral.half-angle"),
        ("(1 + x**4)**(-1/4)", "integral.binomial"),
        ("(x - 1)*exp(x)/(x + exp(x))**2", "integral.found"),
    ],
)
def test_the_method_is_the_teachers(integrand, rule):
    assert rule in [each.rule for each in walk([integrate(formula(integrand), x).step])]


def test_assumptions_are_used_and_stated():
    assert integrate(1 / x, x, (Relation(x, "<"),)).value == sp.log(-x)
    assert integrate(1 / (x**2 + a), x).assuming == (Relation(a, ">"),)
    negative = integrate(1 / (x**2 + a), x, (Relation(a, "<"),))
    assert negative.value.has(sp.log) and not negative.assuming and not audit([negative.step]).failed


@pytest.mark.parametrize(
    "text", ["exp(-x)*Abs(x - 1)", "exp(Abs(x - 1))", "x*Heaviside(x - 1)", "sign(x - 1)"]
)
def test_the_antiderivative_has_no_jump(text):
    value = integrate(formula(text), x).value
    left, right = (value.subs(x, 1 + sp.Rational(side, 10**9)) for side in (-1, 1))
    assert abs(left - right) < 1e-6


def test_a_taken_letter_gets_no_new_meaning():
    result = integrate(formula("x*exp(x**2)"), x, taken=frozenset({t}))
    assert result.step.steps[0].values["substitution"].left == real("s")
