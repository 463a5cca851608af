"""Poincaré sections and exact normal forms, computed from the equations of a LaTeX paper.

The functions take the keys of the macros as keyword arguments:

>>> import texham
>>> texham.normal_form(H="(p^2+q^2)/2 + q^4/4", degree=4, variables="actions").terms[4]
3*J**2/8
"""

from texham._version import __version__

# The command passes through this file on every save, so it imports nothing, not even `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from texham._api.documents import build
    from texham._api.formulas import Formula, NormalForm, formula, normal_form, parse
    from texham._api.pictures import Orbit, Section, orbit, section
    from texham._build.report import Report
    from texham._diagnostics import TexhamError
del TYPE_CHECKING

__all__ = [
    "Formula",
    "NormalForm",
    "Orbit",
    "Report",
    "Section",
    "TexhamError",
    "__version__",
    "build",
    "formula",
    "normal_form",
    "orbit",
    "parse",
    "section",
]

_HOMES = {
    "texham._api.documents": ("build",),
    "texham._api.formulas": ("Formula", "NormalForm", "formula", "normal_form", "parse"),
    "texham._api.pictures": ("Orbit", "Section", "orbit", "section"),
    "texham._build.report": ("Report",),
    "texham._diagnostics": ("TexhamError",),
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'texham' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
