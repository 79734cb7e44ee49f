import datetime
import io

import pytest
from openpyxl import Workbook

from tutor.messages import BadInput
from tutor.teaching.responses import Response, read_responses

ROWS = [["Ann Lee", "1", "y = 1/(C - x^2), y = 0", ""], ["Bo", "3", "-x + C", "20 + 70exp(-t)"]]
EXPECTED = [Response(row[0], int(row[1]), k, row[k + 1]) for row in ROWS for k in (1, 2)]
WIDE = [["student", "variant", "1", "2"], *ROWS]


def as_text(rows, delimiter=",", end="\r\n"):
    return "".join(delimiter.join(f'"{c}"' if delimiter in c else c for c in row) + end for row in rows)


def as_workbook(*sheets):
    workbook, content = Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = workbook.create_sheet(f"G{len(workbook.worksheets)}")
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    return content.getvalue()


@pytest.fixture
def read(sheet):
    def read(content, **options):
        content = content.encode() if isinstance(content, str) else content
        responses, notices = read_responses(content, "r.csv", sheet.variants, **options)
        return responses, [notice.message("en") for notice in notices]

    return read


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_any_delimiter_line_end_and_unicode(read, delimiter, end, encoding):
    assert read(as_text(WIDE, delimiter, end).encode(encoding)) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1251") for name in ("Иванов Пётр", "Ли", "Анна", "ПЕТРОВ ИЛЬЯ", "Ким А. В.")),
        *((name, "gbk") for name in ("张三", "王", "李婷婷", "欧阳鑫")),
        *((name, "cp1252") for name in ("José", "Jörg Müller")),
        ("Смирнова", "cp866"),
    ],
)
def test_one_name_is_enough_to_tell_the_code_page(read, name, encoding):
    responses, _ = read(f"student,variant,1,2\n{name},1,y = C,y = x\n".encode(encoding))
    assert responses[0].student == name


def test_a_doubtful_code_page_is_reported_and_can_be_named(read):
    content = "student,variant,1,2\nЛЕВИНА,1,y = C,y = x\n".encode("cp1251")  # three Chinese characters too
    assert "was read as" in read(content)[1][0]
    responses, notices = read(content, encoding="cp1251")
    assert (responses[0].student, notices) == ("ЛЕВИНА", [])


def test_a_stray_byte_does_not_spoil_the_other_names(read):
    responses, notices = read("student,variant,1,2\nИванов,1,a,b\n".encode() + b"Jos\xe9,3,a,b")
    assert responses[0].student == "Иванов" and "utf-8" in notices[0]


@pytest.mark.parametrize(
    "header",
    [
        [" STUDENT ", "Variant", "1.0", "2.0"],
        ["Participant", "Variant", "1", "2"],
        ["Ф.И.О.", "№ варианта", "Задача №1", "Задача №2"],
        ["Студент", "Вариант", "№1", "№2"],
        ["姓名", "卷号", "第一题", "第 2 题"],
        ["Your name", "Which version?", "Q1", "Q2"],
        ["Name", "Variant", "1. Solve y' = 2x", "2. Solve it"],
        ["1. Name", "2. Variant", "3. Your first result", "4. Your second result"],
        ["1、您的姓名：", "2、卷号", "3、第1题的答案", "4、第2题的答案"],
        ["Q1 Name", "Q2 Variant", "Q3 Problem 1", "Q4 Problem 2"],
    ],
)
def test_headings_in_any_language_and_manner(read, header):
    assert read(as_text([header, *ROWS], ";")) == (EXPECTED, [])


@pytest.mark.parametrize(
    "header",
    ["student,variant,problem,answer", "ФИО,Вариант,Номер задачи,Ответ", "学生,试卷编号,题号,答案"],
)
def test_the_long_form_even_without_quotes(read, header):
    lines = (f"{r.student},{r.variant},{r.problem},{r.answer}" for r in EXPECTED)
    assert read("\n".join([header, *lines])) == (EXPECTED, [])


def test_a_name_written_once_serves_the_rows_below(read):
    rows = [["student", "variant", "problem", "answer"], ["Bo", 3, 1, "-x + C"], [None, None, 2, ROWS[1][3]]]
    assert read(as_workbook(rows)) == (EXPECTED[2:], [])


def test_exports_of_forms_services(read):
    google = "Timestamp,Email Address,Total score,Name,Variant,Problem 1,Problem 1 [Score],Problem 2\n"
    microsoft = "ID,Start time,Email,Name,Your name,Variant,Points - Problem 1,Problem 1,Problem 2\n"
    moodle = "Last name,First name,Variant,Question 1,Response 1,Right answer 1,Question 2,Response 2\n"
    assert read(google + "2026/10/01,b@x.org,0,Bo,3,-x + C,0,20 + 70exp(-t)") == (EXPECTED[2:], [])
    assert read(microsoft + "1,10:00,anonymous,,Bo,3,,-x + C,20 + 70exp(-t)") == (EXPECTED[2:], [])
    assert read(moodle + "Li,Bo,3,Solve,-x + C,C,Solve,T")[0][0] == Response("Li Bo", 3, 1, "-x + C")


def test_titles_empty_rows_and_unused_lines_of_the_form(read):
    rows = [["Students of M-21, test 1"], [], WIDE[0], ROWS[0], ["", "", "", ""], ["", "3"], WIDE[0], ROWS[1]]
    assert read("sep=;\n" + as_text(rows, ";")) == (EXPECTED, [])
    assert read(as_workbook(rows)) == (EXPECTED, [])


@pytest.mark.parametrize("variant", ["3.0", "3,0", "03", "3.00E+00", " Variant 3", "№3", "第三卷", "３"])
def test_a_variant_however_it_was_saved(read, variant):
    assert read(as_text([WIDE[0], ["Bo", variant, *ROWS[1][2:]]])) == (EXPECTED[2:], [])


def test_an_answer_taken_for_a_formula_is_recovered(read):
    rows = [WIDE[0], ["Bo", 3.0, "=-x + C", "=+20 + 70*EXP(-t)"]]
    for content in (as_workbook(rows), as_text([list(map(str, row)) for row in rows])):
        assert [r.answer for r in read(content)[0]] == ["-x + C", "20 + 70*exp(-t)"]


def test_an_answer_that_the_spreadsheet_destroyed_is_told_from_a_wrong_one(read):
    rows = [WIDE[0], ["Bo", 3, "#ИМЯ?", datetime.date(2026, 1, 2)], ["Al", 3, "#1", 0.5]]
    assert [r.is_destroyed for r in read(as_workbook(rows))[0]] == [True, True, False, False]


def test_bad_rows_are_reported_by_number_and_the_rest_are_read(read):
    bad = [["Cy", "2", "a", "b"], ["Di", "3.5", "a", "b"], ["Ed", "", "a", "b"], ["ANN  LEE", "1", "a", "b"]]
    text = as_text([["Title"], [], *WIDE[:2], *bad, ROWS[1]]) + "Fay,1,y = x, y = 0,b\n"
    responses, notices = read(text)
    assert responses == EXPECTED
    assert [notice.split()[1] for notice in notices] == ["5", "6", "7", "8", "10"]
    assert "no variant “2”" in notices[0] and "duplicate of row 4" in notices[3]


def test_a_stray_quote_does_not_swallow_later_rows(read):
    responses, _ = read(as_text([WIDE[0], ["Cy", "1", "a", '"b'], *ROWS]))
    assert responses[2:] == EXPECTED


def test_missing_extra_and_repeated_columns_are_reported(read):
    responses, notices = read("student,variant,1,1,7\nBo,3,a,b,c")
    assert responses == [Response("Bo", 3, 1, "a")]
    assert [notice.partition("problem ")[2][0] for notice in notices] == ["2", "7", "1"]


def test_the_list_of_students_gives_a_missing_variant(read):
    assert read("name,1,2\nann lee,a,b")[0][0] == Response("ann lee", 1, 1, "a")


def test_namesakes_are_told_apart_and_a_nameless_row_is_kept(read):
    responses, notices = read("姓名,学号,卷号,1,2\n王伟,01,1,a,b\n王伟,02,1,a,b\n,,3,a,b")
    assert [r.student for r in responses[::2]] == ["王伟", "王伟 (02)", "? 4"]
    assert notices == ["Row 4 has no name. It was marked as “? 4”."]


def test_every_sheet_of_a_workbook_is_read_or_reported(read):
    responses, notices = read(as_workbook(WIDE[:2], [["notes"]], [WIDE[0], ROWS[1], ROWS[0]]))
    assert responses == EXPECTED
    assert "“G2”" in notices[0] and "Row 3 (G3)" in notices[1]


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (b"", "responses.no-header"),
        (b"Bo,3,a,b", "responses.no-header"),
        (b"student,variant,1,2", "responses.no-rows"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "responses.other-format"),
        (as_workbook(WIDE)[:900], "responses.other-format"),
        (b"\xef\xbb\xbfstudent\xff", "responses.wrong-encoding"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(read, content, key):
    with pytest.raises(BadInput) as refusal:
        read(content)
    assert refusal.value.key == key
