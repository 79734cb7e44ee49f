import pytest

from tutor.messages import LANGUAGES, BadInput
from tutor.reading import read_problem

REFUSALS = [
    ("", "empty", None),
    (" \n.", "empty", None),
    ("помогите решить", "only-words", None),
    ("hello world", "unknown-word", "hello"),
    ("__import__('os')", "unknown-word", "import"),
    ("<script>", "unknown-word", "script"),
    ("y' = myfunction(x)", "unknown-function", "myfunction"),
    ("y' = sni(x)", "misspelt", "sni"),
    (r"y' = \input{a}", "unknown-command", r"\input"),
    ("y² + y′ = #", "unknown-character", "#"),
    ("y″ = （x + 1", "unclosed", "（"),
    ("y' = |x", "unclosed", "|"),
    ("y' = x + 1)", "unopened", ")"),
    ("y' = (x + 1]", "mismatched", "]"),
    ("y' = sin()", "empty-brackets", "()"),
    ("y' = x +", "missing-after", "+"),
    ("= y'", "missing-before", "="),
    ("y' = 2 3", "two-numbers", "2 3"),
    ("y' = besselj(x)", "arguments", "besselj(x)"),
    ("d^2y/dx = y", "orders-differ", "d^2y/dx"),
    ("y' = ∫x", "missing-differential", "∫"),
    ("x dx + y = 0", "lone-differential", "x dx + y = 0"),
    ("x dx + y dy + 1 = 0", "lone-differential", "x dx + y dy + 1 = 0"),
    ("y = x^2", "no-derivative", None),
    ("y' = y, y(0)", "no-equals", "y(0)"),
    ("y' = y, x = 0", "no-unknown-here", "x = 0"),
    ("y' = y(2)", "value-in-equation", "y' = y(2)"),
    ("y'(x) = y(x - 1)", "shifted-argument", "y(x - 1)"),
    ("y'' = y, y bounded", "bounded-where", "y bounded"),
    ("y' = y, y' > 0", "bad-inequality", "y' > 0"),
    ("u_x = u_y, u(x, 0) = x", "partial-condition", "u(x, 0)"),
    ("x' = [[1, 2], [3]] x", "matrix-sizes", "[[1, 2], [3]]"),
    ("y' = ±y", "answer-only", "±y"),
    ("y' = x/(1 - 1)", "undefined", "x/(1 - 1)"),
    ("y' = sqrt(-1)", "not-real", "sqrt(-1)"),
    ("y' = " + "x+" * 2000, "limit-length", "+x+x+"),
    ("y' = " + "(" * 500 + "x" + ")" * 500, "limit-nesting", "("),
    ("y' = " + "sin " * 41 + "x", "limit-nesting", "sin"),
    ("y' = x" + "/x" * 50, "limit-nesting", "x"),
    ("y' = " + "1" * 101, "limit-digits", "1" * 101),
    ("y' = 9^9^9", "limit-digits", "9^9^9"),
    ("y' = 10^60 10^60", "limit-digits", "10^60 10^60"),
    ("y' = 1000!", "limit-digits", "1000!"),
    ("y' = sinh(sinh(100))", "limit-digits", "sinh(sinh(100))"),
    ("y' = x^1001", "limit-exponent", "x^1001"),
    ("y' = (x^100)^100", "limit-exponent", "(x^100)^100"),
    ("y' = e^(x + 10^50 ln 9)", "limit-exponent", "e^(x + 10^50 ln 9)"),
    ("y' = (9^x)^(10^50/x)", "limit-exponent", "(9^x)^(10^50/x)"),
    ("y''''''''' = y", "limit-order", "'''''''''"),
    ("(y''''')'''' = y", "limit-order", "(y''''')''''"),
    (", ".join(f"x{k}' = 0" for k in range(7)), "limit-unknowns", None),
]


@pytest.mark.parametrize(("text", "key", "place"), REFUSALS, ids=[text[:30] for text, *_ in REFUSALS])
def test_a_refusal_names_the_cause_and_points_at_the_place(text, key, place):
    with pytest.raises(BadInput) as caught:
        read_problem(text)
    refusal = caught.value
    assert (refusal.key, refusal.span and text[slice(*refusal.span)]) == (f"reading.{key}", place)
    assert len({refusal.message(lang) for lang in LANGUAGES}) == len(LANGUAGES)


@pytest.mark.parametrize(
    "text",
    [
        "y' = " + "(" * 40 + "x" + ")" * 40,
        "y' = " + "x(" * 39 + "x + 1" + ")" * 39,
        "y' = " + "x+" * 1990 + "x",
        "y' = " + "9" * 100,
        "y' = x^1000",
        "y'''''''' = y",
        ", ".join(f"x{k}' = 0" for k in range(6)),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_within_the_limits_is_read(text):
    assert read_problem(text).problem.order > 0


def test_a_misspelling_gets_its_mend():
    with pytest.raises(BadInput, match="Did you mean sqrt"):
        read_problem("y' = sqr(x)")
