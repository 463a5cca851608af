"""The Lie series of Deprit, Hori and Dewar, each with a generator of zero average.

All write the normal form as N = U H, for an operator U(ε) = 1 + εU₁ + ... that substitutes the
old variables as functions of the new. L_m is the bracket {·, W_m}.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic

from texham._symbolic.lie.brackets import Brackets, F


class LieSeries(ABC, Generic[F]):
    """Normalises on construction. The last W is worked out only if `transforming`."""

    first_power: ClassVar[int]
    """The power of ε at which W₁ stands in the generator."""

    def __init__(self, brackets: Brackets[F], terms: Sequence[F], transforming: bool) -> None:
        self.brackets = brackets
        self.terms = terms
        self.order = len(terms) - 1
        self.normal_form = [terms[0]]
        self.generator = [brackets.zero]
        self._transforming = transforming
        self._flows: list[Sequence[F]] = [[]]
        self._normalise()

    @abstractmethod
    def _normalise(self) -> None: ...

    @abstractmethod
    def forward(self, function: F) -> list[F]:
        """U f: a function of the old variables, as a series in the new."""

    @abstractmethod
    def backward(self, function: F) -> list[F]:
        """U⁻¹ f: a function of the new variables, as a series in the old."""

    def _settle(self, known: F, multiple: int) -> F:
        """Choose the next W, given that its order of N is known + {H₀, W}/multiple.

        Returns {H₀, W}.
        """
        if len(self.normal_form) == self.order and not self._transforming:
            self.normal_form.append(self.brackets.average(known))
            return self.brackets.zero
        average, generator = self.brackets.solve(known)
        self.normal_form.append(average)
        self.generator.append(generator * multiple)
        self._flows.append(self.brackets.flow(self.generator[-1]))
        return (average - known) * multiple

    def _brackets_at(self, order: int, gradients: Sequence[Sequence[F]]) -> F:
        """Σ L_m f_(order - m), over the W and the gradients of f that there are so far."""
        return self.brackets.bracket(
            (gradients[order - m], flow)
            for m, flow in enumerate(self._flows[: order + 1])
            if m and order - m < len(gradients)
        )

    def _from_left(self, function: F, sign: int) -> list[F]:
        """T f, where T' = ±L T."""
        series, gradients = [function], []
        for order in range(1, self.order + 1):
            gradients.append(self.brackets.gradient(series[-1]))
            series.append(self._brackets_at(order, gradients) / (sign * order))
        return series

    def _from_right(self, terms: Sequence[F], order: int, sign: int) -> F:
        """One order of T f for a series f, where T' = ±T L.

        By T_n = ±Σ T_(n-m) L_m / n, the operators are peeled off from the right, as in Horner's
        rule. Unlike Deprit's triangle, this does few brackets of high order and many of low.
        """
        gradients: list[Sequence[F]] = []
        for n in range(order + 1):
            term = self._brackets_at(n, gradients)
            if n < len(terms):
                term += terms[n]
            if n < order:
                gradients.append(self.brackets.gradient(term / (sign * (order - n))))
        return term


class Deprit(LieSeries[F]):
    """U' = U L: the old variables follow dx/dε = {x, W}, with W = Σ ε^(m-1) W_m."""

    first_power = 0

    def _normalise(self) -> None:
        zero = self.brackets.zero
        of_quadratic: list[F] = []
        for order in range(1, self.order + 1):
            # The brackets with H₀ are known from the homological equations.
            earlier = (
                h + each / order for h, each in zip(self.terms[1:], of_quadratic, strict=False)
            )
            known = self._from_right([zero, *earlier, self.terms[order]], order, 1)
            of_quadratic.append(self._settle(known, order))

    def forward(self, function: F) -> list[F]:
        return [self._from_right([function], order, 1) for order in range(self.order + 1)]

    def backward(self, function: F) -> list[F]:
        return self._from_left(function, -1)


class Dewar(LieSeries[F]):
    """U' = L U, with W = Σ ε^(m-1) W_m. Then N' = L N + U H'."""

    first_power = 0

    def _normalise(self) -> None:
        brackets = self.brackets
        of_form: list[Sequence[F]] = [[]]
        of_images: list[list[Sequence[F]]] = []
        for order in range(1, self.order + 1):
            known = self._brackets_at(order, of_form) + self.terms[order] * order
            for k, gradients in enumerate(of_images, start=1):
                if gradients[0]:
                    image = self._brackets_at(order - k, gradients) / (order - k)
                    gradients.append(brackets.gradient(image))
                    known += image * k
            self._settle(known / order, order)
            of_form.append(brackets.gradient(self.normal_form[-1]))
            of_images.append([brackets.gradient(self.terms[order])])

    def forward(self, function: F) -> list[F]:
        return self._from_left(function, 1)

    def backward(self, function: F) -> list[F]:
        return [self._from_right([function], order, -1) for order in range(self.order + 1)]


class Hori(LieSeries[F]):
    """U = exp L: the flow for unit time of W = Σ ε^m W_m."""

    first_power = 1

    def _normalise(self) -> None:
        brackets = self.brackets
        # Row k holds the gradients of L^k H / k!, order by order. That of H₀ is never needed.
        rows: list[list[Sequence[F]]] = [[[]]]
        for order in range(1, self.order + 1):
            column = [self.terms[order]]
            column += [self._brackets_at(order, row) / k for k, row in enumerate(rows, start=1)]
            column[1] += self._settle(sum(column, brackets.zero), 1)
            rows.append([[] for _ in range(order)])
            for row, entry in zip(rows, column, strict=True):
                row.append(brackets.gradient(entry))

    def forward(self, function: F) -> list[F]:
        return self._exponential(function, 1)

    def backward(self, function: F) -> list[F]:
        return self._exponential(function, -1)

    def _exponential(self, function: F, sign: int) -> list[F]:
        series = row = [function] + [self.brackets.zero] * self.order
        for k in range(1, self.order + 1):
            gradients = [self.brackets.gradient(entry) for entry in row[:-1]]
            row = [self._brackets_at(n, gradients) / (sign * k) for n in range(self.order + 1)]
            series = [a + b for a, b in zip(series, row, strict=True)]
        return series


SCHEMES: dict[str, type[LieSeries[Any]]] = {"deprit": Deprit, "hori": Hori, "dewar": Dewar}
