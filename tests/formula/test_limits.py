"""Input that would never end, or would fill the memory, is refused by name."""

import pytest

import texham

DOUBLING = "".join(
    rf"\def\{a}{{\{b}+\{b}}}"
    for a, b in zip("ABCDEFGIJKMNQRTUVWXY", "BCDEFGIJKMNQRTUVWXYZ", strict=True)
)

CASES = {
    "brackets": ({"text": "(" * 20_000 + "x" + ")" * 20_000}, "nested"),
    "braces": ({"text": "{" * 20_000 + "x" + "}" * 20_000}, "nested"),
    "fractions": ({"text": r"\frac1{" * 5000 + "x" + "}" * 5000}, "nested"),
    "functions": ({"text": r"\sin" * 5000 + " x"}, "nested"),
    "signs": ({"text": "-(" * 5000 + "x" + ")" * 5000}, "nested"),
    "tower": ({"text": "7^{7^{7^7}}"}, "exponent"),
    "powers of powers": ({"text": "(((9^{999})^{999})^{999})^{999}"}, "digits"),
    "decimal exponent": ({"text": "1e999999999*x"}, "limit"),
    "factorial": ({"text": "99999999!"}, "up to"),
    "sum": ({"text": r"\sum_{i=1}^{10^9}x_i"}, "terms"),
    "sums of sums": (
        {"text": r"\sum_{i=1}^{999}\sum_{j=1}^{999}\sum_{k=1}^{999}x_ix_jx_k"},
        "limit",
    ),
    "length": ({"text": "x+" * 200_000 + "x"}, "limit"),
    "endless macro": ({"text": r"\a", "preamble": r"\def\a{x+\a}"}, "expan"),
    "doubling macros": ({"text": r"\A", "preamble": DOUBLING + r"\def\Z{x}"}, "limit"),
    "doubling definitions": (
        {"text": "a_0", "where": [f"a_{{{n}}}=a_{{{n + 1}}}+a_{{{n + 1}}}x" for n in range(40)]},
        "limit",
    ),
    "doubling functions": ({"text": "f(" * 30 + "x" + ")" * 30, "where": "f(s)=s+s^2"}, "limit"),
}


@pytest.mark.parametrize("name", CASES)
def test_refused(name):
    arguments, word = CASES[name]
    with pytest.raises(texham.TexhamError) as refusal:
        texham.parse(**arguments)
    (diagnostic,) = refusal.value.diagnostics
    assert word in diagnostic.message and diagnostic.hint
    assert len(str(refusal.value)) < 1000
