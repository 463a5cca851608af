"""The way in: formulas, names, relations and assignments, read with a call's definitions."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from texham._diagnostics import Source, Span, error
from texham._formula.arithmetic import checked_size
from texham._formula.definitions import (
    Definition,
    Definitions,
    definitions_in,
    in_order_of_need,
    not_a_definition,
)
from texham._formula.dialect import dialect_of
from texham._formula.equations import stated_value
from texham._formula.items import Cursor, nest, place, shown, unbraced
from texham._formula.numerals import plain_numeral
from texham._formula.parser import Parser, Progress
from texham._formula.spelling import declared_name, with_upper_index
from texham._formula.statements import Statement, statements
from texham._formula.tokens import Reference, Tokens, extent, spell, strip
from texham._formula.tree import Expr, Symbol

Sign = Literal["=", "<", ">"]

_SIGNS: dict[str, Sign] = {"=": "=", "<": "<", ">": ">", r"\le": "<", r"\ge": ">"}


@dataclass(frozen=True)
class Relation:
    left: Expr
    sign: Sign
    right: Expr


class Reader:
    """Reads tokens whose macros have been expanded.

    `where` holds layers of definitions, of which later ones win. `variables` are the names in
    `pairs`. The `free` names stay symbols, whatever `where` says of them.
    """

    def __init__(
        self,
        where: Sequence[Sequence[Tokens]] = (),
        variables: Sequence[Tokens] = (),
        free: Collection[str] = (),
    ) -> None:
        self._definitions = Definitions()
        self._definitions = Definitions([self.symbol(name).name for name in variables], free)
        self._define(where)

    def defines(self, name: str) -> bool:
        return name in self._definitions.by_name

    def formula(self, tokens: Tokens, operators: bool = False) -> Expr:
        """`operators` admits brackets, averages, derivatives and integrals."""
        if (numeral := plain_numeral(tokens)) is not None:
            return numeral
        parser = self._parser(tokens)
        parser.progress.allows_operators = operators
        found = statements(tokens, printed=False)
        return _checked(parser, stated_value(parser, found, parser.progress.span))

    def symbol(self, tokens: Tokens) -> Symbol:
        """One name, whether or not it has a definition."""
        parser = replace(self._parser(tokens), declaring=True)
        items = nest(tokens)
        cursor = Cursor(unbraced(items))
        name = None if any(item.fault for item in items) else declared_name(parser, cursor)
        if name is None or cursor:
            message = f"`{shown(items)}` is not a name" if items else "a name is missing"
            raise error(message, parser.progress.span, r"write one symbol, as `x` or `p_\theta`")
        return with_upper_index(parser, name).symbol

    def relation(self, tokens: Tokens) -> Relation:
        """An equation or an inequality, in which `\\dot x` is a velocity."""
        parser = self._parser(tokens)
        parser.progress.allows_velocities = True
        found = _statements(tokens)
        for statement in found:
            statement.require_whole()
        signs = [sign.text for statement in found for sign in statement.signs]
        if len(found) != 1 or len(signs) != 1 or signs[0] not in _SIGNS:
            raise error(
                f"`{spell(strip(tokens))}` is not one equation or one inequality",
                parser.progress.span,
                "write each on its own, as in `{x=0, p_x>0, y<1}`",
            )
        parser = replace(parser, dialect=found[0].dialect)
        left, right = (_checked(parser, parser.expression(side)) for side in found[0].members)
        return Relation(left, _SIGNS[signs[0]], right)

    def named(self, tokens: Tokens) -> list[tuple[Symbol, Expr]]:
        """What `x=1`, `x=y=0` or the rows of a referenced equation assign."""
        parser = self._parser(tokens)
        assigned = []
        for statement in _required(_statements(tokens), parser.progress.span):
            definitions = definitions_in(parser, statement)
            if not statement.is_equation and statement.dialect.is_printed:
                continue
            statement.require_whole()
            if not definitions or any(d.is_square for d in definitions):
                raise not_a_definition(statement)
            body = replace(parser, dialect=statement.dialect, spent_indices=set())
            assigned += [
                (d.name.symbol, _checked(body, body.expression(d.body))) for d in definitions
            ]
        if not assigned:
            raise error("this assigns no value", parser.progress.span, "write `name=formula`")
        return assigned

    def _parser(self, tokens: Tokens) -> Parser:
        return Parser(
            self._definitions, dialect_of(tokens, printed=False), Progress(_place(tokens))
        )

    def _define(self, where: Sequence[Sequence[Tokens]]) -> None:
        origins = {
            statement: (depth, number, item)
            for depth, layer in enumerate(where)
            for number, item in enumerate(layer)
            for statement in _required(_statements(item), _place(item))
        }
        depths: dict[str, int] = {}
        seen: set[tuple[int, str]] = set()
        fruitful: set[tuple[int, int]] = set()
        for statement in in_order_of_need(origins):
            depth, number, _ = origins[statement]
            for definition in self._definitions_of(statement):
                name = definition.name.plain
                if (depth, name) in seen:
                    message = f"`where` defines `{definition.name.tex}` twice"
                    raise error(message, definition.name.span, "remove one")
                seen.add((depth, name))
                fruitful.add((depth, number))
                if depth >= depths.get(name, 0):
                    depths[name] = depth
                    self._definitions.add(definition)
        for statement, (depth, number, _) in origins.items():
            if (depth, number) not in fruitful:
                raise not_a_definition(statement)

    def _definitions_of(self, statement: Statement) -> list[Definition]:
        if not statement.dialect.is_printed:
            statement.require_whole()
        parser = Parser(self._definitions, statement.dialect, Progress(place(statement.items)))
        return definitions_in(parser, statement)


def _place(tokens: Tokens) -> Span:
    return extent(tokens) if tokens else Source("formula", "").whole()


def _statements(tokens: Tokens) -> list[Statement]:
    """Those of the text or, if it is just a reference, those of that equation."""
    bare = [token for token in tokens if token.text not in (" ", "{", "}")]
    if len(bare) == 1 and isinstance(bare[0], Reference):
        return statements(bare[0].body, printed=True)
    return statements(tokens, printed=False)


def _required(found: list[Statement], span: Span) -> list[Statement]:
    if not found:
        raise error("there is no definition here", span, "write `name=formula`")
    return found


def _checked(parser: Parser, expr: Expr) -> Expr:
    checked_size(expr, parser.progress.span)
    return expr
