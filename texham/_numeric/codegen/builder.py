"""Functions, loops and memory of generated code.

The output is LLVM's text form. Writing it directly is several times quicker than through
`llvmlite.ir`, and a kernel is compiled on every save.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from texham._numeric.codegen.values import Flag, Index, Mask, Operand, Real, Scalar, Value

V = TypeVar("V", bound=Value)


class Module:
    def __init__(self, width: int, fuses: bool) -> None:
        self.width = width
        self.fuses = fuses
        """Whether the processor has a fused multiply-add."""
        self.declarations: dict[str, str] = {}
        self._functions: list[Function] = []

    def function(self, name: str, pointers: int) -> Function:
        """A new function of so many arrays, which must not overlap. It returns nothing."""
        self._functions.append(Function(self, name, pointers))
        return self._functions[-1]

    def __str__(self) -> str:
        # Without these, LLVM splits 512-bit vectors on processors that have them.
        wide = 'attributes #0 = { nounwind "prefer-vector-width"="512" }'
        return "\n".join([*self.declarations.values(), *map(str, self._functions), wide])


class Function:
    def __init__(self, module: Module, name: str, pointers: int) -> None:
        self.module = module
        self.name = name
        self.width = module.width
        self.fuses = module.fuses
        self.arguments = [Rows(self, f"%argument{number}") for number in range(pointers)]
        self._allocations: list[str] = []
        self._lines: list[str] = []

    def __str__(self) -> str:
        arguments = ", ".join(f"ptr noalias {argument.name}" for argument in self.arguments)
        head = f"define void @{self.name}({arguments}) #0 {{"
        return "\n".join([head, *self._allocations, *self._lines, "ret void", "}"])

    def do(self, instruction: str) -> None:
        self._lines.append(instruction)

    def emit(self, result: type[V], instruction: str) -> V:
        name = f"%v{len(self._lines)}"
        self.do(f"{name} = {instruction}")
        return result(self, name)

    def call(self, result: type[V], name: str, *arguments: Value) -> V:
        """Call an intrinsic, or a function of the C library."""
        returned = result.kind.format(self.width)
        types = ", ".join(argument.type for argument in arguments)
        self.module.declarations[name] = f"declare {returned} @{name}({types})"
        return self.emit(result, f"call {returned} @{name}({', '.join(map(str, arguments))})")

    def run(self, function: Function, *arguments: Rows) -> None:
        self.do(f"call void @{function.name}({', '.join(map(str, arguments))})")

    def real(self, value: Operand) -> Real:
        return Real.of(self, value)

    def index(self, value: Index | int) -> Index:
        return value if isinstance(value, Index) else Index(self, str(value))

    def allocate(self, like: Value) -> Rows:
        name = f"%local{len(self._allocations)}"
        self._allocations.append(f"{name} = alloca {like.type}")
        return Rows(self, name)

    def _labels(self, *roles: str) -> list[str]:
        return [f"{role}{len(self._lines)}" for role in roles]

    @contextmanager
    def when(self, condition: Flag) -> Iterator[None]:
        body, end = self._labels("then", "endif")
        self.do(f"br {condition}, label %{body}, label %{end}\n{body}:")
        yield
        self.do(f"br label %{end}\n{end}:")

    @contextmanager
    def loop(self) -> Iterator[Loop]:
        """Repeat the block until one of its `only_while` fails."""
        top, end = self._labels("loop", "endloop")
        self.do(f"br label %{top}\n{top}:")
        yield Loop(self, end)
        self.do(f"br label %{top}\n{end}:")

    @contextmanager
    def count(self, first: Index | int, last: Index | int, step: int = 1) -> Iterator[Index]:
        """Run the block for `first`, ..., `last`, and in any case once."""
        counter = Variable(self.index(first))
        with self.loop() as loop:
            current = counter.value
            yield current
            counter.value = current + step
            loop.only_while(current < last if step > 0 else current > last)

    @contextmanager
    def lanes_of(self, mask: Mask) -> Iterator[Index]:
        """Run the block for each lane that is set."""
        left = Variable(mask.bits())
        with self.loop() as loop:
            bits = left.value
            loop.only_while(bits > 0)
            yield bits.lowest_bit()
            left.value = bits & (bits - 1)


class Loop:
    def __init__(self, code: Function, end: str) -> None:
        self._code = code
        self._end = end
        self._exits = 0

    def only_while(self, condition: Flag) -> None:
        self._exits += 1
        onward = f"{self._end}.not{self._exits}"
        self._code.do(f"br {condition}, label %{onward}, label %{self._end}\n{onward}:")


class Variable(Generic[V]):
    """A value that changes in a loop or a branch. It ends up in a register."""

    def __init__(self, initial: V) -> None:
        self._initial = initial
        self._cell = initial.code.allocate(initial)
        self.value = initial

    @property
    def value(self) -> V:
        like = self._initial
        return like.code.emit(type(like), f"load {like.type}, {self._cell}")

    @value.setter
    def value(self, value: V) -> None:
        value.code.do(f"store {value}, {self._cell}")


class Rows(Value):
    """An array of floats with one column for each lane. Indexing it loads or stores a row."""

    kind = "ptr"

    def past(self, floats: Index | int) -> Rows:
        if isinstance(floats, int) and floats == 0:
            return self
        return self.code.emit(Rows, f"getelementptr double, {self}, {self.code.index(floats)}")

    def from_row(self, row: Index | int) -> Rows:
        return self.past(row * self.code.width)

    def __getitem__(self, row: int) -> Real:
        vector = Real.kind.format(self.code.width)
        return self.code.emit(Real, f"load {vector}, {self.from_row(row)}, align 8")

    def __setitem__(self, row: int, value: Operand) -> None:
        self.code.do(f"store {self.code.real(value)}, {self.from_row(row)}, align 8")

    def read(self) -> Scalar:
        """The first float."""
        return self.code.emit(Scalar, f"load double, {self}")

    def write(self, value: Scalar) -> None:
        self.code.do(f"store {value}, {self}")
