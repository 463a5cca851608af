"""Every macro, by name."""

from __future__ import annotations

from texham._macros.formula import FORMULA
from texham._macros.macro import Macro
from texham._macros.normal_form import NORMAL_FORM
from texham._macros.orbit import ORBIT
from texham._macros.plot import PLOT
from texham._macros.section import SECTION
from texham._macros.value import VALUE

TYPESETTING = (SECTION, ORBIT, PLOT, NORMAL_FORM, FORMULA, VALUE)

_SHARED = {name: key for macro in reversed(TYPESETTING) for name, key in macro.keys.items()}

SYSTEM = Macro(
    "hamsystem",
    "Typesets nothing. It holds any macro's keys under an `id`, for `use`.",
    {"Keys": tuple(key for name, key in _SHARED.items() if name not in ("label", "data"))},
    None,
)

MACROS = {macro.name: macro for macro in (*TYPESETTING, SYSTEM)}
