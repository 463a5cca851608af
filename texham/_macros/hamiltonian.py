"""The Hamiltonian of a call, with its canonical pairs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from texham import _limits
from texham._diagnostics import did_you_mean, error
from texham._formula.pairs import Pairs, infer_pairs
from texham._formula.plain import plain
from texham._formula.tree import (
    Expr,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    number,
    rewrite,
    substitute,
    symbols,
)
from texham._keys import mathematics
from texham._keys.key import Key
from texham._keys.request import PAIRS, WHERE, Request
from texham._macros.macro import ID, USE

H = Key("H", mathematics.FORMULA, "The Hamiltonian, written out or by `\\eqref`.", r"\eqref{eq:H}")

SYSTEM_KEYS = (H, WHERE, PAIRS, ID, USE)

_ZERO = number(0)
_USUAL_PART = re.compile(r"[HO](cal)?(_\w+)?|[VU](_[^0]\w*)?|r(_[1-9]+)?")


@dataclass(frozen=True)
class PhaseSpace:
    pairs: Pairs

    @property
    def coordinates(self) -> tuple[str, ...]:
        return tuple(coordinate.name for coordinate, _ in self.pairs)

    @property
    def momenta(self) -> tuple[str, ...]:
        return tuple(momentum.name for _, momentum in self.pairs)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.coordinates + self.momenta

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(symbol for pair in self.pairs for symbol in pair)

    def require_variable(self, symbol: Symbol) -> None:
        if symbol.name not in self.variables:
            raise error(
                f"`{symbol.tex or symbol.name}` is not a variable of this system",
                symbol.span,
                did_you_mean(symbol.name, self.variables)
                or f"the variables are {', '.join(self.variables)}; constants go into `where`",
            )

    def __str__(self) -> str:
        return ", ".join(f"({q.name}, {p.name})" for q, p in self.pairs)


def read_phase_space(request: Request, function: Expr, mentions: Iterable[Expr] = ()) -> PhaseSpace:
    """The pairs as given, or as the names in `function` (usually H) and in `mentions` tell."""
    if PAIRS in request:
        pairs = _given_pairs(request, function)
    else:
        pairs = infer_pairs(function, tuple(symbols(*mentions).values()))
    if len(pairs) > _limits.DEGREES_OF_FREEDOM:
        raise error(
            f"{len(pairs)} degrees of freedom exceed the limit of {_limits.DEGREES_OF_FREEDOM}",
            request.place(H),
            "study a smaller system",
        )
    space = PhaseSpace(pairs)
    if defined := [symbol for symbol in space.symbols if request.reader().defines(symbol.name)]:
        raise error(
            f"`where` defines `{defined[0].tex}`, which is a canonical variable",
            request.place(WHERE),
            "remove that definition; to make it a constant, give its partner a value too",
        )
    if H in request:
        request.readings.append(f"H = {plain(request[H])}")
    request.readings.append(f"pairs: {space}")
    return space


def refuse_undefined_parts(hamiltonian: Expr, space: PhaseSpace) -> None:
    """Parameters may stay symbolic, but a term `\\epsilon H_1` or `1/r` lacks its definition."""
    if isinstance(hamiltonian, Sum):
        for term in hamiltonian.terms:
            refuse_undefined_parts(term, space)
    elif (held := symbols(hamiltonian)).keys().isdisjoint(space.variables):
        for name, symbol in held.items():
            if _USUAL_PART.fullmatch(name):
                shown = symbol.tex or name
                raise error(
                    f"`{shown}` has no definition, so this term of H would be a mere constant",
                    symbol.span,
                    f"add `{shown}=...` to `where`; if it is a constant, leave the term out",
                )


def with_hamiltonian(expr: Expr, hamiltonian: Expr) -> Expr:
    """In axes and in `f`, the letter H is the Hamiltonian, unless H itself uses that letter."""
    return expr if "H" in symbols(hamiltonian) else substitute(expr, {"H": hamiltonian})


def without_zero_terms(expr: Expr) -> Expr:
    """Once `where` sets its amplitude to 0, a drive no longer makes H depend on time."""

    def prune(node: Expr) -> Expr:
        if isinstance(node, Product) and _ZERO in node.factors:
            return _ZERO
        if isinstance(node, Power) and node.base == _ZERO and isinstance(node.exponent, Number):
            return _ZERO if node.exponent.value > 0 else node
        return node

    return rewrite(expr, prune)


def _given_pairs(request: Request, function: Expr) -> Pairs:
    reader = request.reader()
    pairs = tuple((reader.symbol(q), reader.symbol(p)) for q, p in request[PAIRS])
    named = PhaseSpace(pairs).symbols
    for position, symbol in enumerate(named):
        if symbol in named[:position]:
            raise error(f"`pairs` names `{symbol.tex}` twice", symbol.span, "pair each name once")
    present = symbols(function)
    if not any(symbol.name in present for symbol in named):
        raise error(
            "none of the names in `pairs` occurs in the formula",
            request.place(PAIRS),
            f"its symbols are {', '.join(present) or 'none'}",
        )
    return pairs
