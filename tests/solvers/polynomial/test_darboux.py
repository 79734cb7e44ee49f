import pytest
import sympy as sp

from solvers.calculus.zero import is_zero
from solvers.polynomial import opening
from solvers.polynomial.field import Field, match
from solvers.polynomial.prospect import room_for_curves
from solvers.symbols import real
from tests.solvers.polynomial.fields import PAPER, keeping
from tests.support import answers, rules, same, solved, traced
from tutor.reading import read_expression, read_problem

x, y = real("x"), real("y")
PREY = "x' = x(1 - y), y' = y(x - 2)"
VAN_DER_POL = "x' = y, y' = -x + y(1 - x^2)"


def is_multiple(a, b):
    return all(is_zero(a.diff(v) * b - a * b.diff(v)) for v in (x, y))


def is_same_integral(found, wanted):
    found = found.replace(sp.Abs, lambda inside: inside)
    crossed = found.diff(x) * wanted.diff(y) - found.diff(y) * wanted.diff(x)
    return is_zero(crossed) and not is_zero(found.diff(y))


@pytest.mark.parametrize("problem", PAPER, ids=["1", "2", "3"])
def test_the_papers_curves_and_exponents(problem):
    findings = solved(problem, "darboux").outcome.findings
    wanted = {read_expression(curve): read_expression(power) for curve, power in PAPER[problem].items()}
    curves = [entry["curve"] for entry in findings["curves"]]
    assert len(curves) == len(wanted)
    powers = findings["inverse_integrating_factor"].replace(sp.Abs, lambda inside: inside)
    for curve, power in wanted.items():
        (ours,) = (each for each in curves if is_multiple(each, curve))
        assert sum(e for base, e in powers.as_powers_dict().items() if base in (ours, -ours)) == power


@pytest.mark.parametrize("problem", [PREY, "x' = x(1 - y)/a, y' = y(x - 2)", "x' = x^2/y, y' = x + y"])
def test_the_findings_belong_to_the_system_as_typed(problem):
    trace = solved(problem, "darboux")
    (p, q), findings = (equation.right for equation in trace.problem.equations), trace.outcome.findings
    for entry in findings["curves"]:
        curve = entry["curve"]
        assert is_zero(p * curve.diff(x) + q * curve.diff(y) - entry["cofactor"] * curve)
    factor = findings["integrating_factor"]
    assert is_zero((factor * p).diff(x) + (factor * q).diff(y))


@pytest.mark.parametrize(
    ("integral", "rule"),
    [
        ("sqrt(2) ln(x - y + 2) + ln(x^2 + y^2 - 1)", "darboux.integral"),
        ("a ln(x + y) + b ln(y - a x^2) + ln(x - 1)", "darboux.integral"),
        ("ln(x^2 + (y - 1)^2) + 3 arctan((y - 1)/x) + ln(x + y)", "darboux.complex-pair"),
        ("ln(x^4 + (y^2 + x)^2) + arctan((y^2 + x)/x^2)", "darboux.complex-pair"),
        (
            "ln(y + sqrt(2) x + 1) (1 + sqrt(2)) + ln(y - sqrt(2) x + 1) (1 - sqrt(2))",
            "darboux.conjugate-pair",
        ),
        ("ln(x y + 1) + ln(x - y) + (y + 2)/(x - y)^2", "darboux.exponential"),
        ("ln(x + y + 1) + ln(x - y) + (y + 2)/(x - y)", "darboux.exponential-integral"),
        (
            "ln(x + y + 1) + sqrt(3) ln(x^3 + 2y^3 + y) - (1 + 3 sqrt(3))/2 ln(x^2 + 3y^2 + x)",
            "darboux.crossings",
        ),
        ("ln(x^3 + a x y + 2y^3 + 1) - ln(2x^3 - y^3 + x + y^2)", "darboux.crossings"),
        ("7 ln(x + y) - ln(x^5 + y^4 + x y + 1)", "darboux.further-curves"),
    ],
)
def test_each_kind_of_factor(integral, rule):
    wanted = read_expression(integral)
    trace = solved(keeping(wanted), "darboux")
    found = trace.outcome.findings["first_integral"]
    assert rule in rules(trace) and not found.has(sp.I) and is_same_integral(found, wanted)


def test_a_factor_with_an_exponential_leads_to_a_quadrature():
    trace = solved("y' = x^3 y - x y^2 + 2x", "darboux")
    assert same(trace.outcome.findings["integrating_factor"], "e^(-x^4/4)/(y - x^2)^2")
    general, extra = trace.outcome.solutions
    assert general.equation.has(sp.Integral) and extra.equation.right == x**2


@pytest.mark.parametrize("problem", ["x^2 y' + x y^3 + a y^2 = 0", "x^7 y' + 5x^3 y^2 + (2x^2 + 2) y^3 = 0"])
def test_an_abel_equation_has_a_quadrature_in_one_new_variable(problem):
    trace = solved(problem, "darboux")
    (integral,) = trace.outcome.solutions[0].equation.residual.atoms(sp.Integral)
    assert "darboux.substitute" in rules(trace) and not integral.function.has(x, y)


def test_both_signs_of_a_parameter_with_the_real_lines_of_one():
    solutions = solved("x y' = y - a y^2 - b x^2", "darboux").outcome.solutions
    signs = [(s.kind, s.assuming[0].sign, s.equation.has(sp.tan)) for s in solutions]
    assert signs == [("general", ">", True), ("general", "<", False), ("extra", "<", False)]


def test_a_stated_sign_is_used():
    (solution,) = solved("x y' = y - a y^2 - x^2, a > 0", "darboux").outcome.solutions
    assert solution.equation.has(sp.tan)


def test_conjugate_lines_are_lost_one_by_one():
    extras = [s.equation.right for s in solved("y y' + 3y + x = 0", "darboux").outcome.solutions[1:]]
    assert len(extras) == 2 and same(sum(extras), "-3x") and not any(e.has(sp.Abs) for e in extras)


@pytest.mark.parametrize(
    ("start", "orbit"), [("x(0) = 1, y(0) = 1", "x + y - 2 ln|x| - ln|y| - 2"), ("x(0) = 0, y(0) = 1", "x")]
)
def test_the_orbit_through_a_point(start, orbit):
    (solution,) = solved(f"{PREY}, {start}").outcome.solutions
    assert same(solution.equation.residual**2, f"({orbit})^2")


def test_half_a_starting_point_picks_no_orbit():
    assert traced(f"{PREY}, x(0) = 1", "darboux").outcome.message.rule == "field.conditions"


def test_an_initial_condition_of_an_equation():
    assert answers(solved("x y' + x y^2 = y, y(1) = 1", "darboux")) == ["y = 2*x/(x^2 + 1)"]


def test_too_few_curves_are_still_reported():
    outcome = traced("x' = x(3 - x - 2y), y' = y(2 - x - y)", "darboux").outcome
    assert (outcome.status, outcome.message.rule) == ("unsolved", "darboux.too-few")
    assert {entry["curve"] for entry in outcome.findings["curves"]} == {x, y}


def test_the_highest_degree_is_obeyed():
    problem = keeping(read_expression("sqrt(2) ln(x^2 + y) + ln(y^2 + x + 1)"))
    assert traced(problem, "darboux", max_degree=1).outcome.status == "unsolved"
    assert solved(problem, "darboux", max_degree=2).outcome.findings["first_integral"].has(sp.sqrt(2))


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(opening.Effort, "run", lambda self, work: None)
    assert traced(VAN_DER_POL, "darboux").outcome.message.rule == "darboux.out-of-time"


@pytest.mark.parametrize("problem", ["y' = sin(x y)", "x' = x y + t, y' = x^2", "y' = x^500 + y^3"])
def test_what_is_no_polynomial_field(problem):
    assert match(read_problem(problem).problem) is None
    assert traced(problem, "darboux").outcome.message.rule == "solve.not-applicable"


def test_the_estimate_of_the_curves():
    def room(text):
        return room_for_curves(Field(match(read_problem(text).problem)), 4)

    assert room(VAN_DER_POL) == 0
    assert room("x' = x(3 - x - 2y), y' = y(2 - x - y)") >= 2
    assert room(keeping(read_expression("ln(y - x^3) + ln(x + y) + x"))) >= 4


def test_the_portrait_has_the_curves_and_the_equilibria():
    (portrait,) = solved(PREY).outcome.figures
    assert set(portrait.curves) == {x, y} and set(portrait.equilibria) == {(0, 0), (2, 1)}


def test_a_portrait_with_parameters_names_their_values():
    outcome = solved("x' = x(a - y), y' = y(x - sqrt(2))").outcome
    (portrait,), note = outcome.figures, outcome.summary[-1]
    assert note.rule == "field.drawn-at" and portrait.p.free_symbols == {x, y}
    value = float(note.values["values"][0].right)
    assert sorted((float(u), float(v)) for u, v in portrait.equilibria) == [
        (0, 0),
        pytest.approx((2**0.5, value)),
    ]
