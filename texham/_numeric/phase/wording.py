"""Numbers and lists as messages give them."""

from __future__ import annotations

from texham._results.pictures import Integers

_LONGEST_LIST = 6


def figure(value: float, digits: int = 6) -> str:
    return f"{value + 0.0:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(numbers: Integers) -> str:
    shown = ", ".join(map(str, numbers[:_LONGEST_LIST]))
    return shown + (", ..." if len(numbers) > _LONGEST_LIST else "")
