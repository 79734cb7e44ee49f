"""What a new worker does before its first job, so that no request pays for imports and first uses."""

from __future__ import annotations

import gc
import logging
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

import solvers
from tutor import pipeline, solving
from tutor.messages import LANGUAGES, has_message
from tutor.paths import LOCALES
from tutor.rendering import fragments
from tutor.requests import Request
from tutor.templating import environment

# Between them these reach the parts of SymPy that load on first use.
PROBLEMS = (
    "xy' + y = y^2, y(1) = 2",
    "y' + y tan x = cos x",
    "(x^2 + y^2) dx = xy dy",
    "y' = sqrt(1 - y^2) e^(ax)",
    "y'' + y = x sin x, y(0) = 0, y'(0) = 1",
    "x' = x + 2y, y' = 2x + y",
)
ANSWERS = (("y' = xy", "y = C e^(x^2/2)"), ("y' = y^2", "y = 1/(x + C)"))

log = logging.getLogger(__name__)


def warm_up() -> None:
    for module in pkgutil.walk_packages(solvers.__path__, "solvers.", onerror=log.error):
        with _harmless():
            import_module(module.name)
    for lang in LANGUAGES:
        for catalogue in (LOCALES / lang).glob("*.po"):
            has_message(catalogue.stem, lang)
    for problem in PROBLEMS:
        with _harmless():
            pipeline.answer(Request(problem))
    for problem, answer in ANSWERS:
        with _harmless():
            pipeline.answer(Request(problem, answer))
    with _harmless():
        fragments.preview(PROBLEMS[0], None, LANGUAGES[0])
        environment().get_template("solve/solution.html")
    solving.forget()
    gc.collect()
    gc.freeze()


@contextmanager
def _harmless() -> Iterator[None]:
    """A fault here would be met again, and reported, by the request that it concerns."""
    try:
        yield
    except Exception:
        log.exception("A part of the warm-up broke")
