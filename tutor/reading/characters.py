"""One spelling for each character. The map is explicit, because NFKC would turn x² into x2."""

from __future__ import annotations

import re
from dataclasses import dataclass

_SAME = {
    "'": "′’‘`´ʹʼ‵＇",
    "''": '″"”“ʺ„＂',
    "'''": "‴",
    "''''": "⁗",
    "-": "−–—‒‐‑―﹣",
    "*": "×·⋅∙•∗✕",
    "/": "÷⁄∕",
    "^": "ˆ∧",
    " ": "\t\r\u00a0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000«»",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\u2063\ufeff\u00ad",
    "\n": "\u2028\u2029",
    ".": "。",
    ",": "、",
    "[": "【〔",
    "]": "】〕",
    "(": "〖⟨",
    ")": "〗⟩",
    "{": "⎧",
    "|": "∣│丨",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "=": "≡═",
    "->": "→⟶",
    "=>": "⇒⟹⇔⟺",
    "...": "…⋯",
    "e": "ⅇℯ",
    "d": "ⅆ",
    "h": "ℎ",
    "Z": "ℤ",
    "R": "ℝ",
    "N": "ℕ",
    "μ": "µ",
    "φ": "ϕ",
    "ε": "ϵ",
    "θ": "ϑ",
    "Σ": "∑",
    "x\u0307": "ẋ",
    "y\u0307": "ẏ",
    "z\u0307": "ż",
    "x\u0308": "ẍ",
    "y\u0308": "ÿ",
    "y\u0304": "ȳӯ",
    "y\u0303": "ỹ",
    "(1/2)": "½",
    "(1/3)": "⅓",
    "(2/3)": "⅔",
    "(1/4)": "¼",
    "(3/4)": "¾",
}
_MATH_LETTERS = range(0x1D400, 0x1D6A4)  # bold and italic alphabets, as pasted from Word or a PDF
_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_PLAIN = {
    **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **{chr(code): _ALPHABET[k % len(_ALPHABET)] for k, code in enumerate(_MATH_LETTERS)},
    **{chr(0x1D6FC + k): chr(ord("α") + k) for k in range(25)},
    "\U0001d715": "∂",
    **{variant: plain for plain, variants in _SAME.items() for variant in variants},
}
_RAISED = dict(
    zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟᵃᵇᶜᵈᵉᵏᵐⁿᵖʳˢᵗᵘᵛˣʸᶻⁱᵀᴵⱽ", "0123456789+-()/abcdekmnprstuvxyziTIV", strict=True)
)
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋₌ₐₑₕₖₘₙₚᵣₛₜₓᵧ", "0123456789+-=aehkmnprstxy", strict=True))
_SCRIPTS = re.compile(f"(?P<up>[{''.join(_RAISED)}]+)|(?P<down>[{''.join(_LOWERED)}]+)|.", re.DOTALL)
_UNUSUAL = re.compile(r'[^ -~\n]|["`]')


@dataclass(frozen=True)
class Source:
    """The text in plain spelling, and where each of its characters stood in the original."""

    text: str
    origins: tuple[int, ...] | None = None

    def span(self, start: int, end: int) -> tuple[int, int]:
        if self.origins is None:
            return start, end
        return self.origins[start], self.origins[end - 1] + 1


def normalise(text: str) -> Source:
    if not _UNUSUAL.search(text):
        return Source(text)
    pieces: list[str] = []
    origins: list[int] = []
    for found in _SCRIPTS.finditer(text):
        start, end = found.span()
        if found.lastgroup:
            mark, table = ("^", _RAISED) if found.lastgroup == "up" else ("_", _LOWERED)
            pieces.append(mark + "{" + "".join(table[c] for c in found[0]) + "}")
            origins += [start, start, *range(start, end), end - 1]
        else:
            pieces.append(_PLAIN.get(found[0], found[0]))
            origins += [start] * len(pieces[-1])
    return Source("".join(pieces), tuple(origins))
