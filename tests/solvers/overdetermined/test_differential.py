import random

import pytest
import sympy as sp

from solvers.calculus.zero import is_zero
from solvers.symbols import real
from solvers.trace import walk
from tests.support import answers, rules, same, solved, traced

X, Y = real("x"), real("y")


def step_named(trace, name):
    return next(each for each in walk(trace.outcome.steps) if each.rule == f"overdetermined.{name}")


def counts(step):
    return [line.members[-1] for line in step.math]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("y' = y^2 - x^2 + 1, x y' = y", ["y = x"]),
        ("y' = e^(-y), x y' = 1", ["y = ln(x)"]),
        ("y' = cos(x) + y - sin(x), y' = y cos(x)/sin(x)", ["y = sin(x)"]),
        ("u_x = u^2 - x^2 y^2 + y, u_y = u - x y + x", ["u = x*y"]),
        (
            "u_x = v_x, u_y = -v_y, u u_x = x + y, v v_y = y - x",
            ["u = x + y, v = x - y", "u = -x - y, v = y - x"],
        ),
    ],
)
def test_isolated_solutions_pass_the_rank_test(problem, expected):
    trace = solved(problem)
    assert trace.method == "overdetermined" and sorted(answers(trace)) == sorted(expected)
    assert "overdetermined.rank-full" in rules(trace)


def test_a_family_fails_the_rank_test_and_is_integrated():
    trace = solved("u_x = y u, u_y = x u")
    assert answers(trace) == ["u = C*e^(x*y)"]
    assert counts(step_named(trace, "counts")) == [12, 12]
    values = step_named(trace, "rank-family").values
    assert (values["rank"], values["present"]) == (10, 11)
    assert "overdetermined.agree" in rules(trace)


@pytest.mark.parametrize(
    ("problem", "constants"),
    [
        ("u_x = u^2, u_y = u^2", [1, 0]),
        ("u_x = 1 + u^2, u_y = 2 + 2u^2", [1]),
        ("u_x = y z, u_y = x z, u_z = x y", [1]),
        ("u_x = v, v_x = -u, u_y = u, v_y = v", [2]),
        ("u_x = v_y, u_y = -v_x, u = x^2 - y^2", [1]),
        ("u_xx = 0, u_yy = 0", [4]),
        ("u_x = x/u, u_y = y/u", [1, 1]),
        ("u_x = y/(u^2 + 1), u_y = x/(u^2 + 1)", [1]),
        ("u_x = 2x sqrt(u), u_y = 2sqrt(u)", [1, 0]),
        ("u_t + u u_x = 0, u_xx = 0", [2, 1]),
        ("x u_x + y u_y = 2u, u_x u_y = u", [1, 0, 0]),
        ("y' = z, z' = -y, y^2 + z^2 = 1", [1, 1]),
    ],
)
def test_families_have_the_right_number_of_constants(problem, constants):
    assert [len(solution.constants) for solution in solved(problem).outcome.solutions] == constants


def test_higher_order_input_is_rewritten():
    trace = solved("u_t = u_xx, u_x = u")
    assert rules(trace)[0] == "overdetermined.first-order"
    assert same(trace.outcome.solutions[0].equation.right, "C e^(x + t)")


def test_a_parameter_decides_whether_there_is_a_family():
    family, zero = solved("u_x = a y u, u_y = x u").outcome.solutions
    assert (family.assuming[0].right, zero.equation.right) == (1, 0)


@pytest.mark.parametrize("problem", ["u_x = u + y, u_y = x u", "u_x = y, u_y = -x", "y' = y^2 + 1, y' = 2y"])
def test_an_inconsistent_system_shows_its_contradiction(problem):
    trace = traced(problem)
    assert trace.outcome.status == "no-solution"
    assert rules(trace)[-1] == "overdetermined.contradiction"


def test_a_system_too_large_is_refused_with_its_counts():
    trace = traced("u_x + u_y + u_z + u_t = v, v_x + v_y = w_z, w_x = u_t, u_x v_y = w_t")
    assert trace.outcome.message.rule == "overdetermined.too-large"
    assert counts(step_named(trace, "counts")) == [
        trace.outcome.message.values[k] for k in ("rows", "columns")
    ]


def test_a_true_partial_equation_is_left_with_advice():
    assert traced("u_t = u_xx").outcome.message.rule == "overdetermined.not-ordinary"


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("u_t = u_xx, u = f(x - 2t)", ["C1 e^(4t - 2x) + C2"]),
        ("u_t + u u_x = 0, u = f(x/t)", ["C", "x/t"]),
        ("u_t + 6u u_x + u_xxx = 0, u = f(x - 4t)", ["2/3 + 4C^2/3 - 2C^2 tanh(C (x - 4t))^2"]),
    ],
)
def test_an_ansatz_adds_its_jacobian_and_gives_particular_solutions(problem, expected):
    trace = solved(problem)
    assert rules(trace)[0] == "overdetermined.jacobian"
    assert all(
        same(s.equation.right, text) for s, text in zip(trace.outcome.solutions, expected, strict=True)
    )


def test_the_speed_of_a_front_is_found():
    solutions = solved("u_t = u_xx + u (1 - u), u = f(x - c t)").outcome.solutions
    assert {s.assuming[0].right ** 2 for s in solutions} == {sp.Rational(25, 6), 0}


def test_monomial_multipliers_give_counts_and_no_solution_of_their_own():
    trace = traced("u_t + u u_x = 0", "overdetermined-multipliers")
    assert trace.outcome.message.rule == "overdetermined.only-construction"
    assert counts(step_named(trace, "multipliers")) == [36, 36]
    assert "u = x/t" in answers(solved("u_t + u u_x = 0, u = f(x/t)", "overdetermined-multipliers"))


def planted_system(rng):
    """Each equation is a derivative of u, less a polynomial in u, made to vanish on the planted function."""
    variables = [X, Y][: rng.randint(1, 2)]
    pieces = [X, X**2, sp.exp(X), sp.sin(X), variables[-1], X * variables[-1], sp.S.One]
    planted = sp.Add(*(rng.choice([-2, -1, 1, 3]) * piece for piece in rng.sample(pieces, 2)))
    u, equations = real("u"), []
    for power, v in zip(rng.sample([1, 2], 2), (X, variables[-1]), strict=True):
        right = rng.choice([1, -1, 2, v]) * u**power
        right += sp.expand(planted.diff(v) - right.subs(u, planted))
        equations.append(f"u_{v} = {right}" if len(variables) == 2 else f"u' = {right}")
    return ", ".join(equations), planted


@pytest.mark.parametrize("seed", range(25))
def test_a_planted_solution_is_recovered(seed):
    text, planted = planted_system(random.Random(seed))
    assert any(is_zero(solution.equation.right - planted) for solution in solved(text).outcome.solutions)


def test_two_unknowns_do_not_swell_in_a_false_branch():
    trace = solved("u_x = u v - x^2 y - x y^2 + y, u_y = v - y, v_x = 1 + u - x y, v_y = 1 + u^2 - x^2 y^2")
    assert answers(trace) == ["u = x*y, v = x + y"]
