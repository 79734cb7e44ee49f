from pathlib import Path

import pytest

from solvers.trace import walk
from tutor.checking.reporting import working_report
from tutor.checking.working.lines import check_working
from tutor.messages import LANGUAGES, BadInput
from tutor.reading import read_problem

BLOCKS = Path(__file__).with_name("workings.txt").read_text(encoding="utf-8").strip().split("\n\n")[1:]


def right_workings():
    for problem, *lines, verdict in map(str.splitlines, BLOCKS):
        yield pytest.param(problem, [line for line in lines if line[0] != "!"], verdict, id=problem)


def slips():
    for problem, *lines, _ in map(str.splitlines, BLOCKS):
        for k, line in enumerate(lines):
            if line[0] == "!":
                before, after = ([x for x in part if x[0] != "!"] for part in (lines[:k], lines[k:]))
                _, rule, slip = line.split(" ", 2)
                yield pytest.param(problem, [*before, slip, *after[1:]], len(before) + 1, rule, id=slip)


def checked(problem, lines):
    return check_working(read_problem(problem).problem, "\n".join(lines))


@pytest.mark.parametrize(("problem", "lines", "verdict"), list(right_workings()))
def test_every_right_line_follows(problem, lines, verdict):
    working = checked(problem, lines)
    assert [
        (line.text, line.remark) for line in working.lines if line.status not in ("follows", "words")
    ] == []
    assert verdict == (working.verdict.reason or working.verdict.verdict if working.verdict else "unfinished")


@pytest.mark.parametrize(("problem", "lines", "number", "rule"), list(slips()))
def test_the_slip_is_the_line_marked(problem, lines, number, rule):
    working = checked(problem, lines)
    assert working.first_wrong == number
    assert rule in [each.rule for each in walk([working.lines[number - 1].remark])]
    assert {line.status for line in working.lines[number:]} <= {"unchecked", "words"}
    assert working.verdict is None


def test_a_letter_that_was_never_defined_is_not_marked_wrong():
    working = checked("xy' = y + x", ["u'x = 2"])
    assert (working.first_wrong, working.lines[0].remark.rule) == (None, "working.undefined")


def test_an_unreadable_line_is_pointed_at():
    working = checked("y' = y", ["dy/y = dx", "ln|y| = (x + C"])
    assert (working.first_wrong, working.lines[1].status, working.lines[1].span) == (2, "unreadable", (8, 9))


@pytest.mark.parametrize(
    ("problem", "text", "key"),
    [
        ("y'' = y", "y = e^x", "working.first-order-only"),
        ("y' = y", " \n", "working.empty"),
        ("y' = y", "y = 0\n" * 61, "working.limit-lines"),
    ],
)
def test_refusals(problem, text, key):
    with pytest.raises(BadInput) as refusal:
        checked(problem, [text])
    assert refusal.value.key == key


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_report_names_the_line(lang):
    report = working_report("y' = 2xy", "dy/y = 2x dx\nln|y| = x^2 + C\ny = e^(x^2) + C", lang)
    assert "3" in report.summary
    assert [line["status"] for line in report.to_json()["lines"]] == ["follows", "follows", "wrong"]
    assert len(report.lines[2].remarks) == 2
