"""The largest matrix and the longest curve fit a phone and a printed page."""

from urllib.parse import urlencode

import pytest

from tests.solvers.polynomial.fields import PAPER
from tests.support import solved
from tests.tutor.rendering.paper import past_the_margin
from tutor.rendering import render
from tutor.rendering.wording import word

PHONE = {"width": 360, "height": 740}
WIDEST = [("y' + 3y/x = 2/x^2", "lagutinsky"), (list(PAPER)[-1], "darboux")]


@pytest.mark.parametrize(("problem", "method"), WIDEST, ids=["matrix", "curve"])
def test_inside_the_margins(problem, method):
    assert past_the_margin(render(word(solved(problem, method), "ru"), "pdf")) == []


@pytest.mark.parametrize(("problem", "method"), WIDEST, ids=["matrix", "curve"])
def test_on_a_phone(new_page, problem, method):
    page = new_page(viewport=PHONE)
    page.goto("/?" + urlencode({"problem": problem, "method": method}))
    page.locator("#answer").wait_for()
    page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
