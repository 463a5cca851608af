import hashlib
import json
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from texham._build import codec
from texham._diagnostics import Remark, Source
from texham._formula.tree import Number, Sum, Symbol

ATOMS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.fractions()
    | st.text()
    | st.binary()
)
VALUES = st.recursive(
    ATOMS,
    lambda inner: (
        st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text(max_size=3), inner)
    ),
    max_leaves=12,
)


@given(VALUES)
def test_a_value_comes_back_with_its_types(value):
    assert repr(codec.decode(codec.encode(value))) == repr(value)


@given(VALUES, st.data())
def test_any_cut_or_changed_byte_is_noticed(value, data):
    encoded = codec.encode(value)
    at = data.draw(st.integers(0, len(encoded) - 1))
    for damaged in (encoded[:at], encoded[:at] + bytes([encoded[at] ^ 1]) + encoded[at + 1 :]):
        with pytest.raises(codec.DamagedError):
            codec.decode(damaged)


def test_values_that_python_calls_equal_have_keys_of_their_own():
    values = [0, 0.0, -0.0, False, Fraction(0), "0", b"0", None, (), [], {}, (0, 0.0), (0, 0)]
    assert len(set(map(codec.key_of, values))) == len(values)


def test_keys_ignore_places_spellings_and_sharing():
    x = Symbol("p_x", "px", span=Source("a.tex", "px").whole())
    assert codec.key_of(Sum((x, x))) == codec.key_of(Sum((Symbol("p_x"), Symbol("p_x", "p_{x}"))))


def test_the_bytes_do_not_depend_on_the_machine_or_the_version_of_python():
    body = (
        b'[[["int","1"],["int","3"],["fraction",null,0,1],["object","texham._formula.tree:Number",2],'
        b'["float","0x1.0000000000000p-1"],["atom","\\u00e9"],["tuple",null,3,4,5]],[]]\n'
    )
    assert codec.encode((Number(Fraction(1, 3)), 0.5, "é")) == hashlib.sha256(body).digest() + body


def test_a_tree_that_shares_its_halves_stays_small():
    tree = Symbol("x")
    for _ in range(60):
        tree = Sum((tree, tree))
    assert len(codec.encode(tree)) < 5000


def test_long_integers_and_odd_floats():
    huge, nan, infinity = codec.decode(codec.encode((-(7**20_000), math.nan, -math.inf)))
    assert huge == -(7**20_000) and math.isnan(nan) and infinity == -math.inf


@pytest.mark.parametrize(
    "array", [np.arange(6.0).reshape(2, 3).T, np.empty((0, 4)), np.array([True]), np.arange(3)[::2]]
)
def test_arrays_come_back_writable(array):
    back = codec.decode(codec.encode(array))
    assert back.dtype == array.dtype and np.array_equal(back, array) and back.flags.writeable


@pytest.mark.parametrize("value", [{1}, object(), np.array(["a"], dtype=object), print])
def test_only_plain_data_is_encoded(value):
    with pytest.raises(TypeError):
        codec.encode(value)


def _signed(rows):
    body = json.dumps([rows, []]).encode() + b"\n"
    return hashlib.sha256(body).digest() + body


@pytest.mark.parametrize(
    "name", ["builtins:str", "texham._files:suppress", "texham._build.cache:Cache", "texham:build"]
)
def test_a_foreign_cache_builds_nothing_but_data_classes(name):
    rows = [["atom", "a"], ["object", "texham._diagnostics:Remark", 0, 0, 0, 0]]
    assert codec.decode(_signed(rows)) == Remark("a", "a", "a", "a")
    with pytest.raises(codec.DamagedError, match="not one of texham's data classes"):
        codec.decode(_signed([["atom", "a"], ["object", name, 0]]))
