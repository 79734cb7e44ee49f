import pytest


def shown(client, **query):
    response = client.get("/check", query_string=query)
    return response.status_code, response.text


@pytest.mark.parametrize(("lang", "heading"), [("en", "Correct"), ("ru", "Верно"), ("zh", "正确")])
def test_the_address_holds_the_whole_check(client, lang, heading):
    status, html = shown(client, problem="y' = y", answer="y = Ce^x", lang=lang)
    assert status == 200 and f"<h2>{heading}</h2>" in html


@pytest.mark.parametrize("field", ["problem", "answer", "lines"])
def test_what_was_typed_stays_text_and_is_not_lost(client, field):
    query = {"problem": "y' = y", "answer": "y = 0", "mode": "working" * (field == "lines")}
    _, html = shown(client, **{**query, field: 'y = "><script>x'})
    assert "<script>x" not in html and "&lt;script&gt;x" in html and "<mark>" in html


def test_working_on_a_second_order_equation_is_refused_with_the_reason(client):
    status, html = shown(client, problem="y'' = y", lines="y = e^x", mode="working")
    assert status == 400 and "first-order" in html and "y = e^x" in html


def test_hints_start_again_with_a_new_problem(client):
    assert 'id="hints"' in shown(client, problem="y' = y", hinted="y' = y", hints=2)[1]
    assert 'id="hints"' not in shown(client, problem="y' = x", hinted="y' = y", hints=2)[1]


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def test_a_student_reads_the_diagnosis_and_mends_the_answer(page):
    page.goto("/check?lang=en")
    page.get_by_label("Problem").fill("y' = 2xy")
    page.get_by_label("Your answer").fill("y = e^(x^2) + C")
    press(page, "Check")
    assert "Incorrect" in page.locator(".verdict h2").inner_text()
    assert "added after exponentiating" in page.locator(".diagnosis").inner_text()
    for count, name in enumerate(("Give me a hint", "Next hint"), 1):
        press(page, name)
        assert page.locator("#hints .steps > li").count() == count
    page.get_by_label("Your answer").fill("y = C e^(x^2)")
    press(page, "Check")
    assert page.locator(".verdict h2").inner_text() == "Correct"


def test_a_slip_in_a_middle_line_is_found_on_a_phone_without_scripts(new_page):
    page = new_page(java_script_enabled=False, viewport={"width": 360, "height": 700})
    page.goto("/check?lang=en")
    page.get_by_label("Problem").fill("y' = y cos 2x")
    press(page, "Check my working instead")
    page.get_by_label("Your working").fill("dy/y = cos 2x dx\nln|y| = sin 2x + C\ny = Ce^(sin 2x)")
    press(page, "Check")
    assert page.locator(".working h2").inner_text() == "Line 2 does not follow"
    assert [line.get_attribute("class") for line in page.locator(".lines > li").all()] == [
        "follows",
        "wrong",
        "unchecked",
    ]
    assert "divide by the derivative" in page.locator(".lines > .wrong").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
