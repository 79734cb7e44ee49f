"""First-order equations."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
