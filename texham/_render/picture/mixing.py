"""xcolor's mixtures, such as `red!70!black`, for pictures that do not pass through TeX."""

from __future__ import annotations

import re

import numpy as np

_BASE_COLOURS = {
    "red": (1, 0, 0),
    "green": (0, 1, 0),
    "blue": (0, 0, 1),
    "cyan": (0, 1, 1),
    "magenta": (1, 0, 1),
    "yellow": (1, 1, 0),
    "black": (0, 0, 0),
    "white": (1, 1, 1),
    "darkgray": (0.25, 0.25, 0.25),
    "gray": (0.5, 0.5, 0.5),
    "lightgray": (0.75, 0.75, 0.75),
    "brown": (0.75, 0.5, 0.25),
    "lime": (0.75, 1, 0),
    "olive": (0.5, 0.5, 0),
    "orange": (1, 0.5, 0),
    "pink": (1, 0.75, 0.75),
    "purple": (0.75, 0, 0.25),
    "teal": (0, 0.5, 0.5),
    "violet": (0.5, 0, 0.5),
}
_STEP = re.compile(r"!\s*(\d+\.?\d*)\s*(?:!\s*([A-Za-z]\w*))?")


def mixed(expression: str) -> tuple[int, ...]:
    """Red, green and blue, to 255. A name that only a document could know is taken for black."""
    colour = np.array(_BASE_COLOURS.get(expression.partition("!")[0].strip(), (0, 0, 0)), float)
    for percent, name in _STEP.findall(expression):
        share = min(float(percent) / 100, 1.0)
        colour = share * colour + (1 - share) * np.array(_BASE_COLOURS.get(name or "white", 0))
    return tuple(round(255 * channel) for channel in colour)
