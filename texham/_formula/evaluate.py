"""The value of a formula, as a fraction or as a float."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from types import MappingProxyType

from texham import _limits
from texham._diagnostics import TexhamError, error
from texham._formula.tree import Constant, Expr, Function, Number, Power, Product, Sum, Symbol


def _sech(x: float) -> float:
    return 2 * math.exp(-abs(x)) / (1 + math.exp(-2 * abs(x)))


_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")},
    "cot": lambda x: 1 / math.tan(x),
    "sec": lambda x: 1 / math.cos(x),
    "csc": lambda x: 1 / math.sin(x),
    "coth": lambda x: 1 / math.tanh(x),
    "sech": _sech,
    "csch": lambda x: _sech(x) / math.tanh(x),
    "atan2": math.atan2,
    "exp": math.exp,
    "log": math.log,
    "Abs": abs,
    "sign": lambda x: float((x > 0) - (x < 0)),
}


def exact(expr: Expr) -> Fraction | None:
    """The value, if arithmetic on fractions gives it; None for `\\sqrt2`, `\\pi` or `x`."""
    if isinstance(expr, Number):
        return expr.value
    values = []
    for child in expr.children:
        if (value := exact(child)) is None:
            return None
        values.append(value)
    match expr:
        case Sum():
            return sum(values, Fraction(0))
        case Product():
            return math.prod(values, start=Fraction(1))
        case Power():
            return _exact_power(values[0], values[1], expr)
        case Function(name="Abs"):
            return abs(values[0])
        case Function(name="sign"):
            return Fraction((values[0] > 0) - (values[0] < 0))
    return None


def digits(value: Fraction) -> float:
    """The length of the longer of numerator and denominator."""
    return math.log10(max(abs(value.numerator), value.denominator))


def too_many_digits(expr: Expr) -> TexhamError:
    return error(
        f"this needs a number of more than {_limits.NUMBER_DIGITS:,} digits, which is the limit",
        expr.span,
        "use smaller powers, or other units",
    )


def division_by_zero(expr: Expr) -> TexhamError:
    return error("this divides by zero", expr.span, "check the values of the parameters")


def _exact_power(base: Fraction, exponent: Fraction, expr: Expr) -> Fraction | None:
    if base == 0 and exponent < 0:
        raise division_by_zero(expr)
    if abs(exponent) * Fraction(digits(base)) > _limits.NUMBER_DIGITS:
        raise too_many_digits(expr)
    if exponent.denominator == 1:
        return base**exponent.numerator
    above = _exact_root(base.numerator, exponent.denominator)
    below = _exact_root(base.denominator, exponent.denominator)
    if above is None or below is None:
        return None
    return Fraction(above, below) ** exponent.numerator


def _exact_root(value: int, degree: int) -> int | None:
    """The root, if it is a whole number, by Newton's iteration from above."""
    if value in (0, 1):
        return value
    if value < 0 or degree > value.bit_length():
        return None
    root = 1 << -(-value.bit_length() // degree)
    while (better := ((degree - 1) * root + value // root ** (degree - 1)) // degree) < root:
        root = better
    return root if root**degree == value else None


def approximate(expr: Expr, values: Mapping[str, float] = MappingProxyType({})) -> float:
    """The value as a float. Raises `TexhamError` unless it is real and finite."""
    try:
        # A rational value is rounded once, so `0.1+0.2` and `0.3` are the same float.
        rational = exact(expr)
        value = _float(expr, values) if rational is None else float(rational)
    except ZeroDivisionError:
        raise division_by_zero(expr) from None
    except OverflowError:
        value = math.inf
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise error("this has no real value", expr.span, "check its roots and logarithms")
    if math.isinf(value):
        raise error("this is too large for a floating-point number", expr.span, "use other units")
    return value


def _float(expr: Expr, values: Mapping[str, float]) -> float:
    operands = [_float(child, values) for child in expr.children]
    match expr:
        case Number(value=value):
            return float(value)
        case Constant(name=constant):
            return math.pi if constant == "pi" else math.inf
        case Symbol(name=name) if name in values:
            return float(values[name])
        case Symbol(name=name):
            shown = expr.tex or name
            raise error(f"`{shown}` has no value", expr.span, f"add `{shown}=...` to `where`")
        case Sum():
            return math.fsum(operands)
        case Product():
            return math.prod(operands)
        case Power():
            return math.pow(*operands)
        case Function(name=name) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*operands)
    raise error("this cannot be evaluated to a number here", expr.span, "write its value")
