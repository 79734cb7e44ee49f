"""The JSON routes, and the one for health checks."""

from __future__ import annotations

from flask import Blueprint, Response, jsonify

blueprint = Blueprint("api", __name__)


@blueprint.get("/healthz")
def health() -> Response:
    return jsonify(status="ok")
