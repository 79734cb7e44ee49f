"""Green's functions and eigenvalue problems."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
