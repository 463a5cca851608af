"""Round values for an axis. Several sets are offered, since only TeX knows how many will fit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from texham._render.picture.style import Tick
from texham._results.pictures import Extent, Interval

_MOST_TICKS = 9
_MARGIN = 0.04
_AUTOMATIC_SPACING = 1.0
_AUTHORS_SPACING = 0.35


@dataclass(frozen=True)
class Ticks:
    labelled: tuple[Tick, ...]
    major: tuple[float, ...]
    minor: tuple[float, ...] = ()


@dataclass(frozen=True)
class Scale:
    interval: Interval
    choices: tuple[Ticks, ...]
    """From dense to sparse. The last has one label at most, so it always fits."""
    spacing: float = _AUTOMATIC_SPACING
    suffix: str = ""
    """Follows the name of the axis: what was taken out of every label."""

    def share(self, value: float) -> float:
        low, high = self.interval
        return (value - low) / (high - low)


def shared_scale(extents: Sequence[Extent], own: Sequence[Tick] | None = None) -> Scale:
    """One scale for the same axis of all panels, with the author's ticks if there are any."""
    interval = _union(extents, own or ())
    if own is not None:
        return _authors_scale(interval, own)
    if _counts_in_pi(interval, any(extent.angle for extent in extents)):
        return _angle_scale(interval)
    return _decimal_scale(interval)


def _union(extents: Sequence[Extent], ticks: Sequence[Tick]) -> Interval:
    ends = [float(end) for extent in extents for end in extent.interval]
    exact = all(extent.exact for extent in extents)
    if not exact:
        ends += [tick.value for tick in ticks]
    low, high = min(ends), max(ends)
    size = max(abs(low), abs(high))
    if high - low <= max(4e-15 * size, 1e-300):
        margin = size / 10 if size > 1e-290 else 1.0
    else:
        margin = 0.0 if exact else _MARGIN * (high - low)
    return low - margin, high + margin


def _authors_scale(interval: Interval, own: Sequence[Tick]) -> Scale:
    low, high = interval
    slack = 1e-9 * (high - low)
    ticks = tuple(tick for tick in own if low - slack <= tick.value <= high + slack)
    ticks = tuple(sorted(ticks, key=lambda tick: tick.value))
    values = tuple(tick.value for tick in ticks)
    zero = values.index(0) if 0 in values else 0
    strides = sorted({min(stride, len(ticks) or 1) for stride in (1, 2, 4, 10, 20, 50, len(ticks))})
    choices = (Ticks(ticks[zero % stride :: stride], values) for stride in strides if stride)
    return Scale(interval, tuple(choices), _AUTHORS_SPACING)


def _multiples(low: Fraction, high: Fraction, step: Fraction) -> list[Fraction]:
    slack = (high - low) / 10**9
    first, last = math.ceil((low - slack) / step), math.floor((high + slack) / step)
    return [index * step for index in range(first, last + 1)]


def _round_steps(smallest: Fraction) -> Iterator[tuple[Fraction, int]]:
    """1, 2, 5, 10, ... times a power of ten, each with its number of minor intervals."""
    power = Fraction(10) ** math.floor(math.log10(smallest))
    while True:
        yield from ((digit * power, parts) for digit, parts in ((1, 5), (2, 4), (5, 5)))
        power *= 10


def _tick_values(
    low: Fraction, high: Fraction, steps: Iterator[tuple[Fraction, int]]
) -> Iterator[tuple[Fraction, list[Fraction], list[Fraction], list[Fraction]]]:
    """For each choice its step, and the labelled, the major and the minor values."""
    sets: list[tuple[Fraction, list[Fraction], list[Fraction]]] = []
    for step, parts in steps:
        major = _multiples(low, high, step)
        # Two labels tell little, so a denser set with some of its labels left out comes first.
        if len(major) < 3 and sets:
            break
        if len(major) <= _MOST_TICKS:
            minor = [value for value in _multiples(low, high, step / parts) if value % step]
            sets.append((step, major, minor))
            yield step, major, major, minor
    step, major, minor = sets[-1]
    if len(major) > 3:
        even = [value for value in major if value / step % 2 == 0]
        yield step, even, major, minor
    if len(major) > 2:
        yield step, [major[0], major[-1]], major, minor
    yield step, [min(major, key=abs)], major, minor


def _counts_in_pi(interval: Interval, angle: bool) -> bool:
    low, high = interval
    if not (0.5 < high - low < 100 and max(abs(low), abs(high)) < 1000):
        return False
    twelfths = (end * 12 / math.pi for end in interval)
    return all(abs(count - round(count)) < 1e-9 for count in twelfths) or (angle and high - low > 3)


def _angle_scale(interval: Interval) -> Scale:
    low, high = (Fraction(end / math.pi) for end in interval)
    steps = [(Fraction(2) ** power, 2) for power in range(-4, 8)]
    # Eighths and quarters of π are for an axis that shows little of a turn.
    useful = (pair for pair in steps if pair[0] >= 1 or (high - low) / pair[0] < 6.5)
    choices = (
        Ticks(
            tuple(Tick(math.pi * value, _times_pi(value)) for value in labelled),
            tuple(math.pi * value for value in major),
            tuple(math.pi * value for value in minor),
        )
        for _, labelled, major, minor in _tick_values(low, high, useful)
    )
    return Scale(interval, tuple(choices))


def _times_pi(value: Fraction) -> str:
    top = {0: "0", 1: r"\pi", -1: r"-\pi"}.get(value.numerator, rf"{value.numerator}\pi")
    return top if value.denominator == 1 else f"{top}/{value.denominator}"


def _decimal_scale(interval: Interval) -> Scale:
    low, high = Fraction(interval[0]), Fraction(interval[1])
    offset = _offset(low, high)
    size = max(abs(low - offset), abs(high - offset))
    exponent = math.floor(math.log10(size) + 1e-9)
    exponent = 0 if -2 <= exponent <= 3 else exponent
    unit = Fraction(10) ** exponent
    steps = _round_steps((high - low) / 20)
    choices = (
        Ticks(
            tuple(Tick(float(at + offset), _decimal(at / unit, step / unit)) for at in labelled),
            tuple(float(at + offset) for at in major),
            tuple(float(at + offset) for at in minor),
        )
        for step, labelled, major, minor in _tick_values(low - offset, high - offset, steps)
    )
    suffix = f"${{}}{'-' if offset > 0 else '+'}{number(abs(offset), 17)}$" if offset else ""
    if exponent:
        suffix += rf" $(\times10^{{{exponent}}})$"
    return Scale(interval, tuple(choices), suffix=suffix)


def _offset(low: Fraction, high: Fraction) -> Fraction:
    """The roundest value of an interval so narrow that its labels would begin alike; else 0."""
    size = max(abs(low), abs(high))
    if high - low > size / 1000:
        return Fraction(0)
    power = Fraction(10) ** math.ceil(math.log10(size))
    while not (values := _multiples(low, high, power)):
        power /= 10
    return values[0]


def _decimal(value: Fraction, step: Fraction) -> str:
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    return f"{Decimal(value.numerator) / value.denominator:.{places}f}" if value else "0"


def number(value: float | Fraction, digits: int) -> str:
    """For math mode, with at most so many significant digits."""
    exact = Fraction(value)
    rounded = Decimal(f"{Decimal(exact.numerator) / exact.denominator:.{digits}g}").normalize()
    exponent = rounded.adjusted()
    if -4 <= exponent <= 4:
        return f"{rounded:f}"
    return rf"{rounded.scaleb(-exponent):f}{{\times}}10^{{{exponent}}}"
