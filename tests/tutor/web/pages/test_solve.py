import gzip
import html
import re

import pytest

from tutor import jobs
from tutor.rendering.pdf import NoPdfEngine
from tutor.results import Result

PROBLEM = "xy' + y = y^2"


def get(client, path="/", **query):
    return client.get(path, query_string={"problem": PROBLEM, **query})


def link(page, label):
    return html.unescape(re.search(rf'href="([^"]*)"[^>]*>{label}', page.text)[1])


def test_the_page_is_light_and_has_no_inline_style(client):
    response = client.get("/", query_string={"problem": PROBLEM}, headers={"Accept-Encoding": "gzip"})
    assert len(response.data) < 30_000
    assert not re.search(rb"<style|\sstyle=", gzip.decompress(response.data))


def test_another_method_is_one_link_away(client):
    page = client.get(link(get(client), "Bernoulli"))
    assert "Solution: Bernoulli" in page.text
    assert "method=separable" in link(page, "Separable")


def test_a_method_that_does_not_apply_offers_the_usual_choice(client):
    page = get(client, method="exact")
    assert "does not apply" in page.text
    assert "Solution: Separable" in client.get(link(page, "Let the solver")).text


def test_a_refusal_keeps_the_text_as_text_and_marks_the_place(client):
    page = get(client, problem="y' = <script>")
    assert page.status_code == 400
    assert 'value="y&#39; = &lt;script&gt;"' in page.text
    assert "<mark>" in page.text
    assert "<script>" not in page.text


@pytest.mark.parametrize("query", [{"problem": ""}, {"terms": "many"}, {"method": "guess"}])
def test_bad_input_is_explained_beside_the_field(client, query):
    page = get(client, **query)
    assert page.status_code == 400
    assert 'class="error"' in page.text
    assert 'name="problem"' in page.text


def test_a_timeout_still_shows_the_reading(client, monkeypatch):
    run = jobs.run

    def slow(job, *args, **options):
        if job == "tutor.pipeline:answer":
            raise jobs.TimedOut(seconds=10)
        return run(job, *args, **options)

    monkeypatch.setattr(jobs, "run", slow)
    page = get(client)
    assert "Read as" in page.text
    assert html.escape(jobs.TimedOut(seconds=10).message("en"), quote=False) in page.text


@pytest.mark.parametrize(
    ("path", "start"),
    [
        ("/solution.pdf", b"%PDF"),
        ("/solution.html", b"<!doctype html>"),
        ("/solution.tex", b"\\documentclass"),
        ("/solution.md", b"## Problem"),
        ("/figure-1.svg", b"<svg"),
    ],
)
def test_files(client, path, start):
    assert get(client, path).data.lstrip().startswith(start)


def test_files_that_do_not_exist(client):
    assert get(client, "/figure-2.svg").status_code == 404
    refused = get(client, "/solution.pdf", problem="y' = (")
    assert refused.status_code == 400
    assert "bracket" in refused.text


def test_without_pango_the_printable_page_is_offered(client, monkeypatch):
    def refuse(*_):
        raise NoPdfEngine("document.no-pango", command="install pango")

    monkeypatch.setattr(Result, "render", refuse)
    page = get(client, "/solution.pdf")
    assert "install pango" in page.text
    assert link(page, "Open the version").startswith("/solution.html?problem=")


def test_the_preview_of_an_answer_tells_only_how_it_is_read(client):
    line = client.post("/preview", data={"problem": "y' = y", "answer": "y = Ce^2x"}).text
    assert 'aria-label="y equals C e to the' in line
    assert 'class="notice"' in line
