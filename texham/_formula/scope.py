"""What a formula may refer to: the author's macros and labelled equations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from texham._diagnostics import Span


@dataclass(frozen=True)
class UserMacro:
    """One `\\newcommand`, `\\def`, `\\let` or the like. `name` has its backslash."""

    name: str
    body: Span
    definition: Span
    parameters: int = 0
    default: Span | None = None
    """The default of an optional first parameter."""
    is_operator: bool = False
    """From `\\DeclareMathOperator`: the body is the argument of `\\operatorname`."""


@dataclass(frozen=True)
class Equation:
    """A labelled equation, or the labelled row of an alignment with its continuation rows."""

    label: str
    body: Span
    scope: Scope
    """The macros in force where the equation stands."""


class Scope(Protocol):
    """The document as seen from one place in it."""

    def macro(self, name: str, at: Span) -> UserMacro | None:
        """The definition in force. Raises `TexhamError` if there is no telling which."""

    def equation(self, label: str, at: Span) -> Equation:
        """The equation with this label. Raises `TexhamError` unless there is exactly one."""
