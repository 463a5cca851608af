"""The key reference, generated from the declarations of the keys."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from typing import Any

from texham._diagnostics import did_you_mean, error
from texham._keys.key import Key
from texham._macros.catalogue import MACROS, SYSTEM
from texham._macros.macro import Macro

_WIDTH = 88


def key_reference(name: str | None = None) -> str:
    """Plain text for the terminal. `name` may be `\\hamsection`, `hamsection` or `section`."""
    if name is None:
        return "\n".join(_as_text(macro) for macro in MACROS.values())
    bare = name.lstrip("\\")
    if macro := MACROS.get(bare) or MACROS.get("ham" + bare):
        return _as_text(macro)
    hint = did_you_mean(bare, MACROS) or f"the macros are {', '.join(MACROS)}"
    raise error(f"there is no macro `{name}`", None, hint)


def markdown_reference() -> str:
    """The page of the manual. Keys that several macros share stand once, with the first."""
    lines: list[str] = []
    first_home: dict[tuple[Key[Any], ...], str] = {}
    for macro in MACROS.values():
        lines += ["", f"## `\\{macro.name}`", "", macro.summary]
        for heading, keys in _groups(macro):
            home = first_home.setdefault(keys, macro.name)
            if home != macro.name:
                lines += ["", f"{heading} keys: as for [`\\{home}`](#{home})."]
                continue
            lines += ["", f"| {heading} key | Value | Meaning | Example |", "|---|---|---|---|"]
            lines += [
                f"| `{key.name}` | {key.kind.description} | {key.doc} | `{key.usage}` |"
                for key in keys
            ]
    return "\n".join([*lines, ""])


def _groups(macro: Macro) -> Iterable[tuple[str, tuple[Key[Any], ...]]]:
    return () if macro is SYSTEM else macro.groups.items()


def _as_text(macro: Macro) -> str:
    lines = [f"\\{macro.name}", _paragraph(macro.summary, 2)]
    for heading, keys in _groups(macro):
        lines += ["", f"  {heading} keys"]
        for key in keys:
            lines += [f"    {key.usage}", _paragraph(f"({key.kind.description}) {key.doc}", 8)]
    return "\n".join([*lines, ""])


def _paragraph(text: str, indent: int) -> str:
    return textwrap.indent(textwrap.fill(text, _WIDTH - indent), " " * indent)
