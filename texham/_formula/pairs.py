"""Which symbols are canonical pairs, as far as their names tell; and which have no meaning."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from texham._diagnostics import Diagnostic, TexhamError, did_you_mean, error
from texham._formula.names import ANGLES, DECORATIONS, natural_order, usual_tex
from texham._formula.tree import Expr, Function, Number, Power, Symbol, symbols, walk

Pairs = tuple[tuple[Symbol, Symbol], ...]

# In the order in which pairs are listed.
_COORDINATES = ("q", "Q", "r", "R", "rho", "x", "y", "z", "X", "Y", "Z", *ANGLES)
_USUAL = frozenset({"q", "r", "x", "y", "z", *ANGLES})
_RARER = frozenset({"Q", "X", "R", "u", "s", "rho", "xi", "chi", "eta"})
VARIABLE_LETTERS = _USUAL | _RARER | {*_COORDINATES, "p", "P", "pi", "Pi"}
_MOMENTUM = re.compile(rf"(p|P|pi|Pi)((?:{'|'.join(DECORATIONS)})*)(?:_(?!_)(.+?))?(__.+)?")
_LOOK_ALIKES = [
    *({name, f"var{name}"} for name in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")),
    *({"l", "ell"}, {"w", "omega"}, {"v", "nu"}, {"eps", "epsilon", "varepsilon"}),
]
_HINT = "name them, coordinate first, as in `pairs={(x,v), (q,p)}`"


def infer_pairs(function: Expr, mentioned: Sequence[Symbol] = ()) -> Pairs:
    """The pairs, if the names have one reading. `mentioned` may hold variables that H lacks."""
    own = symbols(function)
    present = {symbol.name: symbol for symbol in mentioned} | own
    divisors = own.keys() - _outside_denominators(function)
    momenta = [name for name in present if _MOMENTUM.fullmatch(name) and name not in divisors]
    # Beside p, `p_0` is one value of it.
    momenta = [name for name in momenta if not (name.endswith("_0") and name[:-2] in momenta)]
    partners: dict[str, str] = {}
    for momentum in momenta:
        named = _named_by_subscript(momentum, present)
        rivals = [name for name in (f"{q}{momentum[1:]}" for q in "qx") if name in present]
        is_unusual = bool(named) and named[0].partition("_")[0] not in _COORDINATES
        _pair(partners, momentum, named + rivals * is_unusual, present)
    for names in (own, present):
        for momentum in (name for name in momenta if name not in partners):
            free = [name for name in names if name not in partners.values()]
            found = _with_same_subscript(momentum, free, momenta)
            if found == ["q"] and _may_be_a_charge(function):
                found += _with_same_subscript(momentum, [n for n in free if n != "q"], momenta)
            elif "q" in found and set(found) <= {"q", *ANGLES} and not _may_be_a_charge(function):
                found = ["q"] if _are_phases(function, set(found) - {"q"}) else found
            _pair(partners, momentum, found, present)
    for momentum in (name for name in momenta if name not in partners):
        _pair(partners, momentum, _cyclic(present[momentum], partners, present), present)
    partners = partners or _actions(present)
    if not partners:
        raise error(
            "the names do not tell which symbols are coordinates and momenta: "
            + (", ".join(f"`{_shown(symbol)}`" for symbol in list(own.values())[:12]) or "none"),
            function.span,
            _HINT,
        )
    return tuple(
        (present.get(coordinate) or Symbol(coordinate, usual_tex(coordinate)), present[momentum])
        for momentum, coordinate in sorted(partners.items(), key=lambda pair: _rank(pair[1]))
    )


def _outside_denominators(expr: Expr) -> set[str]:
    """In `y^2/p^2 + z^2/q^2`, p is the ratio of two axes."""
    if isinstance(expr, Symbol):
        return {expr.name}
    if isinstance(expr, Power) and isinstance(expr.exponent, Number) and expr.exponent.value < 0:
        return {name for name in symbols(expr) if name not in ("p", "P")}
    return set().union(*map(_outside_denominators, expr.children))


def _may_be_a_charge(function: Expr) -> bool:
    """Whether q is only ever a plain factor."""
    nonlinear = (node for node in walk(function) if isinstance(node, Power | Function))
    return "q" not in symbols(*nonlinear)


def _are_phases(function: Expr, angles: set[str]) -> bool:
    """Whether they only occur beside the time, as in cos(ωt + φ)."""
    calls = (symbols(node) for node in walk(function) if isinstance(node, Function))
    holding = [names for names in calls if angles & names.keys()]
    return bool(holding) and all("t" in names and "q" not in names for names in holding)


def _parts(momentum: str) -> tuple[str, str, str, str]:
    """Letter, accents, subscript and upper index."""
    match = _MOMENTUM.fullmatch(momentum)
    assert match is not None
    letter, accents, subscript, upper = match.groups("")
    return letter, accents, subscript, upper


def _spelled(letter: str, accents: str, subscript: str, upper: str) -> str:
    return letter + accents + f"_{subscript}" * bool(subscript) + upper


def _subscript_as_name(subscript: str) -> tuple[str, str]:
    """`x_1`, `x1`, `1x` and `1_x` all stand for the letter x with the subscript 1."""
    if match := re.fullmatch(r"(\d+)_?([A-Za-z]+)", subscript):
        return match[2], match[1]
    if match := re.fullmatch(r"([A-Za-z]+)(\d+)", subscript):
        return match[1], match[2]
    letter, _, rest = subscript.partition("_")
    return letter, rest


def _named_by_subscript(momentum: str, present: Collection[str]) -> list[str]:
    """`x` for `p_x`."""
    head, accents, subscript, upper = _parts(momentum)
    letter, rest = _subscript_as_name(subscript)
    letters = [letter, letter.upper()] if head == "P" and letter in ("x", "y", "z") else [letter]
    for marks in (accents, ""):
        names = [_spelled(one, marks, rest, upper) for one in letters]
        if found := [name for name in names if name in present or f"{name}_" in present]:
            # Beside `p_x` and `x`, the partner of `P_x` is `X`.
            found = found[-1:] if f"p{momentum[1:]}" in present else found
            return [name if name in present else f"{name}_" for name in found]
    return []


def _with_same_subscript(momentum: str, names: Collection[str], momenta: list[str]) -> list[str]:
    """`q_1`, `x_1` or `\\theta_1` for `p_1`."""
    head, accents, subscript, upper = _parts(momentum)
    if head in ("pi", "Pi") and not subscript:
        return []
    tiers: list[Collection[str]] = [_USUAL, _RARER]
    if head == "P":
        has_lower_case = any(name[0] == "p" for name in momenta)
        tiers = [{"Q", "X", "R", "Theta", "Phi"}, *([] if has_lower_case else tiers)]
    for letters in tiers:
        spelled = [_spelled(letter, accents, subscript, upper) for letter in letters]
        spelled += [f"{letter}{accents}__{subscript}" for letter in letters]
        if found := [name for name in names if name in spelled]:
            return found
    return []


def _cyclic(
    momentum: Symbol, partners: Mapping[str, str], present: Mapping[str, Symbol]
) -> list[str]:
    """The coordinate that H does not depend on; none if the name may be a constant's, as `p_0`."""
    head, accents, subscript, upper = _parts(momentum.name)
    letter, rest = _subscript_as_name(subscript)
    if letter in _COORDINATES:
        name = _spelled(letter, accents, rest, upper)
        free = present.keys() - partners.values()
        variants = {_spelled(letter, mark, rest, upper) for mark in ("", *DECORATIONS)}
        variants |= {name.capitalize()} if letter in ("x", "y") else set()
        if twin := _look_alike(name, free) or min(free & variants - {name}, default=None):
            message = f"`{_shown(momentum)}` and `{_shown(present[twin])}` use different letters"
            raise error(message, momentum.span, f"use one letter for both, or {_HINT}")
        return [name]
    if subscript.isdecimal() and subscript != "0":
        family = {
            re.sub(r"\d+$", subscript, coordinate)
            for other, coordinate in partners.items()
            if re.sub(r"\d+$", subscript, other) == momentum.name
        }
        if len(family) == 1:
            return list(family)
    if head == "p" and partners and (subscript.isdecimal() and subscript != "0"):
        raise error(f"`{_shown(momentum)}` has no coordinate", momentum.span, _HINT)
    return []


def _actions(present: Collection[str]) -> dict[str, str]:
    """`I_1, I_2` with `\\theta_1, \\theta_2`. A lone I may be a current or a moment of inertia."""
    actions = [name for name in present if re.fullmatch(r"[IJL]_[1-9]\d*", name)]
    angles = [name for name in present if re.fullmatch(rf"({'|'.join(ANGLES)})_[1-9]\d*", name)]
    letters = {name.partition("_")[0] for name in (*actions, *angles)}
    numbers = [{name.partition("_")[2] for name in names} for names in (actions, angles)]
    if len(actions) < 2 or len(letters) != 2 or "L" in letters or numbers[0] != numbers[1]:
        return {}
    return {action: angles[0].partition("_")[0] + action[1:] for action in actions}


def _pair(
    partners: dict[str, str], momentum: str, found: list[str], present: Mapping[str, Symbol]
) -> None:
    symbol = present[momentum]
    if len(found) > 1:
        choices = " or to ".join(f"`{_shown(present[name])}`" for name in found)
        raise error(f"`{_shown(symbol)}` may be conjugate to {choices}", symbol.span, _HINT)
    for other, coordinate in partners.items():
        if found == [coordinate]:
            both = f"`{_shown(present[other])}` and `{_shown(symbol)}`"
            raise error(f"{both} may each be conjugate to `{coordinate}`", symbol.span, _HINT)
    if found:
        partners[momentum] = found[0]


def _rank(name: str) -> tuple[list[tuple[int, str]], int, str]:
    letter, _, subscript = name.partition("_")
    position = _COORDINATES.index(letter) if letter in _COORDINATES else len(_COORDINATES)
    return natural_order(subscript), position, name


def _shown(symbol: Symbol) -> str:
    return symbol.tex or symbol.name


def _look_alike(name: str, others: Iterable[str]) -> str | None:
    """A name that differs only as `\\epsilon` does from `\\varepsilon`."""
    parts = name.split("_")
    for other in sorted(others):
        other_parts = other.split("_")
        if other != name and len(parts) == len(other_parts):
            both = [{one, two} for one, two in zip(parts, other_parts, strict=True)]
            if all(len(two) == 1 or any(two <= alike for alike in _LOOK_ALIKES) for two in both):
                return other
    return None


def require_known(expr: Expr, names: Collection[str], defined: Collection[str] = ()) -> None:
    """Raise for each symbol outside `names`. What `where` has `defined` serves for suggestions."""
    unknown = [symbol for name, symbol in symbols(expr).items() if name not in names]
    if unknown:
        known = [*names, *defined]
        raise TexhamError(*(_undefined(symbol, known) for symbol in unknown[:10]))


def _undefined(symbol: Symbol, known: Collection[str]) -> Diagnostic:
    shown = _shown(symbol)
    hint = f"add `{shown}=...` to `where`"
    if symbol.name == "e":
        hint += r"; Euler's number is `\mathrm{e}`"
    elif twin := _look_alike(symbol.name, known):
        hint = f"did you mean `{usual_tex(twin)}`? Otherwise {hint}"
    elif near := did_you_mean(symbol.name, known):
        hint = f"{near} Otherwise {hint}"
    return Diagnostic(f"`{shown}` has no value", symbol.span, hint)
