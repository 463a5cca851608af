"""Values that are words or TeX, not mathematics."""

from __future__ import annotations

import re
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import TypeVar

from texham._diagnostics import did_you_mean
from texham._formula.tokens import spell
from texham._keys.key import Kind, Value

Word = TypeVar("Word", bound=str)

_LITERAL_LENGTH = re.compile(r"\+?(\d+\.?\d*|\.\d+) ?(true ?)?(pt|bp|mm|cm|in|pc|dd|cc|em|ex)")
_COLOR_SCHEMES = ("orbit", "chaos")


def choice(*options: Word) -> Kind[Word]:
    listed = ", ".join(f"`{option}`" for option in options)

    def read(value: Value) -> Word:
        for option in options:
            if value.text == option:
                return option
        raise value.expected(f"one of {listed}", hint=did_you_mean(value.text, options))

    return Kind(listed, read)


def _flag(value: Value) -> bool:
    return value.entry.typed is None or choice("true", "false").read(value) == "true"


def _name(value: Value) -> str:
    if re.search(r"[\\{}#$~]", value.text):
        raise value.expected(
            "a plain name", hint="use letters, digits and marks such as `:` or `-`"
        )
    return value.text


def _length(value: Value) -> str:
    text = spell(value.typed)
    literal = _LITERAL_LENGTH.fullmatch(text)
    # Only TeX can tell what a register or a macro holds.
    if (literal and float(literal[1]) > 0) or ("\\" in text and not text.startswith("-")):
        return text
    raise value.expected("a positive length", value.typed, r"as in `8cm` or `0.5\linewidth`")


def _color(value: Value) -> str:
    text = spell(value.typed)
    slips = get_close_matches(text, _COLOR_SCHEMES, cutoff=0.65)
    if text not in _COLOR_SCHEMES and (slips or not re.fullmatch(r"[-\w!.,:;>+ \\]+", text)):
        raise value.expected(
            "`orbit`, `chaos` or an xcolor expression",
            value.typed,
            did_you_mean(text, slips) or r"as in `red!70!black`; name others with `\definecolor`",
        )
    return text


def data_file(suffix: str) -> Kind[str]:
    def read(value: Value) -> str:
        path = PurePosixPath(value.text.replace(r"\_", "_"))
        hidden = any(part.startswith(".") or part == "texham-out" for part in path.parts)
        if path.is_absolute() or hidden or re.search(r'[\\:~"<>|?*\x00-\x1f]', str(path)):
            raise value.expected(
                "a file below the document's folder",
                hint=f"write a relative path such as `data/result{suffix}`, outside `texham-out`"
                " and with no part that starts with a dot",
            )
        if path.suffix.lower() != suffix:
            raise value.expected(f"a `{suffix}` file", hint=f"write `{path.stem}{suffix}`")
        return str(path)

    return Kind(f"`{suffix}` file", read)


FLAG = Kind("flag", _flag, may_be_empty=True)
NAME = Kind("name", _name)
TEX = Kind("TeX", lambda value: spell(value.typed), may_be_empty=True)
LENGTH = Kind("length", _length)
COLOR = Kind("`orbit`, `chaos` or a colour", _color)
