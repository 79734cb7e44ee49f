import builtins
from dataclasses import replace

import pytest

from tests.support import solved
from tests.tutor.rendering.paper import foreign_fonts, past_the_margin, text_of
from tests.tutor.rendering.samples import hard_trace
from tutor.rendering import pdf, render
from tutor.rendering.document import Sentence, WordedStep
from tutor.rendering.wording import word


def with_text(text):
    return replace(word(hard_trace(), "en"), steps=(WordedStep("", Sentence(), Sentence([text])),))


@pytest.mark.parametrize(("lang", "heading"), [("en", "Answer"), ("ru", "Ответ"), ("zh", "答案")])
def test_a_solution_has_every_glyph_and_keeps_its_margins(lang, heading):
    content = render(word(solved("y' + y tan x = 1/cos x, y(0) = 1"), lang), "pdf")
    assert heading in text_of(content)
    assert (foreign_fonts(content), past_the_margin(content)) == (set(), [])


def test_the_widest_formulas_keep_the_margins():
    content = render(word(hard_trace(), "ru"), "pdf")
    assert "15 × 15" in text_of(content)
    assert (foreign_fonts(content), past_the_margin(content)) == (set(), [])


def test_a_missing_glyph_would_be_noticed(caplog):
    content = render(with_text("ሀ ⨌"), "pdf")
    assert foreign_fonts(content) or "notdef" in caplog.text
    caplog.clear()


def test_ink_past_the_margin_would_be_noticed():
    page = '<style>@page { margin: 20mm }</style><img src="formula:en/1/x%2By" style="width: 190mm">'
    assert past_the_margin(pdf.html_to_pdf(page)) == [1]


def test_no_file_is_fetched(tmp_path, caplog):
    sheet = tmp_path / "sheet.css"
    sheet.write_text('body::before { content: "fetched" }')
    content = pdf.html_to_pdf(f'<link rel="stylesheet" href="{sheet.as_uri()}"><p>own text')
    assert text_of(content) == "own text"
    assert "disallowed protocol" in caplog.text
    caplog.clear()


def test_without_pango_the_error_names_the_command(monkeypatch):
    real_import = builtins.__import__

    def without_pango(name, *args, **options):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *args, **options)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    monkeypatch.setattr(pdf.sys, "platform", "darwin")
    with pytest.raises(pdf.NoPdfEngine) as refusal:
        pdf.html_to_pdf("<p>text")
    assert "brew install pango" in refusal.value.message("ru")
