"""Files as people save them: any line end, a byte-order mark, and encodings older than UTF-8."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from texham._diagnostics import Source, Span, error

_DECLARATION = re.compile(
    rb"^[^%\n]{0,200}\\usepackage\s*\[(\w+)\]\s*\{(?:lua)?inputenc\}"
    rb"|^%+ *!\s*TEX +encoding *= *([\w -]+)",
    re.MULTILINE | re.IGNORECASE,
)
_TEX_NAMES = {
    "ansinew": "cp1252",
    "applemac": "mac-roman",
    "isolatin": "cp1252",
    "isolatin9": "latin9",
    "latin1": "cp1252",
    "macosroman": "mac-roman",
    "sjis": "cp932",
}
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}|\\.|%.*")
_REDEFINITION = re.compile(r"\\(?:renewcommand\s*\*?|def)\s*(?:\{\s*\\[A-Za-z]+\s*\}|\\[A-Za-z]+)")
_JAPANESE = re.compile("[ぁ-ヿ]|[一-鿿]{2}")
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


@dataclass(frozen=True, eq=False)
class SourceFile:
    """A text together with its bytes, which are what pdfTeX sees."""

    source: Source
    name: str
    """The path by which TeX opens it from the document's folder."""
    saved: bytes = field(repr=False)
    legacy_encoding: str | None
    """The encoding of those lines that are not UTF-8, if there are any."""
    included_by: Span | None = None

    @cached_property
    def contents(self) -> bytes:
        """With `\\n` line ends and no byte-order mark."""
        return _normalize(self.saved)

    @cached_property
    def _lines(self) -> list[bytes]:
        return self.contents.split(b"\n")

    @cached_property
    def label_counts(self) -> Counter[str]:
        """Without spaces, and counting text that TeX passes over."""
        found = _LABEL.findall(self.source.text)
        return Counter("".join(label.split()) for label in found if label)

    @cached_property
    def redefinitions(self) -> frozenset[str]:
        """Each `\\def\\a` or `\\renewcommand{\\a}`, without blanks."""
        return frozenset(
            "".join(found.split()) for found in _REDEFINITION.findall(self.source.text)
        )

    def encoded(self, span: Span) -> bytes:
        """The bytes that a span was decoded from."""
        if self.legacy_encoding is None:
            return span.text.encode()
        return b"\n".join(
            text.encode(_encoding_of(self._lines[number], self.legacy_encoding))
            for number, text in enumerate(span.text.split("\n"), span.line - 1)
        )


def decode(
    saved: bytes,
    shown_as: str,
    name: str,
    declared: str | None = None,
    included_by: Span | None = None,
) -> SourceFile:
    """Decode line by line, so that one pasted Latin-1 comment does not spoil a UTF-8 file."""
    if saved.startswith(_WIDE_MARKS) or b"\0" in saved[:1000]:
        raise error(
            f"`{shown_as}` is saved as UTF-16, or is not a text file",
            included_by,
            "save the LaTeX source as UTF-8",
        )
    contents = _normalize(saved)
    try:
        text, legacy = contents.decode(), None
    except UnicodeDecodeError:
        lines = contents.split(b"\n")
        legacy = declared_encoding(contents) or declared or _likely_encoding(lines)
        text = "\n".join(line.decode(_encoding_of(line, legacy)) for line in lines)
    return SourceFile(Source(shown_as, text), name, saved, legacy, included_by)


def declared_encoding(contents: bytes) -> str | None:
    """The encoding that inputenc or an editor's comment names, unless that is UTF-8."""
    declaration = _DECLARATION.search(contents, 0, 20_000)
    if declaration is None:
        return None
    name = (declaration[1] or declaration[2]).decode().strip().lower()
    try:
        encoding = codecs.lookup(_TEX_NAMES.get(name, name)).name
        keeps_ascii = b"\\a{}".decode(encoding) == "\\a{}"
    except (LookupError, ValueError):
        return None
    return encoding if keeps_ascii and not re.search("utf|escape|idna", encoding) else None


def _normalize(saved: bytes) -> bytes:
    return saved.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _likely_encoding(lines: list[bytes]) -> str:
    foreign = b"\n".join(line for line in lines if not _is_valid(line, "utf-8"))
    for encoding in ("euc_jp", "cp932"):
        if _is_valid(foreign, encoding) and _JAPANESE.search(foreign.decode(encoding)):
            return encoding
    return "cp1252"


def _encoding_of(line: bytes, legacy: str) -> str:
    return next(name for name in ("utf-8", legacy, "latin-1") if _is_valid(line, name))


def _is_valid(contents: bytes, encoding: str) -> bool:
    try:
        contents.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
