import gzip
import re
import stat
import sys
from dataclasses import replace

import pytest

from tutor import jobs
from tutor.messages import BadInput
from tutor.settings import Settings
from tutor.web import UPLOAD_BYTES, create_app, limits


def client_with(**changes):
    return create_app(replace(Settings.from_environment(), **changes)).test_client()


def test_the_json_routes(client):
    solved = client.post("/api/v1/solve", json={"id": 1, "problem": "y' = y", "timeout": 60})
    checked = client.post("/api/v1/check", json={"problem": "y' = y", "answer": "y = x", "timeout": 60})
    assert (solved.status_code, solved.json["id"], solved.json["status"]) == (200, 1, "solved")
    assert (checked.status_code, checked.json["verdict"]) == (200, "incorrect")
    assert client.get("/healthz").json == {"status": "ok"}


@pytest.mark.parametrize(
    ("path", "body", "code"),
    [
        ("solve", b"problem=y", 400),
        ("solve", b'{"problem": ""}', 400),
        ("check", b'{"problem": "y\' = y"}', 400),
        ("solve", b" " * (UPLOAD_BYTES + 1), 413),
        ("other", b"{}", 404),
    ],
    ids=range(5),
)
def test_the_json_routes_refuse_in_json_and_in_the_callers_language(client, path, body, code):
    response = client.post(f"/api/v1/{path}", data=body, headers={"Accept-Language": "ru"})
    assert (response.status_code, response.json["status"]) == (code, "invalid")
    assert re.search("[а-я]", response.json["message"])


@pytest.mark.parametrize(
    ("query", "accepted", "lang"),
    [
        ("", "zh-CN,zh;q=0.9", "zh-Hans"),
        ("", "de,ru;q=0.8,en;q=0.5", "ru"),
        ("?lang=en", "ru", "en"),
        ("?lang=<b>", "fr", "en"),
    ],
)
def test_the_language_of_a_page(client, query, accepted, lang):
    response = client.get(f"/nowhere{query}", headers={"Accept-Language": accepted})
    assert response.status_code == 404 and f'<html lang="{lang}">' in response.text


def test_a_form_that_is_too_large_gets_a_page(client):
    response = client.post("/worksheet", data={"title": "x" * UPLOAD_BYTES})
    assert response.status_code == 413 and "10 MB" in response.text


@pytest.mark.parametrize("path", ["/", "/?problem=y'=1", "/check", "/nowhere"])
def test_pages_are_strict_and_set_no_cookie(client, path):
    headers = client.get(path).headers
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["Referrer-Policy"] == "no-referrer" and "Set-Cookie" not in headers


def test_text_is_compressed_and_static_files_are_kept(client):
    plain, packed = client.get("/"), client.get("/", headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == plain.data
    style = re.search(r'href="(/static/[^"]+css[^"]*)"', plain.text)[1]
    assert "immutable" in client.get(style).headers["Cache-Control"]


def test_a_full_queue_answers_503(client, monkeypatch):
    def full(*_, **__):
        raise jobs.Busy

    monkeypatch.setattr(jobs, "run", full)
    for response in (client.get("/?problem=y'=1"), client.post("/api/v1/solve", json={"problem": "y' = 1"})):
        assert response.status_code == 503 and int(response.headers["Retry-After"]) > 0


def test_a_broken_page_logs_no_address(client, monkeypatch, caplog):
    monkeypatch.setattr(jobs, "run", None)
    response = client.get("/?problem=private-words")
    assert response.status_code == 500 and "Traceback" not in response.text
    assert "TypeError" in caplog.text and "private-words" not in caplog.text


def test_the_solver_can_be_turned_off():
    client, fields = client_with(solver=False), {"problem": "y' = y", "answer": "y = 0"}
    for path in ("/", "/solution.pdf", "/figure-1.svg", "/check"):
        assert client.get(path, query_string=fields).status_code == 403
    assert [client.post(f"/api/v1/{name}", json=fields).status_code for name in ("solve", "check")] == [
        403,
        403,
    ]
    assert client.get("/worksheet").status_code == 200


def test_an_address_past_its_allowance_waits_and_others_do_not(monkeypatch):
    monkeypatch.setattr(limits, "REQUESTS", limits.Allowance("test", burst=2, per_minute=0.01))
    client = client_with(rate_limits=True)

    def visit(address, path="/nowhere"):
        return client.get(path, environ_base={"REMOTE_ADDR": address})

    assert [visit(f"2001:db8::{k}").status_code for k in range(3)] == [404, 404, 429]
    assert int(visit("2001:db8::9").headers["Retry-After"]) > 60
    assert (visit("127.0.0.2").status_code, visit("2001:db8::1", "/healthz").status_code) == (404, 200)


def test_an_allowance_comes_back_with_time():
    buckets, allowance = limits.Buckets(), limits.Allowance("test", burst=1, per_minute=60)
    assert [buckets.take(allowance, "a", now) for now in (0, 0.25, 1, 100, 100)] == [0, 0.75, 0, 0, 1]


def test_the_secret_key_is_generated_once_and_kept_private(tmp_path):
    secret = Settings(tmp_path / "one").secret()
    assert secret == Settings(tmp_path / "one").secret() != Settings(tmp_path / "two").secret()
    assert sys.platform == "win32" or stat.S_IMODE((tmp_path / "one/secret-key").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("name", "value"),
    [("SECRET_KEY", "short"), ("PROXIES", "one"), ("PUBLIC_URL", "ode.example"), ("SOLVER", "false")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"ODE_TUTOR_{name}", value)
    with pytest.raises(BadInput, match=name):
        Settings.from_environment()
