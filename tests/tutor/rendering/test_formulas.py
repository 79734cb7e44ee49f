import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.calculus.numeric import Evaluator
from solvers.formulas import Between, Equation, Relation
from solvers.held import ELLIPSIS, Decimal, Negative, PartialRate, PlusMinus, Power, Product, Quotient, Terms
from solvers.symbols import differential, jet, notation, real
from tutor.reading import read_expression, read_problem
from tutor.rendering.formulas import to_ascii, to_latex, to_sympy, to_text
from tutor.rendering.printing.fixed import latex_as_text
from tutor.rendering.wording import reading

x, y, a, C, C1, C2 = map(real, ("x", "y", "a", "C", "C1", "C2"))
POINT = {x: sp.Rational(7, 5), y: sp.Rational(-2, 3), a: sp.Rational(11, 4), C: sp.Rational(1, 7)}


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (C - x, "C − x"),
        (1 / (1 - C * x), "1/(1 − Cx)"),
        (C1 * sp.exp(x) + C2 * x * sp.exp(x) + x - 1, "C₁eˣ + C₂xeˣ + x − 1"),
        (x**3 / 6 + C1 * x + C2, "x³/6 + C₁x + C₂"),
        (sp.log(sp.Abs(x)) + C, "ln|x| + C"),
        (x / sp.exp(x), "xe⁻ˣ"),
        (sp.exp(x) * (C1 * sp.cos(2 * x) + C2 * sp.sin(2 * x)), "eˣ(C₁ cos 2x + C₂ sin 2x)"),
        (sp.sin(x) ** 2, "sin²x"),
        (sp.sin(x) / x, "(sin x)/x"),
        (sp.cbrt(x + 1), "∛(x + 1)"),
        (y - x**2 + (x + 1) * jet(y) + jet(y, 2), "y″ + (x + 1)y′ + y − x²"),
        (y * differential(y) + x * differential(x), "x dx + y dy"),
        (1 - x**2 - y**2, "1 − x² − y²"),
        (3 * x * y**2 - x**3, "3xy² − x³"),
        (sp.tan(x + C) - x + 1, "tan(x + C) − x + 1"),
        (1 + 2 * x - x**2, "−x² + 2x + 1"),
        ((C1 + C2 * x) * sp.cos(x) + x**2 * sp.cos(x), "(C₁ + C₂x) cos x + x² cos x"),
        (
            sp.sin(x) * sp.Heaviside(x - 2 * sp.pi) + sp.Heaviside(x - 4) + 1,
            "1 + H(x − 4) + sin x·H(x − 2π)",
        ),
        (real("r") + real("n") - 1, "n + r − 1"),
        (real("u") + x - x * y, "x − xy + u"),
        (C - x - x**2, "C − x² − x"),
        (sp.sin(x * y), "sin(xy)"),
        (2 * sp.I - 1, "−1 + 2i"),
        (Terms(x, -2 * y, Negative(-a)), "x − 2y − (−a)"),
        (Product(2, 3 * x, -y), "2·3x(−y)"),
        (Terms(1, PlusMinus(x + 1)), "1 ± (x + 1)"),
        (Product(0, x), "0·x"),
        (Negative(x + 1), "−(x + 1)"),
        (Power(-2, 2), "(−2)²"),
        (Decimal(sp.sqrt(2), 3), "1.414"),
        (Between(-sp.oo, x, sp.S.One), "x < 1"),
        (sp.log(x, 10, evaluate=False), "lg x"),
        (sp.Piecewise((1, x < 0), (2, x < 1), (3, True)), "{ 1, x < 0; 2, 0 ≤ x < 1; 3, x ≥ 1 }"),
        (sp.Piecewise((1, x < 0), (2, x > 1), (3, True)), "{ 1, x < 0; 2, x > 1; 3, 0 ≤ x ≤ 1 }"),
    ],
)
def test_text_is_in_the_order_of_a_book(formula, text):
    assert to_text(formula) == text


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (jet(real("y2"), 2), "{y_2}''"),
        (jet(y, 4), "y^{(4)}"),
        (sp.exp(-(x**2) / 2), "e^{-x^2/2}"),
        (sp.exp(-x) / x, r"\frac{e^{-x}}{x}"),
        (sp.log(sp.Abs(x)) / 2, r"\frac{1}{2}\ln|x|"),
        (Product(2, sp.S.Half), r"2 \cdot \frac{1}{2}"),
        (Product(sp.sin(x), y), r"\sin x \cdot y"),
        (sp.pi * x, r"\pi x"),
        (sp.Integral(1 / y, y), r"\int \frac{dy}{y}"),
        (PartialRate(real("P"), y), r"\frac{\partial P}{\partial y}"),
        (sp.besselj(0, x), "J_0(x)"),
    ],
)
def test_latex(formula, latex):
    assert to_latex(formula) == latex


@pytest.mark.parametrize(
    ("formula", "english", "russian", "chinese"),
    [
        (sp.atan(x), "arctan x", "arctg x", "arctan x"),
        (Decimal(sp.S.Half, 1), "0.5", "0,5", "0.5"),
        ((Decimal(sp.S.Half, 1), sp.S.One), "0.5, 1", "0,5; 1", "0.5, 1"),
        (notation("root", 1), "r₁", "λ₁", "r₁"),
        (Terms(notation("homogeneous"), notation("particular")), "y_c + y_p", "y₀ + y*", "Y + y*"),
        (jet(notation("particular", of=x)), "x_p′", "x*′", "x*′"),
    ],
)
def test_each_language_has_its_notation(formula, english, russian, chinese):
    assert [to_text(formula, lang) for lang in ("en", "ru", "zh")] == [english, russian, chinese]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"y' = \frac{dy}{dx} \ne 0", "y′ = dy/dx ≠ 0"),
        (r"\mu(x) = e^{\int p\,dx}", "μ(x) = e^(∫pdx)"),
        (r"\frac{\partial P}{\partial y}", "∂P/∂y"),
        (r"\sqrt{b^2 - 4ac}, C_1", "√(b² − 4ac), C₁"),
    ],
)
def test_the_latex_of_messages_becomes_text(latex, text):
    assert latex_as_text(latex) == text


def sympified(text):
    return sp.sympify(text, locals={symbol.name: symbol for symbol in POINT})


@pytest.mark.parametrize(("power", "value"), [("1/3", -2), ("2/3", 4), ("-5/3", sp.Rational(-1, 32))])
def test_an_odd_root_stays_real_for_sympy(power, value):
    assert sympified(to_sympy(x ** sp.Rational(power))).subs(x, -8) == value


@pytest.mark.parametrize(
    "formula",
    [
        sp.Integral(sp.Function("f")(a), (a, y / x)),
        sp.Sum(x**a / sp.factorial(a), (a, 0, sp.oo)),
        sp.Function("f")(x).diff(x, 2),
        sp.hyper((1,), (2, 3), x),
        sp.CRootOf(x**5 - x - 1, 0),
        sp.ImmutableMatrix([[1, x], [y, 2]]),
        sp.Piecewise((x, x < 1), (0, True)),
    ],
)
def test_sympy_reads_back_its_own_objects(formula):
    assert sympified(to_sympy(formula)) == formula


def test_a_float_shows_its_own_digits_and_gives_them_all_to_sympy():
    long = sp.pi.evalf(30) / 10**9
    assert [to_text(sp.Float(1 / 3, 2)), to_text(long)] == ["0.33", "3.14159265359·10⁻⁹"]
    assert abs(sympified(to_sympy(y - long * x)).coeff(x) + sp.pi / 10**9) < 1e-37


def test_a_series_reaches_sympy_without_its_dots():
    assert sympified(to_sympy(Product(C, Terms(1, x, ELLIPSIS)))) == C * (1 + x)


def test_conditions_for_sympy():
    assert [to_sympy(Relation(a, "!=")), to_sympy(Equation(a, 1))] == ["Ne(a, 0)", "Eq(a, 1)"]


def test_a_letter_that_sympy_takes_for_a_number_is_kept_apart():
    assert sp.sympify(to_sympy(real("E") * sp.E)) == sp.Symbol("E") * sp.E


def combined(parts):
    pairs = st.tuples(parts, parts)
    binary = (sp.Add, sp.Mul, Terms, Product, Quotient, lambda u, v: u - v, lambda u, v: u / v)
    unary = (sp.sin, sp.atan, Negative, lambda u: Power(u, 2), lambda u: Power(u, -1), lambda u: Power(2, u))
    roots = (lambda u: sp.Pow(u, sp.Rational(1, 3), evaluate=False), lambda u: sp.sqrt(u**2 + 1))
    return st.one_of(
        st.builds(lambda join, pair: join(*pair), st.sampled_from(binary), pairs),
        st.builds(lambda apply, part: apply(part), st.sampled_from((*unary, *roots)), parts),
    )


LEAVES = st.sampled_from([*POINT, sp.Integer(2), sp.Integer(-3), sp.Rational(-5, 2), sp.pi, sp.exp(-x)])


def value_of(expr):
    (value,) = Evaluator([expr])({symbol: arb(v.p) / v.q for symbol, v in POINT.items()})
    return float(value) if value.is_finite() else None


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.recursive(LEAVES, combined, max_leaves=7))
def test_printing_keeps_the_value(expr):
    value = value_of(expr)
    if value is not None:
        assert value_of(read_expression(to_ascii(expr))) == pytest.approx(value)
        assert complex(sympified(to_sympy(expr)).subs(POINT).evalf(30)) == pytest.approx(value)


@pytest.mark.parametrize(
    "typed",
    [
        "d²y/dx² + (xy)' = e^2x, y(0) = 0,5, y'(0) = 1",
        "(x + y) dx - x dy = 0",
        "y' = |x| lg x - 3/2y",
        "∂u/∂t = u_xx",
        "y'^2 = sin^2 x",
        "y' = 1 for y(t)",
        "y' = t y",
        "x' = y, y' = -x",
        "x^2 + a^2 = 1, x = a for x, a",
    ],
)
def test_a_reading_reads_back(typed):
    problem = read_problem(typed).problem
    assert read_problem(reading(problem)).problem == problem
