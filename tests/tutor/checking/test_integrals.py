import pytest

from tests.support import solved
from tutor.checking import check_answer
from tutor.checking.kinds.integrals import model_answer
from tutor.messages import LANGUAGES
from tutor.reading import read_problem
from tutor.rendering.sentences import word_step

PREY = "x' = x(1 - y), y' = y(x - 2)"
STARTED = f"{PREY}, x(0) = 1, y(0) = 1"
CIRCLES = "x' = x^2 - y^2, y' = 2xy"
EQUATION = "y' + 3y/x = 2/x^2"
WITH_MU = "x' = x(mu - y), y' = y(x - 1)"

CASES = [
    (PREY, "x + y - 2 ln|x| - ln|y| = C", None, "correct", "right-integral"),
    (PREY, "H(x, y) = x^2 y e^(-x - y)", None, "correct", "right-integral"),
    (PREY, "C = x^4 y^2 e^(-2x - 2y)", None, "correct", "right-integral"),
    (PREY, "arctan(x^2 y e^(-x - y))", None, "correct", "right-integral"),
    (PREY, "x^2 y = C e^(x + y)", None, "correct", "right-orbits"),
    (PREY, "mu = 1/(x y)", None, "correct", "right-factor"),
    (PREY, "μ(x, y) = x e^(-x - y)", None, "correct", "right-factor"),
    (PREY, "V = x y", None, "correct", "right-inverse"),
    (PREY, "f1 = x, h1 = 1 - y, f2 = y, h2 = x - 2, mu = 1/(f1 f2)", None, "correct", "right-factor"),
    (PREY, "mu = x y", None, "not-a-solution", "reciprocal"),
    (PREY, "mu = 1/x", None, "not-a-solution", "not-factor"),
    (PREY, "H = 1/(x y)", None, "not-a-solution", "changes-by"),
    (PREY, "x + y - ln|x| - ln|y| = C", None, "not-a-solution", "changes-by"),
    (PREY, "x + y", None, "not-a-solution", "neither"),
    (PREY, "mu = 1/(x y), H = x + y", None, "not-a-solution", "changes-by"),
    (PREY, "H = sin(x)^2 + cos(x)^2", None, "not-solved", "constant"),
    (PREY, "mu = 0", None, "not-solved", "zero"),
    (PREY, "x y = 0", None, "missing-constant", "one-curve"),
    (PREY, "y = C x", None, "not-a-solution", "not-invariant"),
    (PREY, "|x| + y - 2 ln|x| - ln|y| = C", None, "wrong-domain", "partly"),
    (STARTED, "x + y - 2 ln x - ln y = 2", None, "correct", "right-orbit"),
    (STARTED, "x + y - 2 ln x - ln y = 3", None, "conditions-not-met", "other-orbit"),
    (STARTED, "x + y - 2 ln x - ln y = C", None, "constant-left", "level-left"),
    (STARTED, "mu = 1/(x y)", None, "not-solved", "orbit-left"),
    (CIRCLES, "x^2 + (y - C)^2 = C^2", None, "correct", "right-orbits"),
    (WITH_MU, "mu = 1/(x y)", None, "correct", "right-factor"),
    (WITH_MU, "x + y - ln|x| - mu ln|y| = C", None, "correct", "right-integral"),
    ("x' = y, y' = -sin x", "y^2/2 - cos x = C", None, "correct", "right-integral"),
    ("x' = y, y' = -x", "x^2 + y^2 = C", "lagutinsky", "correct", "right-integral"),
    ("x' = y, y' = -x^3", "mu = 1", None, "correct", "right-factor"),
    (EQUATION, "x^3 y - x^2", None, "correct", "right-integral"),
    (EQUATION, "1/(x^3 y - x^2 + 5) = C", "lagutinsky", "correct", "right-integral"),
    (EQUATION, "mu = x^3", None, "correct", "right-factor"),
    (EQUATION, "mu = x", "darboux", "correct", "right-factor"),
    (EQUATION, "mu = x^2", "darboux", "not-a-solution", "not-factor"),
]


def verdict_on(problem, answer, method=None):
    return check_answer(read_problem(problem).problem, answer, method)


@pytest.mark.parametrize(("problem", "answer", "method", "expected", "message"), CASES)
def test_verdict_and_its_reason(problem, answer, method, expected, message):
    verdict = verdict_on(problem, answer, method)
    assert (verdict.reason or verdict.verdict, verdict.feedback[0].rule) == (expected, f"integrals.{message}")
    for lang in LANGUAGES:
        word_step(verdict.feedback[0], lang)


@pytest.mark.parametrize(
    ("problem", "answer", "method"),
    [
        (EQUATION, "mu = x^3", "linear"),
        ("x' = y, y' = -x", "x^2 + y^2 = C", None),
        ("x' = y, y' = -x", "z = 1", None),
        ("x' = [[0, 1], [1, 0]] x", "y = x + C", None),
        (PREY, "C x = 0", None),
        (PREY, "(x + y - C)^2 = 0", None),
        (PREY, "x = 2, y = 1", None),
    ],
)
def test_what_is_not_the_answer_earns_no_full_mark(problem, answer, method):
    assert verdict_on(problem, answer, method).verdict != "correct"


@pytest.mark.parametrize(
    "answer", ["y = 1/x + C/x^3", "1/x + C/x^3", "f(x) = 1/x + C/x^3", "x^3 y - x^2 = C"]
)
def test_a_solution_goes_to_the_usual_checker(answer):
    assert verdict_on(EQUATION, answer, "darboux").verdict == "correct"
    verdict = verdict_on(EQUATION, answer)
    assert verdict.verdict == "correct" and verdict.feedback[0].rule.startswith("check.")


@pytest.mark.parametrize(("problem", "method"), [(PREY, "darboux"), (EQUATION, "lagutinsky")])
def test_the_key_is_marked_correct(problem, method):
    assert verdict_on(problem, model_answer(solved(problem, method)), method).verdict == "correct"
