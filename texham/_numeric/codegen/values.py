"""Typed values of generated code. An operator on them emits the instruction that it names.

A `Real` holds one float for each lane. No instruction mixes lanes, and LLVM may reorder
nothing, so a lane's bytes depend neither on its position nor on the number of lanes.
"""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING, ClassVar, TypeAlias

if TYPE_CHECKING:
    from texham._numeric.codegen.builder import Function

Operand: TypeAlias = "Real | float"

TINY = 1e-300
"""Added to a divisor, so that 0/0 is 0."""


class Value:
    __slots__ = ("code", "name")
    kind: ClassVar[str]
    """The LLVM type, with `{}` for the number of lanes."""

    def __init__(self, code: Function, name: str) -> None:
        self.code = code
        self.name = name

    @property
    def type(self) -> str:
        return self.kind.format(self.code.width)

    def __str__(self) -> str:
        return f"{self.type} {self.name}"

    def __bool__(self) -> bool:
        raise TypeError("a generated value is not known yet; use `when` or `where`")


class Flag(Value):
    kind = "i1"

    def __and__(self, other: Flag) -> Flag:
        return self.code.emit(Flag, f"and {self}, {other.name}")


class Index(Value):
    """One integer, common to all lanes."""

    kind = "i64"

    def _with(self, operation: str, other: Index | int) -> str:
        return f"{operation} {self}, {other.name if isinstance(other, Index) else other}"

    def __add__(self, other: Index | int) -> Index:
        return self.code.emit(Index, self._with("add", other))

    def __sub__(self, other: Index | int) -> Index:
        return self.code.emit(Index, self._with("sub", other))

    def __mul__(self, other: Index | int) -> Index:
        return self.code.emit(Index, self._with("mul", other))

    def __and__(self, other: Index | int) -> Index:
        return self.code.emit(Index, self._with("and", other))

    def __lt__(self, other: Index | int) -> Flag:
        return self.code.emit(Flag, self._with("icmp slt", other))

    def __gt__(self, other: Index | int) -> Flag:
        return self.code.emit(Flag, self._with("icmp sgt", other))

    def equals(self, other: Index | int) -> Flag:
        return self.code.emit(Flag, self._with("icmp eq", other))

    def halved(self) -> Index:
        return self.code.emit(Index, self._with("lshr", 1))

    def lowest_bit(self) -> Index:
        return self.code.call(Index, "llvm.cttz.i64", self, Flag(self.code, "true"))

    def real(self) -> Real:
        return self.code.emit(Scalar, f"sitofp {self} to double").in_every_lane()


class Scalar(Value):
    """One float, on its way between lanes or to the C library."""

    kind = "double"

    def index(self) -> Index:
        return self.code.emit(Index, f"fptosi {self} to i64")

    def in_every_lane(self) -> Real:
        code = self.code
        nothing = Real(code, "poison")
        first = code.emit(Real, f"insertelement {nothing}, {self}, i64 0")
        zeros = f"<{code.width} x i32> zeroinitializer"
        return code.emit(Real, f"shufflevector {first}, {nothing}, {zeros}")


class Mask(Value):
    """One truth value for each lane."""

    kind = "<{} x i1>"

    def __and__(self, other: Mask) -> Mask:
        return self.code.emit(Mask, f"and {self}, {other.name}")

    def __or__(self, other: Mask) -> Mask:
        return self.code.emit(Mask, f"or {self}, {other.name}")

    def __invert__(self) -> Mask:
        return self.code.emit(Mask, f"xor {self}, splat (i1 true)")

    def bits(self) -> Index:
        code = self.code
        packed = code.emit(Value, f"bitcast {self} to i{code.width}")
        return code.emit(Index, f"zext i{code.width} {packed.name} to i64")

    def any(self) -> Flag:
        return self.bits() > 0


class Bits(Value):
    """The representation of a `Real`."""

    kind = "<{} x i64>"

    def _with(self, operation: str, other: int) -> Bits:
        return self.code.emit(Bits, f"{operation} {self}, splat (i64 {other})")

    def __and__(self, other: int) -> Bits:
        return self._with("and", other)

    def __or__(self, other: int) -> Bits:
        return self._with("or", other)

    def __lshift__(self, places: int) -> Bits:
        return self._with("shl", places)

    def __rshift__(self, places: int) -> Bits:
        return self._with("lshr", places)

    def nonzero(self) -> Mask:
        return self.code.emit(Mask, f"icmp ne {self}, zeroinitializer")

    def real(self) -> Real:
        return self.code.emit(Real, f"bitcast {self} to {Real.kind.format(self.code.width)}")


class Real(Value):
    """Where the processor can, `a * b + c` is rounded once. Comparisons with NaN are false."""

    __slots__ = ("_factors",)
    kind = "<{} x double>"

    def __init__(self, code: Function, name: str) -> None:
        super().__init__(code, name)
        self._factors: tuple[Real, Real] | None = None

    @classmethod
    def of(cls, code: Function, value: Operand) -> Real:
        if isinstance(value, Real):
            return value
        return cls(code, f"splat (double 0x{struct.pack('>d', value).hex()})")

    def _with(self, operation: str, other: Operand) -> str:
        return f"{operation} {self}, {Real.of(self.code, other).name}"

    def intrinsic(self, name: str, *others: Real) -> Real:
        return self.code.call(Real, f"llvm.{name}.v{self.code.width}f64", self, *others)

    def rounded(self) -> Real:
        """This value as it stands, never fused with a later sum."""
        return Real(self.code, self.name)

    def __add__(self, other: Operand) -> Real:
        if not isinstance(other, Real) and other == 0:
            return self
        other = Real.of(self.code, other)
        for product, addend in ((other, self), (self, other)):
            if product._factors:
                left, right = product._factors
                return left.intrinsic("fma", right, addend)
        return self.code.emit(Real, self._with("fadd", other))

    __radd__ = __add__

    def __neg__(self) -> Real:
        if self._factors:
            return -self._factors[0] * self._factors[1]
        return self.code.emit(Real, f"fneg {self}")

    def __sub__(self, other: Operand) -> Real:
        return self + -other

    def __rsub__(self, other: float) -> Real:
        return -self + other

    def __mul__(self, other: Operand) -> Real:
        if not isinstance(other, Real) and abs(other) == 1:
            return self if other > 0 else -self
        product = self.code.emit(Real, self._with("fmul", other))
        if self.code.fuses:
            product._factors = (self.rounded(), Real.of(self.code, other).rounded())
        return product

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Real:
        return self.code.emit(Real, self._with("fdiv", other))

    def __rtruediv__(self, other: float) -> Real:
        return Real.of(self.code, other) / self

    def __abs__(self) -> Real:
        return self.intrinsic("fabs")

    def __lt__(self, other: Operand) -> Mask:
        return self.code.emit(Mask, self._with("fcmp olt", other))

    def __le__(self, other: Operand) -> Mask:
        return self.code.emit(Mask, self._with("fcmp ole", other))

    def __gt__(self, other: Operand) -> Mask:
        return self.code.emit(Mask, self._with("fcmp ogt", other))

    def __ge__(self, other: Operand) -> Mask:
        return self.code.emit(Mask, self._with("fcmp oge", other))

    def equals(self, other: Operand) -> Mask:
        return self.code.emit(Mask, self._with("fcmp oeq", other))

    def finite(self) -> Mask:
        return abs(self) < float("inf")

    def bits(self) -> Bits:
        return self.code.emit(Bits, f"bitcast {self} to {Bits.kind.format(self.code.width)}")


def where(mask: Mask, chosen: Operand, otherwise: Operand) -> Real:
    code = mask.code
    return code.emit(Real, f"select {mask}, {Real.of(code, chosen)}, {Real.of(code, otherwise)}")


def smallest(first: Real, *others: Operand) -> Real:
    """A NaN among the others is passed over."""
    for other in others:
        first = where(first > other, other, first)
    return first


def largest(first: Real, *others: Operand) -> Real:
    """A NaN among the others is passed over."""
    for other in others:
        first = where(first < other, other, first)
    return first
