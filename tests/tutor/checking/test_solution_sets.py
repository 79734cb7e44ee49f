import pytest

from tutor.checking import check_answer
from tutor.messages import LANGUAGES
from tutor.reading import read_problem
from tutor.rendering.sentences import word_step

CIRCLE = "x^2 + y^2 = 25, x y = 12, x - y = 1"
EXPONENTIAL = "u_x = y u, u_y = x u"
BLOW_UP = "u_x = u^2, u_y = u^2"
QUADRATICS = "a x^2 + b x + c = 0, p x^2 + q x + r = 0, for x"
PINNED = "x + y = a, x - y = 1, x y = 6, for x, y"
WAVE = "u_t = u_xx, u = f(x - 2t)"


@pytest.mark.parametrize(
    ("problem", "answer", "reason"),
    [
        (CIRCLE, "x = 4, y = 3; x = -3, y = -4", "correct"),
        (CIRCLE, "x1 = -3, y1 = -4, x2 = 4, y2 = 3", "correct"),
        (CIRCLE, "(x, y) = (4, 3)", "lost-solution"),
        (CIRCLE, "x = 4, y = 3; x = 3, y = 4", "not-a-solution"),
        (CIRCLE, "x = 4", "unreadable"),
        (CIRCLE, "no solution", "not-solved"),
        ("x^3 - 2x = 0, x^4 = 4", "x = ±sqrt(2)", "correct"),
        ("x^3 - 2x = 0, x^4 = 4", "sqrt(2)", "lost-solution"),
        ("x^2 + 1 = 0, x^3 + x = 0", "x = sqrt(-1)", "not-a-solution"),
        ("x + y = 1, 2x + 2y = 2", "x = t, y = 1 - t", "correct"),
        ("x + y = 1, 2x + 2y = 2", "y = 1 - x", "correct"),
        ("x + y = 1, 2x + 2y = 2", "x = 0, y = 1", "missing-constant"),
        (PINNED, "a = 5, x = 3, y = 2; a = -5, x = -2, y = -3", "correct"),
        (PINNED, "x = 3, y = 2, a = 5", "lost-solution"),
        (PINNED, "x = 3, y = 2, a = 4", "not-a-solution"),
        (QUADRATICS, "x = (c p - a r)/(a q - b p)", "wrong-domain"),
        (QUADRATICS, "x = (c p - a r)/(a q - b p), (a r - c p)^2 = (a q - b p)(b r - c q)", "correct"),
        (QUADRATICS, "x = c/a", "not-a-solution"),
        ("cos(x) = x^2 + cos(t) - t^2, sin(x) = x - sin(t) + t, for x(t)", "x = -t", "correct"),
        ("y' = y^2 - x^2 + 1, x y' = y", "y = x", "correct"),
        ("y' = y^2 - x^2 + 1, x y' = y", "y = 1/x - x", "not-a-solution"),
        (EXPONENTIAL, "u(x, y) = -2K e^(x y + 1)", "correct"),
        (EXPONENTIAL, "u = e^(x y)", "missing-constant"),
        (EXPONENTIAL, "u = e^(x y + C)", "lost-solution"),
        (EXPONENTIAL, "u = C e^(x + y)", "not-a-solution"),
        (EXPONENTIAL, "u = u_x/y", "not-solved"),
        (EXPONENTIAL, "u e^(-x y) = C", "correct"),
        (EXPONENTIAL, "ln|u| = x y + C", "undecided"),
        (EXPONENTIAL, "u e^(x y) = C", "not-a-solution"),
        ("u_x = 1/(1 + e^u), u_y = 2/(1 + e^u)", "u = x + 2y + C - e^u", "correct"),
        (BLOW_UP, "1/u + x + y = C", "undecided"),
        (BLOW_UP, "u = -1/(x + y + C); u = 0", "correct"),
        (BLOW_UP, "u = -1/(x + y + C)", "lost-solution"),
        ("u_xx = 0, u_yy = 0", "u = A + B x + C y + D x y", "correct"),
        ("u_xx = 0, u_yy = 0", "u = A + B x + C y", "missing-constant"),
        ("u_x = u + y, u_y = x u", "no solution", "correct"),
        ("u_x = u + y, u_y = x u", "u = -y", "not-a-solution"),
        (WAVE, "u = C1 + C2 e^(4t - 2x)", "correct"),
        (WAVE, "u = e^(x + t)", "conditions-not-met"),
        ("u_t + u_x = 0, u = f(x - t)", "u = f(x - t)", "correct"),
        ("u_t + u_x = 0, u = f(x - t)", "u = sin(x - t)", "lost-solution"),
    ],
)
def test_verdict(problem, answer, reason):
    verdict = check_answer(read_problem(problem).problem, answer)
    assert (verdict.reason or verdict.verdict) == reason
    assert all(word_step(each, lang).text for lang in LANGUAGES for each in verdict.feedback)
