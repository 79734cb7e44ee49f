"""Polynomial fields: Lagutinsky determinants and Darboux curves."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
