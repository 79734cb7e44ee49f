"""Small responses: text is compressed, and a static file's address changes with it, so browsers keep it."""

from __future__ import annotations

import gzip
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask, Response, current_app, request

COMPRESSED_TYPES = ("text/", "application/json", "image/svg+xml")
SMALLEST_COMPRESSED = 1024
GZIP_LEVEL = 5
YEAR_SECONDS = 365 * 24 * 3600


def install(app: Flask) -> None:
    app.url_defaults(_version_static)
    app.after_request(_compress)
    app.after_request(_keep_static)


def _version_static(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint == "static":
        values["v"] = _version(current_app.static_folder, values["filename"])


@cache
def _version(folder: str, name: str) -> str:
    return hashlib.sha256(Path(folder, name).read_bytes()).hexdigest()[:10]


def _keep_static(response: Response) -> Response:
    if request.endpoint == "static" and "v" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={YEAR_SECONDS}, immutable"
    return response


def _compress(response: Response) -> Response:
    if response.status_code != 200 or not (response.mimetype or "").startswith(COMPRESSED_TYPES):
        return response
    response.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"] or response.content_encoding:
        return response
    response.direct_passthrough = False
    body = response.get_data()
    if len(body) >= SMALLEST_COMPRESSED:
        response.set_data(gzip.compress(body, GZIP_LEVEL))
        response.content_encoding = "gzip"
    return response
