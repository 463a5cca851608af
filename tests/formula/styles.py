"""Random formulas, each with its value, written in the ways that people write them.

A tree is a name, a number, or a tuple of an operation and its operands.
"""

import math
from fractions import Fraction

from hypothesis import strategies as st

# Plain name: value, LaTeX spellings, and spellings in code.
NAMES = {
    "x": (0.31, ["x"], ["x"]),
    "E": (1.27, ["E"], ["E"]),
    "I": (0.83, ["I"], ["I"]),
    "p_x": (0.59, ["p_x", "p_{x}"], ["px", "p_x"]),
    "q_1": (1.13, ["q_1", "q_{1}", "q₁"], ["q1", "q_1"]),
    "theta": (0.47, [r"\theta", "θ"], ["theta"]),
    "p_theta_2": (0.71, [r"p_{\theta_2}", r"p_{\theta_{2}}"], ["p_theta_2", "ptheta2"]),
    "lambda_": (1.41, [r"\lambda", "λ"], ["lambda", "lambda_"]),
    "xtilde": (0.67, [r"\tilde x", r"\tilde{x}", r"\widetilde{x}"], ["xtilde"]),
}
VALUES = {name: value for name, (value, _, _) in NAMES.items()}
FUNCTIONS = {"sin": math.sin, "cos": math.cos, "tanh": math.tanh, "exp": math.exp}

trees = st.recursive(
    st.sampled_from([*NAMES]) | st.integers(1, 12) | st.sampled_from(["0.75", "2.5"]).map(Fraction),
    lambda parts: (
        st.tuples(st.sampled_from("+-*/"), parts, parts)
        | st.tuples(st.just("^"), parts, st.sampled_from([2, 3, 10, -1, -2]))
        | st.tuples(st.sampled_from(["negative", "sqrt", *FUNCTIONS]), parts)
    ),
    max_leaves=9,
)


def value_of(tree):
    """Raises ArithmeticError or ValueError where floats cannot tell the value."""
    if not isinstance(tree, tuple):
        return VALUES.get(tree) or float(tree)
    operation, a, b, *_ = tree[0], *map(value_of, tree[1:]), None
    operations = {
        "+": lambda: a + b,
        "-": lambda: a - b,
        "*": lambda: a * b,
        "/": lambda: a / b,
        "^": lambda: a**b,
        "negative": lambda: -a,
        "sqrt": lambda: math.sqrt(a),
    }
    value = operations.get(operation, lambda: FUNCTIONS[operation](a))()
    if not 1e-4 < abs(value) < 1e4:
        raise ArithmeticError
    return value


def _level(tree):
    operation = tree[0] if isinstance(tree, tuple) else None
    return {"+": 0, "-": 0, "negative": 0, "*": 1, "/": 1, "^": 2, None: 4}.get(operation, 3)


def as_latex(tree, chance):
    def pick(*forms):
        return chance.choice(forms)

    def bracketed(part):
        left, right = pick(
            "()", "[]", (r"\left(", r"\right)"), (r"\bigl[", r"\bigr]"), (r"\Big(", r"\Big)")
        )
        return f"{left}{written(part)}{right}"

    def operand(part, least):
        return bracketed(part) if _level(part) < least else written(part)

    def written(part):
        if not isinstance(part, tuple):
            return pick(*NAMES[part][1]) + " " if part in NAMES else f"{float(part):g}"
        match part:
            case ("+" | "-" as sign, a, b):
                sign = pick("-", "−") if sign == "-" else sign
                return written(a) + pick("", " ", "\n", r"\,") + sign + operand(b, 1)
            case ("*", a, b):
                first, second = operand(a, 2), operand(b, 2)
                # Juxtaposed, these could be one number, a function's value, or one argument.
                unclear = second[0].isdigit() or _level(b) < 2 or "\\s" in first or _level(a) == 3
                unclear |= second.startswith(("(", "[", r"\left", r"\big", r"\Big"))
                signs = [r"\cdot ", r"\times "] + ([] if unclear else [" ", r"\,", r"\;"])
                return first + pick(*signs) + second
            case ("/", a, b):
                fraction = pick(r"\frac{%s}{%s}", r"\tfrac {%s} {%s}", r"{%s\over %s}")
                if chance.random() < 0.7:
                    return fraction % (written(a), written(b))
                return f"{operand(a, 2)}/{operand(b, 4)}"
            case ("^", (name, a), n) if name in ("sin", "cos") and n > 0:
                return rf"\{name}^{{{n}}}{bracketed(a)}"
            case ("^", a, n):
                return operand(a, 4) + (pick(f"^{n} ", f"^{{{n}}}") if 0 < n < 10 else f"^{{{n}}}")
            case ("negative", a):
                return "-" + operand(a, 1)
            case ("sqrt", a):
                return pick(rf"\sqrt{{{written(a)}}}", bracketed(a) + "^{1/2}")
            case ("exp", a) if chance.random() < 0.5:
                return rf"\mathrm{{e}}^{{{written(a)}}}"
            case (name, a):
                return f"\\{name}{bracketed(a)}"

    return written(tree)


def as_code(tree, chance):
    """Python, Maxima or Mathematica."""
    power, call = chance.choice([("**", "{}({})"), ("^", "{}({})"), ("^", "{}[{}]")])
    gap = chance.choice(["", " "])

    def operand(part, least):
        return f"({written(part)})" if _level(part) < least else written(part)

    def written(part):
        if not isinstance(part, tuple):
            return chance.choice(NAMES[part][2]) if part in NAMES else f"{float(part):g}"
        match part:
            case ("+" | "-" as sign, a, b):
                return written(a) + gap + sign + gap + operand(b, 1)
            case ("*" | "/" as sign, a, b):
                return operand(a, 1) + gap + sign + gap + operand(b, 2)
            case ("^", a, n):
                return f"{operand(a, 3)}{power}{n}"
            case ("negative", a):
                return "-" + operand(a, 1)
            case (name, a):
                return call.format(name.title() if "[" in call else name, written(a))

    # A product sign marks the text as code, where `x^10` has one reading.
    return f"1*({written(tree)})"
