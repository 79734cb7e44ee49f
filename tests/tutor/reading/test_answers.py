import pytest
import sympy as sp

from solvers.formulas import Relation
from solvers.held import ELLIPSIS
from solvers.symbols import real
from tutor.reading import Remainder, read_answer, read_expression, read_problem

x, y, t, n, xi, C, C1, C2 = map(real, (*"xytn", "xi", "C", "C1", "C2"))


def answer(text, problem="y'' = y"):
    return read_answer(text, read_problem(problem).problem)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("y = С₁х + c_2", C1 * x + real("c2")),
        ("y(x) = _C1 + C[2] x", C1 + C2 * x),
        ("y = C(x + 1), where C is a constant", C * (x + 1)),
        ("y = ln Cx", sp.log(C * x)),
        ("y = Csin x + Ctg x", C * sp.sin(x) + C * sp.tan(x)),
        ("y = e^(ix)", sp.exp(sp.I * x)),
        ("y = ∫e^(x^2) dx + C", sp.Integral(sp.exp(x**2), x) + C),
        (r"y = \int \frac{dx}{\ln x}", sp.Integral(1 / sp.log(x), x)),
        ("y = J_0(x) + Ai(x) + Ei(x) + W(x)", sp.besselj(0, x) + sp.airyai(x) + sp.Ei(x) + sp.LambertW(x)),
        ("y = 1 + O(x^3)", 1 + Remainder(x**3)),
        ("y = 1 + o(x^3)", 1 + Remainder(x**4)),
        ("y = 1 + x + …", 1 + x + ELLIPSIS),
        (r"y = \sum_{n=0}^\infty x^n/n!", sp.Sum(x**n / sp.factorial(n), (n, 0, sp.oo))),
    ],
)
def test_formulas(text, value):
    (statement,) = answer(text).statements
    assert statement.sides == (y, value)


def test_both_signs_go_together():
    (statement,) = answer("y = ±x ∓ 1").statements
    assert statement.branches == ((y, x - 1), (y, 1 - x))


@pytest.mark.parametrize(
    ("counting", "least"), [("n ∈ Z", None), ("n = 0, ±1, …", None), ("n = 2, 3, ...", 2)]
)
def test_integer_families(counting, least):
    found = answer(f"y = πn, {counting}")
    assert found.integers == (n,)
    assert found.statements[0].where == ((Relation(n, ">=", least),) if least else ())


def test_a_green_function_has_two_branches():
    (braced,) = answer("G(x, ξ) = {x, x ≤ ξ; ξ, x > ξ}").statements
    assert braced.sides[0] == sp.Function("G", real=True)(x, xi)
    assert [braced.sides[1].subs({x: 1, xi: at}) for at in (2, 0)] == [1, 0]
    left, right = answer("G = x, x ≤ ξ; ξ, x > ξ").statements
    assert (left.where, right.where) == ((Relation(x, "<=", xi),), (Relation(x, ">", xi),))


def test_a_vector_gives_each_unknown_its_formula():
    found = answer("X = C1 (1, 2)^T e^t", "x' = y, y' = x")
    assert [s.sides for s in found.statements] == [(x, C1 * sp.exp(t)), (y, 2 * C1 * sp.exp(t))]


@pytest.mark.parametrize("text", ["No solution.", "решений нет", "无解", "∅"])
def test_that_there_is_no_solution(text):
    assert answer(text).statements == ()


def test_an_expression_has_only_plain_letters():
    assert read_expression("w12 u_x^2") == real("w12") * real("u_x") ** 2
