"""The mean of a function of time that is built from sines and cosines, and its primitive."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import sympy

from texham._symbolic.calculus import harmonics
from texham._symbolic.calculus.expansion import Expansion, Powers, expanded
from texham._symbolic.calculus.harmonics import Harmonic
from texham._symbolic.calculus.sampling import integer_relation, signs, vanishes
from texham._symbolic.calculus.system import TIME, degree_in

Kernel = tuple[sympy.Expr, Callable[[int], Any]]
"""A factor with infinitely many modes: its frequency, and its coefficients or None."""

_EXPONENTIALS = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)


class NotTabulatedError(Exception):
    """The function is not of a kind whose Fourier coefficients are known."""


class Oscillation:
    """A function of `TIME`, written in the phasors exp(iωt) of its frequencies."""

    def __init__(self, function: sympy.Expr) -> None:
        self._phasors: dict[sympy.Expr, sympy.Symbol] = {}
        waves = sorted(function.atoms(sympy.sin, sympy.cos), key=sympy.default_sort_key)
        steady = (wave for wave in waves if degree_in(wave.args[0], [TIME]) == 1)
        self._function = function.xreplace({wave: self._in_phasors(wave) for wave in steady})
        self._marks = list(self._phasors.values())
        self.divisors: list[sympy.Expr] = []
        """The frequencies of the modes that have been taken to oscillate."""

    @property
    def is_secular(self) -> bool:
        """Whether time is left outside the sines and cosines."""
        return bool(self._function.has(TIME))

    def mean(self) -> sympy.Expr:
        total = []
        for product, polynomial in self._by_kernel().items():
            kernels = list(self._kernels(product))
            if integer_relation([frequency for frequency, _ in kernels]):
                raise NotTabulatedError
            modes = Expansion(polynomial, self._marks)
            for powers in modes:
                if (weight := self._weight(self._frequency(powers), kernels)) != 0:
                    total.append(modes[powers] * weight)
        return _real_part(sympy.Add(*total))

    def primitive(self) -> sympy.Expr:
        """At time 0, the primitive with no mean of the part that oscillates."""
        if self._moving_atoms(self._function):
            raise NotTabulatedError
        modes = Expansion(self._function, self._marks)
        total = []
        # Opposite modes are conjugate.
        for powers in (powers for powers in modes if powers > (0,) * len(powers)):
            if (frequency := self._frequency(powers)) != 0:
                self.divisors.append(frequency)
                total.append(2 * modes[powers] / (sympy.I * sympy.factor(frequency)))
        return _real_part(sympy.Add(*total))

    def _in_phasors(self, wave: sympy.Expr) -> sympy.Expr:
        frequency, phase = expanded(wave.args[0].diff(TIME)), wave.args[0].subs(TIME, 0)
        if frequency == 0:
            return wave.func(phase)
        phasor = self._phasors.setdefault(frequency, sympy.Dummy("E"))
        cosine, sine = (phasor + 1 / phasor) / 2, (phasor - 1 / phasor) / (2 * sympy.I)
        if isinstance(wave, sympy.cos):
            return sympy.cos(phase) * cosine - sympy.sin(phase) * sine
        return sympy.sin(phase) * cosine + sympy.cos(phase) * sine

    def _frequency(self, powers: Powers) -> sympy.Expr:
        frequency = sympy.Add(*(n * rate for n, rate in zip(powers, self._phasors, strict=True)))
        return sympy.S.Zero if vanishes(frequency) else frequency

    def _moving_atoms(self, expr: Any) -> list[Any]:
        """What keeps the expression from being a polynomial in the phasors and their inverses."""
        if not expr.has(*self._marks) or expr.as_base_exp()[0] in self._marks:
            return []
        if expr.is_Add or expr.is_Mul:
            return list(dict.fromkeys(a for part in expr.args for a in self._moving_atoms(part)))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return self._moving_atoms(expr.base)
        return [expr]

    def _by_kernel(self) -> dict[sympy.Expr, sympy.Expr]:
        """As a sum of products of functions, each times a polynomial."""
        atoms = self._moving_atoms(self._function)
        function = self._function.xreplace({atom: _standard(atom) for atom in atoms})
        names = {atom: sympy.Dummy() for atom in self._moving_atoms(function)}
        if not names:
            return {sympy.S.One: function}
        parts = Expansion(function.xreplace(names), list(names.values()))
        products: dict[sympy.Expr, sympy.Expr] = {}
        for powers in parts:
            product = sympy.Mul(*(atom**n for atom, n in zip(names, powers, strict=True)))
            kernels, plain = sympy.sift(
                sympy.Mul.make_args(product), lambda f: bool(self._moving_atoms(f)), binary=True
            )
            key = sympy.Mul(*kernels)
            products[key] = products.get(key, 0) + parts[powers] * sympy.Mul(*plain)
        return products

    def _kernels(self, product: sympy.Expr) -> Iterator[Kernel]:
        exponent = sympy.S.Zero
        for factor in sympy.Mul.make_args(product):
            base, power = factor.as_base_exp()
            if base == sympy.E:
                exponent += power
            elif isinstance(factor, sympy.log):
                v = self._harmonic(factor.args[0])
                yield v.frequency, partial(harmonics.of_logarithm, v)
            elif factor != 1:
                v = self._harmonic(base)
                yield v.frequency, partial(harmonics.of_power, v, power)
        for v in self._harmonics(exponent):
            yield v.frequency, partial(harmonics.of_exponential, v)

    def _harmonic(self, expr: sympy.Expr) -> Harmonic:
        match self._harmonics(expr):
            case [v] if v.rising != 0:
                return v
        raise NotTabulatedError

    def _harmonics(self, expr: sympy.Expr) -> list[Harmonic]:
        """A sum of harmonics, of which the first has the constant term."""
        if self._moving_atoms(expr):
            raise NotTabulatedError
        modes = Expansion(expr, self._marks)
        by_frequency: dict[sympy.Expr, sympy.Expr] = {}
        for powers in modes:
            frequency = self._frequency(powers)
            by_frequency[frequency] = by_frequency.get(frequency, 0) + modes[powers]
        middle = by_frequency.pop(sympy.S.Zero, sympy.S.Zero)
        found: list[Harmonic] = []
        for frequency, rising in by_frequency.items():
            if not frequency.could_extract_minus_sign() and not vanishes(rising):
                falling = by_frequency[-frequency]
                found.append(Harmonic(frequency, 0 * middle if found else middle, rising, falling))
        if not found and middle != 0:
            raise NotTabulatedError
        return found

    def _weight(self, frequency: sympy.Expr, kernels: Sequence[Kernel]) -> sympy.Expr:
        """The mean of the kernels' product times one mode."""
        orders = [0] * len(kernels)
        if frequency != 0:
            relation = integer_relation([frequency, *(rate for rate, _ in kernels)])
            if not relation or any(n % relation[0] for n in relation):
                self._note_resonances(frequency, kernels)
                return sympy.S.Zero
            orders = [n // relation[0] for n in relation[1:]]
        elif len(kernels) > 1:
            self._note_resonances(frequency, kernels)
        factors = [coefficient(n) for n, (_, coefficient) in zip(orders, kernels, strict=True)]
        if any(factor is None for factor in factors):
            raise NotTabulatedError
        return sympy.Mul(*factors)

    def _note_resonances(self, frequency: sympy.Expr, kernels: Sequence[Kernel]) -> None:
        """A kernel has every multiple of its frequency, so it resonates in a whole family."""
        rates = [rate for rate, _ in kernels]
        ratios = (sympy.cancel(rate / rates[0]) for rate in (frequency, *rates))
        if rates and any(ratio.free_symbols for ratio in ratios):
            multiples = (sympy.Symbol(f"n_{k + 1}", integer=True) for k in range(len(rates)))
            frequency = -frequency if frequency.could_extract_minus_sign() else frequency
            frequency -= sympy.Add(*(n * rate for n, rate in zip(multiples, rates, strict=True)))
        if frequency != 0:
            self.divisors.append(frequency)


def _standard(atom: Any) -> Any:
    """In exponentials, powers and logarithms."""
    base, exponent = atom.as_base_exp()
    if isinstance(atom, _EXPONENTIALS):
        argument = sympy.Dummy()
        return atom.func(argument).rewrite(sympy.exp).xreplace({argument: atom.args[0]})
    if isinstance(base, sympy.Abs):
        return sympy.Pow(expanded(base.args[0] ** 2), exponent / 2)
    if base.is_number and signs(base) == {1}:
        return sympy.exp(exponent * sympy.log(base))
    return atom


def _real_part(expr: sympy.Expr) -> sympy.Expr:
    """Of an expression in which only i and its exponentials are not real."""
    turns = {}
    for power in expr.atoms(sympy.exp):
        growth, turn = expanded(power.args[0]).as_independent(sympy.I, as_Add=True)
        angle = expanded(turn / sympy.I)
        turns[power] = sympy.exp(growth) * (sympy.cos(angle) + sympy.I * sympy.sin(angle))
    return expanded(Expansion(expr.xreplace(turns), [sympy.I])[(0,)])
