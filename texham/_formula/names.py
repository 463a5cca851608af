"""The plain names of symbols (`p_theta_1`), and how each is usually printed.

A plain name is a letter, then its decorations, then `_` and the subscript, then `__` and an
upper index: `\\tilde{q}_x^{(1)}` is `qtilde_x__1`. sympy's printers follow the same convention.
"""

from __future__ import annotations

import re
from keyword import iskeyword

# fmt: off
GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ϵ": "epsilon", "ε": "varepsilon",
    "ζ": "zeta", "η": "eta", "θ": "theta", "ϑ": "vartheta", "ι": "iota", "κ": "kappa",
    "ϰ": "varkappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ϖ": "varpi",
    "ρ": "rho", "ϱ": "varrho", "σ": "sigma", "ς": "varsigma", "τ": "tau", "υ": "upsilon",
    "ϕ": "phi", "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta",
    "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Υ": "Upsilon", "Φ": "Phi",
    "Ψ": "Psi", "Ω": "Omega", "ℓ": "ell", "ℏ": "hbar",
}
# fmt: on

LETTERS = frozenset(GREEK.values()) | {f"var{name}" for name in GREEK.values() if name[0].isupper()}
"""Letters that TeX spells as a command, without the backslash."""

ANGLES = ("theta", "vartheta", "phi", "varphi", "psi")
"""The letters that name an angle."""

DECORATIONS = {
    "tilde": r"\tilde{%s}",
    "bar": r"\bar{%s}",
    "hat": r"\hat{%s}",
    "check": r"\check{%s}",
    "breve": r"\breve{%s}",
    "ring": r"\mathring{%s}",
    "ddot": r"\ddot{%s}",
    "dot": r"\dot{%s}",
    "cal": r"\mathcal{%s}",
    "scr": r"\mathcal{%s}",
    "frak": r"\mathfrak{%s}",
    "sf": r"\mathsf{%s}",
    "prime": "{%s'}",
    "star": "{%s^{*}}",
    "ddagger": r"{%s^{\ddagger}}",
}

SIGNS = {
    "plus": "+",
    "minus": "-",
    "star": "*",
    "perp": r"\perp",
    "parallel": r"\parallel",
    "infty": r"\infty",
    "odot": r"\odot",
    "oplus": r"\oplus",
}
"""Signs that may serve as a subscript, as in `\\omega_+`."""

_MOMENTUM = re.compile(r"([pP])([A-Za-z]+)")
_NUMBERED = re.compile(r"([A-Za-z]+)(\d+[A-Za-z]?)")


def identifier(name: str) -> str:
    """`name`, kept clear of Python's keywords and of sympy's name for the number π."""
    return f"{name}_" if iskeyword(name) or name == "pi" else name


def is_letter(name: str) -> bool:
    return name in LETTERS or (len(name) == 1 and name.isalpha())


def is_momentum_word(word: str) -> bool:
    """Whether plain text means a momentum by this run of letters, as by `px` or `ptheta`."""
    match = _MOMENTUM.fullmatch(word)
    return match is not None and word not in LETTERS and is_letter(match[2])


def name_of_word(word: str) -> str:
    """The plain name that a word of plain text stands for: `ptheta1` is `p_theta_1`."""
    spelled = "".join(GREEK.get(char, char) for char in word).rstrip("_")
    head, *subscripts = spelled.split("_")
    if numbered := _NUMBERED.fullmatch(head):
        head = numbered[1]
        subscripts.insert(0, numbered[2])
    if is_momentum_word(head):
        head, subscripts = head[0], [head[1:], *subscripts]
    return identifier("_".join([head, *map(_numbered_greek, subscripts)]))


def _numbered_greek(subscript: str) -> str:
    numbered = _NUMBERED.fullmatch(subscript)
    return "_".join(numbered.groups()) if numbered and numbered[1] in LETTERS else subscript


def usual_tex(plain_name: str) -> str:
    """How to print a symbol whose author gave no spelling. A power may follow directly."""
    lower, _, upper = plain_name.strip("_").partition("__")
    head, _, subscript = lower.partition("_")
    tex = _letter_tex(head) or rf"\mathit{{{head}}}"
    if subscript:
        tex += subscript_tex(label_tex(subscript))
    return f"{{{tex}^{{{label_tex(upper)}}}}}" if upper else tex


def subscript_tex(tex: str) -> str:
    return f"_{tex}" if len(tex) == 1 else f"_{{{tex}}}"


def _letter_tex(head: str) -> str | None:
    if is_letter(head):
        return f"\\{head}" if head in LETTERS else head
    for suffix, template in DECORATIONS.items():
        if head.endswith(suffix) and (letter := _letter_tex(head.removesuffix(suffix))):
            return template % letter
    return None


def label_tex(label: str) -> str:
    first, *rest = label.split("_")
    if rest and (letter := _letter_tex(first)):
        return letter + subscript_tex(",".join(map(_part_tex, rest)))
    return ",".join(map(_part_tex, [first, *rest]))


def _part_tex(part: str) -> str:
    if part in SIGNS:
        return SIGNS[part]
    if re.fullmatch(r"minus\d+", part):
        return part.replace("minus", "-")
    return _letter_tex(part) or (rf"\mathrm{{{part}}}" if part.isalpha() else part)


def natural_order(plain_name: str) -> list[tuple[int, str]]:
    """A sort key that puts `q_2` before `q_10`."""
    pieces = re.findall(r"\d+|\D+", plain_name)
    return [(len(piece), piece) if piece.isdigit() else (0, piece) for piece in pieces]
