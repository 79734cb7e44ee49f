"""A right side that the table lacks, such as an arbitrary f(t): its part of the solution is a convolution."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.algebra.trigonometry import in_exponentials
from solvers.calculus.derivative import derivative
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import factored, tidy, tidy_sum
from solvers.claims import Equal, Solves
from solvers.conditions.constants import UNDEFINED
from solvers.conditions.initial import initial_values
from solvers.conditions.neighbourhood import interval_step, near_conditions
from solvers.formulas import Equation, Relation
from solvers.held import Held, Product, Quotient, product, terms
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.basis import JUMPS
from solvers.laplace.form import rows_of
from solvers.laplace.inversion import write_original
from solvers.laplace.method import image_name, image_variable, transform_derivatives
from solvers.operations.board import Board
from solvers.problem import Options, Problem, Solution
from solvers.trace import GiveUp, Outcome


class Convolution(Held):
    """Shown as ∫h(t − τ)f(τ)dτ. Its value has the factors in t outside, so that it can be differentiated."""

    @staticmethod
    def compute(*forms: sp.Expr) -> sp.Expr:
        return forms[1]

    @property
    def exact(self) -> sp.Expr:
        return self.args[0]

    def _eval_derivative(self, t: sp.Symbol) -> sp.Expr:
        return Convolution(*(derivative(form, t) for form in self.args))


def match(problem: Problem) -> Problem | None:
    rows, start = rows_of(problem), initial_values(problem)
    if not problem.is_ode or rows is None or start is None or start[problem.x] != 0:
        return None
    forcing = rows[0].forcing
    is_original = not forcing.has(*JUMPS) and not substituted(forcing, {problem.x: sp.S.Zero}).has(
        sp.I, *UNDEFINED
    )
    return problem if is_original and forcing != 0 else None


def solve(problem: Problem, options: Options) -> Outcome:
    board, (row,) = Board(problem, options), rows_of(problem) or ()
    t, s, name = board.x, image_variable(board), image_name(board, board.y)
    rules = transform_derivatives(board, initial_values(problem) or {}, {board.y: name}, s)
    left = terms(*(times(c, rules[symbol]) for symbol, c in row.coefficients.items()))
    residual, right = Equation(left).residual, board.name(f"{_letter(row.forcing)} F G H")
    operator = factored(derivative(residual, name))
    free = tidy(-residual.xreplace({name: sp.S.Zero}) / operator)
    board.write(
        "laplace.named-forcing",
        Equation(left, right),
        Equation(name, terms(free, Quotient(right, operator))),
        claims=[Equal(residual.xreplace({name: free + right / operator}), right)],
        image=Relation(row.forcing, "to", sp.Function(right.name)(s)),
        name=name,
    )
    unforced = write_original(board, free, t, s, (), is_alone=False) if free != 0 else free
    kernel = write_original(board, 1 / operator, t, s, (), is_alone=False)
    tau = board.name("tau u w")
    moved = kernel.xreplace({t: t - tau})
    weight = row.forcing.xreplace({t: tau})
    scale, integrand = (moved * weight).as_coeff_Mul()
    shown, pieces = scale * sp.Integral(integrand, (tau, 0, t)), _separated(moved, tau)
    value = sp.Add(*(a * sp.Integral(b * weight, (tau, 0, t)) for b, a in pieces.items()))
    formula = Equation(board.y, terms(unforced, Convolution(shown, value)))
    solution = Solution("particular", (formula,), assuming=board.assumed)
    image = Product(right, 1 / operator)
    board.write("laplace.convolution", formula, claims=[Solves(solution, problem)], image=image)
    return board.outcome([_evaluated(board, unforced, pieces, row.forcing, tau) or solution])


def _letter(forcing: sp.Expr) -> str:
    return forcing.name.upper() if isinstance(forcing, AppliedUndef) else "F"


def _separated(kernel: sp.Expr, tau: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """h(t − τ) as Σ a(t)·b(τ), given as {b: a}."""

    def opened(wave: sp.Expr) -> sp.Expr:
        a, b = sp.expand(wave.args[0]).as_independent(tau, as_Add=True)
        return wave.func(a) * sp.cos(b) + wave.func(a + sp.pi / 2) * sp.sin(b)

    kernel = in_exponentials(kernel)
    pieces: dict[sp.Expr, sp.Expr] = {}
    kernel = kernel.xreplace({wave: opened(wave) for wave in kernel.atoms(sp.sin, sp.cos)})
    for term in sp.Add.make_args(sp.expand(kernel)):
        a, b = term.as_independent(tau, as_Add=False)
        pieces[b] = pieces.get(b, sp.S.Zero) + a
    return pieces


def _evaluated(
    board: Board, unforced: sp.Expr, pieces: dict[sp.Expr, sp.Expr], forcing: sp.Expr, tau: sp.Symbol
) -> Solution | None:
    """The solution without integrals, where they all have closed forms."""
    t, problem = board.x, board.problem
    integrals = [board.integrate(tidy(b.xreplace({tau: t}) * forcing), t) for b in pieces]
    if not all(integral.is_closed for integral in integrals):
        return None
    rises = (i.value - substituted(i.value, {t: sp.S.Zero}) for i in integrals)
    value = unforced + sp.Add(*map(sp.Mul, pieces.values(), rises))
    if value.has(*UNDEFINED):
        raise GiveUp
    whole = Solution("particular", (Equation(board.y, tidy_sum(value)),), assuming=board.assumed)
    solution, remarks = interval_step(near_conditions(whole, problem)[0], problem)
    parts = (product(a, sp.Integral(b * forcing.xreplace({t: tau}), (tau, 0, t))) for b, a in pieces.items())
    board.write(
        "laplace.evaluate",
        Equation(board.y, terms(unforced, *parts)),
        solution.equation,
        steps=[integral.step for integral in integrals],
        claims=[Solves(solution, problem)],
    )
    board.steps += remarks
    return solution
