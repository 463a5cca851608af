"""The usual notation for each function, by its name in the tree."""

from __future__ import annotations

ELEMENTARY = {
    **{name: f"\\{name}" for name in ("sin", "cos", "tan", "cot", "sec", "csc")},
    **{name: f"\\{name}" for name in ("sinh", "cosh", "tanh", "coth")},
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"a{name}": f"\\operatorname{{arc{name}}}" for name in ("cot", "sec", "csc")},
    **{f"a{name}": f"\\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh", "coth")},
    "sech": r"\operatorname{sech}",
    "csch": r"\operatorname{csch}",
    "log": r"\ln",
    "sign": r"\operatorname{sgn}",
}
"""These take a simple argument without brackets, and a power before it: `\\sin^2 x`."""

FENCES = {
    "Abs": (r"\lvert", r"\rvert"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceiling": (r"\lceil", r"\rceil"),
}

LETTERS = {
    "besselj": "J",
    "bessely": "Y",
    "besseli": "I",
    "besselk": "K",
    "expint": "E",
    "elliptic_k": "K",
    "elliptic_e": "E",
    "elliptic_f": "F",
    "fresnelc": "C",
    "fresnels": "S",
    "beta": "B",
    "LambertW": "W",
}
"""These stand upright where the same letter is also a symbol, as J is for an action."""

WORDS = {
    "airyai": r"\operatorname{Ai}",
    "airybi": r"\operatorname{Bi}",
    "elliptic_pi": r"\Pi",
    "gamma": r"\Gamma",
    "lowergamma": r"\gamma",
    "uppergamma": r"\Gamma",
    "polylog": r"\operatorname{Li}",
    "zeta": r"\zeta",
}

INDEXED = frozenset({"besselj", "bessely", "besseli", "besselk", "expint", "polylog"})
"""The first argument is a subscript."""


def special_name(name: str, taken_letters: frozenset[str]) -> str:
    if letter := LETTERS.get(name):
        return f"\\mathrm{{{letter}}}" if letter in taken_letters else letter
    escaped = name.replace("_", r"\_")
    return WORDS.get(name, f"\\operatorname{{{escaped}}}")
