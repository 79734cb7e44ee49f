"""Formulas in print. `layout` arranges one as a book would; each printer spells the result out."""
