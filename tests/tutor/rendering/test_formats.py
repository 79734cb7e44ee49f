import pickle
import re
import shutil
import subprocess
import sys

import pytest
import sympy as sp

from solvers.formulas import Equation
from solvers.held import Power, Quotient
from solvers.problem import Solution
from tests.support import solved
from tests.tutor.rendering.samples import hard_trace, x, y
from tutor.messages import LANGUAGES
from tutor.rendering import render
from tutor.rendering.answers import with_signs_merged
from tutor.rendering.document import Sentence
from tutor.rendering.formats.json import to_json
from tutor.rendering.formulas import to_text
from tutor.rendering.sentences import fill, math
from tutor.rendering.typesetting.markup import inline
from tutor.rendering.wording import word


@pytest.fixture(scope="module")
def trace():
    return solved("y' = y^2")


def test_json(trace):
    result = to_json(word(trace, "en"))
    assert (result["reading"], result["method"], result["message"]) == ("y' = y^2", "separable", None)
    assert [each["equations"] for each in result["solutions"]] == [[["y", "1/(C - x)"]], [["y", "0"]]]
    assert r"\frac{dy}{y^2} = dx" in result["steps"][1]["math"]
    assert "special_cases" not in result


def test_json_has_special_cases_where_there_are_some():
    (special,) = to_json(word(solved("y' = e^(ax)"), "en"))["special_cases"]
    assert (special["equations"], special["assuming"]) == ([["y", "x + C"]], ["Eq(a, 0)"])


def test_json_keeps_both_signs_that_the_answer_merges():
    document = word(hard_trace(), "en")
    assert [each.get("integers") for each in to_json(document)["solutions"]] == [None, None, ["k"]]
    assert "y = 1 ± √(C − x²)   for a ≠ 0" in render(document, "text")


@pytest.mark.parametrize(
    ("rights", "shown"),
    [
        ((-x, x), ["y = ±x"]),
        ((x, 2 * x), ["y = x", "y = 2x"]),
        ((x + 1, -x - 1), ["y = x + 1", "y = −x − 1"]),
    ],
)
def test_only_opposite_terms_merge(rights, shown):
    solutions = [Solution("extra", (Equation(y, right),)) for right in rights]
    assert [to_text(each.equation) for each in with_signs_merged(solutions)] == shown


def test_text(trace):
    text = render(word(trace, "ru"), "text")
    assert text.startswith("Задача\n    y′ = y²\n")
    assert "Общее решение:\n        y = 1/(C − x)" in text


def test_a_matrix_takes_a_line_a_row_in_a_terminal():
    assert re.search(r"y = ⎛ 1 +x/2 ⎞\n +⎝ 1/a +0 +⎠", render(word(hard_trace(), "en"), "text"))


def test_markdown_keeps_formulas_inside_their_list_item(trace):
    markdown = render(word(trace, "en"), "markdown")
    assert "\n   $$\n   \\frac{dy}{y^2} = dx\n   $$\n" in markdown
    assert "| --- | --- |" in render(word(hard_trace(), "en"), "markdown")


def test_html_needs_no_other_file(trace):
    html = render(word(trace, "zh"), "html")
    assert {address[:19] for address in re.findall(r'(?:src=|href=|url\()"([^"]*)', html)} == {
        "data:image/svg+xml,",
        "data:image/svg+xml;",
    }
    assert "<script" not in html
    assert 'aria-label="y 撇 等于' in html


def test_a_large_matrix_shows_its_corner_and_offers_the_whole():
    html = render(word(hard_trace(), "en"), "html")
    whole = html.partition("Show the whole 15 × 15 matrix")[2].partition("</details>")[0]
    assert whole.count("<td>") == 225


def test_text_in_a_sentence_stays_text():
    assert inline(fill("{name} $x$", "en", {"name": "<b>"})).startswith("&lt;b&gt; <span")
    assert inline(Sentence(["a & b"])) == "a &amp; b"


@pytest.mark.parametrize(
    "wrap",
    [lambda u: Power(2, u), lambda u: Quotient(1, u), lambda u: sp.exp(Quotient(u, 2), evaluate=False)],
)
def test_a_formula_too_deep_to_typeset_whole_is_still_shown_and_spoken(wrap):
    formula = x
    for _ in range(36):
        formula = wrap(formula)
    assert to_text(formula) in inline(math(formula, "en")).partition("<svg")[0]


def test_broken_latex_is_reported(caplog):
    inline(fill(r"$\nosuchcommand$", "en", {}))
    assert "nosuchcommand" in caplog.text
    caplog.clear()


def test_a_document_is_shown_without_sympy(trace):
    program = (
        "import pickle, sys; from tutor.rendering import render; document = pickle.load(sys.stdin.buffer);"
        "[render(document, form) for form in ('text', 'latex', 'markdown')]; print('sympy' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(word(trace, "en")), capture_output=True
    )
    assert done.stdout.strip() == b"False"


@pytest.mark.parametrize("lang", LANGUAGES)
def test_latex_compiles(lang, tmp_path):
    engine = "xelatex" if lang == "zh" else "pdflatex"
    needed = {"en": "lmodern.sty", "ru": "russianb.ldf", "zh": "ctexart.cls"}[lang]
    if not shutil.which(engine) or subprocess.run(["kpsewhich", needed], capture_output=True).returncode:
        pytest.skip(f"{engine} with {needed} is not installed")
    (tmp_path / "a.tex").write_text(render(word(hard_trace(), lang), "latex"), encoding="utf-8")
    done = subprocess.run([engine, "-halt-on-error", "a.tex"], cwd=tmp_path, input=b"", capture_output=True)
    assert done.returncode == 0, done.stdout[-600:]
    assert b"Overfull \\hbox" not in done.stdout
