"""The order in which a book writes terms and factors."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.numeric import number
from solvers.held import ELLIPSIS, Bracket, Decimal, PartialRate, PlusMinus, Prime, Rate, Terms
from solvers.symbols import DIFFERENTIAL_MARK, At, order_of, real

_CONSTANT = re.compile(r"C\d*")
_VARIABLE = re.compile(r"(?:[p-z]|xi|eta|tau|theta|lam|@[a-z]+)(?![a-z]).*")
_UNKNOWN = re.compile(r"(?:[uvwyz]|@[hpb][a-z]+)(?![a-z]).*")
_FUNCTION_RANK = {"sin": 1, "cos": 2, "sinh": 1, "cosh": 2, "log": 5}
_DERIVATIVES = (Prime, Rate, PartialRate, sp.Derivative)

# The places of factors, from left to right.
(NUMBER, SURD, CONSTANT, PARAMETER, VARIABLE, COEFFICIENT, UNKNOWN, BRACKET) = range(8)
(ROOT, EXPONENTIAL, FUNCTION, LONG_BRACKET, SWITCH, OPERATOR, DIFFERENTIAL) = range(8, 15)


class Traits(NamedTuple):
    """What decides the place of a term."""

    derivative: int
    differential: str
    constant: str
    unknown: bool
    imaginary: bool
    key: tuple[Any, ...]


def _natural(name: str) -> str:
    """C2 before C10, and t before x."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(3), name)


@lru_cache(maxsize=2048)
def _symbol_place(name: str) -> tuple[int, str]:
    if name.startswith(DIFFERENTIAL_MARK):
        return DIFFERENTIAL, name
    if _CONSTANT.fullmatch(name):
        return CONSTANT, _natural(name)
    if _UNKNOWN.fullmatch(name) or "'" in name or "|" in name:
        return UNKNOWN, "~" * (name[0] in "uvw") + _natural(name)  # xyu
    return VARIABLE if _VARIABLE.fullmatch(name) else PARAMETER, _natural(name)


@lru_cache(maxsize=8192)
def _spelled(expr: sp.Basic) -> str:
    """Breaks ties, the same way on every run."""
    if expr.is_Rational:
        return f"{abs(expr.p):04}/{expr.q}{'-' * (expr.p < 0)}"
    if not expr.args:
        return str(getattr(expr, "name", type(expr).__name__))
    return f"{len(expr.args)}~{type(expr).__name__}({','.join(map(_spelled, expr.args))})"


@lru_cache(maxsize=8192)
def _factor_place(factor: sp.Expr) -> tuple[int, str]:
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    if base.is_Symbol:
        return _symbol_place(base.name)
    if factor.is_Number or isinstance(factor, Decimal):
        return NUMBER, ""
    if isinstance(factor, sp.exp) or factor is sp.E or (base.is_number and exponent.free_symbols):
        return EXPONENTIAL, _spelled(factor)
    if base.is_Atom:
        return SURD, "z" if base is sp.I else _spelled(factor)
    if isinstance(base, (sp.Integral, sp.Sum)):
        return OPERATOR, _spelled(base)
    if isinstance(base, (sp.Heaviside, sp.DiracDelta)):
        return SWITCH, f"{abs(delay_of(base)):020.6f}{_spelled(base)}"
    if isinstance(base, _DERIVATIVES):
        return UNKNOWN, "~~" + _spelled(base)
    if isinstance(base, (AppliedUndef, At, sp.Indexed)):
        return COEFFICIENT, _spelled(base)
    if exponent.is_Rational and exponent.p == 1 and exponent.q > 1:
        return ROOT, _spelled(base)
    if isinstance(base, sp.gamma) and base.is_number:
        return SURD, "y" + _spelled(base)
    if isinstance(base, sp.Function) and not isinstance(base, sp.Abs):
        return FUNCTION, f"{_FUNCTION_RANK.get(type(base).__name__, 3)}{_spelled(base)}"
    return _bracket_place(base), _spelled(base)


def delay_of(switch: sp.Expr) -> float:
    """The a of H(t − a), where that is a number."""
    return -(number(sp.Add(*(term for term in sp.Add.make_args(switch.args[0]) if term.is_number))) or 0.0)


def _bracket_place(content: sp.Expr) -> int:
    """(a + 1)x and (x + 1)y′, but y(y − 1) and eˣ(cos x + sin x)."""
    if isinstance(content, sp.Abs):
        return BRACKET
    if content.has(sp.Function, sp.Integral):
        return LONG_BRACKET
    highest = max((_symbol_place(s.name)[0] for s in content.free_symbols), default=SURD)
    return PARAMETER if highest < VARIABLE else COEFFICIENT if highest == VARIABLE else BRACKET


def ordered_factors(factors: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    def place(factor: sp.Expr) -> tuple[int, bool, str]:
        rank, name = _factor_place(factor)
        return rank, isinstance(factor.args[0] if factor.is_Pow else factor, (sp.Add, Terms, Bracket)), name

    return sorted(factors, key=place)


@lru_cache(maxsize=8192)
def _traits(term: sp.Expr) -> Traits:
    places = sorted(((*_factor_place(f), f) for f in sp.Mul.make_args(term)), key=lambda place: place[:2])
    derivative, degree, lesser_degree = 0, 0.0, 0.0
    variables, others = [], []
    for rank, name, factor in places:
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        weight = exponent.p / exponent.q if exponent.is_Rational else 9.0
        if base.is_Symbol and rank in (VARIABLE, UNKNOWN):
            derivative = max(derivative, order_of(base))
            degree += weight
            variables.append((name, -weight))
        elif isinstance(base, _DERIVATIVES):
            derivative = max(derivative, _order(base))
        elif base.is_Add and rank in (COEFFICIENT, BRACKET):
            inner = [_traits(part) for part in base.args]
            derivative = max(derivative, *(traits.derivative for traits in inner))
            degree += weight * max(-traits.key[2] for traits in inner)
            others.append((name, -weight))
        elif rank > SURD:
            lesser_degree += weight if rank == PARAMETER else 0
            others.append((name, -weight))
    ranks = {rank: name for rank, name, _ in places}
    functions = any(rank > ROOT for rank in ranks) or isinstance(places[-1][2], sp.Abs)
    last = [("~~~", 0.0)]
    key = (
        OPERATOR in ranks,
        ranks.get(SWITCH, ""),
        EXPONENTIAL not in ranks,
        -degree,
        variables + last,
        not functions,
        ROOT in ranks,
        -lesser_degree,
        others + last,
        _spelled(term) if SURD in ranks else "",
    )
    inner_constants = (_traits(part).constant for *_, f in places if f.is_Add for part in f.args)
    constant = ranks.get(CONSTANT) or min(filter(None, inner_constants), default="")
    return Traits(
        derivative,
        ranks.get(DIFFERENTIAL, ""),
        constant,
        UNKNOWN in ranks,
        sp.I in sp.Mul.make_args(term),
        key,
    )


def _order(derivative: sp.Expr) -> int:
    if isinstance(derivative, (Prime, Rate)) and derivative.args[-1].is_Integer:
        return int(derivative.args[-1])
    return len(derivative.args) - 1


def _is_negative(term: sp.Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


def ordered_terms(terms: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    """y″ + y − x, C₁eˣ + C₂xeˣ + x − 1 and ln|x| + C; a plus leads where it can: 1 − Cx."""
    traits = {term: _traits(term) for term in terms}
    is_equation = any(each.derivative for each in traits.values())
    with_constants = [term for term in terms if traits[term].constant]
    final = max(with_constants, key=lambda term: traits[term].constant, default=None)
    constants_last = final is not None and not any(
        _symbol_place(symbol.name)[0] >= VARIABLE for symbol in final.free_symbols
    )

    def place(term: sp.Expr) -> tuple[Any, ...]:
        each = traits[term]
        closing = term is ELLIPSIS or term.is_Order or isinstance(term, PlusMinus)
        section = 1 if not each.constant else 2 if constants_last else 0
        leading = (-each.derivative, each.differential, is_equation and not each.unknown)
        return closing, each.imaginary, leading, section, each.constant, each.key

    result = sorted(terms, key=place)
    if len(terms) <= 3 and {symbol.name for term in terms for symbol in term.free_symbols} == {"n", "r"}:
        result.sort(key=lambda term: not term.has(real("n")))  # the n + r of a Frobenius series
    positive = [term for term in result if not _is_negative(term)]
    may_move = positive and not (is_equation or len(with_constants) > 1 or any(place(positive[0])[:2]))
    if may_move and _leads_well(positive, result):
        result.remove(positive[0])
        result.insert(0, positive[0])
    return result


def _leads_well(positive: list[sp.Expr], terms: list[sp.Expr]) -> bool:
    """1 − x² − y² and ln x − x + 1, but −x² + 2x + 1 keeps its falling powers."""
    names = {symbol.name for term in terms for symbol in term.free_symbols}
    variables = [name for name in names if _symbol_place(name)[0] >= VARIABLE]
    if len(terms) == 2 or len(variables) > 1 or positive[0].has(sp.Function):
        return True
    return len(positive) == 1 and positive[0] is terms[-1] and positive[0].is_Atom
