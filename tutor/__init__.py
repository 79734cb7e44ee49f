"""ODE Tutor: differential equations solved step by step.

>>> import tutor
>>> tutor.solve("xy' + y = y^2", lang="ru").to_pdf("solution.pdf")

Only what `__all__` lists is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tutor.api import check, solve
    from tutor.teaching.api import grade, worksheet

__all__ = ["check", "grade", "solve", "worksheet"]

_HOMES = {"check": "api", "solve": "api", "grade": "teaching.api", "worksheet": "teaching.api"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
