import pytest

from tests.formula.reading import Equations, assert_same, read
from tests.support.reference import reference
from texham._diagnostics import TexhamError
from texham._document.reading import preamble_scope
from texham._formula.scope import Equation

CASES = reference("formulas.jsonl")
PRINTABLE = [case for case in CASES if not case["habit"].startswith("plain")]


def typed(case):
    scope = preamble_scope(case.get("preamble", ""))
    return read(case["latex"], case.get("where", ()), scope=scope)


def printed(case):
    macros = preamble_scope(case.get("preamble", ""))

    class Document(Equations):
        def equation(self, label, at):
            return Equation(label, super().equation(label, at).body, macros)

    where = {f"w{number}": text for number, text in enumerate(case.get("where", ()))}
    references = [rf"\eqref{{{label}}}" for label in where]
    return read(r"\eqref{H}", references, scope=Document(H=case["latex"], **where))


@pytest.mark.parametrize(
    ("reading", "case"),
    [pytest.param(typed, case, id=f"typed-{case['id']}") for case in CASES]
    + [pytest.param(printed, case, id=f"printed-{case['id']}") for case in PRINTABLE],
)
def test_reference_formula(reading, case):
    if "expect" in case:
        assert_same(reading(case), case["expect"])
        return
    with pytest.raises(TexhamError) as refusal:
        reading(case)
    (diagnostic,) = refusal.value.diagnostics
    assert case["error"] in diagnostic.message
    assert diagnostic.span and diagnostic.hint
