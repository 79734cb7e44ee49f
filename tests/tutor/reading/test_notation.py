"""Each way of typing a problem gives the same problem as its plainest spelling."""

import pytest
import sympy as sp

from solvers.formulas import Between, Equation, Relation
from solvers.symbols import At, jet, partial, real
from tutor.reading import read_problem
from tutor.rendering.formulas import to_ascii

x, y, t, u, k = map(real, "xytuk")
f = sp.Function("f", real=True)

SPELLINGS = {
    "y' = y": [
        "y′ = y", "y’ = y", "y` = y", "у' = у", "Y' = Y", "y＇＝y。", "dy/dx = y", "(dy)/(dx) = y",
        "y'(x) = y(x)", "y'[x] == y[x]", "diff(y, x) = y", "Eq(Derivative(y(x), x), y(x))", "y^{'} = y",
        r"$$\frac{{\rm d}y}{{\rm d}x} = y$$", r"{{y}^{\prime }}=y", "Dy = y", "51. y' = y.", "y' =\n y",
        r"SPACE = Q[x,y]; \solveDE(\d(y,x) = y);", "ode2('diff(y,x) = y, y, x);", "Solve the ODE y' = y",
        "Найти общее решение уравнения y' = y", "求微分方程 y'=y 的通解", "y' = y, find y", "y'_x = y",
        "Use any method to solve y' = y by separation of variables",
    ],
    "y'' = y": [
        'y" = y', "y″ = y", "d²y/dx² = y", "d2y/dx2 = y", "y^II = y", "y^(2) = y", "D[y[x], {x, 2}] == y[x]",
        "diff(y(x), x$2) = y(x)", r"\frac{{{d^2}y}}{{d{x^2}}} = y", r"\d(y,x,2) = y",
        "y(x).diff(x, x) = y(x)",
        r"\frac{d^{2}}{d x^{2}} y{\left(x \right)} = y{\left(x \right)}", "d/dx (dy/dx) = y",
        r"\begin{equation} y^{\prime\prime} = y \label{a} \end{equation}",
    ],
    "y'''' = y": ["y^(4) = y", "y^IV = y", "y⁽⁴⁾ = y", "y^{(4)} = y", "y^(iv) = y", "y^iv = y", "yIV = y"],
    "y' = x/y": ["(3) y' = x/y", "（3）y′＝x/y", "y' = x : y", "微分方程 y'=x/y 的通解是 y=____"],
    "y' = cos(sqrt(3)*x/2)": [r"y' = \cos\frac{\sqrt{3}}{2}x"],
    "y'' + 3*y' + 2*y = x": ["(D^2 + 3D + 2)y = x", "(D + 1)(D + 2)y = x"],
    "x*y' + y = x": ["(xy)' = x", "d/dx(xy) = x", "(d/dx)(xy) = x"],
    "y' = y, y(0) = 1": [
        "y'=y;y(0)=1", "y' = y\ny(0) = 1", "y' = y y(0) = 1", "y' = y, y|_{x=0} = 1", "y' = y, y|x=0 = 1",
        r"y' = y \quad \left. y \right|_{x=0} = 1", "y' = y, y = 1 at x = 0", "y' = y, x₀ = 0, y₀ = 1",
        "Решить задачу Коши: y' = y, если y = 1 при x = 0", "求解 y'=y，当x=0时，y=1", "y' = y, y(0+) = 1",
        r"y' = y \text{ and } y(0) = 1", "DSolve[{y'[x] == y[x], y[0] == 1}, y[x], x]",
        "dsolve(Eq(y(x).diff(x), y(x)), y(x), ics={y(0): 1})", "y' = ky, k = 1, y(0) = 1",
    ],
    "y'' = y, y(0) = 1, y'(0) = 1": [
        "y'' = y, y(0) = y'(0) = 1", "dsolve({diff(y(x), x, x) = y(x), y(0) = 1, D(y)(0) = 1}, y(x));",
    ],
    "y'' = y, y(oo) = 0": ["y'' = y, y → 0 as x → +∞", r"y'' = y, \lim_{x\to\infty} y(x) = 0"],
    "y'' = x, |y(0)| < oo": [
        "y'' = x, y(0) bounded", "y'' = x, y is bounded at 0", "y'' = x, y(x) ограничена при x → 0",
        "y'' = x, 当x→0时y有界",
    ],
    "x' = x + 2*y, y' = 3*x - 4*y": [
        "ẋ = x + 2y; ẏ = 3x − 4y", "{x' = x + 2y, y' = 3x - 4y}",
        r"\begin{cases} \dot x = x + 2y, \\ \dot y = 3x - 4y. \end{cases}",
        r"\left\{\begin{array}{l} x' = x + 2y \\ y' = 3x - 4y \end{array}\right.",
        r"\begin{align*} x' &= x + 2y \\ y' &= 3x - 4y \end{align*}",
        r"\begin{pmatrix}x\\y\end{pmatrix}' = "
        r"\begin{pmatrix}1&2\\3&-4\end{pmatrix}\begin{pmatrix}x\\y\end{pmatrix}",
    ],
    "x1' = x1 + 2*x2, x2' = -x2, x1(0) = 1, x2(0) = 0": [
        "x' = [[1,2],[0,-1]] x, x(0) = [1,0]", "X' = AX, A = [1 2; 0 -1], X(0) = (1, 0)^T",
        "x'_1 = x₁ + 2x₂, x_2' = -x_{2}, x_1(0) = 1, x_2(0) = 0",
    ],
    "x' = y, y' = -x, x(0) = 0, y(0) = 1": [
        r"\begin{cases}\dot{x}=y,\\ \dot{y}=-x\end{cases}\quad x(0)=0,\quad y(0)=1",
        r"\left\{\begin{aligned} x' &= y \\ y' &= -x \end{aligned}\right. x(0) = 0, y(0) = 1",
        "{x' = y, y' = -x} {x(0) = 0, y(0) = 1}",
    ],
    "u_x = y*u, u_xy = 0": ["∂u/∂x = yu, ∂²u/∂x∂y = 0", "u'_x = yu, u''_{xy} = 0"],
    "y' = 1 - Heaviside(t - 2)": [
        "y' = 1 - u(t - 2)", "y' = 1 - u_2(t)", "y' = 1 - θ(t - 2)", "y' = {1 if t < 2, 0 otherwise}",
        "y' = Piecewise((1, t < 2), (0, True))",
        r"y' = f(t), f(t) = \begin{cases} 1, & 0 \le t < 2 \\ 0, & t \ge 2 \end{cases}",
    ],
    "x + y = 2, 3*x - y = 1": ["x+y=2,3x-y=1"],
    "x*y*dx + (x + 1)*dy = 0": ["xydx + (x+1)dy = 0", "(x + 1) dy = -xy dx", r"xy\d(x) + (x+1)\d(y) = 0"],
}  # fmt: skip

RIGHT_SIDES = {
    "sin 2x cos x": sp.sin(2 * x) * sp.cos(x),
    "xsinx": x * sp.sin(x),
    "sin^2 x + cos²y": sp.sin(x) ** 2 + sp.cos(y) ** 2,
    "sin^-1 x": sp.asin(x),
    "cos xy": sp.cos(x * y),
    "cos x y": y * sp.cos(x),
    "tg x + ctg y + sh x + arctg y": sp.tan(x) + sp.cot(y) + sp.sinh(x) + sp.atan(y),
    "lg x + log_2 y + log x": sp.log(x, 10) + sp.log(y, 2) + sp.log(x),
    "ln x/x": sp.log(x) / x,
    "||x| - 1|y": abs(abs(x) - 1) * y,
    r"\frac12 x + \sqrt[3]{y} + ⁵√x": x / 2 + y ** sp.Rational(1, 3) + x ** sp.Rational(1, 5),
    "(-8)^(1/3) y": -2 * y,
    "0,5y + 0.1 + 1e-3x": y / 2 + sp.Rational(1, 10) + x / 1000,
    "y(1 - y)": y * (1 - y),
    "x²y": x**2 * y,
    "e^-x^2": sp.exp(-(x**2)),
    "e^{at} + sin at": sp.exp(real("a") * t) + sp.sin(real("a") * t),
    "λ + alpha + \\omega_0": real("lam") + real("alpha") + real("omega0"),
    "f(y/x)": f(y / x),
    "k(1 - y)": k * (1 - y),
    "δ(t - π)": sp.DiracDelta(t - sp.pi),
    "∫_0^x e^(-t^2) dt": sp.Integral(sp.exp(-(t**2)), (t, 0, x)),
    "𝑥𝑦": x * y,
}

DOUBTFUL = {
    "√1-y": 1 - y,
    "3/2y": 3 * y / 2,
    "(x+1)/2yx": (x + 1) / (2 * x * y),
    "e^2x": sp.exp(2 * x),
    "e^-kt": sp.exp(-k * t),
    "e^xy": y * sp.exp(x),
    "1/x y": y / x,
    "sin x/2": sp.sin(x) / 2,
    "√2x": sp.sqrt(2) * x,
    "x^1/2": sp.sqrt(x),
    "x2 + y": x**2 + y,
    "y^(2)": y**2,
    "x + dy": x + real("d") * y,
    "e^(ix)": sp.exp(real("i") * x),
    "u(t)": sp.Heaviside(t),
}


def meaning(text):
    problem = read_problem(text).problem
    residuals = [equation.residual for equation in (*problem.equations, *problem.conditions)]
    return residuals, problem.variables, problem.unknowns, problem.bounded_at, problem.differential


@pytest.mark.parametrize(
    ("plain", "typed"), [(p, s) for p, spellings in SPELLINGS.items() for s in spellings]
)
def test_spellings_agree(plain, typed):
    assert meaning(typed) == meaning(plain)


@pytest.mark.parametrize(("typed", "value"), RIGHT_SIDES.items())
def test_a_clear_formula_has_no_warning(typed, value):
    reading = read_problem(f"y' = {typed}")
    assert (reading.problem.equation, reading.warnings) == (Equation(jet(y), value), ())


@pytest.mark.parametrize(("typed", "value"), DOUBTFUL.items())
def test_a_doubtful_formula_takes_the_likelier_reading_and_warns(typed, value):
    reading = read_problem(f"y' = {typed}")
    assert (reading.problem.equation.right, len(reading.warnings)) == (value, 1)


@pytest.mark.parametrize(
    ("text", "variables", "unknowns"),
    [
        ("y' = y", "x", "y"),
        ("y' = t", "t", "y"),
        ("x' = x", "t", "x"),
        ("x' = x + y^2", "y", "x"),
        ("y'(s) = y(s)", "s", "y"),
        (r"\ddot\theta + \sin\theta = 0", "t", "theta"),
        ("r' = r tg φ", "phi", "r"),
        ("dx/dy = x", "y", "x"),
        ("t dx + x dt = 0", "t", "x"),
        ("dx/y = dy/x = dz/z", "x", "y z"),
        ("mu'' + ku = 0", "x", "u"),
        ("dT/dt = -k(T - T_s)", "t", "T"),
        ("y' + f'(x) y = 0", "x", "y"),
        ("u_t = u_xx", "x t", "u"),
        ("ax + by = 1, x = y", "", "x y"),
        ("ax^2 = b, for a", "", "a"),
        ("x + y = a, x - y = b, найти x, y", "", "x y"),
        ("x^2 = t, x^3 = t, 求 x(t)", "t", "x"),
    ],
)
def test_roles(text, variables, unknowns):
    problem = read_problem(text).problem
    assert problem.variables == tuple(map(real, variables.split()))
    assert problem.unknowns == tuple(map(real, unknowns.split()))


def test_mixed_conditions_at_symbolic_ends():
    problem = read_problem("y'' = f(x), y(0) = y(L), y'(0) + k y(L) = 0").problem
    end = At(y, real("L"))
    assert problem.conditions == (Equation(At(y, 0), end), Equation(At(jet(y), 0) + k * end))


def test_assumptions_and_a_known_solution():
    problem = read_problem("x^2 y'' = ky (k ≠ 0), 0 < x ≤ 1, y₁ = x^2").problem
    assert problem.assuming == (Relation(k, "!="), Between(sp.S.Zero, x, sp.S.One, False, True))
    assert problem.known == (x**2,)


def test_an_ansatz_stays_an_equation():
    problem = read_problem("u_t = u_x, u = f(x + t)").problem
    assert problem.equations == (Equation(partial(u, t), partial(u, x)), Equation(u, f(x + t)))


def test_differentials_are_held_with_the_slope():
    problem = read_problem("y dx = x dy").problem
    assert problem.differential and problem.equation == Equation(y - x * jet(y))


def test_the_problem_is_shown_term_by_term_with_equations_first():
    equation, condition = map(to_ascii, read_problem("y(0) = 0.50, 1 + y - y + y' = x + x").problem.written)
    assert (equation, condition) == ("1 + y - y + y' = x + x", "y(0) = 0.50")
