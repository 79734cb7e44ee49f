"""Fitting a general solution to initial or boundary conditions."""
