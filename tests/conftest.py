"""Fixtures. Each test process has one pool of workers, one live server and one browser."""

import os
import shutil
import threading

import pytest

from tutor import jobs
from tutor.settings import Settings

# As in a worker: more threads only slow small matrices down, and tests run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
SETTINGS = ("DATABASE_URL", "BROKER_URL", "SECRET_KEY", "PUBLIC_URL", "PROXIES", "SOLVER", "EXERCISES")
PATIENCE_MS = 60_000


@pytest.fixture(scope="session")
def unavailable():
    """Skips a test that lacks an outside program, or fails it where ODE_TUTOR_TESTS_MUST_RUN is set."""
    return pytest.fail if os.environ.get("ODE_TUTOR_TESTS_MUST_RUN") else pytest.skip


@pytest.fixture(scope="session", autouse=True)
def own_settings(tmp_path_factory):
    """No test sees the developer's data, settings or language."""
    with pytest.MonkeyPatch.context() as patch:
        for name in SETTINGS:
            patch.delenv(f"ODE_TUTOR_{name}", raising=False)
        patch.setenv("ODE_TUTOR_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("ODE_TUTOR_RATE_LIMITS", "off")
        patch.setenv("LANGUAGE", "en")
        yield


@pytest.fixture(scope="session", autouse=True)
def shared_pool(own_settings):
    """Cold workers, started on demand. Commands that would set up their own use these too."""
    jobs.use(jobs.Pool(2))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "use", lambda runner, lane="general": runner.close())
        yield
    jobs.shut_down()


@pytest.fixture(scope="session")
def app(own_settings):
    from tutor.web import create_app

    return create_app(Settings.from_environment())


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def run_command():
    """`run_command("solve", "y' = y")` gives click's result: exit_code, stdout and stderr."""
    from click.testing import CliRunner

    from tutor.cli import cli

    def run(*words, stdin=None):
        return CliRunner().invoke(cli, [str(word) for word in words], input=stdin, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def live_url(app):
    """The address of the application on loopback, without a closing slash."""
    from waitress import create_server

    server = create_server(app, host="127.0.0.1", port=0, threads=8)
    threading.Thread(target=server.run, daemon=True).start()
    return f"http://127.0.0.1:{server.effective_port}"


@pytest.fixture(scope="session")
def browser(unavailable):
    from playwright.sync_api import sync_playwright

    path = os.environ.get("ODE_TUTOR_CHROMIUM") or next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if path is None:
        unavailable("No Chromium was found: put it on PATH, or name it in ODE_TUTOR_CHROMIUM")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield launched
        launched.close()


@pytest.fixture
def new_page(browser, live_url):
    """Opens a page with its own cookies. A script error or a breach of the CSP fails the test."""
    contexts, faults = [], []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def open_page(**options):
        contexts.append(browser.new_context(base_url=live_url, **options))
        opened = contexts[-1].new_page()
        opened.set_default_timeout(PATIENCE_MS)
        opened.on("pageerror", lambda error: faults.append(str(error)))
        opened.on("console", note_breach)
        return opened

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(new_page):
    return new_page()
