"""What `where` defines: constants, functions, and families such as `r_{ij}`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from texham._diagnostics import TexhamError, error
from texham._formula.items import Cursor, Items, flattened, place, shown, split, unbraced, written
from texham._formula.spelling import Name, declared_name, is_index_pair, read_name, with_upper_index
from texham._formula.statements import Statement

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_INDEX_LETTERS = re.compile(r"[ijklmn]+")


@dataclass(frozen=True, eq=False)
class Definition:
    name: Name
    parameters: tuple[str, ...]
    body: Items
    statement: Statement
    is_square: bool = False
    """The left side is a square, as in `\\omega^2 = k/m`."""

    @property
    def index_letters(self) -> str:
        """Of `r_{ij}`, these are `ij`."""
        letters = "".join(self.name.subscripts)
        is_family = _INDEX_LETTERS.fullmatch(letters) and len(set(letters)) == len(letters)
        return letters if is_family and not self.name.upper else ""


class Definitions:
    """Names are looked up here. Bodies are read when they are used."""

    def __init__(self, variables: Collection[str] = (), free: Collection[str] = ()) -> None:
        self.variables = frozenset(variables)
        self.free = frozenset(free)
        self.by_name: dict[str, Definition] = {}
        self._families: dict[str, list[Definition]] = {}

    def add(self, definition: Definition) -> None:
        self.by_name[definition.name.plain] = definition
        if definition.index_letters:
            self._families.setdefault(definition.name.head, []).insert(0, definition)

    def copy(self) -> Definitions:
        copied = Definitions(self.variables, self.free)
        copied.by_name = dict(self.by_name)
        copied._families = {head: list(family) for head, family in self._families.items()}
        return copied

    def knows(self, name: str) -> bool:
        return name in self.by_name or name in self.variables or name in self.free

    def is_function(self, name: str) -> bool:
        return name in self.by_name and bool(self.by_name[name].parameters)

    def find(self, name: Name) -> tuple[Definition, dict[str, int | str]] | None:
        """The definition, and for a member of a family the values of its indices."""
        plain = name.plain
        if plain in self.free:
            return None
        if plain in self.by_name:
            return self.by_name[plain], {}
        if not name.lower or name.upper or plain in self.variables:
            return None
        for definition in self._families.get(name.head, ()):
            letters, parts = definition.index_letters, list(name.subscripts)
            if len(parts) == 1 and len(letters) > 1:
                parts = list(parts[0])
            values = [part.replace("minus", "-") for part in parts]
            if len(values) != len(letters) or not all(
                re.fullmatch(r"-?\d{1,9}", v) for v in values
            ):
                continue
            # A lone `\omega_n = 1` may be a natural frequency, and says nothing of `\omega_1`.
            mentioned = {item.text for item in flattened(definition.body)}
            if name.lower.is_indexed or mentioned.issuperset(letters):
                return definition, dict(zip(letters, map(int, values), strict=True))
        return None


def definitions_in(parser: Parser, statement: Statement) -> list[Definition]:
    """One for each name in a chain: `q_0 = q_4 = 0` defines two."""
    if not statement.is_equation:
        return []
    *lefts, body = statement.members
    parser = parser.for_declaration(statement.dialect)
    found = []
    for index, left in enumerate(lefts):
        try:
            found += [
                definition
                for target, value in _matched(unbraced(left), body)
                if (definition := _definition(parser, target, value, statement, index == 0))
            ]
        except TexhamError:
            if index == 0 and not statement.dialect.is_printed:
                raise
    return found


def _matched(left: Items, body: Items) -> Iterable[tuple[Items, Items]]:
    """`(a, b) = (1, 2)` is two definitions."""
    if [item.text for item in (*left, *body)] == ["(", "("]:
        targets, values = split(left[0].inside), split(body[0].inside)
        if len(targets) == len(values) and all(values):
            return zip(targets, values, strict=True)
    return [(left, body)]


def _definition(
    parser: Parser, left: Items, body: Items, statement: Statement, is_first: bool
) -> Definition | None:
    cursor = Cursor(left)
    # Further on in a chain, `mg` is a product and `x^2` a power.
    name = declared_name(parser, cursor) if is_first else _single_name(parser, cursor)
    if name is None:
        return None
    parameters: tuple[str, ...] | None = ()
    if cursor.peek() in ("(", "["):
        parameters = _parameters(parser, cursor.take().inside)
    if cursor or parameters is None:
        return None
    is_square = written(name.power) == "2" and not parser.knows(f"{name.plain}__2")
    if is_square:
        name.power = ()
    elif written(name.power) not in ("", "0", "1", "2") and not is_index_pair(name.power):
        return None
    return Definition(with_upper_index(parser, name), parameters, body, statement, is_square)


def _single_name(parser: Parser, cursor: Cursor) -> Name | None:
    name = read_name(parser, cursor)
    return None if name is None or name.power else name


def _parameters(parser: Parser, inside: Items) -> tuple[str, ...] | None:
    names = []
    for piece in split(inside, (",", ";")):
        # Mathematica writes `V[x_]`.
        cursor = Cursor(piece[:-1] if piece and piece[-1].text == "_" else piece)
        name = declared_name(parser, cursor)
        if name is None or cursor:
            return None
        names.append(with_upper_index(parser, name).plain)
    return tuple(names) if len(set(names)) == len(names) else None


def in_order_of_need(found: Iterable[Statement]) -> Iterator[Statement]:
    """Those last whose left side may need another definition, as `q_{N+1} = 0` needs N."""

    def is_late(statement: Statement) -> bool:
        lefts = [item for member in statement.members[:-1] for item in flattened(member)]
        texts = {item.text for item in lefts}
        return "_" in texts and not texts.isdisjoint({"N", "n", "+", "-"})

    return iter(sorted(found, key=is_late))


def not_a_definition(statement: Statement) -> TexhamError:
    return error(
        f"`{shown(statement.items)}` is not a definition",
        place(statement.items),
        "put one name on the left, as in `a=1` or `V(x,y)=x^2y`",
    )
