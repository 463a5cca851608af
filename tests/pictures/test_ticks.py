import math
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from texham._render.picture.style import Tick
from texham._render.picture.ticks import number, shared_scale
from texham._results.pictures import Extent


def scale_of(low, high, own=None, **keys):
    return shared_scale([Extent((low, high), **{"exact": True, **keys})], own)


def labels(scale, choice=0):
    return [tick.label for tick in scale.choices[choice].labelled]


def read(text):
    """A number as a reader takes it from the page."""
    if r"\pi" in text:
        return Fraction(re.sub(r"(?<!\d)\\pi", "1", text).replace(r"\pi", "")) * math.pi
    return Fraction(text.replace(r"{\times}10^{", "e").removesuffix("}"))


def read_with_suffix(label, suffix):
    offset = re.search(r"\$\{\}([-+][^$]*)\$", suffix)
    power = re.search(r"\(\\times10\^\{(-?\d+)\}\)", suffix)
    unit = Fraction(10) ** int(power[1] if power else 0)
    return float(read(label) * unit - (read(offset[1]) if offset else 0))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.floats(-10, 10), st.floats(-9, 2), st.integers(-40, 40), st.booleans(), st.booleans())
def test_every_label_reads_as_the_value_at_its_tick(middle, spread, power, exact, angle):
    low, high = ((middle + sign * 10**spread) * 10.0**power for sign in (-1, 1))
    scale = scale_of(low, high, exact=exact, angle=angle)
    assert scale.interval[0] <= low < high <= scale.interval[1]
    assert 2 <= len(labels(scale)) <= 9
    assert len(labels(scale, -1)) == 1
    for choice in scale.choices:
        for tick in choice.labelled:
            value = read_with_suffix(tick.label, scale.suffix)
            assert scale.share(value) == pytest.approx(scale.share(tick.value), abs=1e-5)
            assert -1e-5 <= scale.share(value) <= 1 + 1e-5
            assert len(tick.label) <= 9


@pytest.mark.parametrize(
    ("interval", "expected", "suffix"),
    [
        ((-0.43, 0.61), ["-0.4", "-0.2", "0", "0.2", "0.4", "0.6"], ""),
        ((0, 1000), ["0", "200", "400", "600", "800", "1000"], ""),
        ((-3e-15, 3e-15), ["-3", "-2", "-1", "0", "1", "2", "3"], r" $(\times10^{-15})$"),
        ((-math.pi, math.pi), [r"-\pi", r"-\pi/2", "0", r"\pi/2", r"\pi"], ""),
        ((0, 4 * math.pi), ["0", r"\pi", r"2\pi", r"3\pi", r"4\pi"], ""),
    ],
)
def test_usual_axes(interval, expected, suffix):
    scale = scale_of(*interval)
    assert (labels(scale), scale.suffix) == (expected, suffix)


def test_three_labels_are_offered_before_two():
    scale = scale_of(-0.41, 0.54)
    offered = [labels(scale, index) for index in range(len(scale.choices))]
    assert next(texts for texts in offered if len(texts) < 4) == ["-0.4", "0", "0.4"]


def test_an_angle_that_swings_a_little_has_decimal_ticks():
    assert "0.2" in labels(scale_of(-0.5, 0.5, angle=True))


def test_panels_share_the_union_of_their_extents():
    extents = [Extent((0, 1), exact=True), Extent((-2, 0.5), exact=True)]
    assert shared_scale(extents).interval == (-2, 1)


@pytest.mark.parametrize("value", [0.0, 0.3, -7e20, 1e-200])
def test_a_constant_lies_in_the_middle_of_its_axis(value):
    assert scale_of(value, value, exact=False).share(value) == pytest.approx(0.5)


def test_the_authors_ticks_widen_an_axis_but_not_a_window():
    own = (Tick(0, "0"), Tick(2, "a"))
    assert labels(scale_of(0, 1, own, exact=False)) == ["0", "a"]
    assert labels(scale_of(0, 1, own)) == ["0"]
    assert labels(scale_of(0, 1, ())) == []


def test_numbers():
    texts = [number(value, 3) for value in (1 / 12, 100.0, -2.5e-7, 0.0)]
    assert texts == ["0.0833", "100", r"-2.5{\times}10^{-7}", "0"]
