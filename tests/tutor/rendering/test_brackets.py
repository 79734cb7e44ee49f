import sympy as sp

from solvers.held import Product
from solvers.symbols import real
from tutor.rendering.formulas import to_latex, to_text

x, u = real("x"), real("u")


def test_an_argument_that_is_set_as_a_product_keeps_its_brackets():
    assert to_latex(sp.sin(sp.pi * sp.log(x) / 3), "en") == r"\sin\left(\frac{1}{3}\pi\ln x\right)"
    assert to_latex(sp.sin(sp.pi * x / 3), "en") == r"\sin\frac{\pi x}{3}"


def test_a_factor_is_not_mistaken_for_an_exponent_or_an_argument():
    assert to_text(2 * sp.root(3, 6), "en") == "2·⁶√3"
    assert to_text(Product(u, 1 / x), "en") == "u·(1/x)"


def test_factors_that_were_written_in_stay_apart():
    assert to_text(Product(6 * x, x), "en") == "6x·x"
    assert to_latex(Product(x + 5, real("C"), x - 1), "en") == r"(x + 5) \cdot C(x - 1)"


def test_a_fraction_under_a_function_in_an_exponent_keeps_its_brackets():
    assert to_latex(sp.exp(sp.tan(u / 2)), "ru") == r"e^{\operatorname{tg}(u/2)}"


def test_letters_do_not_spell_a_function():
    assert to_text(real("c") * real("h") * x, "ru") == "c·hx"
    assert to_latex(real("c") * real("h") * x, "ru") == r"c \cdot hx"
