"""Equations of the second and higher orders."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
