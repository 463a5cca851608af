"""Formulas as people write them, with model-labelled readings.

A line of `corpus/` is `formula => value`, or `formula => ! part of the message` for a refusal.
After the formula, ` :: a=1` adds a definition, and ` :: var x` declares a variable.
"""

from pathlib import Path

import pytest

from tests.formula.reading import assert_same, read, read_printed
from texham._diagnostics import TexhamError
from texham._formula.plain import plain
from texham._formula.tree import symbols


def cases(*files):
    for name in files:
        text = (Path(__file__).parent / "corpus" / f"{name}.txt").read_text(encoding="utf-8")
        for number, line in enumerate(text.splitlines(), 1):
            if line and not line.startswith("#"):
                yield pytest.param(line, id=f"{name}:{number}")


def outcome(line, reading, **options):
    """The tree and what it should be; nothing after a refusal that is as it should be."""
    given, expected = line.rsplit(" => ", 1)
    text, *extras = given.split(" :: ")
    variables = [extra.removeprefix("var ") for extra in extras if extra.startswith("var ")]
    where = [extra for extra in extras if not extra.startswith("var ")]
    if not expected.startswith("! "):
        return [(reading(text, where, variables, **options), expected)]
    with pytest.raises(TexhamError) as refusal:
        print(plain(reading(text, where, variables, **options)))
    (diagnostic,) = refusal.value.diagnostics
    assert expected[2:] in f"{diagnostic.message} {diagnostic.hint}"
    assert diagnostic.span and diagnostic.hint
    return []


@pytest.mark.parametrize("line", [*cases("papers", "notation", "refused", "plain")])
def test_typed_in_a_call(line):
    for expr, expected in outcome(line, read):
        assert_same(expr, expected)


@pytest.mark.parametrize("line", [*cases("papers", "notation", "refused", "displays")])
def test_printed_in_an_equation(line):
    for expr, expected in outcome(line, read_printed):
        assert_same(expr, expected)
        for symbol in symbols(expr).values():
            assert read_printed(symbol.tex, variables=[symbol.tex]) == symbol


@pytest.mark.parametrize("line", [*cases("operators")])
def test_operators(line):
    for expr, expected in outcome(line, read, operators=True):
        assert plain(expr) == expected
