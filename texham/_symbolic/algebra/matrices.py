"""Linear algebra over a `Field`. A matrix is a list of rows."""

from __future__ import annotations

from collections.abc import Sequence

from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    Scalar,
    from_coefficients,
    rational,
    total,
)

Matrix = list[list[Scalar]]


def dot(first: Sequence[Polynomial], second: Sequence[Polynomial]) -> Polynomial:
    size = max(each.size for each in (*first, *second))
    return total(
        first[0].field, size, [a * b for a, b in zip(first, second, strict=True) if a and b]
    )


def product(first: Matrix, second: Matrix) -> Matrix:
    columns = list(zip(*second, strict=True))
    return [[dot(row, column) for column in columns] for row in first]


def shifted(matrix: Matrix, amount: Scalar) -> Matrix:
    """With `amount` added to the diagonal."""
    return [
        [entry + amount if j == k else entry for k, entry in enumerate(row)]
        for j, row in enumerate(matrix)
    ]


def characteristic_polynomial(matrix: Matrix) -> Polynomial:
    """det(x - matrix), by the recursion of Faddeev and LeVerrier."""
    field, size = matrix[0][0].field, len(matrix)
    terms: dict[Exponents, Scalar] = {(size,): rational(field, 1)}
    current = matrix
    for step in range(1, size + 1):
        coefficient = total(field, 0, (current[j][j] for j in range(size))) / -step
        terms[size - step,] = coefficient
        if step < size:
            current = product(matrix, shifted(current, coefficient))
    return from_coefficients(field, 1, terms)


def null_space(matrix: Matrix) -> Matrix:
    """One vector per free column, with 1 there and 0 in the other free columns."""
    field, width = matrix[0][0].field, len(matrix[0])
    pending = list(matrix)
    pivots: dict[int, list[Scalar]] = {}
    for column in range(width):
        candidates = [j for j, row in enumerate(pending) if row[column]]
        if not candidates:
            continue
        # The simplest pivot brings the fewest needless denominators.
        row = pending.pop(min(candidates, key=lambda j: len(pending[j][column].numerator)))
        inverse = row[column].inverse()
        row = [entry * inverse for entry in row]
        pending = [_eliminated(other, row, column) for other in pending]
        pivots = {place: _eliminated(other, row, column) for place, other in pivots.items()}
        pivots[column] = row
    return [
        [-pivots[j][free] if j in pivots else rational(field, int(j == free)) for j in range(width)]
        for free in range(width)
        if free not in pivots
    ]


def _eliminated(row: list[Scalar], pivot: list[Scalar], column: int) -> list[Scalar]:
    if not row[column]:
        return row
    return [entry - row[column] * other for entry, other in zip(row, pivot, strict=True)]


class Span:
    """The linear span of some polynomials, each with a label that is combined along with it."""

    def __init__(self) -> None:
        self._rows: dict[Exponents, tuple[Polynomial, Polynomial]] = {}

    def reduce(self, vector: Polynomial, label: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Subtract members from both until the vector is zero, or is seen to lie outside."""
        while vector:
            lead, coefficient = vector.leading()
            if lead not in self._rows:
                break
            row, row_label = self._rows[lead]
            vector, label = vector - row * coefficient, label - row_label * coefficient
        return vector, label

    def add(self, vector: Polynomial, label: Polynomial) -> Polynomial | None:
        """Widen the span; or, if the vector lies in it, return the label of the dependency."""
        vector, label = self.reduce(vector, label)
        if not vector:
            return label
        lead, coefficient = vector.leading()
        inverse = coefficient.inverse()
        self._rows[lead] = vector * inverse, label * inverse
        return None
