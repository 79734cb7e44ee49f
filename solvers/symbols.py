"""Names. An unknown and each of its derivatives is a plain real symbol: y, y', u_x."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import count

import sympy as sp

DIFFERENTIAL_MARK = "d "
NOTATION_MARK = "@"
PARTIAL_MARK = "|"


class At(sp.Function):
    """At(y', 0) is the value y'(0) in a condition. At an infinite point it is the limit."""

    is_real = True


@lru_cache(maxsize=4096)
def real(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def jet(unknown: sp.Symbol, order: int = 1) -> sp.Symbol:
    """The ordinary derivative of that order: jet(y, 2) is y''."""
    return real(unknown.name + "'" * order) if order else unknown


def partial(unknown: sp.Symbol, *variables: sp.Symbol) -> sp.Symbol:
    """A partial derivative, of an unknown or of another partial derivative: u_xy is named `u|x|y`."""
    base, *earlier = unknown.name.split(PARTIAL_MARK)
    return real(PARTIAL_MARK.join([base, *sorted([*earlier, *(v.name for v in variables)])]))


def base_of(symbol: sp.Symbol) -> sp.Symbol:
    """y for y'' and u for u_xy; any other symbol itself."""
    name = symbol.name.rstrip("'").split(PARTIAL_MARK)[0]
    return symbol if name == symbol.name else real(name)


def order_of(symbol: sp.Symbol) -> int:
    return int(symbol.name.count("'") + symbol.name.count(PARTIAL_MARK))


def variables_of(symbol: sp.Symbol) -> tuple[sp.Symbol, ...]:
    """(x, x, y) for u_xxy; nothing for an ordinary derivative."""
    return tuple(real(name) for name in symbol.name.split(PARTIAL_MARK)[1:])


def differential(symbol: sp.Symbol) -> sp.Symbol:
    return real(DIFFERENTIAL_MARK + symbol.name)


def notation(role: str, index: int | str = "", of: sp.Symbol | None = None) -> sp.Symbol:
    """A symbol that each language writes in its own way.

    The roles are `root` (r, λ, r), `homogeneous` (y_c, y₀, Y), `particular` (y_p, y*, y*) and
    `bernoulli` (v, z, z). `of` is the unknown whose letter it takes, where that is not y.
    """
    return real(
        f"{NOTATION_MARK}{role}{index}" + (f":{of.name}" if of is not None and of.name != "y" else "")
    )


def fresh(preferred: str, taken: Iterable[sp.Symbol]) -> sp.Symbol:
    """The first of the space-separated names that is not taken, or else the first with an index."""
    used = {base_of(symbol).name for symbol in taken}
    names = preferred.split()
    free = next((name for name in names if name not in used), None)
    return real(free or next(f"{names[0]}{k}" for k in count(1) if f"{names[0]}{k}" not in used))


def fresh_constants(number: int, taken: Iterable[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    """C alone, or C1, C2, …; with another letter where the problem has these names."""
    used = {base_of(symbol).name for symbol in taken}
    for letter in "CKABcD":
        names = [letter] if number == 1 else [f"{letter}{k + 1}" for k in range(number)]
        if used.isdisjoint(names):
            return tuple(map(real, names))
    free = (f"C{k}" for k in count(1) if f"C{k}" not in used)
    return tuple(real(next(free)) for _ in range(number))
