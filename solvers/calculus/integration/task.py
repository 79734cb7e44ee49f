"""One integral in a search, and what a rule gives back for it.

A rule is a function from a Task to a Worked integral, or to None where it does not apply.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import sympy as sp

from solvers.calculus.algebra.products import merged, split_constant
from solvers.calculus.algebra.signs import Given, assumed_sign, domain_of
from solvers.calculus.derivative import symbols_in
from solvers.claims import Antiderivative, Equal
from solvers.formulas import Equation, Formula, chain
from solvers.held import released
from solvers.symbols import fresh
from solvers.trace import Step, step

DEEPEST = 12
MOST_FAILURES = 16  # an integral that meets more dead ends is not a course integral
MOST_TASKS = 300
_HEADINGS = {  # folded working is named after its first telling step
    **dict.fromkeys(
        ("integral.parts", "integral.repeated-parts", "integral.parts-twice"), "integral.by-parts"
    ),
    **dict.fromkeys(
        ("integral.substitute", "integral.half-angle", "integral.binomial"), "integral.by-substitution"
    ),
    **dict.fromkeys(("integral.terms", "integral.table-terms"), "integral.by-terms"),
    "integral.fractions": "integral.by-fractions",
    "integral.square": "integral.by-square",
}


def quadrature(integrand: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Integral(integrand, x), without the constructor's slow checks and its merging of nested integrals."""
    integral = sp.Expr.__new__(sp.Integral, integrand, sp.Tuple(x))
    integral.is_commutative = True
    return integral


@dataclass(frozen=True)
class Worked:
    value: sp.Expr
    steps: tuple[Step, ...]  # a lone step shows the integral and its value
    assuming: Given = ()


Rule: TypeAlias = Callable[["Task"], Worked | None]


@dataclass
class Search:
    """The rules, and their results so far. An integral under way counts as failed, which ends cycles."""

    rules: Sequence[Rule]
    results: dict[tuple[sp.Expr, sp.Symbol, Given], Worked | None] = field(default_factory=dict)
    failures: int = 0


@dataclass(frozen=True)
class Task:
    integrand: sp.Expr
    x: sp.Symbol
    given: Given
    taken: frozenset[sp.Symbol]
    search: Search
    depth: int = 0
    changes: int = 0  # of the variable
    may_stay_open: bool = False  # a part of a sum may be left as a quadrature

    @property
    def shown(self) -> sp.Expr:
        return quadrature(self.integrand, self.x)

    @property
    def factors(self) -> tuple[sp.Expr, ...]:
        return tuple(sp.Mul.make_args(self.integrand))

    def has_x(self, expr: sp.Expr) -> bool:
        return self.x in symbols_in(expr)

    def worked(self) -> Worked | None:
        key, search = (self.integrand, self.x, self.given), self.search
        if key not in search.results:
            search.results[key] = None
            has_factor = self.has_x(self.integrand) and split_constant(self.integrand, self.x)[0] != 1
            is_spent = search.failures > MOST_FAILURES or len(search.results) > MOST_TASKS
            rules = search.rules[: 2 if has_factor or is_spent or self.depth > DEEPEST else None]
            search.results[key] = next(filter(None, (rule(self) for rule in rules)), None)
            search.failures += search.results[key] is None and not has_factor
        return search.results[key]

    def about(self, integrand: sp.Expr, x: sp.Symbol | None = None, facts: Given = ()) -> Task:
        """An integral that this one leads to."""
        x, integrand = x or self.x, merged((integrand,))
        given = tuple(dict.fromkeys((*self.given, *facts, *domain_of(integrand))))
        changes = self.changes + (x != self.x)
        return Task(integrand, x, given, self.taken | {x}, self.search, self.depth + 1, changes)

    def same_as(self, integrand: sp.Expr) -> Task:
        """The integral of another form or a part of the integrand, which may stay open if this one may."""
        return replace(self.about(integrand), may_stay_open=self.may_stay_open)

    def letter(self, preferred: str = "t s w z") -> sp.Symbol:
        return fresh(preferred, self.taken)

    def stated(
        self, rule: str, value: sp.Expr, *between: Formula, assuming: Given = (), **values: Any
    ) -> Step:
        """A step that shows the integral and its value."""
        claim = Antiderivative(value, self.integrand, self.x, (*self.given, *assuming))
        return step(rule, chain(self.shown, *between, value), claims=[claim], **values)

    def done(
        self, rule: str, value: sp.Expr, *between: Formula, after: Iterable[Worked | Step] = (), **values: Any
    ) -> Worked:
        """The earlier working, closed by a step that states the value."""
        earlier = [each if isinstance(each, Worked) else Worked(value, (each,)) for each in after]
        assuming = tuple(dict.fromkeys(fact for each in earlier for fact in each.assuming))
        closing = self.stated(rule, value, *between, assuming=assuming, **values)
        return Worked(value, (*(s for each in earlier for s in each.steps), closing), assuming)

    def folded(self, worked: Worked) -> Worked:
        """The same as one step, with the working under it."""
        if len(worked.steps) == 1:
            return worked
        rule = next(
            (_HEADINGS[each.rule] for each in worked.steps if each.rule in _HEADINGS), "integral.result"
        )
        heading = self.stated(rule, worked.value, assuming=worked.assuming)
        return replace(worked, steps=(replace(heading, steps=worked.steps),))

    def rewritten(self, rule: str, form: sp.Expr, *between: Formula, **values: Any) -> Worked | None:
        """The integral of another form of the integrand, which may be held."""
        worked = self.same_as(released(form)).worked()
        if worked is None:
            return None
        claim = Equal(self.integrand, form, self.given)
        shown = step(rule, chain(self.integrand, *between, form), claims=[claim], **values)
        return replace(worked, steps=(shown, *worked.steps))

    def sign(self, constant: sp.Expr) -> tuple[int, Worked]:
        """The sign of a constant, and the step that assumes it if need be."""
        sign, facts = assumed_sign(constant, self.given)
        return sign, Worked(
            constant, tuple(step("integral.assume", assumption=fact) for fact in facts), facts
        )


def equal_step(rule: str, left: sp.Expr, right: sp.Expr, given: Given, **values: Any) -> Step:
    return step(rule, Equation(left, right), claims=[Equal(left, right, given)], **values)
