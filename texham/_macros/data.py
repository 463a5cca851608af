"""The formats of `data` files."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from texham._results.pictures import Orbits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Table = NDArray[Any]
    """A structured array."""

JSON_FORMAT = 1

_LEADING_COLUMNS = ("panel", "orbit", "t", "direction")
_BLOCK = 4096


def orbit_table(panels: Sequence[Orbits], variables: Sequence[str]) -> Table:
    """One row per kept crossing or sample; panels and orbits count from 1."""
    import numpy as np

    # A variable may be called `t`, and NumPy's fields must differ.
    names = [*_LEADING_COLUMNS, *(name + "_" * (name in _LEADING_COLUMNS) for name in variables)]
    types = [np.int64, np.int64, float, np.int64] + [float] * len(variables)
    table = np.empty(sum(len(orbits.t) for orbits in panels), list(zip(names, types, strict=True)))
    end = 0
    for panel, orbits in enumerate(panels, start=1):
        # Columns are interleaved, so each block is finished while it is in the cache.
        for first in range(0, len(orbits.t), _BLOCK):
            part = slice(first, first + _BLOCK)
            columns = orbits.numbered(orbits.orbit[part]), orbits.t[part], orbits.direction[part]
            rows = table[end : (end := end + len(columns[0]))]
            for name, column in zip(names, (panel, *columns, *orbits.states[part].T), strict=True):
                rows[name] = column
    return table


def orbit_summary(orbits: Orbits, energy_error: float | None) -> dict[str, Any]:
    """A panel's entry in the `--json` report."""
    return {
        "orbits": len(orbits.starts),
        "points": len(orbits.t),
        "energy_error": None if energy_error is None else float(energy_error),
        "escaped": orbits.fates.count("escaped"),
    }


def table_csv(table: Table) -> bytes:
    return csv(table.dtype.names or (), table.tolist())


def csv(header: Sequence[str], rows: Iterable[Sequence[float]]) -> bytes:
    """Floats are written with the fewest digits that read back as the same number."""
    template = ",".join(["%r"] * len(header))
    lines = [",".join(header), *(template % tuple(row) for row in rows), ""]
    return "\n".join(lines).encode()


def json_file(**fields: object) -> bytes:
    return (json.dumps({"format": JSON_FORMAT, **fields}, indent=2) + "\n").encode()
