import pytest

from tutor.checking.hints import worded_hints
from tutor.rendering.formats.text import step_lines
from tutor.requests import Request


def told(problem, lang="en"):
    return ["\n".join(step_lines(hint, lang)) for hint in worded_hints(Request(problem, lang=lang))]


@pytest.mark.parametrize(
    ("problem", "kind", "answer"),
    [
        ("y' = 2xy", "separate", "Ce"),
        ("y' + y/x = x", "inear", "C/x"),
        ("y'' + y = x, y(0) = 2, y'(0) = 1", "oefficients", "2 cos x"),
        ("(2xy + 1)dx + (x^2 + 3y^2)dy = 0", "xact", "= C"),
    ],
)
def test_hints_name_the_type_and_stop_short_of_the_answer(problem, kind, answer):
    first, *moves = told(problem)
    assert kind in first and moves
    assert not any(answer in move for move in moves)


def test_hints_follow_the_method_of_the_language():
    assert "uv" in "".join(told("y' + y/x = x", "ru")) and "uv" not in "".join(told("y' + y/x = x"))
