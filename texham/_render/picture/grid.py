"""How panels are arranged, and what shape they are likely to get."""

from __future__ import annotations

import math
import re
from string import ascii_lowercase

from texham._render.picture.scene import Scene
from texham._render.picture.style import Style

# In points. The commands have their values in the article class.
_UNITS = {
    "pt": 1.0,
    "bp": 1.004,
    "mm": 2.845,
    "cm": 28.45,
    "in": 72.27,
    "pc": 12.0,
    "em": 10.0,
    "ex": 4.3,
    r"\baselineskip": 12.0,
    r"\linewidth": 345.0,
    r"\columnwidth": 345.0,
    r"\textwidth": 345.0,
    r"\hsize": 345.0,
}
_LENGTH = re.compile(r"\s*(\d+\.?\d*|\.\d+)?\s*(\\?[a-z]+)\s*")
_LABELS_WIDE, _LABELS_HIGH, _TITLE_HIGH, _GAP = 38.0, 28.0, 16.0, 8.0


def columns(scene: Scene, style: Style) -> int:
    count = len(scene.panels)
    if style.columns is not None:
        return min(style.columns, count)
    groups = count // scene.group
    if scene.group > 1:
        return scene.group * max(1, round(math.sqrt(groups / 3)))
    if count <= 3:
        return count if scene.frame.kind == "box" and scene.frame.aspect > 0.5 else min(count, 2)
    if count <= 16:
        return math.ceil(math.sqrt(count))
    return math.ceil(math.sqrt(count * 0.75))


def letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return (letter(rounds - 1) if rounds else "") + ascii_lowercase[place]


def widest(scene: Scene) -> int:
    """The default width of a single panel, in ems. A flat one may be wider."""
    return round(27 / max(scene.frame.aspect, 0.55) ** 0.5)


def likely_aspect(scene: Scene, style: Style) -> float:
    """The panels' shape. With a `height` only TeX knows it, but a side file needs a good guess."""
    width = _points(style.width or (f"{widest(scene)}em" if len(scene.panels) == 1 else r"\hsize"))
    height = _points(style.height or "")
    if width is None or height is None or scene.frame.kind == "space":
        return scene.frame.aspect
    across = scene.group if style.animation else columns(scene, style)
    down = 1 if style.animation else math.ceil(len(scene.panels) / across)
    titled = len(scene.panels) > 1 or bool(scene.panels[0].title)
    extras = bool(style.title) + bool(scene.legend) + bool(style.animation) + titled * down
    panel_width = (width - _LABELS_WIDE - _GAP * (across - 1)) / across
    panel_height = (height - _LABELS_HIGH - _TITLE_HIGH * extras) / down
    return min(max(max(panel_height, 10) / max(panel_width, 10), 0.05), 5.0)


def _points(length: str) -> float | None:
    match = _LENGTH.fullmatch(length)
    if match is None or match[2] not in _UNITS:
        return None
    return float(match[1] or 1) * _UNITS[match[2]]
