"""From a document's calls to their plans. Every fault is found here, before any computing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from texham._diagnostics import Diagnostic, Span, TexhamError, error
from texham._document.model import Call
from texham._formula.expansion import Expansion
from texham._keys.entries import Argument, read_argument
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.catalogue import MACROS
from texham._macros.directory import Directory
from texham._macros.plan import Dependencies, Plan, PlannedCall


def plan_calls(calls: Sequence[Call]) -> list[PlannedCall]:
    return plan_arguments({call: read_argument(call.argument, call.scope) for call in calls})


def plan_arguments(arguments: dict[Call, Argument]) -> list[PlannedCall]:
    planner = _Planner(Directory(arguments))
    return [planner.planned(call) for call in arguments]


class _Planner:
    def __init__(self, directory: Directory) -> None:
        self._directory = directory
        self._planned: dict[Call, PlannedCall] = {}
        self._worded: dict[Diagnostic, Diagnostic] = {}

    def planned(self, call: Call) -> PlannedCall:
        if call not in self._planned:
            self._planned[call] = self._plan(call)
        return self._planned[call]

    def _plan(self, call: Call) -> PlannedCall:
        macro, resolved = MACROS[call.macro], self._directory.resolve(call)
        request = Request("\\" + macro.name, call.span, resolved.settings, resolved.faults)
        consulted: list[PlannedCall] = []

        def others(key: Key[str]) -> Plan | None:
            consulted.append(self._consult(request, key))
            if consulted[-1].diagnostics:
                raise TexhamError(*consulted[-1].diagnostics)
            return consulted[-1].plan

        plan, plain_values = None, {}
        if macro.plan:
            with request.noting_faults():
                plan = macro.plan(request, others)
            plain_values = _read_own_keys(request, macro.keys)
        expansions = resolved.expansions + request.expansions
        return PlannedCall(
            call,
            None if request.faults else plan,
            tuple(self._word(fault, call) for fault in dict.fromkeys(request.faults)),
            id=self._directory.ids.get(call),
            data=plain_values.get("data"),
            label=plain_values.get("label"),
            readings=tuple(dict.fromkeys(request.readings)),
            dependencies=_dependencies(expansions, resolved.used, consulted),
            places={name: entry.span for name, entry in resolved.settings.entries.items()},
        )

    def _consult(self, request: Request, key: Key[str]) -> PlannedCall:
        other = self._directory.find(request[key], request.place(key))
        # Only `\hamvalue` consults a picture, and only a picture a normal form, so this is shallow.
        if other.macro in (request.macro[1:], "hamvalue"):
            message = (
                f"`{request[key]}` is the id of a \\{other.macro}, which `{key.name}` cannot use"
            )
            raise error(message, request.place(key), key.doc)
        return self.planned(other)

    def _word(self, fault: Diagnostic, call: Call) -> Diagnostic:
        """Name the call if the fault lies elsewhere. Later calls repeat it word for word."""
        if fault not in self._worded:
            worded = fault if fault.span else replace(fault, span=call.span)
            if worded.span and not _within(worded.span, call.span):
                place = f"{call.span.source.name}:{call.span.line}"
                worded = replace(
                    fault, message=f"{fault.message} (read by \\{call.macro} at {place})"
                )
            self._worded[fault] = self._worded[worded] = worded
        return self._worded[fault]


def _read_own_keys(request: Request, keys: Mapping[str, Key[Any]]) -> dict[str, Any]:
    """Planning stops at its first fault, so the remaining keys are read for theirs."""
    values = {}
    for name in request.settings.entries:
        if request.owns(name):
            with request.noting_faults():
                values[name] = request[keys[name]]
    return values


def _dependencies(
    expansions: Sequence[Expansion], used: Sequence[Call], consulted: Sequence[PlannedCall]
) -> Dependencies:
    macros = [macro for expansion in expansions for macro in expansion.macros]
    equations = [equation for expansion in expansions for equation in expansion.equations]
    calls = list(used)
    for other in consulted:
        macros += other.dependencies.macros
        equations += other.dependencies.equations
        calls += (other.call, *other.dependencies.calls)
    return Dependencies(
        tuple(dict.fromkeys(macros)), tuple(dict.fromkeys(equations)), tuple(dict.fromkeys(calls))
    )


def _within(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start <= outer.end
