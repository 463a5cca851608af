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
    # Between a page and a slide.
    r"\textheight": 420.0,
}
_LENGTH = re.compile(r"\s*(\d+\.?\d*|\.\d+)?\s*(\\?[a-z]+)\s*")
_LABELS_WIDE, _LABELS_HIGH, _TITLE_HIGH, _GAP = 38.0, 28.0, 16.0, 8.0


def columns(scene: Scene, style: Style) -> int:
    """For a page of the usual width."""
    count = len(scene.panels)
    if style.columns is not None:
        return min(style.columns, count)
    if scene.group > 1:
        return scene.group * max(1, round(math.sqrt(count / scene.group / 3)))
    return count if count <= 3 else math.ceil(math.sqrt(count))


def column_choices(scene: Scene, style: Style) -> list[int]:
    """From many to few. TeX, which knows the page, takes the first whose panels are legible."""
    if style.columns or style.height:
        return [columns(scene, style)]
    groups = len(scene.panels) // scene.group
    most = max(4, math.ceil(math.sqrt(len(scene.panels))) + 1) // scene.group
    # For each number of rows, the fewest columns: that leaves the fewest gaps.
    balanced = {math.ceil(groups / rows) for rows in range(1, groups + 1)}
    if groups == 3:
        balanced.remove(2)
    return [count * scene.group for count in sorted(balanced, reverse=True) if count <= most]


def follows_height(scene: Scene, style: Style) -> bool:
    """Whether a figure with a height and no width is only as wide as its shape needs."""
    alone = len(scene.panels) == 1 or (style.animation is not None and scene.group == 1)
    return bool(style.height) and not style.width and alone and scene.frame.shapely


def letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return (letter(rounds - 1) if rounds else "") + ascii_lowercase[place]


def widest(scene: Scene) -> int:
    """The default width of a single panel, in ems. A flat one may be wider."""
    return round(27 / math.sqrt(max(scene.frame.aspect, 0.55)))


def likely_size(scene: Scene, style: Style) -> tuple[float, float]:
    """A panel's width and height in points. Only TeX knows them, but a side file needs a guess."""
    across = scene.group if style.animation else columns(scene, style)
    down = 1 if style.animation else math.ceil(len(scene.panels) / across)
    usual = _UNITS["em"] * widest(scene) if across * down == 1 else _UNITS[r"\linewidth"]
    room = (points(style.width or "") or usual) - _LABELS_WIDE - _GAP * (across - 1)
    width, height = max(room / across, 10), points(style.height or "")
    if not height or scene.frame.kind == "space" or follows_height(scene, style):
        return width, width * scene.frame.aspect
    titled = len(scene.panels) > 1 or bool(scene.panels[0].title)
    extras = bool(style.title) + bool(scene.legend) + bool(style.animation) + titled * down
    height = (height - _LABELS_HIGH - _TITLE_HIGH * extras) / down
    return width, min(max(height, 10, width / 20), 5 * width)


def points(length: str) -> float | None:
    """A guess at a TeX length."""
    match = _LENGTH.fullmatch(length)
    if match is None or match[2] not in _UNITS:
        return None
    return float(match[1] or 1) * _UNITS[match[2]]
