"""The Laplace transform."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
