import pytest
import sympy as sp

from solvers.formulas import Relation
from solvers.polynomial.claims import HasDeterminant
from solvers.polynomial.determinants import Expansion, nonzero_residue, order_for
from solvers.polynomial.field import Field, match
from solvers.polynomial.ring import monomials
from solvers.symbols import real
from tests.solvers.polynomial.fields import keeping
from tests.support import answers, rules, same, solved, traced
from tutor.reading import read_expression, read_problem

PAPER = "y' + 3y/x = 2/x^2"
DEGREE_20 = "x' = 20x^2 + 9x - 11y + 9, y' = -2x^2 + 18xy + 18x + 20y"
x, y = real("x"), real("y")


def determinants(trace):
    return {entry["order"]: entry for entry in trace.outcome.findings["determinants"]}


def field_of(text):
    return Field(match(read_problem(text).problem))


def matrix_by_sympy(field, degree):
    rows = [[x**i * y**j for i, j in monomials(degree)]]
    while len(rows) < order_for(degree):
        rows.append([sp.expand(field.plane.p * e.diff(x) + field.plane.q * e.diff(y)) for e in rows[-1]])
    return sp.Matrix(rows)


def test_the_papers_example():
    trace = solved(PAPER, "lagutinsky")
    found = determinants(trace)
    assert found[3]["value"] == -12 * x**4 * y + 10 * x**3
    assert same(found[6]["value"], "138240 x^15 (xy - 1)^2 (6xy - 5)(14xy - 17)")
    assert found[10]["value"] != 0 and found[15]["value"] == 0
    assert trace.outcome.findings["first_integral"] == x**3 * y - x**2
    assert same(trace.outcome.solutions[0].explicit((y,))[y], "(x^2 + C)/x^3")
    assert "lagutinsky.minors" in rules(trace) and "lagutinsky.series" not in rules(trace)


def test_a_high_degree_is_said_to_come_from_a_series():
    trace = solved(DEGREE_20, "lagutinsky", max_degree=24)
    assert trace.outcome.findings["first_integral"] == (x + y + 1) ** 20 / (x**2 - y) ** 9
    assert "lagutinsky.series" in rules(trace) and "lagutinsky.minors" not in rules(trace)
    assert determinants(trace)[210]["value"] != 0 and determinants(trace)[231]["value"] == 0


@pytest.mark.parametrize(("problem", "bound"), [("y' = x^2 + y^2", None), (DEGREE_20, 19), (PAPER, 3)])
def test_no_integral_up_to_the_bound_is_unsolved_with_evidence(problem, bound):
    trace = traced(problem, "lagutinsky", max_degree=bound)
    assert (trace.outcome.status, trace.outcome.message.rule) == ("unsolved", "lagutinsky.none")
    assert determinants(trace)[order_for(bound or 8)]["value"] != 0


@pytest.mark.parametrize("problem", ["y' = x^2 + y^2", "x' = 1 + xy, y' = x - 3y^2/2"])
def test_the_value_at_a_point_is_that_of_the_matrix(problem):
    field = field_of(problem)
    found = nonzero_residue(field, 2)
    exact = matrix_by_sympy(field, 2).subs(dict(zip((x, y), found.point, strict=True))).det()
    assert (exact.p - found.value * exact.q) % found.image.prime == 0


def test_the_expansion_agrees_with_sympy():
    field = field_of("y' = x^2 + y^2")
    ours = field.ring.expr(Expansion(field, monomials(2)).leading[5])
    assert ours == sp.expand(matrix_by_sympy(field, 2).det(method="domain-ge"))


def test_a_false_determinant_is_refuted():
    matrix = sp.ImmutableMatrix([[x, y], [1, x]])
    assert HasDeterminant(matrix, x**2 - y).check() is True
    assert HasDeterminant(matrix, x**2 + y).check() is False


@pytest.mark.parametrize(
    "integral",
    [
        "(a x^2 + y)^3/(x + b y + 1)^5",
        "(x^2 + sqrt(2) y)^2/(x + y + sqrt(3))^3",
        "(y^2 + pi x)/(x y + 2^(1/3))",
        "(y + x^2 + 12345678901234567)^4/(x + 98765432109876543 y + 1)^5",
        "(x y + sqrt(a))^2/(x + y/a)",
    ],
)
def test_parameters_radicals_and_long_numbers(integral):
    wanted = read_expression(integral)
    found = solved(keeping(sp.log(wanted)), "lagutinsky").outcome.findings["first_integral"]
    assert same(found.diff(x) * wanted.diff(y) - found.diff(y) * wanted.diff(x), "0")
    assert not same(found.diff(x), "0")


def test_a_long_integral_is_factored_over_its_radical():
    wanted = (x + y + sp.sqrt(2)) ** 7 / (x**2 - y) ** 3
    assert solved(keeping(sp.log(wanted)), "lagutinsky").outcome.findings["first_integral"] in (
        wanted,
        1 / wanted,
    )


def test_the_denominator_is_a_lost_solution():
    assert answers(solved("(x^2 - y^2) y' = 2xy", "lagutinsky")) == ["(x^2 + y^2)/y = C", "y = 0"]


@pytest.mark.parametrize(
    ("problem", "orbits"), [("x' = 0, y' = x y", "x = C"), ("x' = x y, y' = 0", "y = C")]
)
def test_a_field_along_an_axis(problem, orbits):
    assert answers(solved(problem, "lagutinsky")) == [orbits]


def test_a_value_that_makes_the_integral_constant_is_excluded():
    trace = solved(keeping(read_expression("3 ln(a x + a y + 2) - ln(a x y + 3)")), "lagutinsky")
    assert trace.outcome.solutions[0].assuming == (Relation(real("a"), "!="),)


def test_it_takes_over_where_the_curves_are_of_too_high_a_degree():
    trace = solved(keeping(sp.log((x**5 + y**5 + x * y + 1) / (x**4 * y + y**5 + x + 2))))
    assert trace.method == "lagutinsky"
