"""Taylor expansion of an expression tree, given a series for each of its variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from math import inf
from operator import add, mul

from texham._formula.tree import (
    Constant,
    Expr,
    Function,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    number,
)
from texham._symbolic.algebra import constants
from texham._symbolic.algebra.field import Field
from texham._symbolic.algebra.polynomial import Polynomial, Scalar, imaginary_unit, rational
from texham._symbolic.algebra.series import Series
from texham._symbolic.algebra.signs import is_zero, sign

Arguments = Mapping[str, Mapping[int, Polynomial]]
"""The terms of each variable's series. Every other symbol is a parameter."""

_SPARE_POWERS = (0, 4, 16)
"""Division by a series that starts late, as in (1 - cos εq)/ε², costs some powers."""


class NoSeriesError(Exception):
    """`culprit` is singular at the point of expansion, or not real."""

    culprit: Expr | None = None


class NotPolynomialError(NoSeriesError):
    """A series of `culprit`, if it has one, has coefficients that are not polynomials."""


class _TooShortError(NoSeriesError):
    """Nothing but zeros was worked out of a series whose first term is needed."""


def taylor(field: Field, tree: Expr, arguments: Arguments, order: int) -> list[Polynomial]:
    """The coefficients of the powers 0 to `order`."""
    failure = NoSeriesError()
    for spare in _SPARE_POWERS:
        try:
            series = _Expansion(Series(field, order + 1 + spare, {}), arguments).of(tree)
        except _TooShortError as error:
            failure = error
            continue
        if series.terms and series.valuation < 0:
            break
        if series.known > order:
            return [series[power] for power in range(order + 1)]
    failure.culprit = failure.culprit or tree
    raise failure


def polynomial_of(field: Field, tree: Expr, values: Mapping[str, Polynomial]) -> Polynomial:
    return taylor(field, tree, {name: {0: value} for name, value in values.items()}, 0)[0]


class _Expansion:
    def __init__(self, zero: Series, arguments: Arguments) -> None:
        self._zero = zero
        self._done: dict[Expr, Series] = {
            Symbol(name): zero.like(terms) for name, terms in arguments.items()
        }

    def of(self, tree: Expr) -> Series:
        if (series := self._done.get(tree)) is None:
            try:
                series = self._done[tree] = self._expand(tree)
            except NoSeriesError as error:
                error.culprit = error.culprit or tree
                raise
        return series

    def _expand(self, tree: Expr) -> Series:
        zero = self._zero
        match tree:
            case Number(value):
                return zero.constant(value)
            case Constant("pi"):
                return zero.constant(constants.pi(zero.field))
            case Symbol(name):
                return zero.constant(constants.parameter(zero.field, name))
            case Sum(terms):
                return reduce(add, map(self.of, terms), zero)
            case Product(factors):
                return self._product(factors)
            case Power(base, exponent):
                return self._power(base, self.of(exponent))
            case Function(name, arguments) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*map(self.of, arguments))
        raise NotPolynomialError

    def _product(self, factors: tuple[Expr, ...]) -> Series:
        """A term that is switched off, as by `where={k=0}`, need not have a series."""
        if number(0) in factors and not any(_divides_by_zero(factor) for factor in factors):
            return self._zero
        return reduce(mul, map(self.of, factors)) if factors else self._zero.constant(1)

    def _power(self, base: Expr, exponent: Series) -> Series:
        if exponent.known < inf or set(exponent.terms) - {0} or not exponent[0].is_scalar():
            return _exp(exponent * _log(self.of(base)))
        value = exponent[0].constant()
        whole = value.as_fraction()
        if whole is not None and whole.denominator == 1:
            # r⁴ is a polynomial, although r = √(x² + y²) has no series.
            match base:
                case Power(inner, Number(root)) if root.denominator > 1:
                    return self._power(inner, exponent.scaled(root))
                case Function("Abs", (inner,)) if whole % 2 == 0:
                    return self._power(inner, exponent)
        return _power(self.of(base), value)


def _divides_by_zero(factor: Expr) -> bool:
    return isinstance(factor, Power) and factor.base == number(0)


def _scalar(term: Polynomial) -> Scalar:
    if not term.is_scalar():
        raise NotPolynomialError
    return term.constant()


def _value(series: Series) -> Scalar:
    """Where a function of this series is expanded."""
    if series.valuation < 0 and series.terms:
        raise NoSeriesError
    if series.known <= 0:
        raise _TooShortError
    return _scalar(series[0])


def _power(base: Series, exponent: Scalar) -> Series:
    ratio = exponent.as_fraction()
    if ratio is not None and ratio.denominator == 1 and ratio >= 0:
        return base**ratio.numerator
    if not base.terms:
        if base.known < inf:
            raise _TooShortError
        if sign(exponent) < 0:
            raise NoSeriesError
        return base
    start = int(base.valuation)
    lead, shift = _scalar(base[start]), (exponent * start).as_fraction()
    if shift is None or shift.denominator > 1 or is_zero(lead):
        raise NoSeriesError
    rest = base.shifted(-start).scaled(lead.inverse()).binomial(exponent)
    return rest.scaled(_scalar_power(lead, exponent)).shifted(shift.numerator)


def _scalar_power(base: Scalar, exponent: Scalar) -> Scalar:
    ratio = exponent.as_fraction()
    if ratio is not None and ratio.denominator == 1:
        return base**ratio.numerator
    if sign(base, preferred=1) > 0:
        return constants.power(base, exponent)
    if ratio is None or ratio.denominator % 2 == 0:
        raise NoSeriesError
    return constants.power(-base, exponent) * (-1 if ratio.numerator % 2 else 1)


def _raised(base: Series, exponent: Fraction | int) -> Series:
    return _power(base, rational(base.field, exponent))


def _quotient(above: Series, below: Series) -> Series:
    return above * _raised(below, -1)


def _exp(x: Series) -> Series:
    value = _value(x)
    return x.exponential().scaled(constants.exp(value))


def _log(x: Series) -> Series:
    if sign(value := _value(x), preferred=1) <= 0:
        raise NoSeriesError
    return _quotient(x.rate(), x).primitive(constants.log(value))


def _on_circle(x: Series, part: Callable[[Polynomial], Polynomial]) -> Series:
    turn = constants.rotation(_value(x))
    series = x.scaled(imaginary_unit(x.field)).exponential().scaled(turn)
    return x.like({power: part(term) for power, term in series.terms.items()}, series.known)


def _cos(x: Series) -> Series:
    return _on_circle(x, Polynomial.real)


def _sin(x: Series) -> Series:
    return _on_circle(x, Polynomial.imaginary)


def _cosh(x: Series) -> Series:
    return (_exp(x) + _exp(x.scaled(-1))).scaled(Fraction(1, 2))


def _sinh(x: Series) -> Series:
    return _exp(x) - _cosh(x)


def _arc(name: str, x: Series, orientation: int) -> Series:
    value = _value(x)
    slope = _raised(x.constant(1) - x * x, Fraction(-1, 2)).scaled(orientation)
    return (x.rate() * slope).primitive(constants.inverse_trigonometric(name, value))


def _atan2(y: Series, x: Series) -> Series:
    height, width, pi = _value(y), _value(x), constants.pi(x.field)
    if width:
        angle = constants.inverse_trigonometric("atan", height / width)
        if sign(width) < 0:
            angle += pi * (sign(height) or 1)
    elif height:
        angle = pi * sign(height) / 2
    else:
        raise NoSeriesError
    return _quotient(x * y.rate() - y * x.rate(), x * x + y * y).primitive(angle)


def _area(x: Series, offset: int) -> Series:
    return _log(x + _raised(x * x + x.constant(offset), Fraction(1, 2)))


def _atanh(x: Series) -> Series:
    return _log(_quotient(x.constant(1) + x, x.constant(1) - x)).scaled(Fraction(1, 2))


def _sign(x: Series) -> Series:
    value = _value(x)
    if not value and (x.terms or x.known < inf):
        raise NoSeriesError
    return x.constant(sign(value))


_FUNCTIONS: dict[str, Callable[..., Series]] = {
    "exp": _exp,
    "log": _log,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _quotient(_sin(x), _cos(x)),
    "cot": lambda x: _quotient(_cos(x), _sin(x)),
    "sec": lambda x: _raised(_cos(x), -1),
    "csc": lambda x: _raised(_sin(x), -1),
    "asin": lambda x: _arc("asin", x, 1),
    "acos": lambda x: _arc("acos", x, -1),
    "atan": lambda x: _atan2(x, x.constant(1)),
    "atan2": _atan2,
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _quotient(_sinh(x), _cosh(x)),
    "coth": lambda x: _quotient(_cosh(x), _sinh(x)),
    "sech": lambda x: _raised(_cosh(x), -1),
    "csch": lambda x: _raised(_sinh(x), -1),
    "asinh": lambda x: _area(x, 1),
    "acosh": lambda x: _area(x, -1),
    "atanh": _atanh,
    "Abs": lambda x: x * _sign(x),
    "sign": _sign,
}
