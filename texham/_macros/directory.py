"""The calls of a document by `id`, and the keys that each takes from another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from texham import _limits
from texham._diagnostics import Diagnostic, Span, TexhamError, did_you_mean, error
from texham._document.model import Call
from texham._formula.expansion import Expansion, expand
from texham._formula.tokens import spell, tokenize
from texham._keys.entries import Argument
from texham._keys.request import Request, Settings
from texham._keys.settings import inherit, own_settings
from texham._macros.catalogue import MACROS
from texham._macros.macro import ID, USE


@dataclass
class Resolved:
    """A call's keys once `use` is followed, and the text that this rests on."""

    settings: Settings
    faults: list[Diagnostic]
    expansions: list[Expansion]
    used: list[Call] = field(default_factory=list)


class Directory:
    def __init__(self, arguments: dict[Call, Argument]) -> None:
        self._own: dict[Call, Resolved] = {}
        self._uses: dict[Call, tuple[str, Span]] = {}
        self._named: dict[str, list[Call]] = {}
        self.ids: dict[Call, str] = {}
        for call, argument in arguments.items():
            self._enter(call, argument)

    def find(self, name: str, at: Span) -> Call:
        calls = self._named.get(name)
        if not calls:
            hint = did_you_mean(name, self._named) or f"add `id={name}` to the call that is meant"
            raise error(f"no call has the id `{name}`", at, hint)
        if rivals := [call for call in calls[1:] if not _repeats(call, calls[0])]:
            message = f"`{name}` is the id of the calls at {calls[0].span} and {rivals[0].span}"
            raise error(message, at, "give each an `id` of its own")
        return calls[0]

    def resolve(self, call: Call) -> Resolved:
        own = self._own[call]
        try:
            chain = self._chain(call)
        except TexhamError as fault:
            return Resolved(own.settings, [*own.faults, *fault.diagnostics], own.expansions)
        settings = self._own[chain[-1]].settings
        for link in reversed(chain[:-1]):
            settings = inherit(self._own[link].settings, settings, MACROS[link.macro].keys)
        return Resolved(
            settings,
            [fault for link in chain for fault in self._own[link].faults],
            [expansion for link in chain for expansion in self._own[link].expansions],
            list(chain[1:]),
        )

    def _enter(self, call: Call, argument: Argument) -> None:
        name = "\\" + call.macro
        settings, faults = own_settings(name, MACROS[call.macro].keys, argument.entries)
        request = Request(name, call.span, settings, argument.faults + faults)
        with request.noting_faults():
            if USE in request:
                self._uses[call] = request[USE], request.place(USE)
        with request.noting_faults():
            if ID in request or MACROS[call.macro].plan is None:
                self._name(call, request[ID], request.place(ID))
        self._own[call] = Resolved(
            settings, request.faults, argument.expansions + request.expansions
        )

    def _name(self, call: Call, name: str, at: Span) -> None:
        self.ids[call] = name
        calls = self._named.setdefault(name, [])
        calls.append(call)
        # In a loop an id may repeat harmlessly, as long as nothing refers to it.
        if not call.recorded and not _repeats(call, calls[0]):
            raise error(f"the call at {calls[0].span} has the id `{name}` too", at, "rename one")

    def _chain(self, call: Call) -> Sequence[Call]:
        """The call, the one that it uses, the one that this uses, and so on."""
        chain = [call]
        while chain[-1] in self._uses:
            name, at = self._uses[chain[-1]]
            used = self.find(name, at)
            if used in chain:
                raise error(f"`use={name}` leads back to this call", at, "remove one `use`")
            if len(chain) > _limits.NESTING:
                message = f"this chain of `use` is longer than the limit of {_limits.NESTING}"
                raise error(message, at, r"gather the keys in one \hamsystem")
            chain.append(used)
        return chain


def _repeats(call: Call, first: Call) -> bool:
    """Whether two calls say the same, as on the overlays of one slide."""

    def meaning(call: Call) -> tuple[str, str]:
        return call.macro, spell(expand(tokenize(call.argument), call.scope).tokens)

    return call is first or meaning(call) == meaning(first)
