"""Degree reduction: leading powers cancel until one equation is left for each unknown.

Every pivot is assumed non-zero, and the case where it vanishes is a branch of its own, so the branches
together have exactly the solutions of the system.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import prod

import sympy as sp

from solvers.calculus.algebra.field import Polynomial
from solvers.claims import NonZero
from solvers.formulas import Equation, Relation
from solvers.held import Product
from solvers.overdetermined.branches import Branch, Work, by_powers
from solvers.overdetermined.ring import Divides, Ring
from solvers.trace import GiveUp, Step, step

MAX_TERMS = 4000
MAX_MOVES = 1500
HIGH_DEGREE = 5


@dataclass(frozen=True)
class _State:
    pending: tuple[Polynomial, ...]
    done: tuple[tuple[int, Polynomial], ...] = ()
    nonzero: tuple[Polynomial, ...] = ()


def triangulate(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    variables: Sequence[sp.Symbol] = (),
    nonzero: Sequence[sp.Expr] = (),
    then: Callable[[Branch], Work] | None = None,
) -> Work:
    """With `then`, which takes each branch further, the unknowns are eliminated strictly in order."""
    ring = Ring([*equations, *nonzero], unknowns, variables)
    fractions = [ring.fraction(expr) for expr in equations]
    divisors = [*(bottom for _, bottom in fractions), *(ring.fraction(expr)[0] for expr in nonzero)]
    if any(divisor == 0 for divisor in divisors):
        return Work((step("overdetermined.covered"),))
    tops = [top for top, _ in fractions]
    leading = [ring.atoms[k].args for top in tops for k in ring.used(top)[:1] if k < ring.unknown_count]
    # Two equations in sin u and cos u say more together with their identity.
    identities = [identity for identity, k in ring.identities if leading.count(ring.atoms[k].args) > 1]
    reducer, state = _Reducer(ring, then), _State((*tops, *identities))
    for divisor in divisors:
        state = replace(state, nonzero=(*state.nonzero, *reducer.doubtful(divisor, state)))
    return reducer.start(state)


class _Reducer:
    def __init__(self, ring: Ring, then: Callable[[Branch], Work] | None, is_quiet: bool = False) -> None:
        self.ring, self.then, self.show = ring, then, ring.brief
        self.is_quiet, self.moves = is_quiet, 0

    def doubtful(self, p: Polynomial, state: _State) -> list[Polynomial]:
        """The factors of p that may vanish."""
        ring = self.ring
        factors = (f for f, _ in ring.factors(p) if ring.open_in(f))
        return [f for f in factors if f not in state.nonzero and not ring.has_no_zeros(f)]

    def start(self, state: _State) -> Work:
        """Cancel the factors that cannot vanish, and stop at an equation that has no others."""
        pending: list[Polynomial] = []
        for whole in state.pending:
            has_unknown = any(k < self.ring.unknown_count for k in self.ring.used(whole))
            for p in [whole] if has_unknown else self.ring.identically(whole):
                if not (factors := self.doubtful(p, state)) and p != 0:
                    return self._contradiction(whole, state)
                if factors and prod(factors) not in pending:
                    pending.append(prod(factors))
        conditions = [p for p in pending if self.ring.open_in(p)[0] >= self.ring.unknown_count]
        implied = [p for p in conditions if any(q != p and p.gcd(q) == q for q in conditions)]
        pending = [p for p in pending if p not in implied]
        self.moves += 1
        if self.moves > MAX_MOVES or any(len(p) > MAX_TERMS for p in pending):
            raise GiveUp(step("overdetermined.swell"))
        return self._advance(replace(state, pending=tuple(pending)))

    def _contradiction(self, p: Polynomial, state: _State) -> Work:
        expr = self.show(p)
        if any(f in state.nonzero for f, _ in self.ring.factors(p)):
            return Work(
                (
                    step(
                        "overdetermined.against-assumption",
                        Equation(expr if self.ring.is_long(p) else sp.factor(expr)),
                    ),
                )
            )
        rule = "overdetermined.no-real-zero" if self.ring.open_in(p) else "overdetermined.contradiction"
        return Work((step(rule, Equation(expr), claims=[NonZero(self.ring.expression(p))]),))

    def _advance(self, state: _State) -> Work:
        present = sorted({k for p in state.pending for k in self.ring.open_in(p)})
        if not present:
            return self._finish(state)
        unknowns = [k for k in present if k < self.ring.unknown_count]
        if not unknowns and len(present) > 1 and len(state.pending) > 1 and not self.is_quiet:
            return self._conditions(state)
        if common := self._common_factor(state, unknowns):
            return common
        if self.then and unknowns:
            k = unknowns[0]
        else:
            k = min(unknowns or present, key=lambda k: self._cost(self._holding(state, k)[0], k)[:2])
        first, *others = self._holding(state, k)
        special = None if others else self._alone(state, first, k)
        if special is not None:
            return special
        is_last_condition = not unknowns and len(state.pending) == 1
        pivots = [] if is_last_condition else self.doubtful(self.ring.coefficient(first, k), state)
        if pivots:
            lower = first % self.ring.letters[k] ** first.degrees()[k]
            return self._fork(
                state, pivots[0], self._swap(state, first, lower), "overdetermined.pivot", first, k
            )
        if others:
            return self._lower(state, first, others, k)
        return self._advance(replace(self._swap(state, first), done=(*state.done, (k, first))))

    def _common_factor(self, state: _State, unknowns: Sequence[int]) -> Work | None:
        """Long equations in one unknown go straight to where their reduction would end: the gcd."""
        ring = self.ring
        for k in unknowns if all(atom.is_Symbol for atom in ring.atoms) else ():
            own = [p for p in state.pending if ring.open_in(p) == [k]]
            if len(own) < 2 or not all(ring.is_long(p) or p.degrees()[k] > HIGH_DEGREE for p in own):
                continue
            common = reduce(lambda p, q: p.gcd(q), own)
            if not ring.open_in(common):
                return Work((step("overdetermined.coprime", unknown=ring.atoms[k]),))
            claims = [Divides(p, common, p**0, p / common, 0 * p) for p in own]
            shown = step("overdetermined.gcd", self._written(common, k), claims=claims, unknown=ring.atoms[k])
            others = (p for p in state.pending if p not in own)
            return self.start(replace(state, pending=(*others, common))).after(shown)
        return None

    def _conditions(self, state: _State) -> Work:
        """Several conditions on the parameters are reduced without a word, to see if they can hold at all."""
        branches = _Reducer(self.ring, None, is_quiet=True).start(state).branches
        if not branches:
            return Work((step("overdetermined.conflict", *(Equation(self.show(p)) for p in state.pending)),))
        if ordered := self._in_order(state.pending):
            branches = (self._branch(replace(state, done=(*state.done, *ordered))),)
        works = [self._pass_on(branch) for branch in branches]
        return Work(tuple(s for w in works for s in w.steps), tuple(b for w in works for b in w.branches))

    def _in_order(self, pending: Sequence[Polynomial]) -> list[tuple[int, Polynomial]]:
        """The equations as they are, if each can be solved for a letter that the later ones lack."""
        left, ordered = list(pending), []
        while left:
            own = (
                (k, p) for p in left for k in self.ring.open_in(p) if sum(q.degrees()[k] for q in left) == 1
            )
            if (choice := next(own, None)) is None:
                return []
            ordered.append(choice)
            left.remove(choice[1])
        return ordered

    def _cost(self, p: Polynomial, k: int) -> tuple[int, bool, int, int]:
        pivot = self.ring.coefficient(p, k)
        return p.degrees()[k], bool(self.ring.open_in(pivot)), len(pivot), len(p)

    def _holding(self, state: _State, k: int) -> list[Polynomial]:
        return sorted((p for p in state.pending if p.degrees()[k] > 0), key=lambda p: self._cost(p, k))

    @staticmethod
    def _swap(state: _State, old: Polynomial, *new: Polynomial) -> _State:
        return replace(state, pending=(*(p for p in state.pending if p != old), *new))

    def _alone(self, state: _State, p: Polynomial, k: int) -> Work | None:
        """The last equation in a letter may factor, keep its sign, or have a double root."""
        ring, letter = self.ring, self.ring.atoms[k]
        is_numeric = ring.used(p) == [k]
        if is_numeric and not self.then:
            return None
        if len(factors := self.doubtful(p, state)) > 1:
            works = [self.start(self._swap(state, p, factor)) for factor in factors]
            cases = [self._case(factor, work) for factor, work in zip(factors, works, strict=True)]
            split = step("overdetermined.split", Equation(Product(*map(self.show, factors))), steps=cases)
            return Work((split,), tuple(branch for work in works for branch in work.branches))
        if p.degrees()[k] == 1:
            return None
        slope = p.derivative(k)
        if ring.constant_sign(p):
            shown = step(
                "overdetermined.extremum", Equation(self.show(slope)), left=self.show(p), unknown=letter
            )
            return self.start(self._swap(state, p, p, slope)).after(shown)
        may_be_singular = self.then and k < ring.unknown_count and len(ring.open_in(p)) > 1
        if may_be_singular and (doubts := self.doubtful(slope, state)):
            return self._fork(state, doubts[0], state, "overdetermined.separant", p, k)
        return None

    def _case(self, factor: Polynomial, work: Work) -> Step:
        left = [branch.shown for branch in work.branches if branch.equations and len(work.branches) == 1]
        return step("overdetermined.case", *left, steps=work.steps, case=Equation(self.show(factor)))

    def _fork(
        self, state: _State, factor: Polynomial, degenerate: _State, rule: str, p: Polynomial, k: int
    ) -> Work:
        main = self.start(replace(state, nonzero=(*state.nonzero, factor)))
        side = self.start(self._with_zero(degenerate, factor))
        letter = self.ring.atoms[k]
        shown = step(
            rule,
            self._written(p, k),
            steps=[self._case(factor, side)],
            assumed=Relation(self.show(factor), "!="),
            unknown=letter,
        )
        return Work((shown, *main.steps), main.branches + side.branches)

    def _with_zero(self, state: _State, factor: Polynomial) -> _State:
        """Add factor = 0, and use it at once where that needs no new pivot."""
        k, pending = self.ring.open_in(factor)[0], state.pending
        if not self.ring.open_in(self.ring.coefficient(factor, k)):
            pending = tuple(self.ring.normal(self.ring.divide(p, factor, k).rest) for p in pending)
        return replace(state, pending=(*pending, factor))

    def _lower(self, state: _State, by: Polynomial, others: list[Polynomial], k: int) -> Work:
        ring, lines = self.ring, []
        divisions = [ring.divide(p, by, k) for p in others]
        for division in divisions:
            rest = ring.normal(division.rest)
            factors = self.doubtful(rest, state)
            state = self._swap(state, division.p, prod(factors) if factors else rest)
            lines += [self._written(state.pending[-1], k)] if rest != 0 else []
        pivot, power = ring.coefficient(by, k), ring.letters[k] ** by.degrees()[k]
        value = Equation(self.show(power), self.show(pivot * power - by) / self.show(pivot))
        rule = "overdetermined.substitute" if by.degrees()[k] == 1 else "overdetermined.lower"
        values = {
            "value": self._written(by, k) if ring.is_long(by) else value,
            "unknown": ring.atoms[k],
            "count": len(others),
        }
        shown = step(rule if lines else "overdetermined.redundant", *lines, claims=divisions, **values)
        return self.start(state).after(shown)

    def _written(self, p: Polynomial, k: int) -> Equation:
        return Equation(self.show(p)) if self.ring.is_long(p) else by_powers(self.show(p), self.ring.atoms[k])

    def _finish(self, state: _State) -> Work:
        ring = self.ring
        for p in state.nonzero:
            for k, row in state.done:
                p = ring.normal(ring.divide(p, row, k).rest)
            if p == 0:
                return Work((step("overdetermined.covered"),))
        return self._pass_on(self._branch(state))

    def _branch(self, state: _State) -> Branch:
        ring = self.ring
        rows = tuple((ring.atoms[k], ring.expression(p)) for k, p in state.done if k < ring.unknown_count)
        conditions = tuple(ring.expression(p) for k, p in state.done if k >= ring.unknown_count)
        return Branch(rows, conditions, tuple(map(ring.expression, state.nonzero)))

    def _pass_on(self, branch: Branch) -> Work:
        return self.then(branch) if self.then else Work((), (branch,))
