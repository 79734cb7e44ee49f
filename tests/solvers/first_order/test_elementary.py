import pytest

from tests.support import answer, answers, rules, same, solved

BOOK_ANSWERS = [
    ("xy' + y = y^2", "separable", "y = 1/(1 - C*x); y = 0"),
    ("y' = 0", "separable", "y = C"),
    ("y' = x e^(x - y)", "separable", "y = ln(x*e^x - e^x + C)"),
    ("(y^2 + y)y' = y^2 + 1", "separable", "y - arctan(y) + ln(y^2 + 1)/2 = x + C"),
    ("y' = 3y^(2/3)", "separable", "y = (x + C)^3; y = 0"),
    ("y' = y ln y", "separable", "y = e^(C*e^x)"),
    ("y' = x tan y", "separable", "sin(y) = C*e^(x^2/2)"),
    ("y' = sin^2 y", "separable", "x + cot(y) = C; y = pi*k"),
    ("y' = sin y", "separable", "tan(y/2) = C*e^x; y = 2*pi*k + pi"),
    ("y' = -(1 + y^2)/(1 + x^2)", "separable", "y = (C - x)/(C*x + 1); y = 1/x"),
    ("y y' = -x", "separable", "x^2 + y^2 = C"),
    ("xy dx + (x + 1) dy = 0", "separable", "y = C*(x + 1)*e^(-x); x = -1"),
    ("y' = cos(x + y) + cos(x - y)", "separable", "1/cos(y) + tan(y) = C*e^(2*sin(x)); y = pi*k + pi/2"),
    ("y' = exp(-x^2)", "separable", "y = Integral(e^(-x^2), x) + C"),
    ("e^(-y)(1 + y') = 1", "separable", "y = -ln(1 - C*e^x)"),
    ("L di/dt + R i = E", "separable", "i = C*e^(-R*t/L) + E/R for L != 0 for R != 0"),
    ("y^2 y' = x", "separable", "2*y^3 = 3*x^2 + C"),
    ("xy' = y - x exp(y/x)", "homogeneous", "y = -x*ln(ln(abs(x)) + C)"),
    ("x^2 y' + y^2 = x y y'", "homogeneous", "y/x - ln(abs(y)) = C; y = 0"),
    ("(x - y)dx + (x + y)dy = 0", "homogeneous", "arctan(y/x) + ln(x^2 + y^2)/2 = C"),
    ("y y' + x = sqrt(x^2 + y^2)", "homogeneous", "sqrt(x^2 + y^2) - x = C"),
    (
        "xy' = sqrt(x^2 - y^2) + y",
        "homogeneous",
        "y = x*sin(ln(x) + C) for -pi/2 <= ln(x) + C <= pi/2; y = -x; y = x; "
        "y = x*sin(C - ln(-x)) for -pi/2 <= C - ln(-x) <= pi/2",
    ),
    ("xy' - y = x tan(y/x)", "homogeneous", "sin(y/x) = C*x"),
    ("(2x - y + 1)dx + (2y - x - 1)dy = 0", "exact", "x^2 - x*y + y^2 + x - y = C"),
    ("e^(-y)dx - (2y + x e^(-y))dy = 0", "exact", "x*e^(-y) - y^2 = C"),
    ("y' = -(2xy + 1)/(x^2 + 3y^2)", "exact", "x^2*y + y^3 + x = C"),
    ("y' + 3y/x = 2/x^2", "linear", "y = C/x^3 + 1/x"),
    ("y' + y tan x = 1/cos x", "linear", "y = C*cos(x) + sin(x)"),
    ("y' = y/(3x - y^2)", "linear", "x = C*y^3 + y^2; y = 0"),
    ("sin(2x) y' - y = tan x", "linear", "y = C*sqrt(abs(tan(x))) + tan(x)"),
    ("y' + 2y = y^2 e^x", "bernoulli", "y = 1/(C*e^(2*x) + e^x); y = 0"),
    ("xy dy = (y^2 + x)dx", "bernoulli", "y^2 = C*x^2 - 2*x; x = 0"),
    ("(2x^2 y ln y - x) y' = y", "bernoulli", "x = 1/(C*y - y*ln(y)^2)"),
]


@pytest.mark.parametrize(("text", "method", "expected"), BOOK_ANSWERS)
def test_the_teachers_method_gives_the_books_answer(text, method, expected):
    trace = solved(text)
    assert (trace.method, answer(trace), trace.outcome.warnings) == (method, expected, ())


def test_the_steps_of_a_separable_equation():
    assert [step.rule for step in solved("xy' + y = y^2").outcome.steps] == [
        "separable.recognise",
        "separable.divide",
        "separable.integrate",
        "isolate.exponentiate",
        "isolate.solve",
        "lost.both",
        "verify.worked",
    ]


@pytest.mark.parametrize(
    ("variant", "move"),
    [
        ("linear-factor", "linear.factor"),
        ("linear-uv", "linear.product"),
        ("linear-variation", "linear.vary"),
    ],
)
def test_the_variants_for_linear_equations_agree(variant, move):
    named, usual = solved("xy' + y = x^2", variant), solved("xy' + y = x^2", "linear", variants=(variant,))
    assert move in rules(named)
    assert rules(usual) == rules(named)
    assert same(named.outcome.solutions[0].equation.right, "C/x + x^2/3")


@pytest.mark.parametrize("variant", ["bernoulli-power", "bernoulli-uv"])
@pytest.mark.parametrize(
    "text", ["xy' - 2x^2 sqrt(y) = 4y", "y' = y^4 cos x + y tan x", "xy' = sqrt(xy) + y"]
)
def test_bernoulli_recovers_zero(text, variant):
    trace = solved(text, variant)
    assert (answers(trace)[-1], trace.outcome.warnings) == ("y = 0", ())


def test_a_root_is_split_on_both_sides():
    families = [s for s in solved("y' = sqrt(4x + 3xy)").outcome.solutions if s.constants]
    assert len(families) == 2


def test_an_equation_that_is_nowhere_real_gets_a_formal_answer():
    trace = solved("y' = arcsin((y^2 + x^2)/(2yx))", "homogeneous")
    assert [warning.rule for warning in trace.outcome.warnings] == ["solve.formal"]


def test_arbitrary_coefficients_stay_as_quadratures():
    assert answer(solved("y' + p(x) y = q(x)")).count("Integral") == 3


def test_an_exact_equation_without_closed_integrals():
    trace = solved("y exp(x^2 y^2) dx + (x exp(x^2 y^2) + 2y) dy = 0", "exact")
    assert trace.outcome.solutions[0].equation.has(trace.problem.x, trace.problem.y)
    assert "Integral" in answer(trace)


def test_the_constant_avoids_the_problems_names():
    (constant,) = solved("y' = C y").outcome.solutions[0].constants
    assert constant.name == "K"
