"""Whether one statement follows, given those before it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.integration import integrate
from solvers.calculus.zero import survey
from solvers.first_order.form import FirstOrder
from solvers.formulas import Equation
from solvers.linear_form import linear_parts
from solvers.symbols import differential, jet, real
from solvers.trace import Step, step
from tutor.checking.working import potentials
from tutor.checking.working.flow import Flow, Test, Unclear
from tutor.checking.working.letters import Letters
from tutor.checking.working.reasons import why
from tutor.checking.working.sides import Sides, antiderivatives, awaits_integration, has_integral, has_rates
from tutor.checking.working.start import Start

_HOMOGENEOUS_INDICES = frozenset(("_h", "_c", "0", "_оо", "_одн", "_齐"))
_REUSED = frozenset(("mu", "t", "s"))  # a later line may give these a new formula


class Following:
    """`check` gives why a statement does not follow, or None. It raises Unclear if it cannot tell."""

    def __init__(self, form: FirstOrder) -> None:
        self.form, self.flow = form, Flow(form, form.raw_slope)
        self.letters, self.start = Letters(form, self.flow), Start(self.flow)
        linear = self.letters.linear
        self.homogeneous = Flow(form, -linear.a * form.y) if linear else None
        self.aside: Equation | None = None  # the last line on the homogeneous equation, while that is in hand
        self.general: Equation | None = None  # the last line with a constant of integration
        self.previous: Sides = ()

    def check(self, sides: Sides, later: Sequence[Sides]) -> Step | None:
        if len(sides) < 2 or sides[0] == sides[-1]:
            return None
        fault = self._fault(self._with_varied_constant(sides), later)
        self.previous = sides
        return fault

    def _fault(self, sides: Sides, later: Sequence[Sides]) -> Step | None:
        letters = self.letters
        if letters.is_about_constants(sides):  # with two of them, it only renames one
            constants = letters.constants(sides)
            if self.start.point and self.general and len(constants) == 1:
                return self.start.constant_fault(sides, constants[0], self.general)
            return None
        if (variable := potentials.integrated_in(sides, self.previous, letters)) is not None:
            return potentials.potential_fault(sides, variable, letters)
        for letter in letters.new(sides[1:] if letters.label(sides[0]) else sides):
            letters.assume_usual(letter, sides)
        new = letters.new(sides)
        return self._introduction(sides, new, later) if new else self._assertion(sides, later)

    def _with_varied_constant(self, sides: Sides) -> Sides:
        """C is the function C(x) in a line that has C', and where it alone is given a formula in x."""
        for constant in self.letters.constants(sides):
            varied = real(f"{constant.name}()")
            rates = {jet(constant): jet(varied), differential(constant): differential(varied)}
            if sp.Tuple(*sides).has(*rates):
                if self.aside and not self.flow.knows(varied):
                    self.letters.substitute(varied, self.aside.xreplace({constant: varied}))
                    self.aside = None
                return tuple(side.xreplace({constant: varied, **rates}) for side in sides)
            if sides[0] == constant and self.flow.knows(varied) and sides[-1].has(self.form.x):
                return (varied, *sides[1:])
        return sides

    def _introduction(self, sides: Sides, new: list[sp.Symbol], later: Sequence[Sides]) -> Step | None:
        letters, whole = self.letters, Equation(sides[0], sides[-1])
        if new == [letters.label(sides[0])] and new[0] not in letters.in_use(sides[1:]):
            return self._labelled(new[0], sides, later)
        if len(new) == 1 and (wanted := potentials.gradient(sides[0], letters)) is not None:
            return self._chain((wanted, *sides[1:]), later, "identity")
        if has_rates(sides) or has_integral(sides) or len(new) > 2:
            self._by_usual_substitution(sides, new, later)
        elif len(new) == 1:
            letters.substitute(new[0], whole)
        else:
            self._split(new, whole, later)
        self.aside = None
        return None

    def _split(self, new: list[sp.Symbol], whole: Equation, later: Sequence[Sides]) -> None:
        """The factor that first gets a line to itself is the one that is chosen."""
        alone = (found for line in later if len(found := {*new} & {*self.letters.in_use(line)}) == 1)
        (chosen,) = next(alone, new[1:])
        self.letters.split(chosen, new[new[0] == chosen], whole)

    def _by_usual_substitution(self, sides: Sides, new: list[sp.Symbol], later: Sequence[Sides]) -> None:
        """The substitution was only named in words. If no usual one fits, the line is not called wrong."""
        flow, y, linear = self.flow, self.form.y, self.letters.linear
        usual = [y / self.form.x, *([y ** (1 - linear.n)] if linear else [])]
        if self.aside and self.aside.left == y:
            usual.append(
                y / self.aside.right.xreplace(dict.fromkeys(self.letters.constants([self.aside.right]), 1))
            )
        for meaning in usual if len(new) == 1 else [None] * (len(new) == 2):
            if meaning is None:
                self._split(new, Equation(y, new[0] * new[1]), later)
            else:
                flow.means[new[0]] = meaning
            if all(flow.holds(Equation(*pair), _test_for(pair)) for pair in pairwise(sides)):
                self.letters.substitutes.append(new[0])
                return
            flow.forget(new)
        raise Unclear(new[0])

    def _labelled(self, label: sp.Symbol, sides: Sides, later: Sequence[Sides]) -> Step | None:
        if label.name[0].lower() == self.form.y.name[0]:
            return self._part_of_solution(label, sides[-1])
        for member in sides[1:]:
            if fault := self.letters.name(label, member):
                return fault
        return None if label.name == "mu" else self._chain(sides[1:], later)

    def _part_of_solution(self, label: sp.Symbol, formula: sp.Expr) -> Step | None:
        """y_h, y_p or y₁."""
        claim = Equation(self.form.y, formula)
        is_homogeneous = label.name[1:] in _HOMOGENEOUS_INDICES or label.name[0].isupper()
        flows = [flow for flow in (self.homogeneous if is_homogeneous else None, self.flow) if flow]
        if not any(flow.holds(claim, "invariant") for flow in flows):
            return why(claim, (), flows[0], self.letters)
        self.flow.means[label] = self.flow.value(formula)
        return None

    def _assertion(self, sides: Sides, later: Sequence[Sides]) -> Step | None:
        label, whole = self.letters.label(sides[0]), Equation(sides[0], sides[-1])
        if label and label.name in _REUSED and label not in self.form.problem.symbols:
            return self._labelled(label, sides, later)
        if self._is_homogeneous(sides):
            self.aside = whole
            return None
        fault = self._chain(sides, later)
        if fault is None:
            self._learn(whole, label)
        return fault

    def _is_homogeneous(self, sides: Sides) -> bool:
        """Variation of the constant begins with the equation without its right side."""
        if self.homogeneous is None or any(s in self.flow.means for s in self.letters.in_use(sides)):
            return False
        if not self.aside and (not has_rates(sides) or self.flow.holds(Equation(*sides[:2]), "identity")):
            return False
        is_own = all(self.homogeneous.knows(s) or not self.flow.knows(s) for s in self.letters.in_use(sides))
        return is_own and all(self.homogeneous.holds(Equation(*p), _test_for(p)) for p in pairwise(sides))

    def _learn(self, whole: Equation, label: sp.Symbol | None) -> None:
        flow, sides, x, y = self.flow, (whole.left, whole.right), self.form.x, self.form.y
        if has_rates(sides):
            in_slope = whole.residual.xreplace({differential(x): sp.S.One, differential(y): jet(y)})
            parts = linear_parts(in_slope, (jet(y),))
            if parts and {*self.letters.in_use(sides)} <= self.form.problem.symbols:
                self.letters.note_form(parts[1], parts[0][0])
        elif self.letters.constants(sides) and flow.value(whole.residual).has(y):
            self.general, self.aside = whole, None
        elif label in flow.moves and label not in (x, y, *flow.of_one) and not has_integral(sides):
            flow.means[label] = flow.value(whole.right)  # v = 1/x settles which v was chosen

    def _chain(self, sides: Sides, later: Sequence[Sides], test: Test | None = None) -> Step | None:
        for pair in pairwise(sides):
            if not self._holds(Equation(*pair), test or _test_for(pair)):
                flow = self.homogeneous if self.aside and self.homogeneous else self.flow
                is_case = test is None and self._is_case(sides)
                return None if is_case else why(Equation(*pair), self.previous, flow, self.letters)
        return self._without_constant(sides, later) if len(sides) > 1 else None

    def _holds(self, pair: Equation, test: Test) -> bool:
        flow, has_constant = self.flow, bool(self.letters.constants((pair.left, pair.right)))
        if flow.holds(pair, "identity"):
            return True
        if test == "identity":
            if not has_constant or self.general is None:
                return False
            gaps, given = flow.demands(pair, test)  # y' = Ce^x, written to check an answer
            return bool(survey(gaps, (Equation(flow.value(self.general.residual)), *given)).verdict)
        found = flow.survey(pair, test)
        if has_constant and not found.zeros and not found.misses:
            raise Unclear
        return bool(found.verdict or found.partly) or self._holds_worked_out(pair)

    def _holds_worked_out(self, pair: Equation) -> bool:
        """In e^(−∫p dx)(∫q eˣ dx + C), the first integral is the one that gave eˣ, and no other."""
        inner = antiderivatives([*pair.residual.atoms(sp.exp)])
        values = {i: integrate(self.flow.value(i.function), i.limits[-1][0]).value for i in inner}
        worked = pair.xreplace(values)
        return bool(values) and (self.flow.holds(worked, "identity") or self.flow.holds(worked, "invariant"))

    def _is_case(self, sides: Sides) -> bool:
        """y² − y = 0 or u = 1, written to see what a division might lose. It claims nothing yet."""
        moving = [s for s in self.letters.in_use(sides) if s not in self.form.problem.parameters]
        if len(moving) != 1 or has_rates(sides) or sp.Tuple(*sides).has(AppliedUndef, sp.Integral):
            return False
        return moving[0] in (self.form.x, self.form.y, *self.letters.substitutes) and not sides[-1].has(
            *moving
        )

    def _without_constant(self, sides: Sides, later: Sequence[Sides]) -> Step | None:
        """A curve with no constant is the particular solution, or its constant was forgotten."""
        ends, flow = (sides[0], sides[-1]), self.flow
        if has_rates(sides) or has_integral(ends) or self.letters.constants(ends) or self._is_case(sides):
            return None
        whole = Equation(*ends)
        is_auxiliary = self.letters.label(ends[0]) in flow.of_one or not flow.value(whole.residual).has(
            flow.y
        )
        if is_auxiliary or flow.holds(whole, "identity"):
            return None
        if self.start.point:
            return self.start.curve_fault(whole) if self.general else None
        is_last = not self.general and not any(map(awaits_integration, later))
        return step("working.no-constant") if is_last and awaits_integration(self.previous) else None


def _test_for(sides: Sides) -> Test:
    """A line with a derivative must hold as it stands; any other may give some of the solution curves."""
    return "identity" if has_rates(sides) else "invariant"
