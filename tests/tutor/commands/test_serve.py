import json
import os
import re
import socket
import subprocess
import sys
from contextlib import closing
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

from tests.tutor.teaching.assignments import course
from tests.waiting import eventually
from tutor.settings import Settings
from tutor.teaching.assignments import submissions
from tutor.teaching.assignments.database import Database, url_of
from tutor.teaching.assignments.marker import Marker

fetch = build_opener(ProxyHandler({})).open


def test_a_server_takes_up_interrupted_marking_serves_and_stops_cleanly(tmp_path):
    environment = {**os.environ, "ODE_TUTOR_DATA_DIR": str(tmp_path), "ODE_TUTOR_PROXIES": "1"}
    command = [sys.executable, "-m", "tutor", "serve", "--port", "0", "--workers", "1"]
    with closing(Database(url_of(Settings(tmp_path)))) as database:
        student = course.joined(database, course.published(database), token="private-token")
        submissions.submit(database, student, 1, "y = C e^x")
        with pytest.raises(SystemExit):
            Marker(database, lambda *_: sys.exit()).mark_next()
        with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
            try:
                url = re.search(r"http://\S+", server.stderr.readline())[0]
                eventually(lambda: submissions.standings_of(database, student)[1].state == "correct")
                solved = json.load(fetch(f"{url}api/v1/solve", json.dumps({"problem": "y' = y"}).encode()))
                forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "tutor.example"}
                page = (
                    fetch(Request(f"{url}homework/student/private-token", headers=forwarded)).read().decode()
                )
                workers = psutil.Process(server.pid).children(recursive=True)
            finally:
                server.terminate()
            log = server.stderr.read()
    assert solved["status"] == "solved" and "https://tutor.example/homework/student/" in page
    assert "private-token" not in log and "Traceback" not in log
    assert workers and not psutil.wait_procs(workers, timeout=30)[1]


def test_a_port_in_use_is_named(run_command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run_command("serve", "--port", port)
    assert done.exit_code == 2 and f"Port {port} is already in use" in done.stderr


def test_backup_and_restore(run_command, tmp_path, monkeypatch):
    monkeypatch.setenv("ODE_TUTOR_DATA_DIR", str(tmp_path / "old"))
    assert "nothing to back up" in run_command("backup", tmp_path / "copy").stderr
    with closing(Database(url_of(Settings(tmp_path / "old")))) as database:
        course.published(database)
        assert run_command("backup", tmp_path / "missing/copy").exit_code == 2
        assert run_command("backup", tmp_path / "copy").exit_code == 0
    monkeypatch.setenv("ODE_TUTOR_DATA_DIR", str(tmp_path / "new"))
    assert "not a backup" in run_command("backup", __file__, "--restore").stderr
    assert "Assignments: 1" in run_command("backup", tmp_path / "copy", "--restore").stderr


def test_a_worker_needs_a_broker(run_command):
    done = run_command("worker")
    assert done.exit_code == 2 and re.search("ODE_TUTOR_BROKER_URL|celery", done.stderr)
