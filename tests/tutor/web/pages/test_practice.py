import pytest

import tutor
from tutor.messages import LANGUAGES, translate


def test_a_wrong_answer_hints_the_right_answer_and_the_solution(new_page):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto("/practice")
    page.get_by_label("Topic").select_option("linear")
    page.get_by_role("button", name="New problem").click()
    page.wait_for_url("**seed=*")
    seed = int(page.locator("[name=seed]").input_value())
    (exercise,) = tutor.worksheet(topics="linear:1:1", seed=seed).to_json()["variants"][0]["problems"]

    page.get_by_label("Your answer", exact=True).fill("y = C + 17x")
    page.get_by_role("button", name="Check").click()
    page.get_by_text("Incorrect").wait_for()
    page.get_by_role("button", name="Give me a hint").click()
    page.get_by_role("button", name="Another hint").click()
    page.get_by_text("Hint 2").wait_for()
    assert page.locator(".hint").count() == 2 and page.locator("#solution").count() == 0

    page.get_by_label("Your answer", exact=True).fill(exercise["answer"])
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Next problem").wait_for()
    page.get_by_role("button", name="Show the solution").click()
    page.locator("#solution .answer").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("lang", LANGUAGES)
def test_an_address_gives_the_same_problem_again(client, lang):
    address = f"/practice?topic=exact&level=2&seed=3&hints=99&lang={lang}"
    page = client.get(address).text
    assert page == client.get(address).text
    assert (
        translate("practice.hint-number", lang, number=1) in page and 'name="hints" value="100"' not in page
    )


@pytest.mark.parametrize(
    ("query", "cause"), [("topic=<b>", "no topic “&lt;b&gt;”"), ("topic=exact&level=9", "1 to 3")]
)
def test_a_bad_address_is_explained(client, query, cause):
    response = client.get(f"/practice?seed=1&{query}")
    assert response.status_code == 400 and cause in response.text


def test_a_verdict_shows_how_the_answer_was_read_without_javascript(client):
    address = "/practice?topic=exact&seed=3&answer="
    assert "Read as" in client.get(f"{address}y=x").text and "Read as" not in client.get(address).text
