"""Power and Frobenius series."""

from solvers.method import Method

METHODS: tuple[Method, ...] = ()
