"""The JSON routes, and the one for health checks."""

from __future__ import annotations

from flask import Blueprint, Response, g, jsonify, request

from tutor.service import respond_to_json
from tutor.web.safety import changes_nothing, gives_answers

blueprint = Blueprint("api", __name__)


@blueprint.post("/api/v1/solve")
@changes_nothing
@gives_answers
def solve() -> tuple[Response, int]:
    return _respond(check=False)


@blueprint.post("/api/v1/check")
@changes_nothing
@gives_answers
def check() -> tuple[Response, int]:
    return _respond(check=True)


@blueprint.get("/healthz")
def health() -> Response:
    return jsonify(status="ok")


def _respond(check: bool) -> tuple[Response, int]:
    data = respond_to_json(request.get_data(), g.lang, check).to_json()
    return jsonify(data), 400 if data.get("status") == "invalid" else 200
