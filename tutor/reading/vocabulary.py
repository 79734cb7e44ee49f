"""The words of the notation: functions, Greek letters, LaTeX commands and the prose around a problem."""

from __future__ import annotations


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: name for name, others in table.items() for spelling in (name, *others.split())}


# These may run into their neighbours and need no brackets: xsinx.
FUNCTIONS = _spellings(
    {
        "sin": "",
        "cos": "",
        "tan": "tg",
        "cot": "ctg cotan ctan cotg",
        "sec": "",
        "csc": "cosec",
        "asin": "arcsin",
        "acos": "arccos",
        "atan": "arctan arctg",
        "acot": "arccot arcctg arccotg",
        "asec": "arcsec",
        "acsc": "arccsc arccosec",
        "sinh": "sh",
        "cosh": "ch",
        "tanh": "th",
        "coth": "cth",
        "sech": "",
        "csch": "cosech",
        "asinh": "arsinh arcsinh arsh arcsh",
        "acosh": "arcosh arccosh arch arcch",
        "atanh": "artanh arctanh arth arcth",
        "acoth": "arcoth arccoth",
        "exp": "",
        "log": "ln",
        "lg": "",
        "sqrt": "",
        "cbrt": "",
        "abs": "",
        "sign": "sgn signum",
        "erf": "",
        "erfc": "",
        "erfi": "",
    }
)

# These are functions only before a bracket, and in any case of letters.
CALLS = _spellings(
    {
        "heaviside": "heavisidetheta unitstep step",
        "diracdelta": "dirac",
        "besselj": "",
        "bessely": "",
        "besseli": "",
        "besselk": "",
        "airyai": "",
        "airybi": "",
        "airyaiprime": "",
        "airybiprime": "",
        "fresnels": "",
        "fresnelc": "",
        "lambertw": "productlog",
        "Ei": "expintegralei",
        "Si": "sinintegral",
        "Ci": "cosintegral",
        "Shi": "",
        "Chi": "",
        "li": "logintegral",
        "gamma": "",
        "factorial": "",
        "floor": "",
        "root": "surd nthroot real_root",
        "cbrt": "cuberoot",
        "pow": "power",
        "ratio": "rational",
        "diff": "derivative",
        "subs": "",
        "integral": "integrate int",
        "sum": "",
        "limit": "",
        "piecewise": "",
        "matrix": "",
        "eq": "",
        "solve": "dsolve dsolvevalue desolve ode2 solvede solvelde systlde initcond",
    }
) | {"Ai": "airyai", "Bi": "airybi", "Γ": "gamma"}

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lam mu nu xi pi rho sigma tau phi chi psi omega "
    "Gamma Delta Theta Lam Phi Psi Omega"
)
GREEK = dict(zip("αβγδεζηθκλμνξπρστφχψωΓΔΘΛΦΨΩ", _GREEK_NAMES.split(), strict=True))
SPELLED = {name: name for name in GREEK.values()} | {
    "lambda": "lam",
    "lamda": "lam",
    "Lambda": "Lam",
    "varphi": "phi",
    "varepsilon": "epsilon",
    "eps": "epsilon",
    "vartheta": "theta",
    "Pi": "pi",
    "PI": "pi",
    "const": "C",
    "Const": "C",
    **dict.fromkeys(("oo", "inf", "infty", "infinity", "Infinity"), "oo"),
}
CYRILLIC = dict(zip("хуеСсаркХУЕАВКР", "xyeCcapkXYEABKP", strict=True))

# A command or a sign, as the kind and text of its token.
SIGNS = {
    **{sign: (sign, sign) for sign in "+-*/^_|!±∓∂&."},
    **{sign: ("(", sign) for sign in "([{"},
    **{sign: (")", sign) for sign in ")]}"},
    **{sign: ("relation", sign) for sign in ("=", "<", ">", "<=", ">=", "!=", "->")},
    **dict.fromkeys(("==", ":=", "≈", r"\equiv", r"\approx"), ("relation", "=")),
    **dict.fromkeys(("≠", "<>", "=/=", r"\ne", r"\neq"), ("relation", "!=")),
    **dict.fromkeys((r"\le", r"\leq", r"\leqslant"), ("relation", "<=")),
    **dict.fromkeys((r"\ge", r"\geq", r"\geqslant"), ("relation", ">=")),
    **dict.fromkeys((r"\to", r"\rightarrow"), ("relation", "->")),
    **dict.fromkeys(("∈", r"\in"), ("relation", "in")),
    **dict.fromkeys((r"\cdot", r"\times", r"\ast"), ("*", "*")),
    **dict.fromkeys(("+-", "+/-", r"\pm"), ("±", "±")),
    **dict.fromkeys(("-/+", r"\mp"), ("∓", "∓")),
    **dict.fromkeys((r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"), ("frac", "")),
    **dict.fromkeys((r"\vert", r"\lvert", r"\rvert", r"\mid"), ("|", "|")),
    **dict.fromkeys(("...", r"\dots", r"\ldots", r"\cdots"), ("name", "...")),
    **dict.fromkeys(("∫", r"\int"), ("integral", "")),
    **dict.fromkeys(("Σ", r"\sum"), ("sum", "")),
    **dict.fromkeys(("\\\\", r"\cr", r"\newline"), ("break", "\\\\")),
    **dict.fromkeys((r"\quad", r"\qquad"), ("break", "gap")),
    **dict.fromkeys(
        (
            "=>",
            "<=>",
            "&&",
            "∨",
            "∴",
            r"\therefore",
            ":",
            "?",
            r"\Rightarrow",
            r"\implies",
            r"\iff",
            r"\Leftrightarrow",
            r"\lor",
        ),
        ("break", "word"),
    ),
    **dict.fromkeys(("∀", r"\forall"), ("break", "word")),
    ",": (",", ","),
    ";": (",", ";"),
    "\n": ("break", "\\\\"),
    "'": ("prime", "'"),
    "**": ("^", "**"),
    "∞": ("name", "oo"),
    "√": ("function", "sqrt"),
    "∛": ("function", "cbrt"),
    "\u0307": ("dotted", "1"),
    "\u0308": ("dotted", "2"),
    "\u20db": ("dotted", "3"),
    r"\dot": ("dot", "1"),
    r"\ddot": ("dot", "2"),
    r"\dddot": ("dot", "3"),
    r"\prime": ("prime", "'"),
    r"\partial": ("∂", "∂"),
    r"\div": ("/", "/"),
    r"\over": ("over", ""),
    r"\lim": ("lim", ""),
    r"\lt": ("relation", "<"),
    r"\gt": ("relation", ">"),
    r"\{": ("(", "{"),
    r"\}": (")", "}"),
    r"\lbrace": ("(", "{"),
    r"\rbrace": (")", "}"),
    r"\top": ("name", "T"),
}

SILENT_COMMANDS = _words(
    "displaystyle textstyle limits nolimits nonumber notag big Big bigg Bigg bigl bigr Bigl Bigr biggl "
    "biggr Biggl Biggr rm bf it vec mathbf boldsymbol mathrm mathit mathbb mathop operatorname text "
    "textrm textit mbox boxed bar tilde widetilde hat overline enspace thinspace"
)

ENGLISH_PROSE = _words(
    "solve find the general particular solution solutions of differential equation equations initial "
    "value problem boundary condition conditions system ode ivp bvp with where and or given that "
    "subject to such if when as at on is are please following satisfying satisfies known ans answer also "
    "arbitrary constant constants any integer real an let then so hence thus assuming assume check "
    "eigenvalues lost singular what use using by to method"
)
FOR_WORDS = frozenset(("for", "find", "найти", "найдите", "относительно", "求"))
BOUNDED_STEMS = ("bounded", "finite", "огранич", "конечн", "有界", "有限")
OTHERWISE_STEMS = ("otherwise", "else", "true", "иначе", "остальн", "其他", "其它", "否则")
