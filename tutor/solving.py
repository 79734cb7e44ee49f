"""Inside a worker: a request is read and solved, and the trace is kept for other languages and formats."""

from __future__ import annotations

from collections import OrderedDict
from dataclasses import dataclass
from difflib import get_close_matches

from solvers import catalogue
from solvers.problem import Options
from solvers.trace import Step, Trace, walk
from tutor.languages import USUAL_VARIANTS
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.requests import LONGEST_NAME, Request

KEPT_TRACES = 64
FAMILIES_BY_LANGUAGE = {name.partition("-")[0] for names in USUAL_VARIANTS.values() for name in names}


@dataclass(frozen=True)
class Solved:
    trace: Trace
    warnings: tuple[Step, ...]  # the reader's


_kept: OrderedDict[tuple[object, ...], Solved] = OrderedDict()


def solved(request: Request) -> Solved:
    for_all = (request.problem, request.method, request.terms, request.max_degree)
    for_language = (*for_all, request.lang)
    for key in (for_all, for_language):
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    found = _solve(request)
    _kept[for_language if _depends_on_language(found.trace) else for_all] = found
    if len(_kept) > KEPT_TRACES:
        _kept.popitem(last=False)
    return found


def forget() -> None:
    _kept.clear()


def _solve(request: Request) -> Solved:
    require_method(request.method)
    reading = read_problem(request.problem)
    options = Options(request.terms, request.max_degree, USUAL_VARIANTS[request.lang])
    return Solved(catalogue.solve(reading.problem, request.method, options), reading.warnings)


def require_method(name: str | None) -> None:
    names = catalogue.method_names()
    if name is not None and name not in names:
        nearest = get_close_matches(name[:LONGEST_NAME].lower(), names, cutoff=0)
        raise BadInput("request.unknown-method", method=name[:LONGEST_NAME], names=", ".join(nearest))


def _depends_on_language(trace: Trace) -> bool:
    """Whether a method with a variant for each language took part, or might have succeeded by another."""
    used = {step.rule.partition(".")[0] for step in walk(trace.outcome.steps)}
    return not FAMILIES_BY_LANGUAGE.isdisjoint({*used, *trace.methods})
