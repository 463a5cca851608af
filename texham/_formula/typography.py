"""Tokens without what only shapes the page, and with one spelling for each sign."""

from __future__ import annotations

import re
import unicodedata

from texham._formula.names import GREEK
from texham._formula.tokens import Token, Tokens, TokenStack, spell, strip

GAP = r"\,"
"""Space that the author asked for."""
ROW = "\\\\"
WIDE = r"\quad"
PROSE = r"\intertext"
"""Words that end a formula, such as `\\text{where}`."""
DECIMAL_COMMA = "{,}"


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {other: usual for usual, others in table.items() for other in others.split()}


_SYNONYMS = _spellings(
    {
        "-": "− – ‐ ‑ －",
        "*": r"\cdot \times \ast \cdotp · ⋅ × ∗ ∙",
        "/": r"\div \slash ÷ ∕ ⁄",
        "=": r"\equiv \coloneqq \coloneq \eqqcolon \doteq \triangleq \defeq ≡ ≔ ≜",
        r"\approx": r"\simeq \cong ≈ ≃",
        "<": r"\lt",
        ">": r"\gt",
        r"\le": r"\leq \leqslant ≤ ⩽",
        r"\ge": r"\geq \geqslant ≥ ⩾",
        r"\ne": r"\neq ≠",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "(": r"\lparen",
        ")": r"\rparen",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "|": r"\vert \mid \| \Vert ‖ ∣",
        r"\lvert": r"\lVert",
        r"\rvert": r"\rVert",
        r"\langle": "⟨ 〈",
        r"\rangle": "⟩ 〉",
        "'": "′ ’",
        "_": r"\sb",
        "^": r"\sp",
        r"\frac": r"\tfrac \dfrac \cfrac \nicefrac \sfrac \flatfrac",
        r"\binom": r"\tbinom \dbinom",
        r"\mathrm": r"\operatorname \mathup \symup",
        r"\text": r"\textrm \textnormal \textup \mbox \hbox \textit \textsc \textsf \emph",
        r"\mathit": r"\mathnormal \symit",
        r"\mathbf": r"\boldsymbol \bm \pmb \vec \textbf \symbf \vb \overrightarrow",
        r"\tilde": r"\widetilde",
        r"\hat": r"\widehat",
        r"\bar": r"\overline",
        r"\dots": r"\cdots \ldots \dotsb \dotsc … ⋯",
        r"\hbar": r"\hslash ħ",
        r"\partial": "∂",
        r"\sum": "∑",
        r"\prod": "∏",
        r"\int": "∫",
        r"\infty": "∞",
        r"\sqrt": "√",
        r"\pm": "±",
        r"\in": "∈",
        r"\odot": "⊙ ☉",
        GAP: r"\; \: \> ~ \thinspace \medspace \thickspace \enspace \enskip \space",
        WIDE: r"\qquad \hfill",
        ROW: r"\cr \newline",
    }
) | {f"\\up{name}": f"\\{name}" for name in GREEK.values()}
_SYNONYMS |= {"\\ ": GAP, "\\\n": GAP, "\\\t": GAP}

_PAIRS_OF_SIGNS = {"**": "**", ":=": "=", "=:": "=", "==": "=", "<=": r"\le", ">=": r"\ge"}
_SIZED = {
    f"\\{size}{side}": side for size in ("big", "Big", "bigg", "Bigg") for side in ("", *"lrm")
} | {r"\left": "l", r"\right": "r", r"\mleft": "l", r"\mright": "r", r"\middle": "m"}
_SIDED = {"l|": r"\lvert", "r|": r"\rvert", "l<": r"\langle", "r>": r"\rangle"}
_INVISIBLE = _commands(
    "! / nonumber notag displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits"
    " allowbreak nobreak relax protect negthinspace negmedspace negthickspace mathstrut strut"
    " mathopen mathclose mathord mathbin mathrel mathop mathinner xspace qedhere it mit"
    " small footnotesize scriptsize tiny normalsize large Large"
)
_INVISIBLE_WITH_ARGUMENT = _commands("label tag vphantom vspace color noalign")
_SPACE_WITH_ARGUMENT = _commands("hspace mspace phantom hphantom")
_SPLICED = _commands("ensuremath lefteqn shoveleft shoveright")
_MARKED = _commands("underbrace overbrace underbracket overbracket boxed smash mathclap")
_NOTE_FONTS = _commands("text textrm mathrm mbox mathcal mathclap substack")
_FENCES = {
    r"\abs": (r"\lvert", r"\rvert"),
    r"\norm": (r"\lvert", r"\rvert"),
    r"\pqty": ("(", ")"),
    r"\bqty": ("[", "]"),
    r"\Bqty": (r"\{", r"\}"),
    r"\expval": (r"\langle", r"\rangle"),
    r"\ev": (r"\langle", r"\rangle"),
}
_LAYOUTS = frozenset({"aligned", "split", "gathered", "multlined", "alignedat", "array"})
_CONNECTIVES = frozenset({"where", "with", "and", "for", "here", "if", "when", "while", "whereas"})
_ACCENTS = {"\u0303": r"\tilde", "\u0302": r"\hat", "\u0304": r"\bar", "\u0307": r"\dot"}


def without_typography(tokens: Tokens) -> list[Token]:
    pending = TokenStack(_from_unicode(tokens))
    kept: list[Token] = []
    while pending:
        token = pending.pop()
        if token.text in _SYNONYMS:
            token = Token(_SYNONYMS[token.text], token.span)
        elif token.text == "*" and _awaits_script(kept):
            pass
        elif sign := _PAIRS_OF_SIGNS.get(token.text + pending.next_text):
            token = Token(sign, token.span.through(pending.pop().span))
        if token.is_command:
            kept += _command(token, pending)
        elif token.text == "}" and _holds_a_lone_sign(kept):
            sign_token = kept.pop()
            kept[-1] = Token(DECIMAL_COMMA, token.span) if sign_token.text == "," else sign_token
        else:
            kept.append(token)
    return kept


def _awaits_script(kept: list[Token]) -> bool:
    """Python's `lambda_` is a whole name."""
    text = "".join(token.text for token in kept[-7:])
    return text.endswith(("^", "_")) and not text.endswith(("lambda_", "pi_"))


def _holds_a_lone_sign(kept: list[Token]) -> bool:
    """Braces as in `0{.}75`, `a{+}b` and `\\big{(}` only adjust the spacing."""
    before, brace, sign = ["", "", "", *(token.text for token in kept[-3:])][-3:]
    return brace == "{" and sign in tuple("()[].,+-=/") and before not in ("^", "_")


def _command(token: Token, pending: TokenStack) -> list[Token]:
    """What remains of a command. What is pushed back is read again."""
    name = token.text
    if name in _SIZED:
        return _delimiter(token, pending)
    if name in (r"\begin", r"\end"):
        return _environment(token, pending)
    if name == r"\text":
        return _text(token, pending)
    if name in _INVISIBLE_WITH_ARGUMENT or name in _SPACE_WITH_ARGUMENT:
        pending.accept("*")
        pending.optional()
        pending.argument(token)
        return [Token(GAP, token.span)] * (name in _SPACE_WITH_ARGUMENT)
    if name in (ROW, r"\displaybreak"):
        _skip_length(pending)
        return [token] * (name == ROW)
    if name in (PROSE, r"\shortintertext"):
        pending.argument(token)
        return [Token(ROW, token.span)]
    if name in _MARKED or name in (r"\textcolor", r"\mathcolor", r"\overset", r"\stackrel"):
        pending.push(_marked(token, pending))
    elif name in _SPLICED:
        pending.push(pending.argument(token))
    elif name in _FENCES:
        pending.accept("*")
        pending.push(_fenced(pending.argument(token), token, *_FENCES[name]))
    elif name in (r"\mkern", r"\kern", r"\mskip", r"\hskip"):
        pending.skip_spaces()
        length = re.match(r"[-+.\d ]+(?:mu|pt|em|ex|mm)", pending.upcoming(12))
        for _ in length[0] if length else "":
            pending.pop()
        return [Token(GAP, token.span) if length else token]
    elif name == r"\dd":
        pending.push([Token("d", token.span)])
    elif name == r"\qty" and pending.next_text in ("(", "[", "|"):
        pass
    elif name not in _INVISIBLE:
        return [token]
    return []


def _delimiter(size: Token, pending: TokenStack) -> list[Token]:
    pending.skip_spaces()
    if pending.accept("."):
        return []
    text = _SYNONYMS.get(pending.next_text, pending.next_text)
    if sided := _SIDED.get(_SIZED[size.text] + text):
        return [Token(sided, pending.pop().span)]
    return []


def _environment(command: Token, pending: TokenStack) -> list[Token]:
    argument = pending.argument(command)
    name = spell(argument)
    if name not in _LAYOUTS:
        return [Token(f"{command.text}{{{name}}}", command.span)]
    if command.text == r"\begin":
        if pending.upcoming(3) in ("[t]", "[b]", "[c]"):
            pending.optional()
        if name in ("alignedat", "array"):
            pending.argument(command)
    return []


def _text(command: Token, pending: TokenStack) -> list[Token]:
    argument = pending.argument(command)
    words = spell(argument).replace("~", " ").replace("\\ ", " ").strip(" ,;.").split()
    if not words:
        pending.push(argument)
        return []
    if words[0].lower().rstrip(",:") in _CONNECTIVES:
        return [Token(PROSE, command.span)]
    pending.push(_fenced(argument, command, "{", "}"))
    return [command]


def _skip_length(pending: TokenStack) -> None:
    """The `[2pt]` after a row's end, but not a bracket that opens the next row."""
    if pending.next_text == "*":
        pending.pop()
    length, closed, _ = pending.upcoming(20).partition("]")
    units = ("pt", "mm", "cm", "ex", "em", "in", "jot", "skip", "amount")
    if closed and length.startswith("[") and (length.endswith(units) or length[1:].isdigit()):
        pending.optional()


def _marked(command: Token, pending: TokenStack) -> list[Token]:
    """The formula under a brace, a colour or a note."""
    pending.optional()
    if command.text not in _MARKED:
        pending.argument(command)
    argument = pending.argument(command)
    if "brac" in command.text and pending.accept("_" if "under" in command.text else "^"):
        while (note := pending.argument(command)) == [pending.last] and note[0].text in _NOTE_FONTS:
            pass
    first = spell(strip(argument)[:1])
    if _SYNONYMS.get(first, first) in ("+", "-", "="):
        return argument
    return _fenced(argument, command, "{", "}")


def _fenced(tokens: list[Token], command: Token, opening: str, closing: str) -> list[Token]:
    end = tokens[-1].span if tokens else command.span
    return [Token(opening, command.span), *tokens, Token(closing, end)]


def _from_unicode(tokens: Tokens) -> list[Token]:
    """`x₁²` becomes `x_{1}^{2}`, and Mathematica's `\\[Alpha]` becomes `α`."""
    kept: list[Token] = []
    script = ""
    pending = TokenStack(tokens)
    while pending:
        token = pending.pop()
        if token.text == r"\[":
            token = _mathematica_letter(token, pending)
        if token.text.isascii() or token.is_command:
            script = ""
            kept.append(token)
            continue
        kind = unicodedata.decomposition(token.text).partition(" ")[0]
        mark = {"<super>": "^", "<sub>": "_"}.get(kind, "")
        texts = _characters(token.text, kind)
        if mark and mark == script:
            kept.pop()
        elif mark:
            texts = [mark, "{", *texts]
        if texts and texts[-1] in _ACCENTS and (len(texts) > 1 or kept):
            accent = Token(_ACCENTS[texts.pop()], token.span)
            kept.insert(len(kept) - (not texts), accent)
        kept += [Token(text, token.span) for text in [*texts, *"}" * bool(mark)]]
        script = mark
    return kept


def _characters(char: str, kind: str) -> list[str]:
    if char in GREEK or char in _SYNONYMS:
        return [char]
    if char == "°":
        return ["^", r"\circ"]
    if unicodedata.category(char) == "Cf":
        return []
    plain = unicodedata.normalize("NFKD", char)
    described = unicodedata.name(char, "")
    if kind == "<fraction>":
        above, _, below = plain.partition("⁄")
        return [r"\frac", "{", *above, "}", "{", *below, "}"]
    if kind == "<font>":
        fonts = {"BOLD": r"\mathbf", "SCRIPT": r"\mathcal", "DOUBLE": r"\mathbb"}
        # NFKD would merge the two forms of epsilon, theta and phi.
        letter = chr(int(unicodedata.decomposition(char).split()[1], 16))
        return [*[font for word, font in fonts.items() if word in described][:1], letter]
    return list(plain)


_MATHEMATICA_LETTERS = {
    name.replace("var", "curly") if name.islower() else f"capital{name.lower()}": letter
    for letter, name in GREEK.items()
}


def _mathematica_letter(opening: Token, pending: TokenStack) -> Token:
    name, closed, _ = pending.upcoming(20).partition("]")
    if not closed or name.lower() not in _MATHEMATICA_LETTERS:
        return opening
    while pending.pop().text != "]":
        pass
    return Token(_MATHEMATICA_LETTERS[name.lower()], opening.span.through(pending.last.span))
