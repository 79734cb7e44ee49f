import json
import subprocess
import sys

import pytest

from solvers.catalogue import method_names
from tutor.commands._shared import pointed
from tutor.messages import LANGUAGES, translate


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, encoding="utf-8")


def test_help_does_not_import_sympy():
    done = python("-X", "importtime", "-m", "tutor", "--help")
    assert done.returncode == 0 and all(name in done.stdout for name in ("solve", "serve", "batch", "check"))
    assert " click" in done.stderr and not any(f" {name}\n" in done.stderr for name in ("sympy", "flask"))


def test_a_real_run_leaves_sympy_to_the_worker():
    done = python("-X", "importtime", "-m", "tutor", "solve", "y' = y^2", "--lang", "zh")
    assert done.returncode == 0 and "答案" in done.stdout and " sympy\n" not in done.stderr


@pytest.mark.parametrize("problem", ["-y' = y", "-o + y' = 0", "--y' = y"])
def test_a_problem_may_begin_with_a_minus_sign(run_command, problem):
    done = run_command("solve", problem, "--format=json", "--timeout", 60)
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (0, "solved")


@pytest.mark.parametrize(
    ("name", "mark"),
    [
        ("a.PDF", b"%PDF"),
        ("a.html", b"<html"),
        ("a.tex", b"\\begin{document}"),
        ("a.md", b"$$"),
        ("a.json", b'"schema"'),
    ],
)
def test_the_file_name_implies_the_format(run_command, tmp_path, name, mark):
    done = run_command("solve", "y' = 1", "-o", tmp_path / name)
    assert (done.exit_code, done.stdout) == (0, "") and mark in (tmp_path / name).read_bytes()


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["y' = x + y", "--method", "separable"], 1, "does not apply"),
        (["y' = y", "--method", "seperable"], 2, "separable"),
        (["y' = y", "--timeout", "500"], 2, "120"),
        (["y' = y", "--terms", "0", "--lang", "ru"], 2, "от 1 до"),
        (["y' = y", "--fromat", "pdf"], 2, "--format"),
        (["y' = y", "--method"], 2, "requires an argument"),
        (["y' = y +* 2"], 2, "^"),
        (["y' = 1", "-o", "."], 2, ". is a folder"),
        (["y' = 1", "-o", "a.docx"], 2, "cannot be written as “a.docx”"),
        (["y'", "=", "y", "--lang", "RU"], 2, "в двойные кавычки"),
    ],
)
def test_a_failure_has_its_status_and_a_message_on_standard_error(run_command, words, status, message):
    done = run_command("solve", *words)
    assert done.exit_code == status and message in done.stderr


def test_bad_input_leaves_an_earlier_file_alone(run_command, tmp_path):
    (tmp_path / "a.pdf").write_text("earlier")
    assert run_command("solve", "y' = (", "-o", tmp_path / "a.pdf").exit_code == 2
    assert (tmp_path / "a.pdf").read_text() == "earlier"


def test_the_audit_is_reported(run_command):
    assert "failed: 0" in run_command("solve", "y' = y", "--audit").stderr


def test_carets_allow_for_wide_characters():
    assert pointed("first\n求解 y' = $$", (14, 16)) == "  求解 y' = $$\n" + " " * 12 + "^^"


@pytest.mark.parametrize("lang", LANGUAGES)
def test_methods_lists_every_name_with_a_title(run_command, lang):
    lines = [line.split(None, 1) for line in run_command("methods", "--lang", lang).stdout.splitlines()]
    assert tuple(name for name, _ in lines) == method_names()


def test_other_methods_come_with_their_titles_and_the_option(run_command):
    lines = run_command("solve", "xy' + y = y^2").stdout.partition("--method):\n")[2].splitlines()
    assert ["bernoulli-uv", translate("methods.bernoulli-uv", "en")] in [
        line.split(None, 1) for line in lines
    ]
