"""Printed mathematics that remembers where a line may break.

Only TeX knows the width of the column, so nothing is broken here. Brackets have fixed sizes,
since `\\left` and `\\right` cannot stand on different lines.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum


class Break(Enum):
    """A place for a line break, best first. The values are names in `texham-display.tex`."""

    MEMBER = "member"
    """After a comma."""
    GROUP = "group"
    """Between two orders of a series."""
    TERM = "term"
    INNER = "inner"
    """Between two terms inside brackets."""
    DEEP = "deep"
    """Inside two pairs of brackets or more."""
    FACTOR = "factor"
    INNER_FACTOR = "innerfactor"


class Size(IntEnum):
    """The brackets that it takes to enclose something."""

    PLAIN = 0
    BIG = 1
    BIGGER = 2
    FRACTION = 3


_SIZE_COMMANDS = {Size.BIG: r"\big", Size.BIGGER: r"\Big", Size.FRACTION: r"\bigg"}

GAP = r"\texham@gap "
"""The space between the members of a list: a quad in a display, and less in running text."""

# In glyphs, each about half an em wide.
_FITS_ANY_COLUMN = 16
_FITS_A_NARROW_COLUMN = 30
_FITS_NO_COLUMN = 200


@dataclass(frozen=True)
class Either:
    """A form that cannot break, such as a fraction, and one to use if that is too wide."""

    compact: str
    breakable: tuple[Item, ...]


Item = str | Break | Either


@dataclass(frozen=True)
class Math:
    items: tuple[Item, ...]
    size: Size = Size.PLAIN

    @property
    def tex(self) -> str:
        """Plain LaTeX, on one line."""
        return _compact(self.items)

    @property
    def is_wide(self) -> bool:
        return _glyphs(self.tex) > _FITS_ANY_COLUMN


def atom(tex: str, size: Size = Size.PLAIN) -> Math:
    return Math((tex,), size)


def join(*parts: Math | Item) -> Math:
    items: list[Item] = []
    size = Size.PLAIN
    for part in parts:
        if isinstance(part, Math):
            items.extend(part.items)
            size = max(size, part.size)
        else:
            items.append(part)
    return Math(tuple(items), size)


def separated(members: Iterable[Math], *separator: Item) -> Math:
    parts = [part for member in members for part in (*separator, member)]
    return join(*parts[len(separator) :])


def enclosed(inner: Math, left: str = "(", right: str = ")") -> Math:
    if command := _SIZE_COMMANDS.get(inner.size):
        left, right = f"{command}l{left}", f"{command}r{right}"
    whole = Math((left, *_indented(inner.items), right), Size(min(inner.size + 1, Size.FRACTION)))
    if _glyphs(whole.tex) > _FITS_A_NARROW_COLUMN:
        return whole
    compact = atom(whole.tex, whole.size)
    return either(compact, whole) if whole.is_wide else compact


def either(compact: Math, breakable: Math) -> Math:
    if _glyphs(compact.tex) > _FITS_NO_COLUMN:
        return breakable
    return Math((Either(compact.tex, breakable.items),), max(compact.size, breakable.size))


def piece_commands(items: Iterable[Item], first: str = "first") -> Iterator[str]:
    """One command of `texham-display.tex` for each stretch between two breaks."""
    for kind, stretch in _stretches(items, first):
        arguments = f"{{{kind}}}{{{_compact(stretch)}}}"
        if any(isinstance(item, Either) for item in stretch):
            opened = [
                part
                for item in stretch
                for part in (item.breakable if isinstance(item, Either) else (item,))
            ]
            inner = "%\n".join(piece_commands(opened, kind))
            yield f"\\texham@either{arguments}{{%\n{inner}}}"
        else:
            yield f"\\texham@piece{arguments}"


def _stretches(items: Iterable[Item], first: str) -> list[tuple[str, list[Item]]]:
    stretches: list[tuple[str, list[Item]]] = [(first, [])]
    for item in items:
        if isinstance(item, Break):
            stretches.append((item.value, []))
        else:
            stretches[-1][1].append(item)
    return stretches


_DEEPER: dict[Item, Break] = {
    Break.GROUP: Break.INNER,
    Break.TERM: Break.INNER,
    Break.INNER: Break.DEEP,
    Break.FACTOR: Break.INNER_FACTOR,
}


def _indented(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        if isinstance(item, Either):
            yield Either(item.compact, tuple(_indented(item.breakable)))
        else:
            yield _DEEPER.get(item, item)


_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def _compact(items: Iterable[Item]) -> str:
    texts: list[str] = []
    for item in items:
        if isinstance(item, Break) or not item:
            continue
        text = item.compact if isinstance(item, Either) else item
        if texts and text[0].isalpha() and _ENDS_IN_COMMAND.search(texts[-1]):
            texts.append(" ")
        texts.append(text)
    return "".join(texts)


def _glyphs(tex: str) -> int:
    return len(re.findall(r"\\[A-Za-z]+|[^\s{}^_]", tex))
