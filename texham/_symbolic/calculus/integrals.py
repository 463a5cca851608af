"""Integrals. sympy can be silently wrong about them, so each answer is tested with numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import Any

import sympy

from texham._diagnostics import JobError, Remark
from texham._symbolic.calculus.expansion import expanded
from texham._symbolic.calculus.fourier import NotTabulatedError, Oscillation
from texham._symbolic.calculus.harmonics import SingularError
from texham._symbolic.calculus.ordering import is_printable
from texham._symbolic.calculus.sampling import (
    Point,
    arithmetic,
    is_real,
    points,
    value_at,
    vanishes,
)
from texham._symbolic.calculus.system import TIME, NoClosedFormError, System, degree_in, quoted

_TOLERANCE = 1e-7
_PIECES = (1, 12)


class Verdict(Enum):
    RIGHT = auto()
    WRONG = auto()
    UNKNOWN = auto()


def antiderivative(f: sympy.Expr, x: sympy.Symbol, system: System) -> sympy.Expr:
    """Real wherever `f` is, so that of 1/x is ln|x|."""
    for positive in _assumptions(f.free_symbols - {x}, system):
        integrand = f.xreplace(positive)
        for candidate in _antiderivatives(integrand, x):
            generic, exceptions = _generic(candidate, x)
            if is_printable(generic) and (found := _as_antiderivative(generic, integrand, x)):
                _note_assumptions(positive, exceptions, system)
                return found[0].xreplace(_inverse(positive))
    raise _no_closed_form(f)


def definite(f: sympy.Expr, limits: sympy.Tuple, system: System) -> sympy.Expr:
    x, low, high = limits
    # A limit may use the name of the variable, as in the integral from 0 to x of f(x) dx.
    x, f = (dummy := sympy.Dummy(x.name, real=True)), f.xreplace({x: dummy})
    whole = sympy.Tuple(f, low, high)
    for positive in _assumptions(whole.free_symbols - {x}, system):
        integrand, *ends = whole.xreplace(positive)
        for candidate in _definite_integrals(integrand, x, *ends):
            if candidate in (sympy.oo, -sympy.oo, sympy.nan, sympy.zoo):
                raise JobError(f"the integral of {quoted(f)} diverges", "check its limits", "f")
            generic, exceptions = _generic(candidate, x)
            # A power of zero comes from an end at 0, and vanishes wherever the integral converges.
            generic = generic.replace(lambda node: node.is_Pow and node.base == 0, lambda _: 0)
            if not is_printable(generic):
                continue
            verdict, agreed, failed = _against_quadrature(generic, integrand, x, *ends)
            if verdict is Verdict.RIGHT and not _has_real_parts(generic, agreed):
                generic = _with_moduli(generic, generic.atoms(sympy.log))
                verdict = _against_quadrature(generic, integrand, x, *ends)[0]
            if verdict is Verdict.UNKNOWN and whole.has(sympy.oo, -sympy.oo):
                message = f"the integral of {quoted(f)} could not be confirmed by quadrature"
                system.remarks.append(Remark(message, "check it against a table", "f"))
            elif verdict is not Verdict.RIGHT:
                continue
            _note_assumptions(positive, exceptions, system)
            if agreed and failed:
                system.note(
                    "the formula holds only where the integral is real and converges, as for "
                    f"{_shown(agreed[0])}; it was not confirmed for {_shown(failed[0])}"
                )
            return generic.xreplace(_inverse(positive))
    raise _no_closed_form(f)


def _has_real_parts(expr: sympy.Expr, where: list[Point]) -> bool:
    """Complex logarithms may cancel, but a reader takes each to be real."""
    context = arithmetic(25)
    values = (value_at(node, point, context) for node in expr.atoms(sympy.log) for point in where)
    return all(is_real(value, context) for value in values)


def _with_moduli(expr: sympy.Expr, logarithms: Iterable[Any]) -> sympy.Expr:
    return expr.xreplace({node: sympy.log(abs(node.args[0])) for node in logarithms})


def _shown(point: Point) -> str:
    return ", ".join(sorted(f"`{x.name} = {float(value):.2g}`" for x, value in point.items()))


def _assumptions(symbols: set[sympy.Symbol], system: System) -> Iterator[dict[Any, Any]]:
    """None at first; then that the parameters are positive."""
    yield {}
    unsigned = sorted((s for s in symbols - set(system.variables) if not s.is_positive), key=str)
    if unsigned:
        yield {symbol: sympy.Symbol(symbol.name, positive=True) for symbol in unsigned}


def _inverse(substitution: dict[Any, Any]) -> dict[Any, Any]:
    return {new: old for old, new in substitution.items()}


def _note_assumptions(positive: dict[Any, Any], exceptions: list[Any], system: System) -> None:
    conditions = [*(f"`{symbol.name} > 0`" for symbol in positive), *map(quoted, exceptions)]
    if conditions:
        system.note(f"the integral holds for {' and '.join(conditions)}")


def _no_closed_form(f: sympy.Expr) -> JobError:
    return NoClosedFormError(
        f"texham finds no real closed form for the integral of {quoted(f)}",
        "it may diverge, or depend on the parameters by cases; give them values in `where`",
        "f",
    )


def _generic(expr: sympy.Expr, x: sympy.Symbol) -> tuple[sympy.Expr, list[Any]]:
    """The case that holds for almost all parameters, and the conditions for it."""
    conditions: list[Any] = []

    def usual_case(*cases: Any) -> Any:
        for value, condition in cases:
            tests = condition.atoms(sympy.core.relational.Relational)
            if condition.has(x) or not all(isinstance(t, sympy.Eq | sympy.Ne) for t in tests):
                break
            conditions.extend(sympy.Ne(*test.args) for test in sorted(tests, key=str))
            if condition.xreplace({test: isinstance(test, sympy.Ne) for test in tests}):
                return value
        return sympy.Piecewise(*cases)

    return expr.replace(sympy.Piecewise, usual_case), conditions


def _integrated(f: sympy.Expr, limits: Any, **method: bool) -> sympy.Expr:
    try:
        return sympy.integrate(f, limits, **method)
    except (ArithmeticError, ValueError, TypeError, NotImplementedError, sympy.PolynomialError):
        return sympy.Integral(f, limits)


def _antiderivatives(f: sympy.Expr, x: sympy.Symbol) -> Iterator[sympy.Expr]:
    kinks = {node.args[0] for node in f.atoms(sympy.Abs, sympy.sign) if node.has(x)}
    if len(kinks) == 1 and degree_in(kink := kinks.pop(), [x]) == 1:
        side = sympy.Dummy(real=True)
        smooth = _integrated(f.xreplace({abs(kink): side * kink, sympy.sign(kink): side}), x)
        at_kink = smooth.subs(x, -kink.subs(x, 0) / kink.diff(x))
        yield (smooth - at_kink).subs(side, sympy.sign(kink))
    yield _integrated(f, x)
    yield _integrated(f, x, manual=True)


def _as_antiderivative(candidate: sympy.Expr, f: sympy.Expr, x: sympy.Symbol) -> list[sympy.Expr]:
    """It, or it with moduli in its logarithms, if that is right; else nothing."""
    real = _with_moduli(candidate, (node for node in candidate.atoms(sympy.log) if node.has(x)))
    return [form for form in (candidate, real) if _has_derivative(form, f, x)][:1]


def _has_derivative(candidate: sympy.Expr, f: sympy.Expr, x: sympy.Symbol) -> bool:
    context, step = arithmetic(90), sympy.Rational(1, 10**25)
    slope = (candidate.xreplace({x: x + step}) - candidate.xreplace({x: x - step})) / (2 * step)
    checked = 0
    for point in points(f.free_symbols | {x}, 24):
        if is_real(wanted := value_at(f, point, context), context):
            if not is_real(value_at(candidate, point, context), context):
                return False
            if not abs(value_at(slope, point, context) - wanted) <= abs(wanted) / 1e9 + 1e-50:
                return False
            checked += 1
    return checked > 0


def _definite_integrals(
    f: sympy.Expr, x: sympy.Symbol, low: sympy.Expr, high: sympy.Expr
) -> Iterator[sympy.Expr]:
    """Guesses, the cheapest first. A whole number of periods gives the mean."""
    if (high - low).has(sympy.pi) and not f.has(TIME) and _repeats(f, x, low, high):
        oscillation = Oscillation(f.xreplace({x: TIME}))
        try:
            if not oscillation.is_secular:
                yield oscillation.mean() * (high - low)
        except (NotTabulatedError, SingularError):
            pass
    yield (found := _integrated(f, (x, low, high)))
    if not is_printable(found):
        yield sympy.simplify(found) if not found.has(sympy.Integral) else found
    primitive = _generic(_integrated(f, x), x)[0]
    if is_printable(primitive) and low.is_finite and high.is_finite:
        yield expanded(primitive.subs(x, high) - primitive.subs(x, low))


def _repeats(f: sympy.Expr, x: sympy.Symbol, low: sympy.Expr, high: sympy.Expr) -> bool:
    """Whether the range is a period, or is half of one between two mirrors."""
    shifted = f.xreplace({x: x + high - low})
    mirrored = (f.xreplace({x: 2 * end - x}) for end in (low, high))
    return vanishes(shifted - f) or all(vanishes(image - f) for image in mirrored)


def _against_quadrature(
    candidate: sympy.Expr, f: sympy.Expr, x: sympy.Symbol, low: sympy.Expr, high: sympy.Expr
) -> tuple[Verdict, list[Point], list[Point]]:
    """Also the values of the parameters that agree, and those for which the quadrature fails."""
    context = arithmetic(25)
    parameters = sympy.Tuple(f, low, high).free_symbols - {x}
    agreed: list[Point] = []
    failed: list[Point] = []
    for point in points(parameters, 16 if parameters else 1):
        if (found := _quadrature(f, x, (low, high), point, context)) is not None:
            wanted, scale = found
            if not abs(value_at(candidate, point, context) - wanted) <= _TOLERANCE * scale:
                return Verdict.WRONG, [], []
            agreed.append(point)
        else:
            failed.append(point)
    return Verdict.RIGHT if agreed else Verdict.UNKNOWN, agreed, failed


def _quadrature(
    f: sympy.Expr, x: sympy.Symbol, ends: tuple[Any, Any], point: Point, context: Any
) -> tuple[Any, Any] | None:
    """The integral and the size of its integrand's, if it is real and converges."""
    low, high = (value_at(end, point, context) for end in ends)
    known: dict[Any, Any] = {}

    def integrand(at: Any) -> Any:
        if at not in known:
            value = value_at(f, {**point, x: at}, context)
            # Nodes come close enough to a singular end to be rounded onto it.
            known[at] = value if context.isfinite(value) else context.zero
        return known[at]

    for pieces in _PIECES:
        nodes = _nodes(low, high, pieces, context)
        scale = abs(context.quad(lambda at: abs(integrand(at)), nodes, maxdegree=3)) or 1
        value, error = context.quad(
            lambda at, by=scale: integrand(at) / by, nodes, error=True, maxdegree=5
        )
        if abs(value.imag) > _TOLERANCE:
            return None
        if error < _TOLERANCE / 100:
            return value.real * scale, scale
    return None


def _nodes(low: Any, high: Any, pieces: int, context: Any) -> list[Any]:
    """Zero is one where it lies inside, since kinks and weak poles are usually there."""
    if context.isfinite(low) and context.isfinite(high):
        inner = context.linspace(low, high, pieces + 1)[1:-1]
    else:
        inner = [sign * context.mpf(2) ** k for k in range(-2, pieces - 3) for sign in (1, -1)]
    inside = {at for at in [*inner, context.zero] if min(low, high) < at < max(low, high)}
    return [low, *sorted(inside, reverse=bool(low > high)), high]
