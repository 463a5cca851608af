"""The author's macros, expanded as text, and references, replaced by their equations."""

from __future__ import annotations

from dataclasses import dataclass

from texham import _limits
from texham._diagnostics import Span, TexhamError, error
from texham._formula.scope import Equation, Scope, UserMacro
from texham._formula.tokens import Reference, Token, Tokens, TokenStack, spell, strip, tokenize

_REFERENCES = frozenset({r"\eqref", r"\ref", r"\cref", r"\Cref", r"\autoref"})
# The argument of these is no part of the formula, so what it holds need not be defined.
_OPAQUE = frozenset({r"\label", r"\tag", r"\intertext", r"\shortintertext"})


@dataclass(frozen=True)
class Expansion:
    """The expanded tokens, and everything that was looked up on the way."""

    tokens: tuple[Token, ...]
    macros: tuple[UserMacro, ...]
    equations: tuple[Equation, ...]


def expand(tokens: Tokens, scope: Scope) -> Expansion:
    expander = _Expander()
    expanded = expander.expand(tokens, scope, ())
    return Expansion(expanded, tuple(expander.macros), tuple(expander.equations.values()))


class _Expander:
    def __init__(self) -> None:
        self.macros: dict[UserMacro, list[Token]] = {}
        self.equations: dict[str, Equation] = {}
        self.expansions = 0
        self.produced = 0

    def expand(self, tokens: Tokens, scope: Scope, within: tuple[str, ...]) -> tuple[Token, ...]:
        """`within` holds the labels of the equations that led here."""
        pending = TokenStack(tokens)
        expanded: list[Token] = []
        while pending:
            token = pending.pop()
            if not token.is_command or isinstance(token, Reference):
                expanded.append(token)
            elif token.text in _REFERENCES:
                expanded.append(self.reference(token, pending, scope, within))
            elif token.text in _OPAQUE:
                pending.accept("*")
                expanded += [token, *_braced(pending.argument(token), token.span)]
            elif macro := scope.macro(token.text, token.span):
                pending.push(self.replacement(macro, token, pending))
            else:
                expanded.append(token)
        return tuple(expanded)

    def replacement(self, macro: UserMacro, use: Token, pending: TokenStack) -> list[Token]:
        if macro not in self.macros:
            self.macros[macro] = tokenize(macro.body)
        arguments = _arguments(macro, use, pending)
        replaced: list[Token] = []
        body = TokenStack(self.macros[macro])
        while body:
            token = body.pop()
            piece = [token]
            if token.text == "#" and body and body.next_text in arguments:
                piece = arguments[body.pop().text]
            self.spend(len(piece), use)
            replaced += piece
        self.expansions += 1
        if macro.is_operator:
            return [Token(r"\operatorname", use.span), *_braced(replaced, use.span)]
        return replaced

    def reference(
        self, command: Token, pending: TokenStack, scope: Scope, within: tuple[str, ...]
    ) -> Token:
        pending.accept("*")
        argument = pending.argument(command)
        use = Token(command.text, command.span.through(pending.last.span))
        if len(within) >= _limits.NESTING:
            raise error(
                f"equations refer to each other more than {_limits.NESTING} deep, the limit",
                use.span,
                "write the formula itself",
            )
        label = spell(strip(self.label(argument, scope)))
        # A printed equation may mention itself or a section in a remark. Such a reference stays
        # a bare command, which is refused if it turns out to be a part of the formula.
        if label in within:
            return use
        try:
            equation = scope.equation(label, use.span)
        except TexhamError:
            if within:
                return use
            raise
        self.equations[label] = equation
        body = tokenize(equation.body)
        self.spend(len(body), use)
        expanded = self.expand(body, equation.scope, (*within, label))
        return Reference(command.text, use.span, label, expanded)

    def label(self, argument: list[Token], scope: Scope) -> Tokens:
        if any(token.text in _REFERENCES for token in argument):
            return argument
        pending = TokenStack(argument)
        label = []
        while pending:
            token = pending.pop()
            if token.is_command and (macro := scope.macro(token.text, token.span)):
                pending.push(self.replacement(macro, token, pending))
            else:
                label.append(token)
        return label

    def spend(self, tokens: int, use: Token) -> None:
        self.produced += tokens
        if self.expansions > _limits.MACRO_EXPANSIONS:
            excess = f"{_limits.MACRO_EXPANSIONS:,} expansions"
        elif self.produced > _limits.FORMULA_TOKENS:
            excess = f"{_limits.FORMULA_TOKENS:,} tokens"
        else:
            return
        raise error(
            f"expanding `{use.text}` goes beyond the limit of {excess}",
            use.span,
            "look for a macro that uses itself",
        )


def _arguments(macro: UserMacro, use: Token, pending: TokenStack) -> dict[str, list[Token]]:
    """By the digit that follows `#`."""
    arguments = []
    if macro.default is not None:
        given = pending.optional()
        arguments.append(tokenize(macro.default) if given is None else given)
    while len(arguments) < macro.parameters:
        arguments.append(pending.argument(use))
    return {str(position): tokens for position, tokens in enumerate(arguments, 1)}


def _braced(tokens: list[Token], span: Span) -> list[Token]:
    return [Token("{", span), *tokens, Token("}", span)]
