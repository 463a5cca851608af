"""Checking a call's entries against its macro's keys, and adding those that `use` brings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from texham._diagnostics import Diagnostic, did_you_mean
from texham._keys.entries import Entry
from texham._keys.key import Key, shorten
from texham._keys.request import WHERE, Settings

KeyTable = Mapping[str, Key[Any]]

_NEVER_TAKEN = ("id", "use", "label", "data")


def own_settings(
    macro: str, keys: KeyTable, entries: Iterable[Entry]
) -> tuple[Settings, list[Diagnostic]]:
    own: dict[str, Entry] = {}
    faults = []
    for entry in entries:
        if fault := _objection(macro, keys, entry, own):
            faults.append(fault)
        else:
            own[entry.name] = entry
    where = (own[WHERE.name],) if WHERE.name in own else ()
    return Settings(own, where, frozenset(own)), faults


def inherit(own: Settings, used: Settings, keys: KeyTable) -> Settings:
    """Own keys win, also over those that they conflict with."""
    taken = {
        name: entry
        for name, entry in used.entries.items()
        if name in keys
        and name not in _NEVER_TAKEN
        and not any(keys[name].conflicts_with(keys[mine]) for mine in own.entries)
    }
    where = used.where if WHERE.name in keys else ()
    return Settings({**taken, **own.entries}, where + own.where, own.own)


def _objection(
    macro: str, keys: KeyTable, entry: Entry, earlier: Mapping[str, Entry]
) -> Diagnostic | None:
    name, span = entry.name, entry.name_span
    if name not in keys:
        return Diagnostic(f"{macro} has no key `{shorten(name)}`", span, _advice(macro, keys, name))
    if name in earlier:
        hint = f"remove this one, or the one on line {earlier[name].name_span.line}"
        return Diagnostic(f"`{name}` is given twice", span, hint)
    for other in earlier:
        if keys[name].conflicts_with(keys[other]):
            return Diagnostic(f"`{name}` conflicts with `{other}`", span, "remove one of them")
    return None


def _advice(macro: str, keys: KeyTable, name: str) -> str:
    if len(name) > 2 and name.replace(" ", "").isalpha():
        nearest = did_you_mean(name, keys)
        return nearest or f"`texham keys {macro[1:]}` lists its keys"
    if name.upper() == "H" or name == "E":
        return did_you_mean("energy" if name == "E" else name, keys)
    return (
        "a comma outside braces starts a new key, so put a list in braces, as in"
        " `plane={x=0, p_x>0}`; constants go into `where={a=1}`"
    )
