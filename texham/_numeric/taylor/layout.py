"""The kernel's memory: one array with a column for each lane, which Python shares."""

from __future__ import annotations

from enum import IntEnum, auto

from texham._numeric.taylor.recurrences import ORDER, Recurrences, Series


class Lane(IntEnum):
    """The first rows. Those up to `LEVEL` are copied with a step that holds a point."""

    TIME = 0
    TIME_REMAINDER = auto()
    UNIT = auto()
    """The series' unit of time: a power of two near the step, so that no coefficient overflows."""
    CURSOR = auto()
    """The row of the output that takes the next point."""
    SIDE = auto()
    """The side of the surface where the orbit last was for certain, or 0."""
    OFFSET = auto()
    """How far into the step the point lies, at most."""
    LEVEL = auto()
    """The value of the surface function at the point, or the time of a stroboscopic point."""

    STATUS = auto()
    STEPS = auto()
    LONGEST_STEP = auto()
    END_TIME = auto()
    CURSOR_LIMIT = auto()
    PERIOD = auto()
    NEXT_STROBE = auto()
    REJECTED_DIRECTION = auto()
    THICKNESS = auto()
    LEFT_SURFACE = auto()
    STEPS_IN_SURFACE = auto()


LABEL_ROWS = Lane.LEVEL + 1


class Layout:
    """The row of each thing, or its first row."""

    def __init__(self, recurrences: Recurrences) -> None:
        equations = recurrences.equations
        self.rows = len(Lane)
        self.dimension = equations.dimension
        self.size = len(equations.state)
        self.surface_slot = (
            None if equations.surface is None else recurrences.slots[Series(equations.surface)]
        )

        self.scales = self._take(self.dimension)
        self.weights = self._take(self.dimension)
        """The reciprocals of the scales."""
        self.bounds = self._take(self.dimension)
        self.parameters = self._take(len(equations.parameters))
        self.remainders = self._take(self.dimension)
        """What the floats of the state cannot hold."""
        point = self._take(len(recurrences.at_point))
        self.value = dict(zip(recurrences.at_point, point, strict=True))
        """By place on the tape: the value at the orbit's present point."""
        self.value.setdefault(equations.time, Lane.TIME)
        self.state = point[: self.size]

        self.slots = len(recurrences.slots)
        self.series = self._take((ORDER + 1) * self.slots).start
        """Order by order, a row for each slot."""

        self.arc_slots = recurrences.watched
        self.arc_labels = self._take(LABEL_ROWS).start
        self.arcs = self._take((ORDER + 1) * self.arc_slots).start
        """Steps that hold a point, from any lanes, waiting to be located together."""

    def _take(self, count: int) -> range:
        self.rows += count
        return range(self.rows - count, self.rows)
