"""The formats of `data` files."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from texham._results.pictures import Orbits

if TYPE_CHECKING:
    from numpy.typing import NDArray

JSON_FORMAT = 1

Table = list[tuple[str, "NDArray[Any]"]]
"""Columns, with their names."""


def orbit_table(panels: Sequence[Orbits], variables: Sequence[str]) -> Table:
    """One row per kept crossing or sample; panels and orbits count from 1."""
    import numpy as np

    states = np.concatenate([orbits.states for orbits in panels])
    numbers = np.arange(1, len(panels) + 1)
    return [
        ("panel", np.repeat(numbers, [len(orbits.t) for orbits in panels])),
        ("orbit", np.concatenate([orbits.numbered(orbits.orbit) for orbits in panels])),
        ("t", np.concatenate([orbits.t for orbits in panels])),
        ("direction", np.concatenate([orbits.direction for orbits in panels])),
        *zip(variables, states.T, strict=True),
    ]


def orbit_summary(orbits: Orbits, energy_error: float | None) -> dict[str, Any]:
    """A panel's entry in the `--json` report."""
    return {
        "orbits": len(orbits.starts),
        "points": len(orbits.t),
        "energy_error": None if energy_error is None else float(energy_error),
        "escaped": orbits.fates.count("escaped"),
    }


def table_csv(table: Table) -> bytes:
    return csv([name for name, _ in table], zip(*(x.tolist() for _, x in table), strict=True))


def csv(header: Sequence[str], rows: Iterable[Sequence[float]]) -> bytes:
    """Floats are written with the fewest digits that read back as the same number."""
    template = ",".join(["%r"] * len(header))
    lines = [",".join(header), *(template % tuple(row) for row in rows), ""]
    return "\n".join(lines).encode()


def json_file(**fields: object) -> bytes:
    return (json.dumps({"format": JSON_FORMAT, **fields}, indent=2) + "\n").encode()
