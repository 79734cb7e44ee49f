import re

import pypdfium2
import pytest

import tutor
from tests.tutor.rendering.paper import foreign_fonts, text_of
from tutor.rendering.pdf import NoPdfEngine
from tutor.teaching import printing
from tutor.teaching.folder import files_of
from tutor.teaching.stored import Exercise
from tutor.teaching.worded import keys

SPEC = {"topics": "separable:1:1,linear:1:1", "seed": 1, "students": ["Ann <b>Lee", "Иванов", "王伟"]}


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["Variant 3", "Name", "Date"]),
        ("ru", ["Вариант 3", "ФИО", "Дата"]),
        ("zh", ["卷", "姓名", "日期"]),
    ],
)
def test_a_variant_a_page_in_each_language(lang, words):
    pdf = tutor.worksheet(SPEC, lang=lang).to_pdf()
    assert len(pypdfium2.PdfDocument(pdf)) == 3
    assert all(word in text_of(pdf) for word in (*words, *SPEC["students"]))
    assert not foreign_fonts(pdf)


def test_a_variants_second_page_names_it():
    pdf = tutor.worksheet(SPEC, topics="separable:3:1", space=8, lang="zh").to_pdf()
    pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf)]
    assert [re.findall(r"第\s*(\d)\s*卷", text) for text in pages] == [[number] for number in "112233"]
    assert not foreign_fonts(pdf)


def test_compact_sheets_share_a_page_of_the_chosen_paper():
    pdf = pypdfium2.PdfDocument(tutor.worksheet(SPEC, layout="compact", paper="letter").to_pdf())
    assert len(pdf) == 1 and pdf[0].get_size() == (612, 792)


@pytest.mark.parametrize("form", ["pdf", "html"])
def test_parts_are_joined_in_order(sheet, form, monkeypatch):
    monkeypatch.setitem(printing.PROBLEMS_A_PART, "running", 2)
    parts = printing.sheet_parts(sheet)
    (content,) = printing.printed([parts], form)
    text = text_of(content) if form == "pdf" else content.decode()
    assert len(parts) == 2 and text.index("Variant 1") < text.index("Variant 3") < text.index("Tea at 90")


def test_each_sheet_has_its_own_link_and_no_seed():
    page = tutor.worksheet(SPEC, seed=987654, link="https://example.org/{variant}").to_html()
    assert "https://example.org/2" in page and page.count('class="code"') == 3
    assert "987654" not in page


def test_the_solutions_have_the_steps():
    text = text_of(tutor.worksheet(SPEC, students=[]).to_pdf(document="solutions"))
    assert "Problem 2" in text and "Separate the variables" in text


def test_without_pango_the_documents_are_html(sheet, monkeypatch):
    printed = printing.printed

    def without_engine(documents, form, progress):
        if form == "pdf":
            raise NoPdfEngine("document.no-pango", command="install pango")
        return printed(documents, form, progress)

    monkeypatch.setattr(printing, "printed", without_engine)
    files, notices = files_of(sheet, solutions=False)
    assert sorted(files) == ["answers.html", "responses.xlsx", "worksheet.html", "worksheet.json"]
    assert "install pango" in notices[0].message("en")


def test_the_key_gives_what_was_asked_and_no_more():
    green = Exercise(1, "green", "y'' = f(x), y(0) = 0, y(1) = 0", "G", "green")
    system = Exercise(2, "systems", "x' = y, y' = -x", "x")
    none = Exercise(3, "own", "y'' + y = 0, y(0) = 0, y(pi) = 1", "no solution")
    found = keys([green, system, none], "en")
    assert [str(line.formula)[-5:] for line in found[green].lines] == ["x ≤ ξ", "x ≥ ξ"]
    assert (len(found[system].lines), found[system].remarks) == (1, ())
    assert found[none].remarks and not found[none].lines
