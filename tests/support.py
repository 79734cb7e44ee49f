"""Solving a typed problem in this process, with the checks that every solution must pass."""

from solvers import catalogue
from solvers.calculus.zero import is_zero
from solvers.claims import audit
from solvers.problem import Options
from solvers.trace import walk
from tutor.messages import LANGUAGES
from tutor.reading import read_expression, read_problem
from tutor.rendering.formulas import to_ascii
from tutor.rendering.wording import word


def traced(text, method=None, **options):
    """The trace, once its claims are shown to hold and it has been worded in every language."""
    trace = catalogue.solve(read_problem(text).problem, method, Options(**options))
    assert audit(trace.outcome.steps).failed == ()
    for lang in LANGUAGES:
        word(trace, lang, ())
    return trace


def solved(text, method=None, **options):
    trace = traced(text, method, **options)
    assert trace.outcome.status == "solved", trace.outcome.message
    return trace


def answers(trace):
    """Each solution as the text that a student would type."""
    return [", ".join(map(to_ascii, solution.equations)) for solution in trace.outcome.solutions]


def answer(trace):
    """All the solutions in one line, each with what it assumes."""
    assumed = ("".join(f" for {to_ascii(a)}" for a in s.assuming) for s in trace.outcome.solutions)
    return "; ".join(text + suffix for text, suffix in zip(answers(trace), assumed, strict=True))


def rules(trace):
    return [each.rule for each in walk(trace.outcome.steps)]


def same(expr, text):
    return is_zero(expr - read_expression(text))
