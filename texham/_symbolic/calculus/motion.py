"""The period of a flow, and the averaging operators ⟨·⟩ and S of Takato and Vallejo."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import inf

import sympy

from texham._diagnostics import JobError
from texham._formula.names import ANGLES
from texham._symbolic.calculus.expansion import expanded, factors_of, without_trigonometric_products
from texham._symbolic.calculus.flow import Flow, flow_of
from texham._symbolic.calculus.fourier import NotTabulatedError, Oscillation
from texham._symbolic.calculus.harmonics import SingularError
from texham._symbolic.calculus.sampling import integer_relation, signs, vanishes
from texham._symbolic.calculus.system import TIME, NoClosedFormError, System, degree_in, quoted


class Motion:
    def __init__(self, system: System) -> None:
        self.system = system
        self.divisors: list[sympy.Expr] = []
        """The combinations of frequencies that have been taken not to vanish."""

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.system)

    def evolved(self, g: sympy.Expr) -> sympy.Expr:
        """g along the flow. Its conserved parts are left as they are."""
        system = self.system
        if not g.has(*system.variables):
            return g
        if not system.hamiltonian.has(TIME) and vanishes(system.bracket(g, system.hamiltonian)):
            return g
        if degree_in(g, system.variables) < inf:
            return g.xreplace(self.flow)
        return g.func(*map(self.evolved, g.args))

    def frequency(self, *functions: sympy.Expr) -> sympy.Expr:
        """2π over the least period. A coordinate is an angle if it is named as one, or if
        `functions` hold it in a sine or a cosine."""
        self._require_autonomous()
        rates = list(dict.fromkeys(self._rates(functions)))
        if not rates:
            raise JobError("nothing moves under this H, so it has no period", "check `H`", "H")
        least = rates[0]
        for rate in rates[1:]:
            if not (relation := integer_relation([least, rate])):
                raise JobError(
                    f"the flow of H is not periodic: its frequencies {quoted(rates[0])} and"
                    f" {quoted(rate)} are not in a rational ratio",
                    "give the frequencies values in a rational ratio, as in `where={a=1, b=2}`",
                    "H",
                )
            least /= relation[1] // sympy.igcd(*relation)
        least = sympy.factor(least)
        return -least if least.is_nonpositive else abs(least)

    def average(self, g: sympy.Expr) -> sympy.Expr:
        """⟨g⟩, the mean along each orbit."""
        self._require_autonomous(g)
        for form in self._forms(g):
            oscillation = self._oscillation(form)
            try:
                mean = oscillation.mean()
            except NotTabulatedError:
                continue
            except SingularError:
                message = f"{quoted(g)} cannot be averaged: every orbit meets a singularity of it"
                raise JobError(message, "average a function that is real and finite") from None
            self.divisors += oscillation.divisors
            return self._with_angles_combined(mean)
        raise NoClosedFormError(
            f"texham finds no closed form for the average of {quoted(g)}",
            r"expand it in a power series, as \hamnormalform does with `degree`",
        )

    def primitive(self, g: sympy.Expr) -> sympy.Expr:
        """The W with no mean whose rate of change is g − ⟨g⟩. It is S(g) over the frequency."""
        self._require_autonomous(g)
        oscillation = self._oscillation(g)
        try:
            primitive = oscillation.primitive()
        except NotTabulatedError:
            raise NoClosedFormError(
                f"texham finds no closed form for S of {quoted(g)}",
                r"expand it in a power series, as \hamnormalform does with `degree`",
            ) from None
        self.divisors += oscillation.divisors
        return self._with_angles_combined(primitive)

    def operator_s(self, g: sympy.Expr) -> sympy.Expr:
        """S(g), the mean of (t − π) g along the flow rescaled to the period 2π."""
        frequency = self.frequency(g)
        before = len(self.divisors)
        primitive = self.primitive(g)
        for rate in self.divisors[before:]:
            if not vanishes(sympy.sin(sympy.pi * rate / frequency)):
                message = f"{quoted(g)} does not return to its value after a period of the flow"
                raise JobError(message, "an angle must occur in whole multiples")
        return frequency * primitive

    def mean_bracket(self, a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
        """⟨{W, b}⟩ for the primitive W of a.

        In one degree of freedom it is d/dJ of the covariance of a and b over the frequency, which
        may have a closed form where W has none.
        """
        system = self.system
        try:
            return self.average(system.bracket(self.primitive(a), b))
        except NoClosedFormError:
            if len(system.coordinates) > 1:
                raise
        frequency = self.frequency(a, b)
        covariance = (self.average(a * b) - self.average(a) * self.average(b)) / frequency
        x = next(x for x in system.variables if system.hamiltonian.has(x))
        return frequency * covariance.diff(x) / system.hamiltonian.diff(x)

    def resonances(self) -> list[sympy.Expr]:
        """The factors of the divisors that may vanish."""
        factors = (
            base
            for divisor in dict.fromkeys(self.divisors)
            for base, exponent in factors_of(divisor).items()
            if exponent > 0
        )
        found = {-f if f.could_extract_minus_sign() else f for f in factors if len(signs(f)) > 1}
        if any(symbol.is_integer for factor in found for symbol in factor.free_symbols):
            self.system.note("in the excluded resonances, each `n` stands for any whole number")
        return sorted(found, key=sympy.default_sort_key)

    def _forms(self, g: sympy.Expr) -> Iterator[sympy.Expr]:
        yield g
        for x in self.system.variables:
            if g.has(x) and g.is_rational_function(x):
                yield sympy.apart(g, x)

    def _oscillation(self, g: sympy.Expr) -> Oscillation:
        oscillation = Oscillation(self.evolved(g))
        if oscillation.is_secular:
            raise JobError(
                f"{quoted(g)} does not oscillate along the flow of H, so it cannot be averaged",
                "`show=flow` shows the motion; averages need one that is bounded",
                "H",
            )
        return oscillation

    def _rates(self, functions: tuple[sympy.Expr, ...]) -> Iterator[sympy.Expr]:
        waves = sympy.Tuple(*functions).atoms(sympy.sin, sympy.cos)
        for x, path in self.flow.items():
            named = x.name.partition("_")[0] in ANGLES
            is_angle = x in self.system.coordinates and (named or any(w.has(x) for w in waves))
            steady = sympy.Add(*(t for t in sympy.Add.make_args(expanded(path)) if _is_drift(t)))
            if is_angle and steady != 0:
                yield steady.diff(TIME)
                path = expanded(path - steady)
            oscillation = Oscillation(path)
            if oscillation.is_secular:
                message = f"the flow of H is not periodic: `{x.name}` does not return"
                raise JobError(message, "`show=flow` shows the motion", "H")
            oscillation.primitive()
            yield from oscillation.divisors

    def _with_angles_combined(self, expr: sympy.Expr) -> sympy.Expr:
        return without_trigonometric_products(expr) if expr.has(sympy.sin, sympy.cos) else expr

    def _require_autonomous(self, g: sympy.Expr = sympy.S.Zero) -> None:
        if self.system.hamiltonian.has(TIME) or g.has(TIME):
            raise JobError(
                "periods and averages are for formulas that do not depend on the time `t`",
                "if `t` is a constant, rename it",
                "f" if g.has(TIME) else "H",
            )


def _is_drift(term: sympy.Expr) -> bool:
    return degree_in(term, [TIME]) == 1
