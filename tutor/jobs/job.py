"""A job: one call of a module-level function, and its limits."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

DEFAULT_SECONDS = 10.0
MAX_SECONDS = 120.0
MEMORY_BYTES = 2**30


@dataclass(frozen=True)
class Job:
    function: str  # module:name, so that the caller need not import it
    args: tuple[Any, ...] = ()
    seconds: float = DEFAULT_SECONDS
    affinity: str | None = None  # a worker that has seen this key is preferred, for its cache

    def resolve(self) -> Callable[..., Any]:
        module, _, name = self.function.partition(":")
        function: Callable[..., Any] = getattr(import_module(module), name)
        return function


def name_of(function: Callable[..., Any] | str) -> str:
    return function if isinstance(function, str) else f"{function.__module__}:{function.__name__}"


def log_level(default: str) -> int:
    levels = logging.getLevelNamesMapping()
    return levels.get(os.environ.get("ODE_TUTOR_LOG", "").upper(), levels[default.upper()])
