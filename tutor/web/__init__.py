"""The web application. It keeps no state of its own, so any number of copies may serve one site."""

from __future__ import annotations

import pkgutil
from collections.abc import Iterator
from importlib import import_module

from flask import Blueprint, Flask

from tutor import templating
from tutor.paths import TEMPLATES
from tutor.settings import Settings
from tutor.web import api, errors, language, limits, pages, safety, transfer

UPLOAD_BYTES = 10 * 2**20


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    app = Flask(__name__, template_folder=TEMPLATES, static_folder=TEMPLATES / "static")
    app.config.update(SETTINGS=settings, MAX_CONTENT_LENGTH=UPLOAD_BYTES)
    app.json.sort_keys = app.json.ensure_ascii = False  # type: ignore[attr-defined]
    app.jinja_options = templating.OPTIONS
    templating.equip(app.jinja_env).globals["settings"] = settings
    for part in (transfer, language, limits, safety, errors):
        part.install(app)
    for blueprint in (api.blueprint, *_pages()):
        app.register_blueprint(blueprint)
    return app


def _pages() -> Iterator[Blueprint]:
    for found in pkgutil.iter_modules(pages.__path__):
        if not found.name.startswith("_"):
            yield import_module(f"{pages.__name__}.{found.name}").blueprint
