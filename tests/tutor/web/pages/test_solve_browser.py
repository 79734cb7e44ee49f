from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.tutor.rendering.samples import hard_trace
from tutor.rendering import render
from tutor.rendering.wording import word

PHONE = {"width": 360, "height": 740}
PROBLEM = "xy' + y = y^2"
ADDRESS = "/?" + urlencode({"problem": PROBLEM, "lang": "en"})
PATIENCE_MS = 60_000


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(
    ("locale", "heading", "spoken"),
    [("en-GB", "Answer", "y equals 0"), ("ru-RU", "Ответ", "y равно 0"), ("zh-CN", "答案", "y 等于 0")],
)
def test_a_problem_is_solved_on_a_phone_by_keyboard(new_page, live_url, locale, heading, spoken):
    page, asked = new_page(locale=locale, viewport=PHONE), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/")
    assert fits(page)
    page.locator("#problem").press_sequentially(PROBLEM + "\n")
    answer = page.locator("#answer")
    answer.get_by_role("heading", name=heading).wait_for()
    expect(answer.get_by_role("img", name=spoken, exact=True)).to_be_visible()
    page.locator("figure img").scroll_into_view_if_needed()
    assert page.locator("figure img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    assert fits(page)
    assert all(url.startswith((live_url, "data:")) for url in asked)


def test_symbol_keys_and_the_live_reading(page):
    page.goto("/?lang=en")
    for face in ("y", "′", "=", "√", "x"):
        page.get_by_role("toolbar").get_by_role("button", name=face, exact=True).click()
    expect(page.locator("#problem")).to_have_value("y' = sqrt(x)")
    page.locator(".reading").get_by_role("img", name="y prime equals square root of x").wait_for()
    page.locator("#problem").fill("y' = (x")
    expect(page.locator(".reading mark")).to_have_text("(", timeout=PATIENCE_MS)


@pytest.mark.parametrize("scripts", [True, False])
def test_steps_come_one_at_a_time_and_the_answer_last(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto(ADDRESS)
    total = page.locator(".steps > li").count()
    page.get_by_role("link", name="One at a time").click()
    for shown in range(1, total):
        expect(page.locator(".steps > li:visible")).to_have_count(shown, timeout=PATIENCE_MS)
        expect(page.locator("#answer")).to_be_hidden()
        page.get_by_role("link", name="Next step").click()
    page.locator("#answer").wait_for()
    expect(page.get_by_role("link", name="Next step")).to_have_count(0)


def test_an_example_and_the_language_switch_need_no_script(new_page):
    page = new_page(java_script_enabled=False)
    page.goto("/?lang=en")
    expect(page.get_by_role("toolbar")).to_be_hidden()
    example = page.locator(".topics a").first
    typed = example.inner_text()
    example.click()
    page.get_by_role("link", name="Русский").click()
    page.get_by_role("heading", name="Ответ").wait_for()
    expect(page.locator("#problem")).to_have_value(typed)


def test_the_address_is_copied(new_page):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(ADDRESS)
    page.get_by_role("button", name="Copy link").click()
    page.get_by_role("button", name="Copied").wait_for()
    assert page.evaluate("navigator.clipboard.readText()") == page.url


def test_the_widest_formulas_fit_a_phone(new_page):
    page = new_page(viewport=PHONE)
    page.set_content(render(word(hard_trace(), "ru"), "html"))
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert fits(page)


def test_on_a_phone_the_formula_has_the_whole_width_and_examples_unfold(new_page):
    page = new_page(viewport=PHONE, java_script_enabled=False)
    page.goto("/")
    assert page.locator("#problem").bounding_box()["width"] > 320
    last = page.locator(".topics details").last
    expect(last.get_by_role("link").first).to_be_hidden()
    last.locator("summary").press("Enter")
    expect(last.get_by_role("link").first).to_be_visible()


def test_the_details_of_a_long_answer_are_folded_but_not_its_error(new_page):
    page = new_page(viewport=PHONE)
    page.goto("/?" + urlencode({"problem": "y'' + xy = 1, y(0) = 0, y(1) = 0", "method": "green-series"}))
    expect(page.locator("#answer details .display").first).to_be_hidden()
    expect(page.locator("#answer > p").last).to_contain_text("error")
    page.locator("#answer summary").click()
    expect(page.locator("#answer details .display").first).to_be_visible()
