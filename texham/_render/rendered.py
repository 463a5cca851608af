"""What a renderer returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from texham._diagnostics import Remark

OUTPUT_FORMAT = 1
"""Generated files open with this number, and `texham.sty` refuses one that it does not know."""


@dataclass(frozen=True)
class Rendered:
    """TeX that stands in for one call.

    It is read with `@` as a letter and with LaTeX's usual catcodes, whatever babel has made
    active. It names a side file as `\\texham@folder` followed by the name.
    """

    tex: str
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Side files by name. Each name begins with the stem that the renderer was given."""
    requires: tuple[str, ...] = ()
    """The files of `sty/` that define the commands it uses, in the order of loading."""
    remarks: tuple[Remark, ...] = ()
