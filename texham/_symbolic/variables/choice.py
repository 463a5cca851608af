"""The key `variables`."""

from __future__ import annotations

from texham._symbolic.jobs import Variables
from texham._symbolic.resonance import Resonance
from texham._symbolic.variables.actions import Actions
from texham._symbolic.variables.family import Canonical, Family
from texham._symbolic.variables.hopf import Hopf
from texham._symbolic.variables.invariants import own_invariants


def family_for(variables: Variables, resonance: Resonance, small: str | None = None) -> Family:
    if variables == "canonical":
        return Canonical(resonance.modes)
    if variables == "actions":
        return Actions(resonance)
    if variables == "hopf":
        return Hopf(resonance)
    return own_invariants(resonance, variables, small)
