"""The last resort for F(x, y, y') = 0: the quadratic formula for y'."""

from solvers.first_order.implicit.factoring import roots_of as match
from solvers.first_order.implicit.factoring import solve

__all__ = ["match", "solve"]
