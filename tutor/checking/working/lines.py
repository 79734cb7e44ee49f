"""The lines of the working, marked one after another until the first that is wrong."""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import sympy as sp

from solvers.budget import within
from solvers.first_order.form import FirstOrder, first_order
from solvers.formulas import Equation, Formula
from solvers.problem import Problem, Solution
from solvers.symbols import At, partial, real
from solvers.trace import Step, step
from tutor.checking.family import Family
from tutor.checking.marking import OTHER_READINGS, check_answer
from tutor.checking.substitution import surveyed
from tutor.checking.verdicts import Verdict
from tutor.checking.working.flow import Unclear
from tutor.checking.working.following import Following
from tutor.checking.working.sides import Sides, has_integral, has_rates
from tutor.messages import BadInput
from tutor.reading import Answer, read_answer
from tutor.reading.characters import normalise
from tutor.reading.limits import MAX_CHARACTERS

MOST_LINES = 60
LINE_SECONDS = 2.0
_SUBSTITUTES = ("u", "v", "w", "z", "mu")
_HEADING = re.compile(r"^[^=]*[:：](?!=)")  # "Separate the variables:"
_WORD = re.compile(r"[^\W\d]{4}|[\u4e00-\u9fff]")
_FORMULA_SIGN = re.compile(r"[=<>≠/^+∫\\]")
_POTENTIAL = re.compile(r"([uvwz])(?:'?_|\([a-z], ?[a-z]\))|(?:∂|partial) ?([uvwz])")  # u_x, u(x, y), ∂u

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Line:
    text: str
    status: Literal["follows", "wrong", "unreadable", "unclear", "words", "unchecked"]
    written: tuple[Formula, ...] = ()
    remark: Step | None = None
    span: tuple[int, int] | None = None


@dataclass(frozen=True)
class Working:
    lines: tuple[Line, ...]
    answer: str = ""  # the answer that it ends with, if it is finished
    verdict: Verdict | None = None

    @property
    def first_wrong(self) -> int | None:
        """The number of the line, from 1."""
        return next(
            (k for k, line in enumerate(self.lines, 1) if line.status in ("wrong", "unreadable")), None
        )


def check_working(problem: Problem, text: str) -> Working:
    """Raises BadInput for a problem of another kind, or a text past the limits."""
    texts = _texts(text)
    form = first_order(problem) if problem.is_ode and problem.order == 1 else None
    if form is None:
        raise BadInput("working.first-order-only")
    form = form.inverted if _takes_x_as_unknown(text, form) else form
    readings = [_read(line, texts[k - 1] if k else "", form.problem) for k, line in enumerate(texts)]
    following = Following(form)
    lines: list[Line] = []
    for k, (line, answer) in enumerate(readings):
        if any(earlier.status in ("wrong", "unreadable") for earlier in lines):
            line = (
                replace(line, status="unchecked", remark=None, span=None) if line.status != "words" else line
            )
        elif answer:
            later = [_sides(s.sides) for _, rest in readings[k + 1 :] if rest for s in rest.statements]
            line = _marked(line, answer, following, later)
            for other in OTHER_READINGS if line.status == "wrong" else ():
                again, reread = _read(line.text, texts[k - 1] if k else "", form.problem, other)
                differs = reread and reread.statements != answer.statements
                if reread and differs and _marked(again, reread, following, later).status == "follows":
                    line, readings[k] = again, (again, reread)
                    break
        lines.append(line)
    working = Working(tuple(lines))
    final = "" if working.first_wrong else _final_answer(readings, following, problem)
    return replace(working, answer=final, verdict=check_answer(problem, final)) if final else working


def _texts(text: str) -> list[str]:
    texts = [line.strip() for line in text.splitlines() if line.strip()]
    if len(text) > MAX_CHARACTERS:
        raise BadInput("reading.limit-length", limit=MAX_CHARACTERS)
    if len(texts) > MOST_LINES:
        raise BadInput("working.limit-lines", limit=MOST_LINES)
    if not texts:
        raise BadInput("working.empty")
    return texts


def _takes_x_as_unknown(text: str, form: FirstOrder) -> bool:
    x, y = re.escape(form.x.name), re.escape(form.y.name)
    marks = rf"(?<![_^]){x}'|(?<![\w)] )(?<![\w)])d{x} ?(?:/|\}}\{{) ?d{y}|{x} *= *uv"
    return form.p != 0 and bool(re.search(marks, normalise(text).text))


def _is_words(plain: str) -> bool:
    return bool(_WORD.search(plain)) and not _FORMULA_SIGN.search(plain)


def _read(
    text: str, before: str, problem: Problem, other: tuple[str, ...] = ()
) -> tuple[Line, Answer | None]:
    """A line that begins with = goes on from the last member of the one before it."""
    plain = normalise(text).text
    if _is_words(plain):
        return Line(text, "words"), None
    formula = _HEADING.sub(lambda heading: " " * len(heading[0]), text)
    continued = before.rpartition("=")[2] if plain.startswith("=") else ""
    taken = {symbol.name for symbol in problem.symbols}.union(*_POTENTIAL.findall(plain))

    def shifted(span: tuple[int, int]) -> tuple[int, int]:
        return span[0] - len(continued), span[1] - len(continued)

    try:
        answer = read_answer(continued + formula, problem, [s for s in _SUBSTITUTES if s not in taken], other)
    except BadInput as error:
        span = shifted(error.span) if error.span and error.span[0] >= len(continued) else None
        return Line(text, "unreadable", remark=step(error.key, **error.values), span=span), None
    statements = tuple(replace(each, span=shifted(each.span)) for each in answer.statements)
    return Line(text, "follows", answer.written), replace(answer, statements=statements)


def _sides(sides: Sides) -> Sides:
    """P_y is read as a name, and here it is a derivative."""
    names = (s for s in sp.Tuple(*sides).free_symbols if re.fullmatch(r"[^y_]+_[xyt]", s.name))
    table = {s: partial(real(s.name[:-2]), real(s.name[-1])) for s in names}
    return tuple(side.xreplace(table) for side in sides)


def _marked(line: Line, answer: Answer, following: Following, later: list[Sides]) -> Line:
    def marked() -> Line:
        branches = [_sides(branch) for statement in answer.statements for branch in statement.branches]
        for k, branch in enumerate(branches):
            if fault := following.check(branch, [*branches[k + 1 :], *later]):
                return replace(line, status="wrong", remark=fault)
        return replace(line, remark=step("working.homogeneous")) if following.aside else line

    unclear = replace(line, status="unclear", remark=step("working.unclear"))
    try:
        return within(LINE_SECONDS, marked) or unclear
    except Unclear as error:
        if error.letter is not None:
            return replace(
                unclear, remark=step("working.undefined", letter=real(error.letter.name.rstrip("()")))
            )
    except Exception:
        log.exception("The check of a line of working broke")
    return unclear


def _final_answer(
    readings: Sequence[tuple[Line, Answer | None]], following: Following, problem: Problem
) -> str:
    """The last formula for the solution, and every single solution that was noted on the way."""
    formula, singles = "", []
    for line, answer in readings:
        for statement in answer.statements if answer else ():
            text = line.text[statement.span[0] : statement.span[1]] if statement.span[0] >= 0 else ""
            match _role(statement.sides, following, problem):
                case "formula":
                    formula = text or formula
                case "single":
                    singles.append(text)
                case "work":
                    formula = ""
    if following.aside or not formula:
        return ""
    return "; ".join([formula, *dict.fromkeys(filter(None, singles))])


def _role(sides: Sides, following: Following, problem: Problem) -> str | None:
    letters, ends = following.letters, (sides[0], sides[-1])
    used = letters.in_use(ends)
    has_constant = any(map(letters.is_constant, used))
    if len(sides) < 2 or (has_rates(ends) and has_constant) or sp.Tuple(*ends).has(At):
        return None
    if has_rates(ends) or (has_integral(ends) and problem.y not in ends):
        return "work"
    if not all(s in problem.symbols or letters.is_constant(s) for s in used):
        return "work" if has_constant else None
    if problem.y in used and (has_constant or (problem.conditions and problem.x in used)):
        return "formula"
    is_line = sides[0] == problem.x and problem.differential
    if not problem.conditions and not has_integral(ends) and (is_line or sides[0] == problem.y):
        found = surveyed(Family(Solution("extra", (Equation(*ends),)), problem))
        return "single" if found.zeros else None
    return None
