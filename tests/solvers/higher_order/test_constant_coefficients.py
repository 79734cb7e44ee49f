import random

import pytest
import sympy as sp

from solvers.calculus.numeric import number
from solvers.calculus.zero import is_zero
from solvers.held import released
from solvers.higher_order.algebra.quasi import quasi, recentred
from solvers.higher_order.algebra.roots import Root, RootOf, find_roots
from solvers.higher_order.basis import Independent
from solvers.symbols import real
from tests.support import rules, same, solved, traced
from tutor.reading import read_expression
from tutor.rendering.formulas import to_ascii, to_sympy

X = real("x")


def formula(trace, index=0):
    return trace.outcome.solutions[index].equation.right


@pytest.mark.parametrize(
    ("problem", "method", "answer"),
    [
        ("y'' + y' - 2y = 0", "constant-coefficients", "C1 e^(-2x) + C2 e^x"),
        ("4y'' + 4y' + y = 0", "constant-coefficients", "(C1 + C2 x) e^(-x/2)"),
        ("y'' = 4y' - 13y", "constant-coefficients", "e^(2x) (C1 cos(3x) + C2 sin(3x))"),
        ("x y'' + x y = 0", "constant-coefficients", "C1 cos(x) + C2 sin(x)"),
        ("y^(4) + 2y'' + y = 0", "constant-coefficients", "(C1 + C2 x) cos(x) + (C3 + C4 x) sin(x)"),
        ("y'' - 2sqrt(2) y' + 2y = 0", "constant-coefficients", "(C1 + C2 x) e^(sqrt(2) x)"),
        ("y'' - y' = 2", "undetermined-coefficients", "C1 + C2 e^x - 2x"),
        ("y'' - 2y' + y = 6x e^x", "undetermined-coefficients", "(C1 + C2 x + x^3) e^x"),
        ("y'' + y = 4x sin(x)", "undetermined-coefficients", "(C1 - x^2) cos(x) + (C2 + x) sin(x)"),
        ("y'' - y = 4 sinh(x)", "undetermined-coefficients", "(C1 + x) e^(-x) + (C2 + x) e^x"),
        ("y'' + 4y = 8 cos(x)^2", "undetermined-coefficients", "C1 cos(2x) + (C2 + x) sin(2x) + 1"),
        ("y'' + y = 2 sin(x - 2)", "undetermined-coefficients", "C1 cos(x) + C2 sin(x) - x cos(x - 2)"),
        ("y'' - y = 2^x", "undetermined-coefficients", "C1 e^(-x) + C2 e^x + 2^x/(ln(2)^2 - 1)"),
        ("y'' - 2y' + y = e^x/x", "variation-of-parameters", "(C1 + C2 x + x ln|x|) e^x"),
        ("y'' + y = 2/sin(x)^3", "variation-of-parameters", "C1 cos(x) + C2 sin(x) + 1/sin(x)"),
        ("2y'' + 2y = 2/cos(x)", "variation-of-parameters", "(C1 + ln|cos(x)|) cos(x) + (C2 + x) sin(x)"),
        ("y''' = x e^x", "repeated-integration", "(x - 3) e^x + C1 x^2 + C2 x + C3"),
        ("x y'' = 1", "repeated-integration", "x ln|x| + C1 x + C2"),
        ("y''' + pi y' - 2y = 0, y(0) = y'(0) = y''(0) = 0", "uniqueness", "0"),
    ],
)
def test_the_books_answer_by_the_books_method(problem, method, answer):
    trace = solved(problem)
    assert trace.method == method
    assert same(formula(trace), answer)


@pytest.mark.parametrize(
    ("problem", "rule"),
    [
        ("y^(5) = y", "roots.binomial"),
        ("y^(4) + y''' + y'' + y' + y = 0", "roots.unity"),
        ("y^(4) - 10y'' + y = 0", "roots.power"),
        ("y^(4) + y'' + 2y = 0", "roots.extract"),
        ("y''' - 3y' + y = 0", "roots.numerical"),
        ("y^(4) + y' + y = 0", "roots.numerical"),
    ],
)
def test_roots_beyond_the_quadratic_formula_give_a_real_fundamental_system(problem, rule):
    trace = solved(problem)
    assert rule in rules(trace)
    assert len(trace.outcome.solutions[0].constants) == trace.problem.order
    assert not formula(trace).has(sp.I)


def test_an_irreducible_cubic_is_rounded_for_people_and_exact_for_programs():
    answer = formula(solved("y''' + y' + y = 0, y(0) = 1, y'(0) = 0, y''(0) = 0"))
    assert "0.6823" in to_ascii(answer)
    exact = sp.sympify(to_sympy(answer))
    assert not exact.atoms(sp.Float)
    assert float(exact.subs("x", 1)) == pytest.approx(number(released(answer).xreplace({X: sp.S.One})))


def test_the_sign_of_a_discriminant_splits_the_cases():
    outcome = solved("y'' + a y = 0").outcome
    assert [to_ascii(s.assuming[0]) for s in outcome.solutions] == ["a > 0", "a < 0"]
    assert same(outcome.solutions[0].equation.right, "C1 cos(sqrt(a) x) + C2 sin(sqrt(a) x)")
    assert same(outcome.special_cases[0].equation.right, "C1 + C2 x")


def test_a_stated_sign_leaves_one_case():
    outcome = solved("m x'' + k x = 0, m > 0, k > 0").outcome
    assert (len(outcome.solutions), outcome.special_cases) == (1, ())


def test_critical_damping_meets_the_initial_conditions():
    (critical,) = solved("x'' + 2b x' + k x = 0, x(0) = 1, x'(0) = 0").outcome.special_cases
    assert same(critical.equation.right, "(1 + b t) e^(-b t)")


def test_resonance_at_a_special_value_is_solved_apart():
    cases = {
        to_ascii(s.assuming[0]): s.equation.right for s in solved("y'' - y = e^(c x)").outcome.special_cases
    }
    assert same(cases["c = 1"], "C1 e^(-x) + C2 e^x + x e^x/2")
    assert same(cases["c = -1"], "C1 e^(-x) + C2 e^x - x e^(-x)/2")


@pytest.mark.parametrize(
    ("problem", "method", "test"),
    [
        ("y'' + y = tan(x)", "undetermined-coefficients", "undetermined-coefficients.not-special"),
        ("y'' + y = 1", "constant-coefficients", "constant-coefficients.forced"),
        ("y'' + x y = 0", "constant-coefficients", "constant-coefficients.variable"),
        ("y'' + y^2 = 1", "variation-of-parameters", "superposition.not-linear"),
        ("y'' + y = 0", "variation-of-parameters", "superposition.unforced"),
        ("y'' + y = 0", "repeated-integration", "repeated-integration.mismatch"),
        ("x y'' - y' = 0, y(0) = 0, y'(0) = 0", "uniqueness", "uniqueness.mismatch"),
    ],
)
def test_a_named_method_shows_the_test_that_failed(problem, method, test):
    trace = traced(problem, method)
    assert (trace.outcome.status, rules(trace)) == ("unsolved", [test])


def test_chosen_roots_are_found_again():
    rng, r = random.Random(6), real("r")
    for _ in range(30):
        chosen = {
            (rng.randint(-3, 3), rng.randint(0, 2)): rng.randint(1, 2) for _ in range(rng.randint(1, 3))
        }
        factors = (((r - a) ** 2 + b**2 if b else r - a) ** m for (a, b), m in chosen.items())
        found = find_roots(sp.Poly(sp.Mul(*factors), r).all_coeffs()[::-1], r).roots
        assert {(root.real, root.imaginary): root.multiplicity for root in found} == chosen


def test_a_quasi_polynomial_keeps_its_value_and_its_derivative():
    rng = random.Random(7)
    pieces = [
        "x",
        "e^(2x + 1)",
        "sin(x)",
        "cos(3x - 1)",
        "sin(2 - x)",
        "cosh(x)",
        "3^x",
        "(x + a)^2",
        "cos(a x)",
    ]
    for _ in range(20):
        expr = read_expression("{} {} {} + {}".format(*rng.choices(pieces, k=4)))
        whole = quasi(expr, X)
        assert is_zero(whole.expression(X) - expr)
        assert is_zero(whole.derivative().expression(X) - expr.diff(X))
    assert is_zero(recentred(quasi(X * sp.sin(2 * X), X), sp.S.One).expression(X) - X * sp.sin(2 * X))


@pytest.mark.parametrize("text", ["1/x", "e^(x^2)", "tan(x)", "sqrt(x)", "x^x", "sin(|x|)"])
def test_other_functions_are_not_quasi_polynomials(text):
    assert quasi(read_expression(text), X) is None


def test_the_claims_can_fail():
    one = sp.S.One
    assert RootOf(Root(one, one), (one, one, one)).check() is False
    assert Independent((sp.sin(X) ** 2, sp.cos(X) ** 2, one), X).check() is False


def test_the_characteristic_root_does_not_take_a_letter_of_the_problem():
    assert to_ascii(solved("r'' - 4r = 0").outcome.steps[0].math[0]) == "k^2 - 4 = 0"


def test_a_distant_change_of_sign_is_not_overlooked():
    assert len(solved("y'' + 200y' + k y = 0, k > 0").outcome.solutions) == 2


def test_a_biquadratic_with_two_parameters_has_every_case():
    outcome = solved("y'''' + a y'' + b y = 0").outcome
    assert (len(outcome.solutions), len(outcome.special_cases)) == (4, 5)
    assert all(len(s.constants) == 4 for s in (*outcome.solutions, *outcome.special_cases))


def test_a_shift_gives_roots_in_radicals():
    trace = solved("y''' + 3y'' + 3y' - y = 0")
    assert "roots.shift" in rules(trace) and "roots.numerical" not in rules(trace)


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("y'' + y = sec(x) tan(x)", "y = C1*cos(x) + C2*sin(x) + x*cos(x) - sin(x)*ln(abs(cos(x)))"),
        ("y'' + y = 1/sqrt(cos(2x)^3)", "y = C1*cos(x) + C2*sin(x) - sqrt(cos(2*x))"),
    ],
)
def test_no_homogeneous_solution_hides_in_the_particular_one(problem, answer):
    assert to_ascii(solved(problem).outcome.solutions[0].equation) == answer
