"""Marks an answer against the problem itself, never against one formula for its solution."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tutor.checking.marking import check_answer
    from tutor.checking.question import Question
    from tutor.checking.verdicts import Verdict

__all__ = ["Question", "Verdict", "check_answer"]

# Imported on first use, so that the web process can show a report without loading SymPy.
_HOMES = {"check_answer": "marking", "Question": "question", "Verdict": "verdicts"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
