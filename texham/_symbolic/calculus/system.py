"""A job's formulas as sympy's, and the phase space that they live on."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import sympy

from texham._diagnostics import JobError, Remark
from texham._formula.conversion import to_sympy
from texham._formula.tree import Expr, symbols

TIME = sympy.Dummy("t", real=True)
"""The time along a flow. It is the author's `t`, unless that is a canonical variable."""


class NoClosedFormError(JobError):
    """Another method may still find one."""


@dataclass(frozen=True)
class System:
    symbols: dict[str, sympy.Symbol]
    coordinates: tuple[sympy.Symbol, ...]
    momenta: tuple[sympy.Symbol, ...]
    hamiltonian: sympy.Expr = sympy.S.Zero
    remarks: list[Remark] = field(default_factory=list)
    """What the work has had to assume so far."""

    @classmethod
    def of(
        cls,
        formulas: Iterable[Expr],
        coordinates: Sequence[str],
        momenta: Sequence[str],
        positive: Collection[str] = (),
    ) -> System:
        """Every symbol is real. Those named in `positive` are so if they are parameters."""
        known = {name: sympy.Symbol(name, real=True) for name in symbols(*formulas)}
        known |= {name: sympy.Symbol(name, positive=True) for name in positive}
        known["t"] = TIME
        known |= {name: sympy.Symbol(name, real=True) for name in (*coordinates, *momenta)}
        return cls(known, tuple(known[q] for q in coordinates), tuple(known[p] for p in momenta))

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        return self.coordinates + self.momenta

    def read(self, formula: Expr) -> sympy.Expr:
        expr = to_sympy(formula, self.symbols)
        if expr.has(sympy.I, sympy.nan, sympy.zoo):
            raise JobError(
                "this formula has no real, finite value",
                "look for a division by zero, or a root or a logarithm of a negative number",
            )
        return expr

    def bracket(self, left: sympy.Expr, right: sympy.Expr) -> sympy.Expr:
        """With {q, p} = 1."""
        return sympy.Add(
            *(
                left.diff(q) * right.diff(p) - left.diff(p) * right.diff(q)
                for q, p in zip(self.coordinates, self.momenta, strict=True)
            )
        )

    def field_of(self, function: sympy.Expr) -> list[sympy.Expr]:
        """Hamilton's equations."""
        velocities = [function.diff(p) for p in self.momenta]
        return velocities + [-function.diff(q) for q in self.coordinates]

    def note(self, message: str, hint: str = "") -> None:
        if (remark := Remark(message, hint, severity="note")) not in self.remarks:
            self.remarks.append(remark)


def quoted(expr: sympy.Expr, longest: int = 70) -> str:
    """For a message."""
    named = expr.xreplace({dummy: sympy.Symbol(dummy.name) for dummy in expr.atoms(sympy.Dummy)})
    text = f"{named.lhs} ≠ {named.rhs}" if isinstance(named, sympy.Ne) else str(named)
    text = text.replace("**", "^")
    return f"`{text}`" if len(text) <= longest else f"`{text[: longest - 3]}...`"


def degree_in(expr: sympy.Expr, variables: Sequence[sympy.Symbol]) -> float:
    """A bound that needs no expanding. It is infinite for what is not a polynomial."""
    if not expr.has(*variables):
        return 0
    if expr.is_Symbol:
        return 1
    if expr.is_Add or expr.is_Mul:
        degrees = [degree_in(part, variables) for part in expr.args]
        return max(degrees) if expr.is_Add else sum(degrees)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return int(expr.exp) * degree_in(expr.base, variables)
    return float("inf")


def square_root(expr: sympy.Expr) -> sympy.Expr:
    """Either root, whichever is simpler: that of x² is x."""
    if expr.is_number:
        return sympy.sqrtdenest(sympy.sqrt(expr))
    content, rest = sympy.factor(expr).as_coeff_Mul()
    outside, whole = sympy.sqrt(abs(content)).as_coeff_Mul()
    inside = sympy.sign(content) * whole**2
    for factor in sympy.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        half = int(exponent / 2) if exponent.is_Integer else 0
        outside, inside = outside * base**half, inside * base ** (exponent - 2 * half)
    return outside * sympy.sqrt(inside)
