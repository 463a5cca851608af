"""What a macro consists of, and the keys that they all share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from texham._keys import words
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.plan import Plan

ID = Key("id", words.NAME, "A name by which other calls refer to this one.", "hh")
USE = Key(
    "use",
    words.NAME,
    "Take from the call with this `id` each key that this macro knows, except `id`, `label` and"
    " `data`. Own keys win, and `where` merges by name.",
    "hh",
)
CSV_DATA = Key(
    "data", words.data_file(".csv"), "Also write the numbers to this file.", "points.csv"
)
JSON_DATA = Key(
    "data", words.data_file(".json"), "Also write the result to this file.", "form.json"
)


class Others(Protocol):
    def __call__(self, key: Key[str], /) -> Plan | None:
        """The plan of the call whose `id` is the value of this key."""


@dataclass(frozen=True)
class Macro:
    name: str
    summary: str
    groups: Mapping[str, tuple[Key[Any], ...]]
    """Its keys, under the headings of the reference."""
    plan: Callable[[Request, Others], Plan] | None

    @cached_property
    def keys(self) -> dict[str, Key[Any]]:
        return {key.name: key for group in self.groups.values() for key in group}
