"""Turning steps that hold a point into points.

Few lanes meet the surface in the same step. So such a step, an arc, is copied to a queue,
and the queue is worked off in vector code whenever it has an arc for every lane.
"""

from __future__ import annotations

from texham._numeric.codegen.builder import Function, Module, Rows, Variable
from texham._numeric.codegen.values import Mask, Real, largest, smallest, where
from texham._numeric.taylor.layout import LABEL_ROWS, Lane, Layout
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import ORDER

_LOOK_BACK = 2.0**-6
_NEWTON_ROUNDS = 80
_VACANT = -1


class ArcQueue:
    def __init__(self, code: Function, layout: Layout) -> None:
        self._code = code
        self._layout = layout
        self._locate = _write_locate(code.module, layout)
        self._memory, self._points = code.arguments
        self._length = Variable(code.index(0))
        self._memory[layout.arc_labels + Lane.CURSOR] = _VACANT

    def add(self, lanes: Mask, labels: dict[Lane, Real]) -> None:
        """Queue the present step of these lanes, and advance their cursors."""
        code, memory, layout = self._code, self._memory, self._layout
        cursor = memory[Lane.CURSOR]
        kept = {row: memory[row] for row in labels}
        for row, value in labels.items():
            memory[row] = value
        with code.lanes_of(lanes) as lane:
            source, target = memory.past(lane), memory.past(self._length.value)
            _copy(source, target.from_row(layout.arc_labels), LABEL_ROWS)
            series = Polynomials(source.from_row(layout.series), layout.slots)
            arcs = Polynomials(target.from_row(layout.arcs), layout.arc_slots)
            with code.count(0, ORDER) as k:
                _copy(series.order(k), arcs.order(k), layout.arc_slots)
            self._length.value += 1
            with code.when(self._length.value.equals(code.width)):
                self.work_off()
        for row, value in kept.items():
            memory[row] = value
        memory[Lane.CURSOR] = where(lanes, cursor + 1, cursor)

    def work_off(self) -> None:
        self._code.run(self._locate, self._memory, self._points)
        self._length.value = self._code.index(0)


def _copy(source: Rows, target: Rows, rows: int) -> None:
    """One lane's column."""
    for row in range(rows):
        target.from_row(row).write(source.from_row(row).read())


def _write_locate(module: Module, layout: Layout) -> Function:
    code = module.function("locate", pointers=2)
    memory, points = code.arguments
    labels = memory.from_row(layout.arc_labels)
    arcs = Polynomials(memory.from_row(layout.arcs), layout.arc_slots)
    occupied = labels[Lane.CURSOR] > _VACANT
    if layout.surface_slot is None:
        offset, time = labels[Lane.OFFSET], labels[Lane.LEVEL]
    else:
        offset = _root(arcs, layout.surface_slot, labels, occupied)
        time = labels[Lane.TIME] + (offset * labels[Lane.UNIT] + labels[Lane.TIME_REMAINDER])

    # The results take the places of what they came from, and then leave lane by lane.
    changes, _ = arcs.changes(range(layout.size), offset)
    for slot, change in enumerate(changes):
        arcs.rows[slot] += change
    labels[Lane.TIME] = time
    columns = [labels.from_row(Lane.TIME), labels.from_row(Lane.SIDE)]
    columns += [arcs.rows.from_row(slot) for slot in range(layout.size)]
    with code.lanes_of(occupied) as lane:
        cursor = labels.from_row(Lane.CURSOR).past(lane).read().index()
        point = points.past(cursor * len(columns))
        for number, column in enumerate(columns):
            point.past(number).write(column.past(lane).read())
    labels[Lane.CURSOR] = _VACANT
    return code


def _root(arcs: Polynomials, slot: int, labels: Rows, occupied: Mask) -> Real:
    """Newton's method, with bisection wherever it would leave the bracket."""
    code = labels.code
    length, direction = labels[Lane.OFFSET], labels[Lane.SIDE]
    at_start = arcs.rows[slot] - labels[Lane.LEVEL]
    linear = -at_start / arcs.order(1)[slot]
    ahead = at_start * direction < 0
    # An arc that starts within the surface's thickness may be just past the root.
    behind = ~ahead & (linear < 0) & (linear > -_LOOK_BACK)
    low, high = Variable(where(behind, 2 * linear, 0)), Variable(where(behind, 0, length))
    searching = Variable(occupied & (ahead | behind))
    root = Variable(where(searching.value, largest(smallest(length, linear), low.value), 0))
    rounds = Variable(code.index(0))
    with code.loop() as loop:
        x = root.value
        (change,), (slope,) = arcs.changes([slot], x)
        value = at_start + change
        past = value * direction > 0
        low.value, high.value = where(past, low.value, x), where(past, x, high.value)
        newton = x - value / slope
        inside = (newton >= low.value) & (newton <= high.value)
        better = where(inside, newton, 0.5 * (low.value + high.value)).rounded()
        root.value = where(searching.value, better, x)
        # Newton's method doubles the digits, so its last correction need not be tiny.
        searching.value &= abs(better - x) > length * where(inside, 2.0**-34, 2.0**-54)
        rounds.value += 1
        loop.only_while(searching.value.any() & (rounds.value < _NEWTON_ROUNDS))
    return root.value
