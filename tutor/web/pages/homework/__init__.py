"""Online homework. There are no accounts: the token in a link is the visitor's whole right to a page."""

from __future__ import annotations

from flask import Blueprint, Response
from flask.blueprints import BlueprintSetupState

from tutor.teaching.assignments.service import Homework
from tutor.web.pages.homework import publishing, student, teacher
from tutor.web.pages.homework.shared import EXTENSION, TEMPLATE_HELPERS

blueprint = Blueprint("homework", __name__, url_prefix="/homework")
blueprint.add_url_rule("/new", view_func=publishing.new, methods=["POST"])
blueprint.add_url_rule("/publish", view_func=publishing.publish, methods=["POST"])
blueprint.register_blueprint(student.blueprint)
blueprint.register_blueprint(teacher.blueprint)
blueprint.context_processor(lambda: TEMPLATE_HELPERS)


@blueprint.record_once
def _attach(state: BlueprintSetupState) -> None:
    state.app.extensions[EXTENSION] = Homework(state.app.config["SETTINGS"])


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    response.headers["X-Robots-Tag"] = "noindex, nofollow"
    return response
