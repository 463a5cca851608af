"""The grammar: sums of products of powers.

Names are resolved as they are read, because `V(x)^2` and `a(x+1)^2` differ only in what `where`
says of V and a. So the body of a function is read at each call, and a summand for each index.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from texham import _limits
from texham._diagnostics import Span, error
from texham._formula import equations, functions, operators, refusals, sums, values
from texham._formula.arithmetic import add, divide, invert, multiply, negate, raise_to, whole
from texham._formula.definitions import Definition, Definitions
from texham._formula.dialect import Dialect, word_at
from texham._formula.items import (
    Cursor,
    Item,
    Items,
    ambiguous,
    has,
    place,
    shown,
    split,
    unbraced,
)
from texham._formula.numerals import read_numeral, starts_numeral
from texham._formula.spelling import Name, read_name
from texham._formula.tokens import too_deep
from texham._formula.tree import Constant, Expr, Function, Number, Product, number
from texham._formula.typography import ROW


@dataclass
class Progress:
    """What all parsers of one formula share."""

    span: Span
    allows_operators: bool = False
    allows_velocities: bool = False
    items_read: int = 0
    depth: int = 0
    letters_read: int = 0
    """Symbols other than indices, whether or not they have a value."""
    open_definitions: list[tuple[Definition, str]] = field(default_factory=list)
    values: dict[Definition, Expr] = field(default_factory=dict)
    repeated: dict[str, list[str]] = field(default_factory=dict)
    """The names in `V(x,y)`, for each V that is defined without arguments."""
    ranges: set[tuple[int, int]] = field(default_factory=set)
    """Of the sums so far."""


@dataclass(frozen=True)
class Parser:
    definitions: Definitions
    dialect: Dialect
    progress: Progress
    arguments: Mapping[str, Expr] = field(default_factory=dict)
    indices: Mapping[str, int | str] = field(default_factory=dict)
    """An index runs over numbers, or over names as in `\\sum_{i=x,y}`."""
    spent_indices: set[str] = field(default_factory=set)
    """Of the sums that have ended in this text."""
    declaring: bool = False

    def for_declaration(self, dialect: Dialect) -> Parser:
        return replace(self, dialect=dialect, declaring=True)

    def knows(self, name: str) -> bool:
        return name in self.arguments or name in self.indices or self.definitions.knows(name)

    def is_index(self, letter: str) -> bool:
        return letter in self.indices or letter in ("N", "n")

    def index_value(self, letter: str) -> int | str | None:
        """What a letter in a subscript stands for. In `k_B` it is a label, even if B = 1."""
        if letter in self.indices:
            return self.indices[letter]
        if letter in self.arguments and letter in "ijklmn":
            return whole(self.arguments[letter])
        definition = self.definitions.by_name.get(letter)
        if letter in ("N", "n") and definition and not definition.parameters:
            return whole(values.value_of(self, Name(letter, letter, definition.name.span)))
        return None

    def require_operators(self, what: str, span: Span) -> None:
        if not self.progress.allows_operators:
            hint = r"write its value here; `f` of \hamformula and \hamplot evaluates it"
            raise error(f"{what} cannot stand in this formula", span, hint)

    def spend(self, items: int) -> None:
        self.progress.items_read += items
        if self.progress.items_read > _limits.FORMULA_TOKENS:
            raise error(
                "with its sums and definitions written out, this formula is longer than the limit"
                f" of {_limits.FORMULA_TOKENS:,} tokens",
                self.progress.span,
                "use shorter sums, or fewer definitions that call each other",
            )

    def expression(self, items: Items) -> Expr:
        """The value of a run of items, which is not empty."""
        self.spend(len(items))
        if has(items, (r"\over",)):
            above, *below = split(items, (r"\over",))
            if len(below) > 1 or not above or not below[0]:
                hint = r"write `\frac{a}{b}`"
                raise error(r"`\over` needs one formula on each side", place(items), hint)
            return self.quotient(above, below[0], place(items))
        cursor = Cursor(items)
        terms = [self._signed_term(cursor)]
        while cursor.peek() in ("+", "-"):
            terms.append(self._signed_term(cursor))
        if cursor:
            raise refusals.unexpected(self, cursor)
        return add(terms, place(items))

    def quotient(self, above: Items, below: Items, span: Span) -> Expr:
        return divide(self.expression(above), self.expression(below), span)

    def bracketed(self, group: Item) -> Expr:
        if not group.inside:
            raise error("these brackets are empty", group.span, "remove them")
        return self.expression(group.inside)

    def _signed_term(self, cursor: Cursor) -> Expr:
        start = cursor.at
        is_negative = cursor.peek() == "-"
        if cursor.peek() in ("+", "-"):
            cursor.take()
            # `a + -b` is ordinary. `a - +b` is a slip, or what a comment has left of a line.
            if cursor.peek() == "+":
                raise refusals.unexpected(self, cursor)
        term = self.term(cursor)
        return negate(term, place(cursor.since(start))) if is_negative else term

    def term(self, cursor: Cursor) -> Expr:
        start = cursor.at
        factors = [self.signed_factor(cursor)]
        while True:
            if cursor.accept("*"):
                factors.append(self.signed_factor(cursor))
            elif cursor.peek() == "/":
                factors.append(self._divisor(cursor, start))
            elif cursor.accept(ROW) or cursor.at_factor:
                refusals.check_neighbours(self, cursor, start)
                factors.append(self.factor(cursor))
            else:
                return multiply(factors, place(cursor.since(start)))

    def _divisor(self, cursor: Cursor, start: int) -> Expr:
        slash = cursor.at
        cursor.take()
        divisor = self.signed_factor(cursor)
        end = cursor.at
        if cursor.at_factor and self.dialect.style != "mathematica":
            while cursor.at_factor:
                self.factor(cursor)
            above, below = shown(cursor.items[start:slash]), cursor.items[slash + 1 : end]
            raise ambiguous(
                cursor.since(start),
                f"{above}/({shown(cursor.since(slash + 1))})",
                f"({above}/{shown(below)}){shown(cursor.since(end))}",
                r"write the one that you mean, or use `\frac`",
            )
        return invert(divisor, place(cursor.since(slash)))

    def signed_factor(self, cursor: Cursor) -> Expr:
        start = cursor.at
        if cursor.accept("-"):
            return negate(self.factor(cursor), place(cursor.since(start)))
        return self.factor(cursor)

    def factor(self, cursor: Cursor) -> Expr:
        start = cursor.at
        self.descend(cursor)
        value = self._primary(cursor)
        if cursor.accept("!"):
            value = _factorial(value, cursor, start)
        if cursor.peek() == "^" and _is_degree(cursor):
            cursor.at += 2
            value = Product((value, number(Fraction(1, 180)), Constant("pi")), span=value.span)
        elif (exponent := self.exponent(cursor, start)) is not None:
            value = raise_to(value, exponent, place(cursor.since(start)))
        self.progress.depth -= 1
        return value

    def descend(self, cursor: Cursor) -> None:
        self.progress.depth += 1
        if self.progress.depth > _limits.NESTING:
            raise too_deep(cursor.item.span if cursor else cursor.last.span)

    def exponent(self, cursor: Cursor, base: int) -> Expr | None:
        """The exponent that follows, if any. Its base starts at the position `base`."""
        if cursor.peek() not in ("^", "**"):
            return None
        if cursor.take().text == "**" or self.dialect.is_code:
            cursor.accept("+")
            return self.signed_factor(cursor)
        start = cursor.at
        is_signed = cursor.peek() == "-" and cursor.peek(1).isdecimal()
        if is_signed or (cursor.peek() == "(" and not self.dialect.is_printed):
            cursor.at += is_signed
            value = self.argument(cursor)
            value = negate(value, place(cursor.since(start))) if is_signed else value
        elif cursor.peek() in ("(", "[", "-", "+"):
            raise error(
                f"TeX raises only the `{cursor.peek()}` of this exponent",
                cursor.item.span,
                "put the exponent in braces: `^{...}`",
            )
        else:
            value = self.argument(cursor)
        refusals.check_exponent(cursor, base, start)
        return value

    def argument(self, cursor: Cursor) -> Expr:
        """TeX's argument: what a pair of braces holds, or else one character or command."""
        text = cursor.peek()
        if text in (r"\frac", r"\sqrt", r"\mathrm"):
            self.descend(cursor)
            value = self._primary(cursor)
            self.progress.depth -= 1
            return value
        if text.isalpha() and not self.dialect.is_printed:
            start = cursor.at
            cursor.at += len(word_at(cursor, self.dialect, self.knows))
            return self.expression(cursor.since(start))
        return self.expression(cursor.argument())

    def _primary(self, cursor: Cursor) -> Expr:
        if not cursor.at_factor:
            raise refusals.unexpected(self, cursor)
        if starts_numeral(cursor):
            return read_numeral(cursor, self.dialect)
        item = cursor.item
        if item.reference:
            return equations.referenced_value(self, cursor.take())
        if item.text == "(":
            return self.bracketed(cursor.take())
        from_module = functions.skip_module(cursor)
        if from_module and cursor.peek() in "eE" and not cursor.touching(1).isalpha():
            return self._euler(cursor, cursor.take())
        if (operation := operators.read_operator(self, cursor)) is not None:
            return operation
        if name := read_name(self, cursor):
            return values.read_use(self, cursor, name)
        if (applied := functions.read_function(self, cursor)) is not None:
            return applied
        return self._construct(cursor)

    def _construct(self, cursor: Cursor) -> Expr:
        start = cursor.at
        item = cursor.take()
        match item.text:
            case "[" | r"\{":
                return self.bracketed(item)
            case "|":
                return Function("Abs", (self.bracketed(item),), span=item.span)
            case "{":
                value = self.bracketed(item)
                refusals.check_braces(cursor, value)
                return value
            case r"\frac":
                above, below = cursor.argument(), cursor.argument()
                return self.quotient(above, below, place(cursor.since(start)))
            case r"\sqrt":
                return self._root(cursor)
            case r"\sum" | r"\prod":
                return sums.read_sum(self, cursor)
            case r"\num":
                code = replace(self, dialect=replace(self.dialect, style="code"))
                return code.expression(cursor.argument())
            case "%pi":
                return Constant("pi", span=item.span)
            case "%e":
                return self._euler(cursor, item)
            case r"\binom":
                return _binomial(self.argument(cursor), self.argument(cursor), cursor.since(start))
        cursor.at = start
        raise refusals.unexpected(self, cursor)

    def _euler(self, cursor: Cursor, item: Item) -> Expr:
        return values.read_use(self, cursor, Name("e", "e", item.span, font=r"\mathrm"))

    def _root(self, cursor: Cursor) -> Expr:
        start = cursor.at - 1
        degree = self.bracketed(cursor.take()) if cursor.peek() == "[" else number(2)
        is_unicode = cursor.items[start].span.text == "√"
        if is_unicode and starts_numeral(cursor):
            radicand: Expr = read_numeral(cursor, self.dialect)
        else:
            radicand = self.argument(cursor)
        span = place(cursor.since(start))
        if (
            is_unicode
            and cursor.last.text not in "({"
            and (cursor.touching().isalpha() or cursor.peek() == "^")
        ):
            raise error("it is not clear where this root ends", span, "write `√(...)`")
        return raise_to(radicand, invert(degree, span), span)


def _is_degree(cursor: Cursor) -> bool:
    return shown(unbraced(cursor.items[cursor.at + 1 : cursor.at + 2])) == r"\circ"


def _binomial(above: Expr, below: Expr, items: Items) -> Expr:
    n, k = whole(above), whole(below)
    if n is None or k is None or not 0 <= k <= n <= _limits.FACTORIAL:
        message = (
            f"`{shown(items)}` needs whole numbers up to {_limits.FACTORIAL}, the larger first"
        )
        raise error(message, place(items), "write its value")
    return Number(Fraction(math.comb(n, k)), span=place(items))


def _factorial(value: Expr, cursor: Cursor, start: int) -> Expr:
    items = cursor.since(start)
    count = whole(value)
    if count is None or not 0 <= count <= _limits.FACTORIAL or cursor.peek() == "!":
        raise error(
            f"`{shown(items)}` is not the factorial of a whole number up to {_limits.FACTORIAL}",
            place(items),
            "write its value",
        )
    return Number(Fraction(math.factorial(count)), span=place(items))
