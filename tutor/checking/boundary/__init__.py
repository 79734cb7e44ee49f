"""Marks Green's functions, approximations by series, and eigenvalues."""
