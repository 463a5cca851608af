"""The calls of `texham-display.tex` that typeset a printed result."""

from __future__ import annotations

from collections.abc import Sequence

from texham._render.display.pieces import Math, join, piece_commands

MACROS = "texham-display.tex"

Row = tuple[str, Math]
"""A left side, which may be empty, and what it equals."""


def formula(left: str, right: Math, label: str | None) -> str:
    """One expression. In math mode the left side is dropped."""
    return f"\\texham@formula{{{label or ''}}}{_row(left, right)}"


def system(rows: Sequence[Row], label: str | None) -> str:
    """Aligned rows, which keep their left sides in math mode."""
    punctuated = [*((left, join(right, ",")) for left, right in rows[:-1]), rows[-1]]
    body = "%\n".join(f"\\texham@row{_row(left, right)}" for left, right in punctuated)
    return f"\\texham@system{{{label or ''}}}{{%\n{body}}}"


def by_mode(text: str, math: str) -> str:
    return f"\\TextOrMath{{{text}}}{{{math}}}"


def _row(left: str, right: Math) -> str:
    pieces = "%\n".join(piece_commands(right.items))
    return f"{{{left}{'=' if left else ''}}}{{%\n{pieces}}}"
