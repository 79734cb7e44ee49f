"""Formulas as outlines that wrap on a phone and on paper. Nothing here needs SymPy."""
