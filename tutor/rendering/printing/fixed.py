"""The fixed LaTeX of messages as Unicode text, and raised and lowered characters."""

from __future__ import annotations

import re
from functools import lru_cache

from tutor.rendering.printing.names import GREEK

_RAISED = dict(zip("0123456789+−()nxtk", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣᵗᵏ", strict=True)) | {"*": "*", "′": "′"}
_LOWERED = dict(zip("0123456789+−nkmij,", "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖₘᵢⱼ,", strict=True))
_WORDS = (
    "ne ≠ neq ≠ le ≤ leq ≤ leqslant ≤ ge ≥ geq ≥ geqslant ≥ pm ± mp ∓ cdot · times × to → rightarrow → "
    "Rightarrow ⇒ mapsto ↦ infty ∞ int ∫ sum Σ prod Π partial ∂ approx ≈ equiv ≡ sim ∼ in ∈ notin ∉ "
    "dots … ldots … cdots … prime ′ varphi φ varepsilon ε ell ℓ nabla ∇ langle ⟨ rangle ⟩ lvert | rvert | "
    "mid | circ ∘ ast *"
)
_SYMBOLS = GREEK | dict(re.findall(r"(\S+) (\S+)", _WORDS))
_SPACES = {",": " ", ";": " ", " ": " ", "quad": " ", "qquad": " ", "!": "", "\\": "; "}
_SILENT = frozenset({"left", "right", "big", "Big", "bigl", "bigr", "displaystyle", "limits"})
_WRAPPERS = frozenset({"mathrm", "operatorname", "text", "mathbf", "mathit", "mathcal", "boldsymbol"})
_ACCENTS = {"dot": "\u0307", "ddot": "\u0308", "bar": "\u0304", "overline": "\u0304", "tilde": "\u0303"}
_ACCENTS |= {"hat": "\u0302", "vec": "\u20d7"}
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|'+|.", re.DOTALL)
_SIMPLE = re.compile(r"[∂d]?[⁰-⁹²³]?(?:[^\W\d]|\d+)[⁰-₉²³′″]*")


def _script(text: str, table: dict[str, str], mark: str) -> str:
    if all(character in table for character in text):
        return "".join(table[character] for character in text)
    return mark + (text if len(text) == 1 else f"({text})")


def raised(text: str) -> str:
    return _script(text, _RAISED, "^")


def lowered(text: str) -> str:
    return _script(text, _LOWERED, "_")


@lru_cache(maxsize=1024)
def latex_as_text(latex: str) -> str:
    text = _until_brace(_TOKEN.findall(latex)[::-1])
    return re.sub(r" +", " ", re.sub(r"(?<=[a-z]) +(?=[(|⁰-⁹²³])|(?<=[(|/]) (?=[a-z]{2})", "", text)).strip()


def _until_brace(tokens: list[str]) -> str:
    text = ""
    while tokens and tokens[-1] != "}":
        text += _next(tokens)
    del tokens[-1:]
    return text


def _argument(tokens: list[str]) -> str:
    while tokens and tokens[-1] == " ":
        tokens.pop()
    return _next(tokens).strip() if tokens else ""


def _operand(tokens: list[str]) -> str:
    text = _argument(tokens)
    return text if _SIMPLE.fullmatch(text.replace("∂ ", "∂")) else f"({text})"


def _next(tokens: list[str]) -> str:
    token = tokens.pop()
    if token == "{":
        return _until_brace(tokens)
    if token in ("^", "_"):
        return (raised if token == "^" else lowered)(_argument(tokens).replace(" ", ""))
    if token[0] == "'":
        return {1: "′", 2: "″", 3: "‴"}.get(len(token), "′" * len(token))
    return _command(token[1:], tokens) if token[0] == "\\" else {"-": "−", "~": " "}.get(token, token)


def _command(name: str, tokens: list[str]) -> str:
    if name in ("frac", "dfrac", "tfrac"):
        return f"{_operand(tokens)}/{_operand(tokens)}"
    if name == "sqrt":
        return "√" + _operand(tokens)
    if name == "mathbb":
        letter = _argument(tokens)
        return {"R": "ℝ", "Z": "ℤ", "N": "ℕ", "Q": "ℚ", "C": "ℂ"}.get(letter, letter)
    if name in _WRAPPERS or name in _ACCENTS:
        return _argument(tokens) + _ACCENTS.get(name, "")
    if name in _SILENT or name in _SPACES:
        return _SPACES.get(name, "")
    if name not in _SYMBOLS:
        return f" {name} " if name.isalpha() else name
    if (_SYMBOLS[name].isalpha() or name == "partial") and tokens[-1:] == [" "] and tokens[-2][0].isalpha():
        tokens.pop()
    return _SYMBOLS[name]
