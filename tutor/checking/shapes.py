"""Plain facts about a problem or a family, which several tests ask for."""

from __future__ import annotations

from solvers.formulas import Assumption, Relation
from solvers.linear_form import linear_parts
from solvers.problem import Problem
from tutor.checking.family import Family


def positive_parameters(problem: Problem) -> list[Assumption]:
    """A course takes a parameter as positive unless it says otherwise."""
    limited = set().union(*(assumption.free_symbols for assumption in problem.assuming))
    return [*problem.assuming, *(Relation(p, ">") for p in problem.parameters if p not in limited)]


def is_linear(problem: Problem) -> bool:
    return all(linear_parts(equation.residual, problem.jets) for equation in problem.equations)


def is_affine(family: Family) -> bool:
    """Whether the solution is a sum of constants times functions, so that their range is plain."""
    formulas = family.values.values()
    return (
        not family.curves and not family.limits and all(linear_parts(f, family.constants) for f in formulas)
    )
