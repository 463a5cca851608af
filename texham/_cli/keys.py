"""`texham keys [MACRO]`."""

from __future__ import annotations

from argparse import Namespace

from texham._diagnostics import did_you_mean
from texham._macros.catalogue import MACROS
from texham._macros.reference import key_reference


def run(arguments: Namespace) -> int:
    macro = None
    if arguments.macro is not None:
        # `\hamsection`, `hamsection` and `section` all name one macro.
        macro = "ham" + arguments.macro.lstrip("\\").removeprefix("ham")
        if macro not in MACROS:
            hint = did_you_mean(macro, MACROS) or f"the macros are {', '.join(MACROS)}"
            arguments.refuse(f"there is no macro `{arguments.macro}`; {hint}")
    print(key_reference(macro).rstrip("\n"))
    return 0
