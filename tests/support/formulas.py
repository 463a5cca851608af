"""Expression trees from text, for tests of the layers above the parser."""

from texham._diagnostics import Source
from texham._formula.reader import Reader
from texham._formula.tokens import tokenize


def tokens_of(text):
    return tokenize(Source("test", text).whole())


def formula(text, operators=False):
    return Reader().formula(tokens_of(text), operators=operators)
