"""Statements → a Problem: equations, conditions, assumptions and known solutions."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.formulas import Assumption, Equation, Formula, Relation
from solvers.linear_form import linear_parts
from solvers.problem import Problem
from solvers.symbols import At, base_of, differential, jet, real
from solvers.trace import Step, step
from tutor.messages import BadInput
from tutor.reading import guesses, matrices, shorthand
from tutor.reading.functions import Term, plain
from tutor.reading.meaning import Meaning
from tutor.reading.operators import with_operators_applied
from tutor.reading.pieces import inequalities
from tutor.reading.roles import Roles, always_call, find_roles, nodes_of, with_subscripts_settled
from tutor.reading.statements import parse, tokens_of
from tutor.reading.tree import Node


@dataclass(frozen=True)
class Reading:
    problem: Problem
    warnings: tuple[Step, ...] = ()


def read_problem(text: str) -> Reading:
    """What the text asks, with a warning wherever it could mean two things. Raises BadInput."""
    statements, roles, warnings = _statements(text)
    builder = _Builder(roles, text)
    for statement in statements:
        builder.add(statement)
    problem = builder.problem()
    if real("i") in problem.parameters:
        warnings.append(step("reading.i-is-parameter"))
    found = (*warnings, *builder.warnings, *builder.meaning.warnings)
    return Reading(problem, tuple(w for k, w in enumerate(found) if w not in found[:k]))


def _statements(text: str) -> tuple[list[Node], Roles, list[Step]]:
    """Parsed once to learn what the letters are, and again where that changes the reading."""
    tokens = guesses.without_capitals(tokens_of(text, "reading.empty"))
    tokens, warnings = guesses.with_bracketed_orders(tokens, text)
    first = parse(tokens, text, always_call, differentials=True)
    differentials = guesses.has_differentials(first.statements)
    if not differentials and (doubt := guesses.parameter_d(first, text)):
        first = parse(tokens, text, always_call, differentials=False)
        warnings.append(doubt)
    if not first.statements:
        raise BadInput("reading.no-equation")
    roles = find_roles(_settled(first.statements), first.named)
    guesses.refuse_delay(first.statements, roles)
    parsed = first
    if any(node.kind == "applied" for node in nodes_of(first.statements)):
        parsed = parse(tokens, text, roles.is_call, differentials)
    statements = shorthand.with_definitions_used(_settled(parsed.statements), roles)
    if matrices.has_matrix(statements):
        statements, roles = matrices.as_system(statements, roles)
    statements, flat = guesses.with_flat_powers(statements, replace(roles, parameters=frozenset()), text)
    return shorthand.with_places_joined(statements, roles), roles, [*warnings, *parsed.warnings, *flat]


def _settled(statements: list[Node]) -> list[Node]:
    return with_operators_applied(with_subscripts_settled(statements))


class _Builder:
    def __init__(self, roles: Roles, text: str) -> None:
        self.meaning, self.text = Meaning(roles), text
        self.equations: list[tuple[Equation, Formula]] = []
        self.conditions: list[tuple[Equation, Formula]] = []
        self.assuming: list[Assumption] = []
        self.bounded: list[At] = []
        self.known: list[Equation] = []
        self.warnings: list[Step] = []
        self.differential = False

    def add(self, statement: Node) -> None:
        if either := next((n for n in statement.walk() if n.text in ("±", "∓", "...")), None):
            raise BadInput("reading.answer-only", either.span)
        if statement.kind != "relation":
            self._add_expression(statement)
        elif set(statement.text.split()) != {"="}:
            self._add_inequality(statement)
        else:
            *members, last = (self._real(member) for member in statement.args)
            for member in members:
                self._add_equation(member, last, statement)

    def _real(self, node: Node) -> Term:
        term = self.meaning.term(node)
        if term.value.has(sp.I):
            raise BadInput("reading.not-real", node.span)
        return term

    def _add_expression(self, statement: Node) -> None:
        if not statement.has("prime", "dot", "rate", "differential") or statement.letter:
            raise BadInput("reading.no-equals", statement.span, text=self.text[slice(*statement.span)][:60])
        self.warnings.append(step("reading.equals-zero"))
        self._add_equation(self._real(statement), plain(sp.S.Zero), statement)

    def _add_inequality(self, statement: Node) -> None:
        for found in inequalities(self.meaning, statement):
            values = found.left.atoms(At) if isinstance(found, Relation) else set()
            if isinstance(found, Relation) and values and found.sign in ("<", "!=") and found.right == sp.oo:
                self.bounded += values
            elif values or any(s != base_of(s) for s in found.free_symbols):
                raise BadInput("reading.bad-inequality", statement.span)
            elif (
                isinstance(found, Relation)
                and found.right == sp.oo
                and found.left.has(*self.meaning.unknowns)
            ):
                raise BadInput("reading.bounded-where", statement.span)
            elif found.free_symbols:
                self.assuming.append(found)

    def _add_equation(self, left: Term, right: Term, statement: Node) -> None:
        equation, written = Equation(left.value, right.value), Equation(left.shown, right.shown)
        unknowns = self.meaning.unknowns
        if statement.has("differential"):
            equation = self._in_derivatives(equation, statement)
        if equation.has(At):
            outside = equation.xreplace(
                dict.fromkeys(left.value.atoms(At) | right.value.atoms(At), sp.Dummy())
            )
            if any(base_of(s) in (*unknowns, *self.meaning.variables) for s in outside.free_symbols):
                raise BadInput("reading.value-in-equation", statement.span)
            self.conditions.append((equation, written))
        elif equation.has(sp.oo, -sp.oo) and not equation.has(sp.Integral, sp.Sum):
            raise BadInput("reading.infinity", statement.span)
        elif any(base_of(s) in unknowns for s in symbols_in(equation.left) | symbols_in(equation.right)):
            self.equations.append((equation, written))
        elif self.equations and self._is_known_solution(statement):
            self.known.append(Equation(real(statement.args[0].letter), right.value))
        elif self.meaning.variables or not equation.free_symbols:
            raise BadInput(
                "reading.no-unknown-here", statement.span, text=self.text[slice(*statement.span)][:60]
            )
        else:
            self.equations.append((equation, written))

    def _is_known_solution(self, statement: Node) -> bool:
        name = statement.args[0].letter if statement.kind == "relation" else ""
        return name[:-1].rstrip("_") in self.meaning.roles.unknowns and name[-1] != "0"

    def _in_derivatives(self, equation: Equation, statement: Node) -> Equation:
        """P dx + Q dy = 0 as P + Q y' = 0."""
        x, unknowns = self.meaning.variables[0], self.meaning.unknowns
        rates = {differential(x): sp.S.One, **{differential(u): jet(u) for u in unknowns}}
        parts = linear_parts(equation.residual, tuple(rates))
        if parts and parts[1] == 0:
            self.differential = len(unknowns) == 1
            return Equation(sp.Add(*(c * rate for c, rate in zip(parts[0], rates.values(), strict=True))))
        degrees = {_degree(side, set(rates)) for side in (equation.left, equation.right) if side != 0}
        if len(degrees) != 1 or None in degrees:
            raise BadInput("reading.lone-differential", statement.span)
        return equation.xreplace(rates)

    def problem(self) -> Problem:
        if not self.equations:
            raise BadInput("reading.no-equation")
        equations, shown = zip(*self.equations, strict=True)
        bounds = (Relation(sp.Abs(value, evaluate=False), "<", sp.oo) for value in self.bounded)
        problem = Problem(
            equations,
            self.meaning.variables,
            self.meaning.unknowns,
            tuple(condition for condition, _ in self.conditions),
            self.differential,
            tuple(self.assuming),
            tuple(dict.fromkeys(value.args[1] for value in self.bounded)),
            tuple(solution.right for solution in self.known),
            (*shown, *(written for _, written in self.conditions), *bounds, *self.assuming, *self.known),
        )
        if len(equations) == 1 and not problem.order and not self.meaning.roles.named:
            raise BadInput("reading.no-derivative")
        return problem


def _degree(expr: sp.Expr, differentials: set[sp.Symbol]) -> sp.Expr | None:
    """The degree of an expression that is homogeneous in the differentials."""
    if differentials.isdisjoint(symbols_in(expr)):
        return sp.S.Zero
    if expr.is_Symbol:
        return sp.S.One
    degrees = [_degree(arg, differentials) for arg in expr.args]
    if None in degrees:
        return None
    if expr.is_Mul:
        return sp.Add(*degrees)
    if expr.is_Pow and degrees[1] == 0:
        return degrees[0] * expr.exp
    return degrees[0] if len(set(degrees)) == 1 and (expr.is_Add or degrees[0] == 0) else None
