"""Lowering the order of an equation."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
