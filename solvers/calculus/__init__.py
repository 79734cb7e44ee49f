"""Derivatives, integrals, the zero test and tidying, all over the reals."""
