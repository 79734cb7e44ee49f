"""An answer's eigenvalues are compared with the first five true ones, and its eigenfunctions substituted."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import sympy as sp

from solvers.boundary.form import with_positive_parameters
from solvers.boundary.numerics.spectrum import COUNT, Spectrum, first_eigenvalues
from solvers.boundary.numerics.taylor import ball
from solvers.boundary.properties import sample_point
from solvers.boundary.spectral import Spectral, spectral_form
from solvers.formulas import Equation
from solvers.trace import GiveUp, Step, step
from tutor.checking.boundary.eigenfunctions import is_eigenfunction
from tutor.checking.boundary.spectra import Member, Point, numbered, roots, single, stem, without_indices
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict, correct, incorrect, partial, undecided
from tutor.reading import Answer
from tutor.reading.answers import Statement

CLOSE = 1e-9
SHOWN_DIGITS = 6


@dataclass
class Parts:
    """What an answer holds: formulas for the parameter, equations for a letter, and eigenfunctions."""

    values: list[sp.Expr] = field(default_factory=list)
    equations: list[sp.Expr] = field(default_factory=list)
    functions: list[sp.Expr] = field(default_factory=list)


def check(question: Question, answer: Answer) -> Verdict | None:
    spectral = spectral_form(question.problem)
    if spectral is None or question.method not in (None, "eigenvalues"):
        return None
    parts = _parts(answer, spectral)
    if not parts.values and not parts.equations:
        return (
            incorrect("not-solved", step("eigenvalues-check.no-values", parameter=spectral.parameter))
            if question.method
            else None
        )
    spectral = replace(spectral, form=with_positive_parameters(spectral.form, spectral.parameter))
    sample = {s: value for s, value in sample_point(spectral.form, set()).items() if s in spectral.others}
    numeric, numbers = spectral.with_numbers(sample), {s: ball(value) for s, value in sample.items()}
    try:
        spectrum = first_eigenvalues(numeric)
    except GiveUp:
        return undecided()
    if len(spectrum.eigenvalues) < COUNT:
        return undecided()
    verdicts = [
        _judged(parts, answer, numeric, spectrum, numbers, start, bool(question.method)) for start in (1, 0)
    ]
    return next((verdict for verdict in verdicts if verdict.verdict == "correct"), verdicts[0])


def _parts(answer: Answer, spectral: Spectral) -> Parts:
    problem, parts = spectral.form.problem, Parts()
    for statement in answer.statements:
        head, *rest = without_indices(statement, problem.symbols)
        value = rest[0] if rest else head
        if value.has(problem.x) or (rest and stem(head) == problem.y.name):
            parts.functions.append(value)
        elif not rest or (stem(head) == spectral.parameter.name and not value.has(spectral.parameter)):
            parts.values.append(value)
        elif head.is_Symbol and head not in problem.symbols and not value.has(head):
            return _with_letter(head, value, answer, statement, spectral)
        else:
            parts.equations.append(head - value)
    return parts


def _with_letter(
    letter: sp.Symbol, value: sp.Expr, answer: Answer, statement: Statement, spectral: Spectral
) -> Parts:
    """μ = √λ or μₙ = πn is put into the rest of the answer."""
    own = spectral.form.problem.symbols
    others = (s for s in answer.statements if s is not statement)
    placed = (
        replace(s, sides=tuple(side.xreplace({letter: value}) for side in without_indices(s, own)))
        for s in others
    )
    return _parts(replace(answer, statements=tuple(placed)), spectral)


def _groups(
    parts: Parts, answer: Answer, spectral: Spectral, span: tuple[float, float], numbers: Point, start: int
) -> list[list[Member]] | None:
    """The members of each formula or equation; None if a letter in them is not explained."""
    bounds = [bound for statement in answer.statements for bound in statement.where]
    groups, unused = [], list(parts.equations)
    for value in parts.values:
        letters = sorted(value.free_symbols - set(numbers), key=str)
        if len(letters) > 1:
            return None
        equation = next((e for e in unused if letters and e.has(letters[0])), None)
        if equation is not None:
            unused.remove(equation)
            groups.append(roots(equation, letters[0], value, span, numbers))
        else:
            groups.append(
                numbered(value, letters[0], bounds, start, numbers) if letters else [single(value, numbers)]
            )
    if any(equation.free_symbols - set(numbers) != {spectral.parameter} for equation in unused):
        return None
    return groups + [roots(e, spectral.parameter, spectral.parameter, span, numbers) for e in unused]


def _judged(
    parts: Parts,
    answer: Answer,
    spectral: Spectral,
    spectrum: Spectrum,
    numbers: Point,
    start: int,
    needs_functions: bool,
) -> Verdict:
    true = [
        float(abs(e.nu).root(spectral.power) * e.nu.sgn()) if e.nu != 0 else 0.0 for e in spectrum.eigenvalues
    ]
    gap, is_even = (true[-1] - true[0]) / 50, spectral.power % 2 == 0
    groups = _groups(
        parts, answer, spectral, (0.0 if is_even else true[0] - 20 * gap, true[-1] + gap), numbers, start
    )
    if groups is None:
        return undecided()
    low = -float("inf") if spectrum.direction == 1 or is_even else true[0]
    high = float("inf") if spectrum.direction == -1 else true[-1]
    met: dict[int, Member] = {}
    for member in (member for group in groups for member in group):
        value = abs(float(member.value)) if is_even else float(member.value)
        near = [k for k, t in enumerate(true) if abs(value - t) <= member.slack + CLOSE * (abs(t) + gap)]
        met.update(dict.fromkeys(near, member))
        if not near and low < value < high:
            return incorrect("not-a-solution", _spurious(value, spectral, numbers))
    if not met:
        return incorrect("not-a-solution", step("eigenvalues-check.none-of-first"))
    for function in parts.functions:
        if not any(
            all(is_eigenfunction(function, m, spectral, numbers) for m in group[:3])
            for group in groups
            if group
        ):
            return incorrect("not-a-solution", step("eigenvalues-check.function", function=function))
    if len(met) < len(true):
        place = next(k for k in range(COUNT)[:: spectrum.direction or 1] if k not in met)
        return partial(
            "lost-solution",
            step("eigenvalues-check.lost", place=COUNT - place if spectrum.direction == -1 else place + 1),
        )
    if not parts.functions and needs_functions and any(member.letters for member in met.values()):
        return partial("lost-solution", step("eigenvalues-check.no-functions"))
    return correct(step("eigenvalues-check.right" if parts.functions else "eigenvalues-check.right-values"))


def _spurious(value: float, spectral: Spectral, numbers: Point) -> Step:
    shown = sp.Integer(round(value)) if value == round(value) else sp.Float(value, SHOWN_DIGITS)
    sample = tuple(Equation(s, sp.Float(float(number), SHOWN_DIGITS)) for s, number in numbers.items())
    rule = "eigenvalues-check.spurious-sample" if sample else "eigenvalues-check.spurious"
    return step(rule, value=Equation(spectral.parameter, shown), sample=sample)
