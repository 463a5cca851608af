"""The calls of `texham-display.tex` that typeset a printed result."""

from __future__ import annotations

from texham._diagnostics import Remark
from texham._render.display.layouts import Formula, Layout, System, Table
from texham._render.display.pieces import Math, atom, join, piece_commands
from texham._render.display.style import DisplayStyle
from texham._render.rendered import Rendered

MACROS = "texham-display.tex"

_NO_LEFT_SIDE = Remark("this display has no single left side to name", "remove `name`", "name")


def typeset(layout: Layout, style: DisplayStyle) -> Rendered:
    takes_name = isinstance(layout, Formula) and layout.left is not None
    remarks = () if takes_name or style.name is None else (_NO_LEFT_SIDE,)
    return Rendered(_command(layout, style.label or ""), requires=(MACROS,), remarks=remarks)


def _command(layout: Layout, label: str) -> str:
    match layout:
        case Formula(left, right):
            return f"\\texham@formula{{{label}}}{_row(left or '', right)}"
        case System(rows, None):
            punctuated = [*((left, join(right, ",")) for left, right in rows[:-1]), rows[-1]]
            body = "%\n".join(f"\\texham@row{_row(left, right)}" for left, right in punctuated)
            return f"\\texham@system{{{label}}}{{%\n{body}}}"
        case System(rows, Math() as bare):
            text, math = _command(System(rows), label), _command(Formula(None, bare), label)
            return f"\\TextOrMath{{{text}}}{{{math}}}"
    assert isinstance(layout, Table)
    body = "".join(f"{'&'.join(row)}\\\\%\n" for row in layout.rows)
    table = f"\\texham@table{{{layout.columns}}}{{{'&'.join(layout.heading)}}}{{%\n{body}}}"
    return _command(Formula(None, atom(table)), label)


def _row(left: str, right: Math) -> str:
    pieces = "%\n".join(piece_commands(right.items))
    return f"{{{left}{'=' if left else ''}}}{{%\n{pieces}}}"
