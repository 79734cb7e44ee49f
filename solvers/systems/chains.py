"""The eigenvectors of one eigenvalue, and the chains of generalised eigenvectors where they are too few."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import gcd, lcm

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, factors
from solvers.claims import Equal
from solvers.formulas import Equation, Formula
from solvers.higher_order.algebra.determinants import expansion
from solvers.higher_order.algebra.equations import Solved, braced, row, solve_linear
from solvers.higher_order.algebra.roots import Root, value_at_root
from solvers.higher_order.algebra.scalars import Given, is_plain, simple
from solvers.systems.form import Matrix, Vector, applied, column
from solvers.trace import GiveUp, Step, step

Chain = list[Vector]  # an eigenvector, then each vector that A − λI takes to the one before
ZERO, ONE = sp.S.Zero, sp.S.One


@dataclass(frozen=True)
class Maps:
    """The claim that (A − λI)·vector = image, in real and imaginary parts."""

    shifted: Matrix
    vector: Vector
    image: Vector
    given: Given

    def check(self) -> bool | None:
        sums = (sp.Add(*(a * v for a, v in zip(line, self.vector, strict=True))) for line in self.shifted)
        gaps = [
            part for total, wanted in zip(sums, self.image, strict=True) for part in _split(total - wanted)
        ]
        return Equal(sp.Matrix(gaps), sp.zeros(len(gaps), 1), self.given).check()


def _split(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    real, imaginary = expanded(value).as_independent(sp.I, as_Add=True)
    return real, imaginary.xreplace({sp.I: ONE})


def real_and_imaginary(vector: Vector) -> tuple[Vector, Vector]:
    pairs = [_split(entry) if entry.has(sp.I) else (entry, ZERO) for entry in vector]
    return tuple(simple(real) for real, _ in pairs), tuple(simple(imaginary) for _, imaginary in pairs)


class Eigenspace:
    """The work for one eigenvalue: `chains` of named vectors, and the `steps` that find them."""

    def __init__(
        self,
        matrix: Matrix,
        root: Root,
        entries: Sequence[sp.Symbol],
        names: Iterator[sp.Symbol],
        given: Given,
    ) -> None:
        self._matrix, self._root, self._entries, self._names, self._given = (
            matrix,
            root,
            entries,
            names,
            given,
        )
        self._zero = (ZERO,) * len(matrix)
        self._shifted = tuple(
            tuple(a - root.value if i == j else a for j, a in enumerate(line))
            for i, line in enumerate(matrix)
        )
        self.steps: list[Step] = []
        self.named: dict[Vector, sp.Symbol] = {}
        plain = all(is_plain(a) and not symbols_in(a) for line in self._shifted for a in line)
        self.chains = self._by_equations() if plain or root.multiplicity > 1 else self._by_cofactors()

    def shown(self, vectors: Sequence[Vector]) -> Formula:
        return tuple(Equation(self.named[v], column(v)) for v in vectors)

    def _record(self, vector: Vector, image: Vector) -> Maps:
        self.named[vector] = next(self._names)
        return Maps(self._shifted, vector, image, self._given)

    def _solve(self, right: Vector, matrix: Matrix | None = None) -> tuple[Solved, Formula]:
        rows = [row(self._entries, line, r) for line, r in zip(matrix or self._shifted, right, strict=True)]
        return solve_linear(rows, self._entries), braced(r.equation for r in rows if r.coefficients)

    def _vector(self, solved: Solved, chosen: sp.Symbol | None) -> Vector:
        choice = {u: ONE if u == chosen else ZERO for u in solved.free}
        return tuple(simple(solved.values.get(u, u).xreplace(choice)) for u in self._entries)

    def _kernel(self, solved: Solved) -> list[Vector]:
        return [_primitive(self._vector(solved, free)) for free in solved.free]

    def _by_equations(self) -> list[Chain]:
        solved, system = self._solve(self._zero)
        vectors, wanted = self._kernel(solved), self._root.multiplicity
        if not 0 < len(vectors) <= wanted:
            raise GiveUp
        if solved.values:
            self.steps += [
                step("eigenvectors.equations", system, entries=tuple(self._entries)),
                *solved.steps,
            ]
        if 1 < len(vectors) < wanted:
            return self._from_the_top(vectors)
        claims = [self._record(v, self._zero) for v in vectors]
        rule = "eigenvectors.choose" if solved.values else "eigenvectors.any"
        self.steps.append(
            step(rule, self.shown(vectors), claims=claims, free=solved.free, count=len(vectors))
        )
        chains = [[v] for v in vectors]
        for _ in range(wanted - len(vectors)):
            chains[0].append(self._next_in_chain(chains[0][-1]))
        return chains

    def _next_in_chain(self, last: Vector) -> Vector:
        solved, system = self._solve(last)
        if solved.contradictions:
            raise GiveUp
        vector = self._vector(solved, None)
        claims = [self._record(vector, last)]
        names = {"new": self.named[vector], "old": self.named[last]}
        self.steps += [step("eigenvectors.generalised", system, **names), *solved.steps]
        choice = tuple(map(Equation, solved.free))
        self.steps.append(step("eigenvectors.take", self.shown([vector]), claims=claims, choice=choice))
        return vector

    def _from_the_top(self, eigenvectors: list[Vector]) -> list[Chain]:
        """With several eigenvectors, not each starts a chain; so start from the far end of the longest."""
        kernels, power = [eigenvectors], self._shifted
        while len(kernels[-1]) < self._root.multiplicity and len(kernels) < len(power):
            power = tuple(zip(*(applied(self._shifted, c) for c in zip(*power, strict=True)), strict=True))
            kernels.append(self._kernel(self._solve(self._zero, power)[0]))
        self.steps.append(step("eigenvectors.too-few", tuple(map(column, eigenvectors))))
        chains: list[Chain] = []
        for length, kernel in reversed(list(enumerate(kernels, 1))):
            for top in kernel:
                found = [top]
                while len(found) < length:
                    found.insert(0, applied(self._shifted, found[0]))
                if _independent([*(chain[0] for chain in chains), found[0]]):
                    chains.append(found)
                    self._explain(found)
        return chains

    def _explain(self, chain: Chain) -> None:
        claims = [self._record(v, image) for v, image in zip(chain, [self._zero, *chain], strict=False)]
        rule = "eigenvectors.chain" if len(chain) > 1 else "eigenvectors.complete"
        self.steps.append(
            step(rule, self.shown(chain[::-1]), claims=claims, length=len(chain), top=self.named[chain[-1]])
        )

    def _by_cofactors(self) -> list[Chain]:
        """For a simple eigenvalue, the cofactors of a row of A − λI need no division."""
        r, size = sp.Dummy(real=True), len(self._matrix)
        lines = [[a - r if i == j else a for j, a in enumerate(line)] for i, line in enumerate(self._matrix)]
        for skipped in reversed(range(size)):
            rest = lines[:skipped] + lines[skipped + 1 :]
            minors = (
                expansion([line[:j] + line[j + 1 :] for line in rest]) * (-1) ** (skipped + j)
                for j in range(size)
            )
            values = (value_at_root(coefficients(minor, r) or (), self._root) for minor in minors)
            vector = tuple(simple(real) + simple(imaginary) * sp.I for real, imaginary in values)
            if any(entry != 0 for entry in vector):
                vector = _primitive(vector)
                claims = [self._record(vector, self._zero)]
                shifted = sp.ImmutableMatrix(self._shifted)
                self.steps.append(
                    step(
                        "eigenvectors.cofactors",
                        shifted,
                        self.shown([vector]),
                        claims=claims,
                        row=skipped + 1,
                    )
                )
                return [[vector]]
        raise GiveUp


def _independent(vectors: list[Vector]) -> bool:
    weights = [sp.Dummy() for _ in vectors]
    return not solve_linear([row(weights, line) for line in zip(*vectors, strict=True)], weights).free


def _primitive(vector: Vector) -> Vector:
    """The multiple without fractions or a common factor, and with a first entry of positive real part."""
    present = [entry for entry in vector if entry != 0]
    if any(map(symbols_in, present)):
        powers = [dict(factors(entry)[1]) for entry in present]
        bases = {base for found in powers for base in found if not base.has(sp.I) or len(present) == 1}
        common = sp.Mul(*(base ** min(found.get(base, 0) for found in powers) for base in bases))
        vector = tuple(simple(entry / common) for entry in vector)
    if _split(next(entry for entry in vector if entry != 0))[0] == 0:
        vector = tuple(simple(entry * sp.I) for entry in vector)
    numbers = [term.as_coeff_Mul()[0] for entry in vector if entry != 0 for term in sp.Add.make_args(entry)]
    scale = sp.Rational(lcm(*(n.q for n in numbers)), gcd(*(n.p for n in numbers))) * sp.sign(numbers[0])
    return tuple(entry * scale for entry in vector)
