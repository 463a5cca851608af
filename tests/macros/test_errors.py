"""Expected errors sit beside their cause, in the documents under `errors/`."""

import re
from pathlib import Path

import pytest

from texham._document.reading import read_document
from texham._macros.catalogue import MACROS
from texham._macros.planning import plan_calls


def expectations(path):
    """Line number, message and hint for each `% error:` comment."""
    expected, pending = [], []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if found := re.fullmatch(r"% error: (.*)", line):
            pending.append([found[1], ""])
        elif found := re.fullmatch(r"% hint: (.*)", line):
            pending[-1][1] = found[1]
        else:
            expected += [(number, *texts) for texts in pending]
            pending = []
    return expected


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("errors").glob("*.tex")), ids=lambda path: path.stem
)
def test_each_fault_is_told_once_at_its_place_with_a_way_out(path):
    document = read_document(path, MACROS)
    planned = plan_calls(document.calls)
    told = {*document.diagnostics, *(fault for call in planned for fault in call.diagnostics)}
    assert all(fault.hint for fault in told)
    assert all(call.plan is None for call in planned if call.diagnostics)

    missing = []
    for line, message, hint in expectations(path):
        matches = [f for f in told if f.span.line == line and message in f.message]
        if len(matches) == 1 and hint in matches[0].hint:
            told.remove(matches[0])
        else:
            missing.append(f"line {line}: {message}")
    assert not missing and not told, "\n".join([*missing, "", *map(str, told)])
