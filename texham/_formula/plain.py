"""A formula as plain text, in sympy's syntax."""

from __future__ import annotations

from fractions import Fraction

from texham._formula.tree import (
    Constant,
    Expr,
    Function,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Symbol,
    number,
)

# How tightly a piece of text holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def plain(expr: Expr) -> str:
    return _text(expr)[0]


def _within(expr: Expr, binding: int) -> str:
    text, own = _text(expr)
    return text if own >= binding else f"({text})"


def _text(expr: Expr) -> tuple[str, int]:
    match expr:
        case Number(value=value):
            return str(value), _SUM if value < 0 else _ATOM if value.denominator == 1 else _PRODUCT
        case Symbol(name=name) | Constant(name=name):
            return name, _ATOM
        case Sum(terms=terms):
            return _sum(terms), _SUM
        case Product(factors=factors):
            return _product(factors)
        case Power(exponent=Number(value=value)) if value < 0:
            return _product((expr,))
        case Power(base=base, exponent=Number(value=value)) if value == Fraction(1, 2):
            return f"sqrt({plain(base)})", _ATOM
        case Power(base=base, exponent=exponent):
            return f"{_within(base, _ATOM)}**{_within(exponent, _ATOM)}", _POWER
    assert isinstance(expr, Function | Operator)
    return f"{expr.name}({', '.join(map(plain, expr.children))})", _ATOM


def _sum(terms: tuple[Expr, ...]) -> str:
    first, *rest = [plain(term) for term in terms] or ["0"]
    return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in rest)


def _product(factors: tuple[Expr, ...]) -> tuple[str, int]:
    is_negative = False
    above: list[str] = []
    below: list[str] = []
    pending = list(reversed(factors))
    while pending:
        match factor := pending.pop():
            case Product(factors=inner):
                pending.extend(reversed(inner))
            case Number(value=value):
                is_negative ^= value < 0
                above += [str(abs(value.numerator))] * (abs(value.numerator) != 1)
                below += [str(value.denominator)] * (value.denominator != 1)
            case Power(base=base, exponent=Number(value=value)) if value < 0:
                below.append(_within(base if value == -1 else Power(base, number(-value)), _POWER))
            case _:
                above.append(_within(factor, _POWER))
    text = "*".join(above) or "1"
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
    return (f"-{text}", _SUM) if is_negative else (text, _PRODUCT)
