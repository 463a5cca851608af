"""How a formula is printed: the keys that never recompute anything."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class DisplayStyle:
    spelling: tuple[tuple[str, str], ...] = ()
    """The author's TeX for each plain name. Other names are spelled in the usual way."""
    name: str | None = None
    """The left side, as TeX for math mode; None asks for the default."""
    label: str | None = None
    digits: int | None = None
