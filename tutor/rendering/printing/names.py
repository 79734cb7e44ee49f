"""How letters and functions are spelled, in each language."""

from __future__ import annotations

GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lam mu nu xi pi rho sigma tau "  # noqa: SIM905
        "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        "αβγδεζηθικλλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        strict=True,
    )
)
NUMBERED_ORDER = 4  # from this order on, a derivative is y⁽⁴⁾

_SPELLING = {
    "log": "ln",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "acot": "arccot",
    "asec": "arcsec",
    "acsc": "arccsc",
    "asinh": "arsinh",
    "acosh": "arcosh",
    "atanh": "artanh",
    "acoth": "arcoth",
    "sign": "sgn",
    "airyai": "Ai",
    "airybi": "Bi",
    "airyaiprime": "Ai'",
    "airybiprime": "Bi'",
    "re": "Re",
    "im": "Im",
    "Max": "max",
    "Min": "min",
    "CRootOf": "Root",
    "ComplexRootOf": "Root",
}
_RUSSIAN = {
    "tan": "tg",
    "cot": "ctg",
    "csc": "cosec",
    "atan": "arctg",
    "acot": "arcctg",
    "sinh": "sh",
    "cosh": "ch",
    "tanh": "th",
    "coth": "cth",
    "asinh": "arsh",
    "acosh": "arch",
    "atanh": "arth",
    "acoth": "arcth",
}
# Functions written as one letter, and how many of their first arguments are its indices.
LETTERS = {
    "besselj": ("J", 1),
    "bessely": ("Y", 1),
    "besseli": ("I", 1),
    "besselk": ("K", 1),
    "legendre": ("P", 1),
    "hermite": ("H", 1),
    "laguerre": ("L", 1),
    "chebyshevt": ("T", 1),
    "chebyshevu": ("U", 1),
    "expint": ("E", 1),
    "polylog": ("Li", 1),
    "gamma": ("Gamma", 0),
    "uppergamma": ("Gamma", 0),
    "lowergamma": ("gamma", 0),
    "DiracDelta": ("delta", 0),
    "Heaviside": ("theta", 0),
    "LambertW": ("W", 0),
    "fresnels": ("S", 0),
    "fresnelc": ("C", 0),
    "elliptic_f": ("F", 0),
    "elliptic_e": ("E", 0),
    "elliptic_k": ("K", 0),
    "Order": ("O", 0),
}
_STEP_FUNCTION = {"en": "H", "ru": "theta", "zh": "H"}


def spelling(function: str, lang: str) -> str:
    return (lang == "ru" and _RUSSIAN.get(function)) or _SPELLING.get(function, function)


def letter_of(function: str, lang: str) -> tuple[str, int]:
    return (_STEP_FUNCTION[lang], 0) if function == "Heaviside" else LETTERS[function]
