"""A real server on loopback, with its own data folder, and a visitor to it."""

from __future__ import annotations

import gzip
import http.client
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

HOST = "127.0.0.1"
PATIENCE_SECONDS = 120


class Site:
    def __init__(self, folder: Path, workers: int) -> None:
        self.folder, self.workers, self.port = folder, workers, 0

    def start(self) -> None:
        """On the same port as before, if it has run before."""
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("ODE_TUTOR_")}
        command = [sys.executable, "-m", "tutor", "serve", "--host", HOST]
        log = self.folder / "server.log"
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [*command, "--port", str(self.port), "--workers", str(self.workers)],
                env={**inherited, "ODE_TUTOR_DATA_DIR": str(self.folder)},
                stderr=output,
            )
        end = time.monotonic() + PATIENCE_SECONDS
        while not (found := re.search(rf"http://{HOST}:(\d+)/", log.read_text(encoding="utf-8"))):
            if self.process.poll() is not None or time.monotonic() > end:
                self.stop()
                raise RuntimeError(f"The server did not start:\n{log.read_text(encoding='utf-8')}")
            time.sleep(0.05)
        self.port = int(found[1])

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


@dataclass(frozen=True)
class Page:
    status: int
    text: str
    location: str
    size: int  # as sent
    seconds: float

    def field(self, name: str) -> str:
        found = re.search(rf'name="{name}" value="([^"]*)"', self.text)
        return found[1] if found else ""


class Visitor:
    """A browser without a cache: it keeps the last cookie, and does not follow redirects."""

    def __init__(self, site: Site) -> None:
        self.site, self.cookie = site, ""

    def open(self, path: str, form: dict[str, str] | None = None, body: str | None = None) -> Page:
        headers = {"Accept-Encoding": "gzip", "Cookie": self.cookie}
        if form is not None:
            headers["Content-Type"], body = "application/x-www-form-urlencoded", urlencode(form)
        connection = http.client.HTTPConnection(HOST, self.site.port, timeout=PATIENCE_SECONDS)
        start = time.perf_counter()
        try:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            sent = response.read()
        finally:
            connection.close()
        seconds = time.perf_counter() - start
        self.cookie = response.getheader("Set-Cookie", self.cookie).partition(";")[0]
        content = gzip.decompress(sent) if response.getheader("Content-Encoding") == "gzip" else sent
        return Page(
            response.status,
            content.decode(errors="replace"),
            response.getheader("Location", ""),
            len(sent),
            seconds,
        )
