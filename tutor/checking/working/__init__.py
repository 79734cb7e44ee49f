"""A student's working on a first-order equation: the first line that does not follow, and why.

A line follows if it is true along the solutions of the problem, with its letters meaning what earlier
lines said. So any order of moves is accepted, and no method has to be guessed.
"""
