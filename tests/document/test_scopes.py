"""The equation that a label names, and the macros in force at a call."""

import re

import pytest

from tests.document.sources import paper, read, squeezed, write
from texham import TexhamError

CALL = r"\hamformula<f=x>"


def equation(folder, text, preamble=""):
    [call] = read(paper(folder, f"{CALL}\n{text}", preamble)).calls
    body = squeezed(call.scope.equation("h", call.span).body)
    return re.sub(r"\\label\{\w+\}|\\nonumber|\\notag|&", "", body)


def bodies(folder, text, preamble="", name=r"\a"):
    found = [
        call.scope.macro(name, call.span) for call in read(paper(folder, text, preamble)).calls
    ]
    return [macro and macro.body.text for macro in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\begin{equation}\label{h} H=a \end{equation}", "H=a"),
        (r"\begin {equation} H=a \label{h}\end {equation}", "H=a"),
        (r"\begin{multline} H=a\\+b \label{h}\end{multline}", r"H=a\\+b"),
        (r"\begin{align} G&=c\\ H&=a\label{h}\\ K&=d \end{align}", "H=a"),
        (r"\begin{align} H&=a\nonumber\\ &+b\label{h}\\ K&=d \end{align}", r"H=a\\+b"),
        (r"\begin{align} H&=a\label{h}\\ &\quad-b\notag\\ K&=d \end{align}", r"H=a\\\quad-b"),
        (r"\begin{align} H&=a+{}\notag\\ &b\label{h}\end{align}", r"H=a+{}\\b"),
        (r"\begin{align} H&=T+V\notag\\ &=a\label{h}\end{align}", r"H=T+V\\=a"),
        (r"\begin{align} G&=c\\ \intertext{so} H&=a\label{h}\end{align}", "H=a"),
        (
            r"\begin{align} H&=a\label{h}\\[2pt] &+\sum_{i=1} b\end{align}",
            r"H=a\\[2pt]+\sum_{i=1}b",
        ),
        (r"\begin{alignat}{2} H&=a\label{h}\\ K&=d \end{alignat}", "H=a"),
        (r"\begin{align} H&=V,\notag\\ V&=a\label{h}\end{align}", r"H=V,\\V=a"),
        (r"\begin{align} H&=V,\\ V&=a\label{h}\end{align}", "V=a"),
        (r"\begin{align} H&=a,\notag\\ &-b\label{h}\end{align}", r"H=a,\\-b"),
        (r"\begin{eqnarray} H=a&+&b\notag\\ +c&=&E\label{h}\end{eqnarray}", r"H=a+b\\+c=E"),
        (r"\begin{align} H&=a\label{h}\tag{1}\notag\\ K&=d\end{align}", r"H=a\tag{1}"),
        (r"\begin{gather} G=c,\\ H=a\label{h}\\ K=d \end{gather}", "H=a"),
        (r"\begin{eqnarray} H&=&a\nonumber\\ &&+b\label{h}\\ K&=&d\end{eqnarray}", r"H=a\\+b"),
        (
            r"\begin{subequations}\begin{align}G&=c\\H&=a\label{h}\end{align}\end{subequations}",
            "H=a",
        ),
        (r"\begin{subequations}\label{h}\begin{align}H&=a\end{align}\end{subequations}", "H=a"),
        (
            r"\begin{equation}\label{h}\begin{split}H&=a\\&+b\end{split}\end{equation}",
            r"\begin{split}H=a\\+b\end{split}",
        ),
        (
            r"\begin{align}G&=c\\H&=\begin{aligned}a\\+b\end{aligned}\label{h}\end{align}",
            r"H=\begin{aligned}a\\+b\end{aligned}",
        ),
        ("\\begin{align} H&=a % \\\\ K&=d\n +b\\label{h}\\end{align}", "H=a+b"),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be H=a\label{h} \ee", "H=a"),
        (
            r"\newenvironment{eq}{\begin{equation}}{\end{equation}}\begin{eq}H=a\label{h}\end{eq}",
            "H=a",
        ),
        (r"\iffalse\[H=c\label{h}\]\fi \begin{equation}H=a\label{h}\end{equation}", "H=a"),
    ],
)
def test_equation_of_a_label(tmp_path, text, expected):
    assert equation(tmp_path, text) == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (r"\begin{equation}\label{hh}H=a\end{equation}", "did you mean `hh`"),
        (r"\section{Model}\label{h}", "not in a displayed equation"),
        (r"\[H=a\label{h}\] \[H=b\label{h}\]", "and again at"),
        (r"\begin{gather}H=a\label{h}\\ -b=c\end{gather}", "may continue"),
    ],
)
def test_a_label_with_no_single_equation_is_refused(tmp_path, text, complaint):
    with pytest.raises(TexhamError, match=complaint):
        equation(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (rf"\newcommand{{\a}}{{1}}{CALL}\renewcommand*\a{{2}}{CALL}", ["1", "2"]),
        (rf"{CALL}\def\a{{1}}{CALL}", [None, "1"]),
        (rf"\def\a{{1}}\providecommand\a{{2}}{CALL}", ["1"]),
        (rf"\def\a{{1}}{{\def\a{{2}}{CALL}}}{CALL}", ["2", "1"]),
        (rf"\def\a{{1}}\begin{{figure}}\def\a{{2}}{CALL}\end{{figure}}{CALL}", ["2", "1"]),
        (rf"\def\a{{1}}{{\gdef\a{{2}}}}{CALL}{{\global\def\a{{3}}}}{CALL}", ["2", "3"]),
        (rf"\def\b{{1}}\let\a\b\def\b{{2}}{CALL}", ["1"]),
        (rf"\def\a{{1}}\iffalse\def\a{{2}}\fi{CALL}", ["1"]),
        (rf"\newif\ifb\btrue\ifb\def\a{{1}}\else\def\a{{2}}\fi{CALL}", ["1"]),
        (rf"\def\a{{1}}\def\unused{{\def\a{{2}}}}{CALL}", ["1"]),
        (rf"\NewDocumentCommand\a{{m}}{{#1^2}}{CALL}", ["#1^2"]),
        (rf"\DeclareMathOperator*{{\a}}{{sech}}{CALL}", ["sech"]),
    ],
)
def test_macro_in_force(tmp_path, text, expected):
    assert bodies(tmp_path, text) == expected


def test_a_definition_may_wait_for_the_beginning_of_the_document(tmp_path):
    assert bodies(tmp_path, CALL, r"\AtBeginDocument{\def\a{2}}\def\a{1}") == ["2"]


def test_macros_come_from_a_local_package(tmp_path):
    write(tmp_path, {"notation.sty": r"\RequirePackage{inner}", "inner.sty": r"\newcommand\a{1}"})
    assert bodies(tmp_path, CALL, r"\usepackage[option]{amsmath, notation}") == ["1"]


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a{1}\ifpdf\def\a{2}\fi",
        r"\def\a{1}\ifthenelse{\boolean{b}}{}{\def\a{2}}",
        r"\def\a(#1){#1}",
    ],
)
def test_a_meaning_that_the_source_does_not_settle_is_refused(tmp_path, text):
    with pytest.raises(TexhamError, match=r"cannot tell what `\\a` means"):
        bodies(tmp_path, text + CALL)


def test_swapped_shapes_of_a_greek_letter_stay_letters(tmp_path):
    swap = r"\let\kept\phi \let\phi\varphi \let\varphi\kept"
    assert [bodies(tmp_path, CALL, swap, name) for name in (r"\phi", r"\varphi")] == [[None]] * 2


def test_a_local_class_gives_its_notation_but_not_its_typography(tmp_path):
    own = r"\def\a{1}\def\sqrt{\@ifnextchar[\@sqrt\@root}\if@times\def\pi{\uppi}\fi"
    write(tmp_path, {"article.cls": own})
    found = [bodies(tmp_path, CALL, name=name) for name in (r"\a", r"\sqrt", r"\pi")]
    assert found == [["1"], [None], [None]]


def test_an_equation_has_the_macros_of_its_own_place(tmp_path):
    text = rf"\def\a{{1}}\begin{{equation}}H=\a\label{{h}}\end{{equation}}\def\a{{2}}{CALL}"
    [call] = read(paper(tmp_path, text)).calls
    assert call.scope.equation("h", call.span).scope.macro(r"\a", call.span).body.text == "1"


@pytest.mark.parametrize("environment", ["align", "eqnarray"])
def test_a_label_on_an_unnumbered_row_is_not_taken_for_that_row(tmp_path, environment):
    rows = r"\label{h}G&=c\nonumber\\ H&=a"
    with pytest.raises(TexhamError, match="no number"):
        equation(tmp_path, rf"\begin{{{environment}}}{rows}\end{{{environment}}}")


def test_bars_that_mathtools_declares_are_left_to_the_parser(tmp_path):
    preamble = r"\DeclarePairedDelimiter{\abs}{\lvert}{\rvert}"
    assert bodies(tmp_path, CALL, preamble, r"\abs") == [None]
    with pytest.raises(TexhamError, match="cannot tell"):
        bodies(tmp_path, CALL, r"\DeclarePairedDelimiter\abs{\lfloor}{\rfloor}", r"\abs")
