"""The second axis of a section on an oblique plane."""

from __future__ import annotations

from fractions import Fraction

from texham._formula.pairs import Pairs
from texham._formula.tree import Expr, Number, Product, Sum, Symbol, number


def momentum_along(plane: Expr, pairs: Pairs, coordinate: Symbol) -> Expr | None:
    """What is conjugate to `coordinate` on a flat plane through two coordinates: for x = y it is
    p_x + p_y. Against p_y alone, two sheets of the section would overlap."""
    slopes = _slopes(plane) or {}
    momenta = {q.name: p for q, p in pairs}
    others = [name for name in slopes if name not in ("", coordinate.name) and slopes[name]]
    if len(others) != 1 or others[0] not in momenta or not slopes.get(coordinate.name):
        return None
    weight = -slopes[coordinate.name] / slopes[others[0]]
    across = momenta[others[0]]
    share = across if weight == 1 else Product((number(weight), across))
    return Sum(
        (share, momenta[coordinate.name]) if weight > 0 else (momenta[coordinate.name], share)
    )


def _slopes(expr: Expr) -> dict[str, Fraction] | None:
    """Of a linear function with rational coefficients; the constant term has no name."""
    match expr:
        case Number(value=value):
            return {"": value}
        case Symbol(name=name):
            return {name: Fraction(1)}
        case Sum(terms=terms):
            total: dict[str, Fraction] = {}
            for term in terms:
                if (slopes := _slopes(term)) is None:
                    return None
                total |= {name: total.get(name, 0) + slope for name, slope in slopes.items()}
            return total
        case Product(factors=factors):
            scale, rest = Fraction(1), []
            for factor in factors:
                if isinstance(factor, Number):
                    scale *= factor.value
                else:
                    rest.append(factor)
            if not rest:
                return {"": scale}
            slopes = _slopes(rest[0]) if len(rest) == 1 else None
            return slopes and {name: scale * slope for name, slope in slopes.items()}
    return None
