"""The teacher's commands: worksheet, grade and topics."""

import json

import pytest
from openpyxl import load_workbook

SPEC = """
title = "Контрольная"
lang = "ru"
students = ["Иванов", "Петрова"]
problems = ["y' = 2x"]
topics = { linear = 1 }
"""


@pytest.fixture
def folder(tmp_path, run_command):
    (tmp_path / "spec.toml").write_text(SPEC, encoding="cp1251")
    result = run_command("worksheet", tmp_path / "spec.toml", "--seed", 4, "-o", tmp_path / "quiz")
    assert result.exit_code == 0 and "seed 4" in result.stdout
    return tmp_path / "quiz"


def test_the_blank_form_filled_with_the_key_gets_full_marks(folder, run_command):
    assert {p.name for p in folder.iterdir()} == {
        "worksheet.pdf",
        "answers.pdf",
        "responses.xlsx",
        "worksheet.json",
    }
    variants = json.loads((folder / "worksheet.json").read_text(encoding="utf-8"))["variants"]
    form = load_workbook(folder / "responses.xlsx")
    for row, variant in zip(form.active.iter_rows(min_row=2, min_col=3), variants, strict=True):
        for cell, problem in zip(row, variant["problems"], strict=True):
            assert cell.number_format == "@"
            cell.value = problem["answer"]
    form.active.append(["Сидоров", 9, "y = x", "y = x"])
    form.save(folder / "responses.xlsx")

    result = run_command("grade", folder / "worksheet.json", folder / "responses.xlsx")
    assert (
        result.exit_code == 0 and result.stdout.count(",correct,,1,") == 4 and "Петрова,2,2" in result.stdout
    )
    assert "Row 4 (Сидоров)" in result.stderr

    refused = run_command("grade", folder, folder / "responses.xlsx", "-o", folder / "responses.xlsx")
    assert refused.exit_code == 2 and "another file" in refused.stderr
    refused = run_command("worksheet", "--topics", "linear", "-o", folder)
    assert refused.exit_code == 2 and "already holds answers" in refused.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["worksheet", "--topics", "nothing:2", "--lang", "ru"], "Темы «nothing» нет"),
        (["worksheet", "missing.toml"], "no file missing.toml"),
        (["worksheet", "missing.txt"], "no file missing.txt"),
        (["worksheet", "--topics", "linear", "--title", "a\udcff"], "“title” holds bytes"),
        (["worksheet"], "at least one topic"),
        (["grade", "missing.json", "r.csv"], "no file missing.json"),
        (["grade", "w.json", "r.csv", "--score", "lost-solution=half"], "“half” is not a score"),
    ],
)
def test_bad_input_writes_nothing(run_command, tmp_path, words, cause):
    result = run_command(*words, "-o", tmp_path / "out.csv")
    assert result.exit_code == 2 and cause in result.stderr
    assert not list(tmp_path.iterdir())


def test_topics_are_listed_and_tried(run_command):
    assert "伯努利方程" in run_command("topics", "--lang", "zh").stdout
    tried = run_command("topics", "exact", "--count", 1)
    assert tried.exit_code == 0 and "conic, level 1: 1 kept, 0 dropped" in tried.stdout


def test_a_spec_in_a_doubtful_encoding_is_refused(run_command, tmp_path):
    spec = tmp_path / "quiz.toml"
    spec.write_bytes('topics = "linear"\nstudents = ["Анна", "Пётр"]'.encode("cp949"))
    refused = run_command("worksheet", spec, "-o", tmp_path / "quiz")
    assert refused.exit_code == 2 and "Save the file as UTF-8" in refused.stderr
