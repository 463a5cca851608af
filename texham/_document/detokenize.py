"""What TeX makes of a text, so that Python and `texham.sty` give it the same hash."""

from __future__ import annotations

import re
from hashlib import md5
from unicodedata import category

from texham._diagnostics import Span
from texham._document.decoding import SourceFile
from texham._document.meanings import Definition
from texham._document.model import Call


def detokenize(text: str, more_letters: str = "") -> str:
    """What `\\detokenize` gives for a text that starts in mid-line (The TeXbook, chapter 8).

    A parameter sign is left single, as in the body of a macro.
    """
    letter = f"[A-Za-z{more_letters}]"
    # The group holds what is kept; what follows it is what TeX skips.
    word = re.compile(rf"(\\{letter}+)[ \t]*(?:\r)?|(\\[ \t])[ \t]*\r?|(\\.)|%.*|([ \t]+\r?|\r)")
    *lines, last = text.split("\n")
    pieces = []
    for number, line in enumerate([*(line.rstrip(" ") + "\r" for line in lines), last]):
        visible = line.lstrip(" \t") if number else line
        pieces.append(r"\par " if number and visible == "\r" else word.sub(_kept, visible))
    return "".join(pieces)


def _kept(token: re.Match[str]) -> str:
    if token[1]:
        return token[1] + " "
    return token[2] or token[3] or (" " if token[4] else "")


def digest(text: bytes) -> str:
    return md5(text, usedforsecurity=False).hexdigest().upper()


def call_digests(call: Call, file: SourceFile) -> list[str]:
    """The hashes by which the engines know a call. Most calls have just one."""
    if call.digest is not None:
        return [call.digest]
    prefix = f"{call.macro}:".encode()
    doubled = (re.sub(rb"(\\.)|#", _double, text) for text in _readings(call.argument, file))
    return [digest(prefix + text) for text in doubled]


def macro_digests(macro: Definition, file: SourceFile) -> list[str]:
    """The hashes by which the engines know a macro together with its body."""
    bodies = [file.encoded(macro.body)] if macro.kind == "recorded" else _readings(macro.body, file)
    if macro.is_operator:
        forms = (rb"\qopname \newmcodes@ o{%s}", rb"\qopname \newmcodes@ m{%s}")
        bodies = [form % body for form in forms for body in bodies]
    return [digest(f"{macro.name[1:]}:".encode() + body) for body in bodies]


def _double(token: re.Match[bytes]) -> bytes:
    return token[1] or b"##"


def _readings(span: Span, file: SourceFile) -> list[bytes]:
    """pdfTeX reads bytes, with or without `@` as a letter. XeTeX and LuaTeX read characters."""
    as_bytes = file.encoded(span).decode("latin-1")
    readings = [detokenize(as_bytes).encode("latin-1")]
    if "@" in as_bytes:
        readings.append(detokenize(as_bytes, "@").encode("latin-1"))
    if not as_bytes.isascii():
        letters = "".join(char for char in sorted(set(span.text)) if category(char)[0] in "LM")
        readings.append(detokenize(span.text, letters).encode())
    return list(dict.fromkeys(readings))
