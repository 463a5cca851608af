"""Keyword arguments, written in the macros' own syntax, so that one reader serves both."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from texham._diagnostics import Source, error
from texham._formula.plain import plain
from texham._formula.scope import Scope
from texham._formula.tokens import strip, tokenize
from texham._formula.tree import Symbol, substitute, symbols
from texham._keys.entries import Argument, Entry


def argument_of(keys: Mapping[str, object], scope: Scope) -> Argument:
    """None stands for a key that is not given. `for_` stands for `for`."""
    given = {name.rstrip("_"): value for name, value in keys.items() if value is not None}
    entries = []
    for name, value in given.items():
        typed = strip(tokenize(Source(f"<{name}>", _value_text(name, value)).whole()))
        entries.append(Entry(name, Source(f"<{name}>", name).whole(), typed, scope))
    return Argument(entries, [], [])


def require_cores(jobs: object) -> None:
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        message = f"`jobs` must be a whole number of at least 1, found {jobs!r}"
        raise error(message, None, "leave it out for all cores")


def _value_text(key: str, value: object) -> str:
    if isinstance(value, str):
        return value or "{}"
    if key == "resonance" and isinstance(value, Iterable):
        return ":".join(map(text_of, value))
    if key == "pairs" and isinstance(value, Iterable):
        pairs = value.items() if isinstance(value, Mapping) else value
        return _list(p if isinstance(p, str) else f"({text_of(p)[1:-1]})" for p in pairs)
    if key == "window" and isinstance(value, Mapping):
        return _list(f"{text_of(axis)}={_range(ends)}" for axis, ends in value.items())
    if key == "start" and isinstance(value, list | tuple):
        return _list(_braced(text_of(start)) for start in value)
    return text_of(value)


def text_of(value: Any) -> str:
    if isinstance(value, str):
        # A comment must not swallow what is written after it.
        return value + "\n" * ("%" in value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Rational):
        return str(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return repr(float(value))
    if isinstance(value, Mapping):
        return _list(_statement(name, item) for name, item in value.items())
    if hasattr(value, "free_symbols"):
        return _sympy_text(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return _list(map(text_of, value))
    raise error(
        f"{value!r} cannot be the value of a key",
        None,
        "use a string, a finite real number, a list, a dict or a sympy expression",
    )


def _statement(name: object, value: object) -> str:
    """`{"p": ">0"}` gives the sign of a momentum."""
    text = text_of(value)
    return text_of(name) + ("" if text.startswith(("<", ">")) else "=") + text


def _sympy_text(value: Any) -> str:
    from texham._formula.conversion import from_sympy

    if sign := getattr(value, "rel_op", None):
        return f"{_sympy_text(value.lhs)}{sign[0]}{_sympy_text(value.rhs)}"
    expr = from_sympy(value)
    if "pi" in symbols(expr):
        raise error("a symbol is called `pi`", None, "use `sympy.pi`, or give it another name")
    # Bare, a power of e would be read as the exponential.
    return plain(substitute(expr, {"e": Symbol("(e)")}))


def _range(ends: object) -> str:
    if isinstance(ends, Iterable) and not isinstance(ends, str):
        return "..".join(map(text_of, ends))
    return text_of(ends)


def _braced(text: str) -> str:
    return text if text.lstrip().startswith("{") else f"{{{text}}}"


def _list(items: Iterable[str]) -> str:
    return f"{{{', '.join(items)}}}"
