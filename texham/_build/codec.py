"""Plain data to bytes and back: for keys, the cache and other processes.

Equal values give equal bytes, since fields declared with `compare=False` are left out. Unlike
pickle, decoding builds nothing but plain values and texham's own data classes, so it is safe on
a cache that came from someone else.

The bytes are a checksum, a line of JSON, and the contents of arrays. The JSON is a table with
one row for each distinct value, `[kind, detail, *rows of its parts]`, and the whole value last.
"""

from __future__ import annotations

import dataclasses
import hashlib
import json
import re
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any

_CHECKSUM_SIZE = hashlib.sha256().digest_size
_OWN_CLASS = re.compile(r"(texham(?:\.\w+)+):(\w+)")

_FROM_DETAIL: dict[str, Callable[[Any], object]] = {
    "atom": lambda detail: detail,
    "bool": bool,
    # Python refuses to convert long integers to and from decimal.
    "int": lambda detail: int(detail, 16),
    "float": float.fromhex,
}


class DamagedError(ValueError):
    """These are not the bytes of a value."""


def encode(value: object) -> bytes:
    """Raises `TypeError` for anything that is not plain data."""
    table = _Table()
    table.add(value)
    head = json.dumps([list(table.rows), list(map(len, table.blobs))], separators=(",", ":"))
    body = b"".join([head.encode(), b"\n", *table.blobs])
    return hashlib.sha256(body).digest() + body


def decode(encoded: bytes) -> Any:
    """Raises `DamagedError` for anything that `encode` did not write."""
    if hashlib.sha256(memoryview(encoded)[_CHECKSUM_SIZE:]).digest() != encoded[:_CHECKSUM_SIZE]:
        raise DamagedError("the checksum does not match")
    try:
        position = encoded.index(b"\n", _CHECKSUM_SIZE) + 1
        rows, lengths = json.loads(encoded[_CHECKSUM_SIZE:position])
        blobs = []
        for length in lengths:
            blobs.append(encoded[position : position + length])
            position += length
        values: list[object] = []
        for kind, detail, *parts in rows:
            values.append(_assemble(kind, detail, [values[row] for row in parts], blobs))
        return values[-1]
    except Exception as failure:
        raise DamagedError(str(failure)) from failure


def key_of(value: object) -> str:
    """A name that only equal values share."""
    return encode(value)[:_CHECKSUM_SIZE].hex()


class _Table:
    def __init__(self) -> None:
        self.rows: dict[tuple[object, ...], int] = {}
        self.blobs: dict[bytes, int] = {}
        # Trees share subtrees. Each value is held too, lest another object take over its id.
        self._seen: dict[int, tuple[int, object]] = {}

    def add(self, value: object) -> int:
        if id(value) not in self._seen:
            kind, detail, parts = self._split(value)
            row = (kind, detail, *map(self.add, parts))
            self._seen[id(value)] = self.rows.setdefault(row, len(self.rows)), value
        return self._seen[id(value)][0]

    def _split(self, value: Any) -> tuple[str, object, Iterable[object]]:
        kind = type(value)
        if dataclasses.is_dataclass(kind):
            parts = [getattr(value, name) for name in _compared_fields(kind)]
            return "object", _class_name(kind), parts
        if value is None or kind is str:
            return "atom", value, ()
        if kind is bool:
            return "bool", value, ()
        if kind is int:
            return "int", f"{value:x}", ()
        if kind is float:
            return "float", value.hex(), ()
        if kind is Fraction:
            return "fraction", None, (int(value.numerator), int(value.denominator))
        if kind is bytes:
            return "bytes", self.blobs.setdefault(value, len(self.blobs)), ()
        if kind is tuple or kind is list:
            return kind.__name__, None, value
        if kind is dict:
            return "dict", None, value.items()
        return self._split_numpy(value)

    def _split_numpy(self, value: Any) -> tuple[str, object, Iterable[object]]:
        # A value cannot be numpy's unless numpy is loaded, so there is no need to import it.
        numpy = sys.modules.get("numpy")
        if numpy and isinstance(value, numpy.generic):
            return self._split(value.item())
        if numpy and isinstance(value, numpy.ndarray) and value.dtype.kind in "biufc":
            return "array", value.dtype.str, (value.shape, value.tobytes())
        raise TypeError(f"{type(value).__name__} is not plain data")


@cache
def _compared_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if field.compare)


def _class_name(kind: type) -> str:
    return f"{kind.__module__}:{kind.__qualname__}"


@cache
def _own_class(name: str) -> type:
    if match := _OWN_CLASS.fullmatch(name):
        found = getattr(import_module(match[1]), match[2])
        if isinstance(found, type) and _class_name(found) == name and _is_frozen(found):
            return found
    raise TypeError(f"{name} is not one of texham's data classes")


def _is_frozen(kind: Any) -> bool:
    return dataclasses.is_dataclass(kind) and vars(kind)["__dataclass_params__"].frozen


def _assemble(kind: str, detail: Any, parts: list[Any], blobs: list[bytes]) -> object:
    match kind:
        case "object":
            own = _own_class(detail)
            return own(**dict(zip(_compared_fields(own), parts, strict=True)))
        case "tuple":
            return tuple(parts)
        case "list":
            return parts
        case "dict":
            return dict(parts)
        case "fraction":
            return Fraction(parts[0], parts[1])
        case "bytes":
            return blobs[detail]
        case "array":
            import numpy as np

            shape, contents = parts
            return np.frombuffer(contents, np.dtype(str(detail))).reshape(shape).copy()
    return _FROM_DETAIL[kind](detail)
