import json

import pytest

import tutor


@pytest.mark.parametrize(
    ("answer", "status", "heading"),
    [("-1/(x + C); 0", 0, "Correct"), ("y = 1/(C - x)", 1, "a solution is lost"), ("y = x", 1, "Incorrect")],
)
def test_the_exit_status_follows_the_verdict(run_command, answer, status, heading):
    done = run_command("check", "y' = y^2", answer, "--timeout", 60)
    assert (done.exit_code, done.stderr) == (status, "") and heading in done.stdout


@pytest.mark.parametrize(("problem", "answer"), [("y' = y", "y = (C"), ("y' = (y", "y = C")])
def test_bad_input_is_pointed_at_on_standard_error(run_command, problem, answer):
    done = run_command("check", problem, answer, "--lang", "ru", "--timeout", 60)
    assert (done.exit_code, done.stdout) == (2, "")
    *_, shown, carets = done.stderr.splitlines()
    assert "Скобка не закрыта" in done.stderr and shown[carets.index("^")] == "("


def test_json_names_the_mistake(run_command):
    data = json.loads(run_command("check", "y' = y", "y = e^x + C", "--format=json", "--timeout", 60).stdout)
    wanted = {"schema": 1, "verdict": "incorrect", "reason": "not-a-solution", "score": 0}
    assert data.items() >= {**wanted, "mistake": "constant-after-exponent", "reading": "y = e^x + C"}.items()


@pytest.mark.parametrize(("middle", "status", "wrong"), [("x^2", 0, None), ("2x^2", 1, 2)])
def test_working_comes_from_standard_input(run_command, middle, status, wrong):
    words = ("check", "y' = 2xy", "-", "--working", "--timeout", 60)
    lines = f"dy/y = 2x dx\nln|y| = {middle} + C\ny = Ce^(x^2)\n"
    done = run_command(*words, "--format=json", stdin=lines)
    assert (done.exit_code, json.loads(done.stdout)["first_wrong"]) == (status, wrong)
    assert ("2 ✗" in run_command(*words, stdin=lines).stdout) == bool(wrong)


def test_a_result_shows_itself():
    result = tutor.check("y' = y", "y = e^x + C", lang="zh", timeout=60)
    assert "取指数" in str(result) and "取指数" in result.to_html()
    assert result.to_pdf().startswith(b"%PDF")
