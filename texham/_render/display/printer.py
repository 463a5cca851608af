"""From a tree to mathematics as it is written by hand. Nothing is simplified or reordered,
except that the factors of a term take their customary places."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from fractions import Fraction

from texham._formula.names import usual_tex
from texham._formula.tree import Constant, Expr, Function, Number, Operator, Power, Sum, Symbol
from texham._render.display import functions
from texham._render.display.decimals import coefficient_tex
from texham._render.display.pieces import Break, Math, Size, atom, either, enclosed, join, separated
from texham._render.display.terms import Term, base_and_exponent, holds_sum, is_constant, terms_of

_LONG_SUM = 4
_HALF = Fraction(1, 2)


class Level(Enum):
    """TeX's styles: fractions are tall in the first, small in the second, slashed in the third."""

    DISPLAY = auto()
    FRACTION = auto()
    SCRIPT = auto()


class Place(IntEnum):
    """The order of factors. `\\sin x` comes last, where its argument cannot be mistaken."""

    CONSTANT = auto()
    SYMBOL = auto()
    SUM = auto()
    SPECIAL = auto()
    ELEMENTARY = auto()


@dataclass(frozen=True)
class Printer:
    spelling: Mapping[str, str]
    digits: int | None = None
    taken_letters: frozenset[str] = frozenset()
    """The first letters of the symbols at hand, which e and J_0 must not be mistaken for."""
    level: Level = Level.DISPLAY

    def expression(self, expr: Expr) -> Math:
        return self.series([expr])

    def series(self, orders: Iterable[Expr]) -> Math:
        """A sum whose lines break between these parts rather than within them."""
        terms = [
            (Break.TERM if index else Break.GROUP, term)
            for order in orders
            for index, term in enumerate(terms_of(order))
        ]
        if not terms:
            return atom("0")
        parts: list[Math] = []
        for place, term in terms:
            body = self._unsigned(term, alone=len(terms) == 1)
            if parts:
                parts.append(join(place, "-" if term.coefficient < 0 else "+", body))
            else:
                parts.append(join("-", body) if term.coefficient < 0 else body)
        return join(*parts)

    def symbol(self, symbol: Symbol) -> str:
        return self.spelling.get(symbol.name) or symbol.tex or usual_tex(symbol.name)

    def factor(self, expr: Expr) -> Math:
        """As it must be written next to other factors."""
        match expr:
            case Symbol():
                return atom(self.symbol(expr))
            case Constant(name):
                return atom(r"\pi" if name == "pi" else r"\infty")
            case Power(base, exponent):
                return self._power(base, exponent)
            case Function():
                return self._function(expr)
            case Operator():
                return self._operator(expr)
        inner = self.expression(expr)
        if inner.tex.isdigit():
            return inner
        if isinstance(expr, Sum) and len(expr.terms) >= _LONG_SUM:
            inner = replace(inner, size=max(inner.size, Size.BIG))
        return self._enclosed(inner)

    def _unsigned(self, term: Term, alone: bool) -> Math:
        size = abs(term.coefficient)
        if self.digits is None:
            top, bottom = str(size.numerator), str(size.denominator)
        else:
            top, bottom = coefficient_tex(size, self.digits), "1"
        above, below = sorted(term.above, key=_place), sorted(term.below, key=_place)
        if bottom == "1" and not below:
            return self._product(top, above)
        if self.level is Level.SCRIPT:
            denominator = self._product(bottom, below)
            if len(below) + (bottom != "1") > 1:
                denominator = self._enclosed(denominator)
            return join(self._product(top, above), "/", denominator)
        count = _factors_on_the_bar(above, below, alone)
        fraction = self._fraction(top, above[:count], bottom, below)
        return self._beside(fraction, above[count:])

    def _fraction(self, top: str, above: list[Expr], bottom: str, below: list[Expr]) -> Math:
        inside = replace(self, level=Level.FRACTION)
        numerator, denominator = inside._unbracketed(top, above), inside._unbracketed(bottom, below)
        size = Size.FRACTION if self.level is Level.DISPLAY else Size.BIG
        compact = atom(f"\\frac{{{numerator.tex}}}{{{denominator.tex}}}", size)
        short = [factor for factor in above if not holds_sum(factor)]
        if numerator.is_wide and len(short) < len(above):
            long = [factor for factor in above if holds_sum(factor)]
            return either(compact, self._beside(self._fraction(top, short, bottom, below), long))
        if denominator.is_wide and any(map(holds_sum, below)):
            kept = [factor for factor in below if not holds_sum(factor)]
            inverses = [_inverse(factor) for factor in below if holds_sum(factor)]
            if bottom == "1" and not kept:
                return either(compact, self._product(top, above + inverses))
            return either(compact, self._beside(self._fraction(top, above, bottom, kept), inverses))
        return compact

    def _unbracketed(self, coefficient: str, factors: Sequence[Expr]) -> Math:
        if coefficient == "1" and len(factors) == 1:
            return self.expression(factors[0])
        return self._product(coefficient, factors)

    def _product(self, coefficient: str, factors: Sequence[Expr]) -> Math:
        if coefficient == "1" and factors:
            return self._beside(self.factor(factors[0]), factors[1:])
        return self._beside(atom(coefficient), factors)

    def _beside(self, first: Math, factors: Sequence[Expr]) -> Math:
        parts = [first]
        for factor in factors:
            previous, printed = parts[-1].tex, self.factor(factor)
            if printed.tex[0].isdigit():
                printed = join(r"\cdot", printed)
            elif holds_sum(factor) or _place(factor) >= Place.SPECIAL:
                printed = join(Break.FACTOR, printed)
            if _needs_thin_space(previous, factor):
                parts.append(atom(r"\,"))
            parts.append(printed)
        return join(*parts)

    def _power(self, base: Expr, exponent: Expr) -> Math:
        if exponent == Number(_HALF):
            return self._root(base)
        script = str(exponent.value) if isinstance(exponent, Number) else self.slashed(exponent)
        superscript = f"^{script}" if len(script) == 1 else f"^{{{script}}}"
        if isinstance(base, Function) and base.name in functions.ELEMENTARY and script.isdigit():
            return self._function(base, superscript)
        printed = self.factor(base)
        if isinstance(base, Symbol) and "'" in printed.tex:
            printed = atom(f"{{{printed.tex}}}")
        elif _needs_brackets_as_base(base, printed):
            printed = self._enclosed(printed)
        return join(printed, superscript)

    def _root(self, base: Expr) -> Math:
        radicand = self.expression(base)
        compact = atom(f"\\sqrt{{{radicand.tex}}}", max(radicand.size, Size.BIG))
        if radicand.is_wide and holds_sum(base):
            return either(compact, join(self.factor(base), "^{1/2}"))
        return compact

    def _function(self, call: Function, superscript: str = "") -> Math:
        name, arguments = call.name, call.arguments
        if name == "exp":
            return self._exponential(arguments[0])
        if name in functions.FENCES:
            return self._enclosed(self.expression(arguments[0]), *functions.FENCES[name])
        if name in functions.ELEMENTARY:
            head = functions.ELEMENTARY[name] + superscript
            argument = self.expression(arguments[0])
            if _stands_bare(arguments[0]):
                return join(head, " " * bool(superscript), argument)
            return join(head, self._enclosed(argument))
        head = functions.special_name(name, self.taken_letters)
        if name in functions.INDEXED:
            head, arguments = f"{head}_{{{self.slashed(arguments[0])}}}", arguments[1:]
        return join(head, self._enclosed(separated(map(self.expression, arguments), ",")))

    def _exponential(self, exponent: Expr) -> Math:
        base = r"\mathrm{e}" if "e" in self.taken_letters else "e"
        script = atom(self.slashed(exponent))
        if script.is_wide:
            return join(r"\exp", self._enclosed(self.expression(exponent)))
        return atom(base if script.tex == "1" else f"{base}^{{{script.tex}}}")

    def _operator(self, operator: Operator) -> Math:
        first, *others = operator.operands
        operands = [self.expression(operand) for operand in operator.operands]
        match operator.name:
            case "bracket":
                return self._enclosed(separated(operands, ","), r"\{", r"\}")
            case "average":
                return self._enclosed(operands[0], r"\langle", r"\rangle")
            case "S":
                return join(r"\mathcal{S}", self._enclosed(operands[0]))
            case "velocity":
                return atom(accented(r"\dot", operands[0].tex))
            case "derivative":
                return join(partial(operands[1].tex), self.factor(first))
        limits = "".join(
            f"{mark}{{{self.slashed(end)}}}" for mark, end in zip("_^", others[1:], strict=False)
        )
        integrand = self.factor(first) if len(terms_of(first)) > 1 else operands[0]
        return join(atom(rf"\int{limits}", Size.FRACTION), integrand, r"\,d", operands[1])

    def slashed(self, expr: Expr) -> str:
        """On one level, as in an exponent or a table."""
        return replace(self, level=Level.SCRIPT).expression(expr).tex

    def _enclosed(self, inner: Math, left: str = "(", right: str = ")") -> Math:
        if self.level is Level.SCRIPT:
            inner = replace(inner, size=Size.PLAIN)
        return enclosed(inner, left, right)


def accented(accent: str, tex: str) -> str:
    """The accent goes over the letter, not over its subscript."""
    if found := re.fullmatch(r"([^_^{}']+|\\[A-Za-z]+\{[^{}]*\})([_^'].*)?", tex):
        return f"{accent}{{{found[1]}}}{found[2] or ''}"
    return f"{accent}{{{tex}}}"


def partial(variable: str) -> Math:
    return atom(rf"\frac{{\partial}}{{\partial {variable}}}", Size.FRACTION)


def _needs_thin_space(previous: str, factor: Expr) -> bool:
    """After a root or a power of ten, and between a letter and the e of an exponential."""
    if _place(factor) is Place.ELEMENTARY:
        return False
    is_exponential = isinstance(factor, Function) and factor.name == "exp"
    return (
        previous.startswith(r"\sqrt")
        or "10^" in previous
        or (is_exponential and previous[-1].isalpha())
    )


def _place(factor: Expr) -> Place:
    base, _ = base_and_exponent(factor)
    if isinstance(base, Function):
        if base.name in functions.ELEMENTARY:
            return Place.ELEMENTARY
        return Place.CONSTANT if is_constant(factor) else Place.SPECIAL
    if isinstance(base, Operator) and base.name != "velocity":
        return Place.ELEMENTARY
    if is_constant(factor):
        return Place.CONSTANT
    return Place.SUM if isinstance(base, Sum) else Place.SYMBOL


def _inverse(factor: Expr) -> Expr:
    base, exponent = base_and_exponent(factor)
    if isinstance(exponent, Number):
        return Power(base, Number(-exponent.value))
    return Power(factor, Number(Fraction(-1)))


def _factors_on_the_bar(above: Sequence[Expr], below: Sequence[Expr], alone: bool) -> int:
    """How many of the sorted factors go into the numerator. The others follow the fraction."""
    places = [_place(factor) for factor in above]
    if not all(map(is_constant, below)):
        return sum(place <= Place.SUM for place in places) or len(above)
    if below or Place.SUM in places or (alone and places.count(Place.SYMBOL) == 1):
        return sum(place <= Place.SYMBOL for place in places)
    return places.count(Place.CONSTANT)


def _needs_brackets_as_base(base: Expr, printed: Math) -> bool:
    if isinstance(base, Function):
        return base.name == "exp" or base.name in functions.ELEMENTARY
    if isinstance(base, Operator):
        return base.name in ("derivative", "integral")
    return isinstance(base, Power) or (isinstance(base, Symbol) and "^" in printed.tex)


def _stands_bare(argument: Expr) -> bool:
    """`\\sin x`, `\\cos 2x` and `\\ln 2` need no brackets; `\\cos 2p` might be a product."""
    match terms_of(argument):
        case [Term(coefficient, (Symbol(name=name),), ())] if re.match("[pP](_|$)", name):
            return coefficient == 1
        case [Term(coefficient, () | (Symbol(),), ())]:
            return coefficient > 0 and coefficient.denominator == 1
        case [Term(1, (Function("Abs"),), ())]:
            return True
    return False
