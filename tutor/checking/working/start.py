"""Lines that use the initial condition."""

from __future__ import annotations

from itertools import pairwise

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.zero import survey
from solvers.formulas import Equation
from solvers.symbols import At
from solvers.trace import Step, step
from solvers.verify import stated_values
from tutor.checking.working.flow import Flow
from tutor.checking.working.sides import Sides


class Start:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.point: dict[sp.Expr, sp.Expr] = {}
        for (symbol, where), value in stated_values(flow.problem).items():
            if symbol == flow.y:
                self.point = {flow.x: where, flow.y: value, At(flow.y, where): value}

    def _fault(self) -> Step:
        return step(
            "working.fit", point=tuple(Equation(s, self.point[s]) for s in (self.flow.x, self.flow.y))
        )

    def constant_fault(self, sides: Sides, constant: sp.Symbol, general: Equation) -> Step | None:
        """For 2 = Ce⁰, or C = 2."""
        at_start = self.flow.value(general.residual).xreplace(self.point)
        if symbols_in(at_start) - {*self.flow.problem.parameters} != {constant}:
            return None
        gaps = [(left - right).xreplace(self.point) for left, right in pairwise(sides)]
        found = survey(gaps, (Equation(at_start), *self.flow.given), stop_at_miss=False)
        return self._fault() if found.misses and not found.zeros else None

    def curve_fault(self, curve: Equation) -> Step | None:
        """For a solution with no constant left in it."""
        at_start = self.flow.value(curve.residual).xreplace(self.point)
        return self._fault() if survey([at_start], self.flow.given).verdict is False else None
