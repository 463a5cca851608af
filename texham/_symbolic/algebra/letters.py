"""Names for new quantities, which must differ from all of the author's."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import chain, count


def unused_letter(candidates: Sequence[str], names: Collection[str]) -> str:
    """The first candidate that is not among `names`, with or without a subscript."""
    numbered = (f"{candidates[0]}_{n}" for n in count())
    return next(
        letter
        for letter in chain(candidates, numbered)
        if not any(name == letter or name.startswith(f"{letter}_") for name in names)
    )
