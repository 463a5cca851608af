"""One panel for each combination of the lists in `where` and `energy`."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from texham import _limits
from texham._diagnostics import Remark, did_you_mean, error
from texham._formula.tree import Expr, Power, Symbol, rewrite, substitute, symbols
from texham._keys import numbers
from texham._keys.key import Key
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros.labels import as_typed

ENERGY = Key(
    "energy", numbers.NUMBERS, "The value of H, or a list for one panel each.", "{1/12, 1/8}"
)


@dataclass(frozen=True)
class Panel:
    swept: Mapping[str, Typed]
    energy: Typed | None
    title: str

    @property
    def parameters(self) -> dict[str, float]:
        return {name: value.value() for name, value in self.swept.items()}

    def number(self, value: Typed | Expr) -> float:
        return (value if isinstance(value, Typed) else Typed(value)).value(self.parameters)

    def fixed(self, expr: Expr) -> Expr:
        """With this panel's values in place of the swept parameters."""
        return substitute(expr, {name: value.expr for name, value in self.swept.items()})

    def with_fixed_exponents(self, expr: Expr) -> Expr:
        """A whole power of a negative base exists only if the exponent is known when compiling."""

        def fix(node: Expr) -> Expr:
            if isinstance(node, Power):
                return replace(node, exponent=self.fixed(node.exponent))
            return node

        return rewrite(expr, fix) if self.swept else expr


def read_panels(request: Request, formulas: Iterable[Expr]) -> list[Panel]:
    """Energies vary fastest. `formulas` are all that a swept parameter could act on."""
    energies: list[Typed | None] = list(request.value_or(ENERGY, [])) or [None]
    used = symbols(*formulas, *(energy.expr for energy in energies if energy))
    for sweep in request.sweeps:
        if sweep.symbol.name not in used:
            raise error(
                f"nothing depends on `{sweep.symbol.tex}`, so its panels would all be the same",
                sweep.symbol.span,
                did_you_mean(sweep.symbol.name, used) or "remove it from `where`",
            )
    lists = [sweep.values for sweep in request.sweeps]
    if (count := len(energies) * math.prod(map(len, lists))) > _limits.PANELS:
        raise error(
            f"{count:,} panels exceed the limit of {_limits.PANELS}",
            request.sweeps[0].span if request.sweeps else request.place(ENERGY),
            "take fewer values, or split the figure",
        )
    swept = [sweep.symbol for sweep in request.sweeps]
    energy_symbol = Symbol("E", "H" if "E" in used else "E")
    panels = []
    for values, energy in itertools.product(itertools.product(*lists), energies):
        varying = list(zip(swept, values, strict=True))
        by_name = {symbol.name: value for symbol, value in varying}
        if energy and len(energies) > 1:
            varying.append((energy_symbol, energy))
        title = ", ".join(f"${symbol.tex}={as_typed(value)}$" for symbol, value in varying)
        panels.append(Panel(by_name, energy, title))
    return panels


def refuse_sweeps(request: Request) -> None:
    for sweep in request.sweeps:
        raise error(
            f"{request.macro} needs one value of `{sweep.symbol.tex}`, not a list",
            sweep.span,
            f"add `where={{{sweep.symbol.tex}={sweep.values[0].text}}}` to this call;"
            " only pictures have panels",
        )


def by_panel(remarks: Sequence[Sequence[Remark]]) -> tuple[Remark, ...]:
    """Each remark once, naming its panels unless it holds for them all."""
    panels_of: dict[Remark, list[str]] = {}
    for number, found in enumerate(remarks, start=1):
        for remark in dict.fromkeys(found):
            panels_of.setdefault(remark, []).append(str(number))
    return tuple(
        remark
        if len(panels) == len(remarks)
        else replace(remark, message=f"panel {', '.join(panels)}: {remark.message}")
        for remark, panels in panels_of.items()
    )
