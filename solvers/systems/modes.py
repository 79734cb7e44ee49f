"""A fundamental system of X′ = AX or X″ = AX, from the eigenvalues and eigenvectors of A."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import factorial

import sympy as sp
from flint import fmpq, fmpq_mat

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.claims import Equal, Solves
from solvers.formulas import Determinant, Equation, Formula
from solvers.held import product, terms
from solvers.higher_order.algebra.conversion import from_flint
from solvers.higher_order.algebra.determinants import expansion
from solvers.higher_order.algebra.quasi import Quasi, Term, Wave, growth, single, wave_terms
from solvers.higher_order.algebra.roots import Root, find_roots, polynomial
from solvers.higher_order.algebra.scalars import Given, merged, nonzero, simple
from solvers.higher_order.constant_coefficients import roots_step
from solvers.problem import Options, Solution
from solvers.symbols import fresh, real
from solvers.systems.chains import Chain, Eigenspace, real_and_imaginary
from solvers.systems.form import Matrix, NormalForm, column, entry_names
from solvers.trace import GiveUp, Step, step

ZERO = sp.S.Zero
Functions = tuple[Quasi, ...]  # one solution: a function for each unknown


@dataclass(frozen=True)
class Modes:
    """A fundamental system of the homogeneous system."""

    solutions: tuple[Functions, ...]
    steps: tuple[Step, ...]
    assuming: Given
    characteristic: tuple[sp.Expr, ...]
    spaces: tuple[tuple[Root, list[Chain]], ...]


@dataclass(frozen=True)
class Characteristic:
    """The claim that det(λI − A) has these coefficients."""

    matrix: Matrix
    coefficients: tuple[sp.Expr, ...]

    def check(self) -> bool | None:
        r = sp.Dummy(real=True)
        return Equal(expansion(_pencil(self.matrix, r)), polynomial(self.coefficients, r)).check()


def _pencil(matrix: Matrix, r: sp.Symbol) -> list[list[sp.Expr]]:
    return [[r - a if i == j else -a for j, a in enumerate(line)] for i, line in enumerate(matrix)]


def characteristic_of(matrix: Matrix) -> tuple[sp.Expr, ...]:
    """The coefficients of det(λI − A)."""
    if all(a.is_Rational for line in matrix for a in line):
        return tuple(from_flint(fmpq_mat([[fmpq(a.p, a.q) for a in line] for line in matrix]).charpoly()))
    r = sp.Dummy(real=True)
    whole = expansion(_pencil(matrix, r))
    return tuple(map(simple, coefficients(whole, r) or ()))


def modes_of(form: NormalForm, options: Options) -> Modes:
    problem, matrix, given = form.problem, form.matrix, form.problem.assuming
    taken = problem.symbols | options.reserved
    r, characteristic = fresh("lam mu nu", taken), characteristic_of(matrix)
    found = find_roots(characteristic, r, given)
    shifted = [[terms(a, -r) if i == j else a for j, a in enumerate(line)] for i, line in enumerate(matrix)]
    equation = Equation(polynomial(characteristic, r))
    steps = [
        step(
            "eigenvectors.characteristic",
            Equation(Determinant(sp.ImmutableMatrix(shifted))),
            equation,
            claims=[Characteristic(matrix, characteristic)],
            eigenvalue=r,
        ),
        roots_step("eigenvectors.eigenvalues", found, characteristic, r, given),
    ]
    entries = entry_names(len(matrix), taken)
    names = _vector_names(taken)
    solutions: list[Functions] = []
    spaces, assuming = [], found.assuming
    for root in found.roots:
        space = Eigenspace(matrix, root, entries, names, merged(given, assuming))
        spaces.append((root, space.chains))
        if problem.order == 1:
            own = [functions for chain in space.chains for functions in _of_chain(chain, root)]
        else:
            own, assumed = _vibrations(space.chains, root, r, given)
            assuming = merged(assuming, assumed)
        steps.append(_space_step(form, root, space, r, own, len(solutions), assuming))
        solutions += own
    assuming = merged(assuming, _independence(spaces, given))
    in_derivative = tuple(c for a in characteristic for c in (*[ZERO] * (problem.order - 1), a))[
        problem.order - 1 :
    ]
    return Modes(tuple(solutions), tuple(steps), assuming, in_derivative, tuple(spaces))


def _vector_names(taken: frozenset[sp.Symbol]) -> Iterator[sp.Symbol]:
    letter = fresh("v h w", (real(symbol.name.rstrip("0123456789'") or "_") for symbol in taken))
    return (real(f"{letter.name}{k}") for k in count(1))


def _of_chain(chain: Chain, root: Root) -> Iterator[Functions]:
    """e^(λt)(vₖ + t·vₖ₋₁ + t²/2·vₖ₋₂ + …) for each k; for a complex λ, its real and imaginary parts."""
    wave, parts = Wave(root.real, root.imaginary), [real_and_imaginary(vector) for vector in chain]
    for last in range(len(chain)):
        for imaginary in (False, True)[: 2 - root.is_real]:
            yield tuple(
                Quasi(
                    (Term(wave, power, bool(sine)), weight / factorial(power))
                    for power, (p, q) in enumerate(reversed(parts[: last + 1]))
                    for sine, weight in enumerate((q[i], p[i]) if imaginary else (p[i], -q[i]))
                )
                for i in range(len(chain[0]))
            )


def _vibrations(chains: list[Chain], root: Root, r: sp.Symbol, given: Given) -> tuple[list[Functions], Given]:
    """v·u(t) for each eigenvector v, where u″ = λu."""
    if not root.is_real or any(len(chain) > 1 for chain in chains):
        raise GiveUp(step("eigenvectors.no-modes"))
    found = find_roots((-root.real, ZERO, sp.S.One), r, given)
    shapes = [t for e in found.roots for t in wave_terms(Wave(e.real, e.imaginary), range(e.multiplicity))]
    return [
        tuple(single(term, entry) for entry in vector) for (vector,) in chains for term in shapes
    ], found.assuming


def written(functions: Functions, t: sp.Symbol) -> sp.Expr:
    """A column with its common factor outside."""
    present = {term for function in functions for term in function.terms}
    if len(present) == 1:
        (term,) = present
        return product(column(f.terms.get(term, ZERO) for f in functions), single(term).expression(t))
    rate = present.pop().wave.rate
    damping = single(Term(Wave(-rate)))
    return product(growth(rate, t), column((f * damping).expression(t) for f in functions))


def _space_step(
    form: NormalForm,
    root: Root,
    space: Eigenspace,
    r: sp.Symbol,
    own: list[Functions],
    first: int,
    given: Given,
) -> Step:
    problem = form.problem
    plain = replace(
        problem, equations=replace(form, forcing=(ZERO,) * len(form.forcing)).equations, written=()
    )
    formulas = ((f.expression(problem.x) for f in functions) for functions in own)
    solutions = (
        Solution("particular", tuple(map(Equation, problem.unknowns, f)), assuming=given) for f in formulas
    )
    claims = [Solves(solution, plain) for solution in solutions]
    listed: list[Formula] = [
        Equation(real(f"X{k}"), written(f, problem.x)) for k, f in enumerate(own, first + 1)
    ]
    vectors = space.shown([vector for chain in space.chains for vector in chain])
    defective = len(space.chains) < root.multiplicity
    kind = "defective" if defective else "repeated" if root.multiplicity > 1 else "simple"
    if problem.order == 2 or not root.is_real:
        kind = "mode" if root.is_real else "complex-defective" if defective else "complex"
    values = {
        "eigenvalue": Equation(r, root.value),
        "multiplicity": root.multiplicity,
        "r": r,
        "t": problem.x,
    }
    lines = (
        [(*vectors, *listed)]
        if kind == "simple"
        else [vectors, *(tuple(listed[k : k + 2]) for k in range(0, len(listed), 2))]
    )
    if kind == "complex" and root.multiplicity == 1:
        lines.insert(1, _by_euler(space.chains[0][0], root, problem.x, first))
    return step(f"eigenvectors.{kind}", *lines, steps=space.steps, claims=claims, **values)


def _by_euler(vector: Sequence[sp.Expr], root: Root, t: sp.Symbol, first: int) -> Formula:
    """The complex solution, and the names of its two parts."""
    turn = terms(sp.cos(root.imaginary * t), product(sp.I, sp.sin(root.imaginary * t)))
    parts = terms(real(f"X{first + 1}"), product(sp.I, real(f"X{first + 2}")))
    return Equation(parts, product(growth(root.real, t), turn, column(vector)))


def _independence(spaces: list[tuple[Root, list[Chain]]], given: Given) -> Given:
    """What the parameters must satisfy for the vectors to stay a basis."""
    halves = (
        real_and_imaginary(v)[: 2 - root.is_real]
        for root, chains in spaces
        for chain in chains
        for v in chain
    )
    vectors = [vector for pair in halves for vector in pair]
    if not any(symbols_in(entry) for vector in vectors for entry in vector):
        return ()
    return nonzero([simple(expansion(vectors))], given)
