import sympy as sp
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from solvers.calculus.zero import survey
from solvers.formulas import Equation
from solvers.symbols import jet, real
from tutor.messages import LANGUAGES, BadInput
from tutor.reading import read_answer, read_problem
from tutor.reading.vocabulary import CALLS, FUNCTIONS, SIGNS
from tutor.rendering.formulas import to_ascii, to_latex, to_text

x, y, a = map(real, "xya")
SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
PROBLEMS = [read_problem(text).problem for text in ("y' = y", "x' = y, y' = -x", "u_x = u, u_y = u")]
COMMON = "y x y' y'' = + - ( ) , 1 0 2 / ^ e d dx dy C t u f(x) y(0) y(x) | _ { } [ ]"
RARE = (
    r"0,5 1e-3 for при 求 ² ₁ ẋ ∞ π D u_x x1 E i O \begin{cases} \end{cases} \left( \right. bounded otherwise"
)
PIECES = st.one_of(
    st.sampled_from([*COMMON.split(), " "]),
    st.sampled_from(COMMON.split()),
    st.sampled_from([*RARE.split(), *SIGNS]),
    st.sampled_from([*FUNCTIONS, *(f"{name}(" for name in CALLS)]),
)
NOTATION = st.tuples(st.sampled_from(["", "y' = ", "y' = y, "]), st.lists(PIECES, max_size=12).map("".join))


def read_both_ways(text):
    for read in (read_problem, *(lambda text, p=problem: read_answer(text, p) for problem in PROBLEMS)):
        try:
            found = read(text)
        except BadInput as refusal:
            assert all(refusal.message(lang) for lang in LANGUAGES)
            assert refusal.span is None or 0 <= refusal.span[0] <= refusal.span[1] <= len(text)
        else:
            written = found.problem.written if read is read_problem else found.written
            assert all(to_latex(formula, "en") for formula in written)


@settings(SEEDED, max_examples=200)
@given(st.text(max_size=40))
def test_random_text_is_read_or_refused(text):
    read_both_ways(text)


@settings(SEEDED, max_examples=600)
@given(NOTATION.map("".join))
def test_jumbled_notation_is_read_or_refused(text):
    read_both_ways(text)


def grown(parts):
    functions = [sp.sin, sp.cos, sp.tan, sp.exp, sp.log, sp.sqrt, sp.Abs, sp.atan, sp.asin, sp.sinh, sp.cot]
    exponents = st.sampled_from([2, 3, -1, -2, sp.Rational(1, 3), sp.Rational(3, 2), a])
    return st.one_of(
        st.builds(sp.Add, parts, parts),
        st.builds(sp.Mul, parts, parts),
        st.builds(sp.Mul, parts, parts, parts),
        st.builds(lambda top, bottom: top / bottom, parts, parts),
        st.builds(sp.Pow, parts, exponents),
        st.builds(lambda function, argument: function(argument), st.sampled_from(functions), parts),
    )


LETTERS = st.sampled_from([x, y, x, y, jet(y), a, real("b1"), real("omega"), real("lam"), sp.pi, sp.E])
NUMBERS = st.sampled_from([sp.Integer(n) for n in (-3, -1, 2, 12)] + [sp.Rational(1, 2), sp.Rational(-5, 3)])
EXPRESSIONS = st.recursive(st.one_of(LETTERS, LETTERS, NUMBERS), grown, max_leaves=7)
PRINTERS = {
    "ascii": to_ascii,
    **{f"latex-{lang}": lambda formula, lang=lang: to_latex(formula, lang) for lang in ("en", "ru")},
    **{f"terminal-{lang}": lambda formula, lang=lang: to_text(formula, lang) for lang in ("en", "ru")},
}


@settings(SEEDED, max_examples=200)
@given(EXPRESSIONS, st.integers(2, 5))
def test_a_printed_equation_reads_back_as_itself(right, order):
    assume(not right.has(sp.I, sp.zoo, sp.nan, sp.re, sp.im, sp.arg, sp.atan2))
    equation = Equation(jet(y, order), right)
    for name, printer in PRINTERS.items():
        text = printer(equation)
        try:
            problem = read_problem(text).problem
        except BadInput as refusal:
            assume(not refusal.key.startswith("reading.limit"))
            raise
        gap = problem.equation.residual - equation.residual
        assert gap == 0 or survey([gap]).verdict is not False, (name, text)
        assert read_problem(printer(problem.written)).problem == problem, (name, text)
