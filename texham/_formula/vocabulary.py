"""The names of functions, as TeX, Maxima, Python and Mathematica spell them."""

from __future__ import annotations

from texham._formula.tree import FUNCTIONS

_INVERSES = {
    prefix + name[1:]: name
    for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")
    for prefix in ("arc", "ar")
}
_SPELLINGS = {name.lower(): name for name in FUNCTIONS} | _INVERSES
_SPELLINGS |= {"ln": "log", "sgn": "sign", "signum": "sign", "fabs": "Abs", "arctan2": "atan2"}
_SPELLINGS |= {"tg": "tan", "ctg": "cot", "cotan": "cot", "cosec": "csc", "arctg": "atan"}
_SPELLINGS |= {"cosech": "csch", "sqrt": "sqrt", "cbrt": "cbrt", "log10": "log10"}
# Written like functions, in code only.
_SPELLINGS |= {"pow": "pow", "power": "pow", "rational": "ratio"}
_SPELLINGS |= {"square": "square", "hypot": "hypot", "log2": "log2"}
_SPELLINGS |= {"sum": "sum", "diff": "diff", "integrate": "integrate", "subscript": "subscript"}

UNSUPPORTED = frozenset(
    [
        "erf",
        "erfc",
        "sinc",
        "max",
        "min",
        "floor",
        "ceil",
        "mod",
        "heaviside",
        "piecewise",
        "besselj",
        "arg",
        "det",
        "tr",
        "arccot",
        "acot",
        "arcsec",
        "arccsc",
        "arcoth",
        "acoth",
    ]
)

MPMATH_NAMES = {
    "Abs": "fabs",
    "LambertW": "lambertw",
    "ceiling": "ceil",
    "elliptic_e": "ellipe",
    "elliptic_f": "ellipf",
    "elliptic_k": "ellipk",
    "elliptic_pi": "ellippi",
    "uppergamma": "gammainc",
    **{name: name.lower() for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
}
"""Where mpmath's name for a function differs from the tree's."""


def function_named(word: str) -> str | None:
    """Our name for it. Mathematica's capitals are understood."""
    return _SPELLINGS.get(word.lower() if len(word) > 2 and not word.isupper() else word)


def is_function_word(word: str) -> bool:
    return function_named(word) is not None or (len(word) > 2 and word.lower() in UNSUPPORTED)
