"""Whether a text is TeX or program code, and so whether `px` is one name or two letters."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from texham._diagnostics import error
from texham._formula.items import Cursor, Items, ambiguous, place
from texham._formula.names import GREEK, LETTERS, is_momentum_word, name_of_word, usual_tex
from texham._formula.tokens import Reference, Tokens
from texham._formula.vocabulary import is_function_word

Style = Literal["printed", "tex", "loose", "code", "mathematica"]

_LONGEST_WORD = 60
_LETTER = rf"[A-Za-z{''.join(GREEK)}]"
_WORD = re.compile(rf"{_LETTER}\w*")
_TEX_NAME = re.compile(rf"{_LETTER}(?:_[^\W_])?")
_MATHEMATICA = re.compile(r"(?<![\\\w])[A-Z][A-Za-z]{2,}\[|\\\[[A-Z]|\*\^|\[\w+_[,\]]")
_NUMERAL = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eEdDb][-+]?\d+)?")
_SIDE_BY_SIDE = re.compile(
    rf"[\w)\]] +[\w(]|[)\]#] *[\w(#]|\w +#|_\d{_LETTER}|_(?!mu|nu|xi|pi){_LETTER}{{2}}_"
)
_ABBREVIATIONS = frozenset({"eps", "lam", "lamb", "lmbda", "lamda", "mass", "freq", "amp"})


@dataclass(frozen=True)
class Dialect:
    """
    `printed` is a displayed equation, which means what TeX prints. `tex` is typed in a call, with
    commands or braces. `code` marks every product with `*`. `loose` is neither, as `x^2y` is.
    """

    style: Style
    words: frozenset[str]
    """Every run of letters, digits and underscores in the text."""

    @property
    def is_code(self) -> bool:
        return self.style in ("code", "mathematica")

    @property
    def is_printed(self) -> bool:
        return self.style == "printed"


def dialect_of(tokens: Tokens, printed: bool) -> Dialect:
    text = (
        "".join(
            "(R)" if isinstance(token, Reference) else token.text + " " * token.text[1:].isalpha()
            for token in tokens
        )
        .replace("%pi ", "pi")
        .replace("%e ", "e")
    )
    bare = re.sub(r"\\[A-Za-z]+", " ", re.sub("[⁰¹²³⁴-⁹]+", "^2", text))
    words = frozenset(_WORD.findall(_NUMERAL.sub("#", bare)))
    return Dialect("printed" if printed else _style(text, bare, words), words)


def _style(text: str, bare: str, words: frozenset[str]) -> Style:
    has_commands = re.search(r"\\(?!\[)", text) is not None
    if not has_commands and _MATHEMATICA.search(text):
        return "mathematica"
    if has_commands or re.search(r"[_^] *\{", text):
        return "tex"
    if _SIDE_BY_SIDE.search(_NUMERAL.sub("#", bare)):
        return "loose"
    long_words = [word for word in words if not _TEX_NAME.fullmatch(word)]
    is_code = "*" in text or (long_words and all(map(_is_usual_word, long_words)))
    return "code" if is_code else "loose"


def _is_usual_word(word: str) -> bool:
    head = re.split(r"[_\d]", word)[0]
    if len(head) == 1:
        return re.fullmatch(r"._?\d+", word) is not None
    return is_function_word(word) or head in LETTERS or (is_momentum_word(head) and head != "pq")


def word_at(cursor: Cursor, dialect: Dialect, knows: Callable[[str], bool]) -> str:
    """The word that starts here: one letter, unless several belong together. Takes nothing."""
    first = cursor.peek()
    if not cursor.touching(1).isalnum() and cursor.touching(1) != "_":
        return first
    run = _run(cursor)
    if _TEX_NAME.fullmatch(run):
        return first
    items = cursor.items[cursor.at : cursor.at + len(run)]
    if dialect.is_code:
        _refuse_hidden_product(run, items, dialect, knows)
        return run
    is_inside_run = cursor.touching() and cursor.peek(-1).isalpha()
    if is_inside_run and cursor.peek(-2) not in ("^", "_"):
        return first
    if not dialect.is_printed and "_" in run and knows(name_of_word(run)):
        return run
    letters = re.split(r"[_\d]", run)[0]
    if len(letters) > 1 and _is_one_word(letters, cursor, dialect, knows):
        return letters
    return first


def _run(cursor: Cursor) -> str:
    run = cursor.peek()
    while len(run) < _LONGEST_WORD:
        following = cursor.touching(len(run))
        opens_tex_subscript = following == "_" and cursor.peek(len(run) + 1)[:1] in ("{", "\\")
        if opens_tex_subscript or not (following.isalnum() or following == "_"):
            break
        run += following
    return run


def _is_one_word(
    letters: str, cursor: Cursor, dialect: Dialect, knows: Callable[[str], bool]
) -> bool:
    """Outside code, letters side by side are a product unless they spell something."""
    items = cursor.items[cursor.at : cursor.at + len(letters)]
    following = cursor.peek(len(letters))
    name = name_of_word(letters)
    if is_function_word(letters) and (len(letters) > 2 or following == "("):
        return True
    if letters == "ln" and (following.isalnum() or following[1:] in LETTERS):
        raise ambiguous(items, r"\ln", "l n")
    if letters in LETTERS or (is_momentum_word(letters) and letters[1:] in LETTERS):
        if len(letters) == 2 and dialect.is_printed:
            return False
        if dialect.is_printed or (len(letters) == 2 and dialect.style == "tex" and not knows(name)):
            raise ambiguous(items, usual_tex(name), " ".join(letters))
        return True
    if is_momentum_word(letters):
        if dialect.is_printed:
            return False
        if knows(name):
            return True
        if letters in ("pq", "PQ") or following == "_" or {letters[0]} & dialect.words:
            return False
        if dialect.style == "tex" and not knows(letters[0]):
            raise ambiguous(items, usual_tex(name), " ".join(letters))
        return not knows(letters[0])
    if knows(name) or (letters in _ABBREVIATIONS and not dialect.is_printed):
        return True
    _refuse_hidden_word(letters, items, dialect)
    return False


def _refuse_hidden_word(letters: str, items: Items, dialect: Dialect) -> None:
    """`mglcos\\theta` and `momega` are no products of single letters."""
    for start in range(len(letters) - 2):
        for end in range(len(letters), start + 2, -1):
            part = letters[start:end]
            if is_function_word(part) or part in LETTERS:
                apart = f"{letters[:start]}\\{part} {letters[end:]}".strip()
                raise ambiguous(items, apart, " ".join(letters))
    is_wordlike = len(letters) > 4 or re.search(r"(.)\1", letters)
    if is_wordlike and len(letters) > 2 and letters.islower() and not dialect.is_printed:
        raise error(
            f"`{letters}` may be one name, or the product `{' '.join(letters)}`",
            place(items),
            "define the name in `where`, or put spaces between the letters",
        )


def _refuse_hidden_product(
    word: str, items: Items, dialect: Dialect, knows: Callable[[str], bool]
) -> None:
    """In `x^2*y + xy`, a forgotten `*` is likelier than a new name."""
    pieces = _TEX_NAME.findall(word)
    if len(pieces) < 2 or "".join(pieces) != word or knows(name_of_word(word)):
        return
    if word in LETTERS or is_function_word(word):
        return
    if all(piece in dialect.words or knows(piece) for piece in pieces):
        raise error(
            f"`{word}` may be one name, or the product `{'*'.join(pieces)}`",
            place(items),
            "write the `*`; or give the name a value in `where`, or an underscore",
        )
