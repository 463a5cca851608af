import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from texham._render.picture.geometry import clip, dashed, inside, lengths, segments_of
from texham._render.picture.numerals import numerals, paths, rows

quick = settings(derandomize=True, max_examples=100, deadline=None)


@quick
@given(st.sampled_from([2, 3]).flatmap(lambda n: arrays(float, (2, n), elements=st.floats(-2, 3))))
def test_clipping_keeps_the_share_of_a_segment_that_is_inside(segment):
    share = inside(np.linspace(*segment, 4000)).mean()
    expected = share * np.linalg.norm(segment[1] - segment[0])
    assert lengths(clip(segment[None].copy())).sum() == pytest.approx(expected, abs=0.01)


def test_clipping_leaves_a_gap_where_a_value_is_not_finite():
    line = np.array([(0, 0), (0.2, 0), (0.4, np.inf), (0.6, np.nan), (0.8, 0), (1, 0)])
    assert clip(segments_of([line]))[:, :, 0].tolist() == [[0, 0.2], [0.8, 1]]


@pytest.mark.parametrize("vertices", [2, 7, 500])
def test_dashes_are_even_however_a_line_is_sampled(vertices):
    line = segments_of([np.linspace((0, 0), (0.99, 0), vertices)])
    ends = dashed(line, (0.03, 0.02))[:, :, 0]
    assert np.diff(ends).sum() == pytest.approx(0.6)
    assert (ends.mean(axis=1) % 0.05 < 0.03 + 1e-9).all()


@quick
@given(arrays(np.int64, (30, 2), elements=st.integers(0, 3)), st.integers(1, 8))
def test_paths_are_short_and_hold_every_segment(line, longest):
    segments = np.delete(np.stack([line[:-1], line[1:]], axis=1), [5, 17], axis=0)
    points, begins = paths(segments, longest)
    pieces = np.split(points, np.flatnonzero(begins))[1:]
    assert all(2 <= len(piece) <= longest + 1 for piece in pieces)
    assert segments_of(pieces).tolist() == [[a, b] for a, b in segments.tolist() if a != b]


@quick
@given(st.lists(st.integers(-12, 12) | st.integers(-20_000, 20_000), max_size=60))
def test_numerals_are_those_of_python(values):
    text = rows(numerals(np.array(values, dtype=np.int64)), b";")
    assert text.decode() == "".join(f"{value};" for value in values)
