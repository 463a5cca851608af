"""The shapes that a printed result may have. TeX and notebooks each set them in their own way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from texham._render.display.pieces import Math, atom

Row = tuple[str, Math]
"""A left side, which may be empty, and what it equals."""


@dataclass(frozen=True)
class Formula:
    """One expression. In math mode the author supplies the left side."""

    left: str | None
    """None where `name` has no place."""
    right: Math


@dataclass(frozen=True)
class System:
    """Aligned rows, which keep their left sides in math mode."""

    rows: Sequence[Row]
    bare: Math | None = None
    """One expression to stand for them in math mode."""


@dataclass(frozen=True)
class Table:
    columns: str
    """As for `array`."""
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]


Layout = Formula | System | Table


def words(text: str) -> Formula:
    """In place of a list that is empty."""
    return Formula(None, atom(f"\\text{{{text}}}"))
