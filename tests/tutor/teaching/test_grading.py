import csv
import io

import pytest
from openpyxl import load_workbook

import tutor
from tests.tutor.rendering.paper import foreign_fonts, text_of
from tutor import jobs
from tutor.teaching import grading

RESPONSES = """student,variant,1,2
Ann Lee,1,y = 1/(C - x^2),y = x - 1 + K exp(-x)
=Bo,3,-x + C,T = 20 + 70e^t
Cy,1,y = (x,
Di,3,#NAME?,T = 20 + 70e^t
Ed,7,y = x,y = x
"""
MARKED = [
    ("Ann Lee", "partial", "lost-solution", "0.75"),
    ("Ann Lee", "correct", "", "1"),
    ("'=Bo", "correct", "", "1"),
    ("'=Bo", "incorrect", "not-a-solution", "0"),
    ("Cy", "unreadable", "", ""),
    ("Cy", "incorrect", "not-solved", "0"),
    ("Di", "undecided", "", ""),
    ("Di", "incorrect", "not-a-solution", "0"),
]


@pytest.fixture(scope="module")
def responses(tmp_path_factory):
    path = tmp_path_factory.mktemp("class") / "responses.csv"
    path.write_text(RESPONSES)
    return path


@pytest.fixture(scope="module")
def marks(frozen_path, responses):
    return tutor.grade(frozen_path, responses)


def test_marks_as_csv(marks):
    rows = list(csv.DictReader(io.StringIO(marks.to_csv().decode("utf-8-sig"))))
    assert list(rows[0]) == [
        "student",
        "variant",
        "problem",
        "answer",
        "verdict",
        "reason",
        "score",
        "feedback",
    ]
    assert [(r["student"], r["verdict"], r["reason"], r["score"]) for r in rows] == MARKED
    assert all(row["feedback"] for row in rows)
    assert "Row 6 (Ed)" in marks.to_json()["notices"][0]


def test_the_workbook_has_totals_mistakes_and_a_list_to_review(marks, tmp_path):
    marks.save(tmp_path / "marks.xlsx")
    _, totals, mistakes, review = (list(s.values) for s in load_workbook(tmp_path / "marks.xlsx"))
    assert totals[1] == ("Ann Lee", 1, 0.75, 1, 1.75, 2, 0.875, None)
    assert totals[4] == ("Di", 3, "?", 0, 0, 2, 0, 1)
    assert mistakes[1][1:] == (2, "2", "T = 20 + 70e^t")
    assert [row[0] for row in review[1:]] == ["Cy", "Di", None] and "Row 6" in review[3][-1]


@pytest.mark.parametrize(("lang", "words"), [("en", "Partly"), ("ru", "Верно частично"), ("zh", "部分正确")])
def test_the_pdf_has_a_slip_for_each_student(frozen_path, responses, lang, words):
    pdf = tutor.grade(frozen_path, responses, lang=lang).to_pdf()
    assert text_of(pdf).count("Ann Lee") == 2 and words in text_of(pdf)
    assert not foreign_fonts(pdf)


def test_the_teacher_sets_the_score_of_a_partial_answer(sheet, responses):
    marks = tutor.grade(sheet.to_json(), responses, scores={"lost-solution": 1})
    assert marks.to_json()["totals"][0] == {"student": "Ann Lee", "variant": 1, "score": 2}


def test_an_answer_that_kills_its_worker_goes_to_the_teacher_and_the_rest_are_marked(sheet, monkeypatch):
    run = jobs.run

    def fragile(job, batch, *shared, timeout):
        if any(answer == "-x + C" for _, answer in batch):
            raise jobs.OutOfMemory
        return run(job, batch, *shared, timeout=timeout)

    monkeypatch.setattr(jobs, "run", fragile)
    marks = grading.grade_responses(sheet, RESPONSES.encode(), "responses.csv").marks
    assert [(m.verdict, m.score) for m in marks[1:4]] == [
        ("correct", 1),
        ("undecided", None),
        ("incorrect", 0),
    ]
