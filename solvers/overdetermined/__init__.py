"""Overdetermined systems."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
