import csv
import io
import json
import re
import zipfile
from dataclasses import replace

import pytest

from tutor.web import create_app

FORM = {"count-separable": "1", "count-linear": "1", "variants": "2", "seed": "5", "level": "1"}


def archive_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return archive, json.loads(archive.read("worksheet.json"))["variants"]


def test_from_choosing_topics_to_downloaded_marks(new_page, tmp_path):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto("/worksheet")
    page.get_by_label("Separable equations").fill("1")
    page.get_by_label("First-order linear equations").fill("1")
    page.get_by_label("Number of variants").fill("2")
    page.get_by_text("Your own problems").click()
    page.get_by_label("One problem a line").fill("y' = 2x")
    page.get_by_role("button", name="Preview").click()
    before = [page.locator(".preview > li").nth(k).inner_html() for k in range(3)]
    with page.expect_navigation():
        page.get_by_role("button", name="Swap problem 2").click()
    after = [page.locator(".preview > li").nth(k).inner_html() for k in range(3)]
    assert [old == new for old, new in zip(before, after, strict=True)] == [True, False, True]

    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
        page.locator("#making progress").wait_for()
    archive, variants = archive_of(download.value.path().read_bytes())
    archive.extract("worksheet.json", tmp_path)
    with (tmp_path / "answers.csv").open("w", newline="") as file:
        key = [problem["answer"] for problem in variants[0]["problems"]]
        csv.writer(file).writerows(
            [["name", "variant", 1, 2, 3], ["Ann", 1, *key], ["Bo", 2, "", "", "y = x^2"]]
        )

    page.get_by_label("The file worksheet.json").set_input_files(tmp_path / "worksheet.json")
    page.get_by_label("The answers").set_input_files(tmp_path / "answers.csv")
    page.get_by_role("button", name="Mark", exact=True).click()
    assert "3/3" in page.get_by_role("row", name="Ann").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    assert "Bo,2,3,y = x^2,partial,missing-constant" in download.value.path().read_text(encoding="utf-8-sig")


def test_another_language_keeps_the_form_and_enter_keeps_the_language(page):
    page.goto("/worksheet")
    page.get_by_label("Exact equations").fill("2")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Русский").click()
    page.get_by_label("Число вариантов").fill("3")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.get_by_text("Решите").count() == 2


def test_the_download_needs_no_script_and_follows_the_swaps(client):
    first, swapped = (
        archive_of(client.post("/worksheet/files", data={**FORM, "swaps": swaps}).data)[1][0]["problems"]
        for swaps in ("", "2")
    )
    assert first[0] == swapped[0] and first[1] != swapped[1]


def test_progress_is_reported_before_the_file(client):
    response = client.post("/worksheet/files?lang=ru", data=FORM, headers={"Accept": "application/x-ndjson"})
    *reports, result = map(json.loads, response.text.splitlines())
    assert {"stage": "Составляем задачи", "done": 4, "total": 4} in reports
    assert result["name"] == "worksheet.zip"


@pytest.mark.parametrize("path", ["/worksheet", "/worksheet/files"])
def test_a_mistake_is_named_and_the_form_keeps_its_text(client, path):
    response = client.post(path, data={**FORM, "problems": "y' = <b>", "students": "Ann\nBo"})
    assert response.status_code == 400
    assert "cannot be used" in response.text and "Ann\nBo" in response.text and "= <b>" not in response.text


def upload(client, worksheet, responses):
    files = {"worksheet": (io.BytesIO(worksheet), "w.json"), "responses": (io.BytesIO(responses), "r.csv")}
    return client.post("/worksheet/marks", data={**files, "score-missing-constant": "0,25"})


def test_marks_travel_in_the_page_and_cannot_be_altered(client):
    problems = [{"number": 1, "topic": "own", "problem": "y' = 2x", "answer": "y = x^2 + C"}]
    worksheet = json.dumps({"schema": 1, "variants": [{"number": 1, "problems": problems}]}).encode()
    page = upload(client, worksheet, b"student,1\n<i>Ann,y = x^2").text
    assert "&lt;i&gt;Ann" in page and "<b>0.25</b>/1" in page
    packed = re.search('name="marks" value="(.*?)"', page)[1]
    assert client.post("/worksheet/marks/file", data={"marks": packed, "form": "pdf"}).data.startswith(
        b"%PDF"
    )
    assert client.post("/worksheet/marks/file", data={"marks": packed[1:], "form": "csv"}).status_code == 400
    assert "no row of headings" in upload(client, worksheet, b"Ann,1").text
    assert "w.json is not a worksheet" in upload(client, b"student,1", worksheet).text


def test_with_the_solver_off_own_problems_get_no_key(app):
    client = create_app(replace(app.config["SETTINGS"], solver=False)).test_client()
    assert "turned off" in client.post("/worksheet/files", data={"problems": "y' = y"}).text
    assert client.post("/worksheet/marks").status_code == 403
    assert client.post("/worksheet", data=FORM).status_code == 200
