"""Which text is a call, and where it ends."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.document.sources import arguments, errors, paper, read

REAL = r"\hamformula<f=real>"
FALSE = r"\hamformula<f=false>"


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (r"\hamsection<a=1>", "a=1"),
        (r"\hamsection{a=1}", "a=1"),
        (r"\hamsection <a=1>", "a=1"),
        ("\\hamsection% why\n  <a=1>", "a=1"),
        (r"\hamsection<plane={x=0, p>0}> and x>1", "plane={x=0, p>0}"),
        (r"\hamsection{plane=x, p>0}", "plane=x, p>0"),
        ("\\hamsection<a=1, % p>0\n\n b=2,>", "a=1, % p>0\n\n b=2,"),
        (r"\hamsection<a=x\>y>", r"a=x\>y"),
        (r"\hamsection<f=\{a,b\}>", r"f=\{a,b\}"),
        (r"50\% of \hamsection<a=1>", "a=1"),
        (r"\url{a.org/x%20y} \hamsection<a=1>", "a=1"),
        (r"\\\hamsection<a=1>", "a=1"),
    ],
)
def test_argument(tmp_path, call, argument):
    document = read(paper(tmp_path, call))
    assert (arguments(document), document.diagnostics) == ([argument], ())


@pytest.mark.parametrize(
    "hidden",
    [
        f"% {FALSE}",
        rf"text \\% {FALSE}",
        rf"\verb|{FALSE}|",
        rf"\verb*+{FALSE}+",
        rf"\lstinline[language=TeX]!{FALSE}!",
        rf"\lstinline{{{FALSE}}}",
        rf"\mintinline{{latex}}|{FALSE}|",
        rf"\MakeShortVerb{{\|}} |{FALSE}|",
        rf"\texttt{{\string{FALSE}}}",
        rf"\detokenize{{{FALSE}}}",
        *(
            f"\\begin{{{name}}}\n{FALSE} {{ %\n\\end{{{name}}}"
            for name in ("verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment")
        ),
        rf"\lstnewenvironment{{code}}{{}}{{}} \begin{{code}} {FALSE} \end{{code}}",
        rf"\iffalse {FALSE} \fi",
        rf"\iffalse \ifx ab \else \fi {FALSE} $a\iff b$ \ifthenelse{{}}{{}}{{}} \fi",
        rf"\iftrue \else {FALSE} \fi",
        f"\\if0\n{FALSE}\n\\fi",
        rf"\newif\iflong \iflong {FALSE} \fi",
        rf"\newif\iflong \longtrue \iflong \else {FALSE} \fi",
        r"\hamformulae<f=false>",
        r"\\hamformula<f=false>",
    ],
)
def test_text_that_tex_does_not_obey_holds_no_call(tmp_path, hidden):
    document = read(paper(tmp_path, f"{hidden}\n{REAL}"))
    assert (arguments(document), document.diagnostics) == (["f=real"], ())


def test_nothing_counts_after_the_end_of_the_document(tmp_path):
    assert arguments(read(paper(tmp_path, rf"{REAL} \end{{document}} {FALSE}"))) == ["f=real"]


def test_both_branches_count_where_only_tex_can_decide(tmp_path):
    document = read(paper(tmp_path, r"\ifpdf \hamvalue<a> \else \hamvalue<b> \fi \hamvalue<c>"))
    assert arguments(document) == ["a", "b", "c"]
    assert [call.conditional for call in document.calls] == [True, True, False]


@pytest.mark.parametrize(
    ("call", "column", "message", "hint"),
    [
        (r"\hamsection<plane=x=0, p_x>0, energy=1>", 27, "ends the call", "{x=0, p_x>0}"),
        (r"\hamsection<2-><energy=1>", 13, "overlay", r"\only<2->"),
        ("\\hamsection<period=2*%pi,\n energy=1>", 22, "starts a comment", r"\pi"),
        (r"\hamsection<energy=1", 1, "never closed", ">"),
        (r"{\hamsection<H={x, energy=1> }", 2, "never closed", "braces"),
        (r"\hamsection[energy=1]", 1, "must be followed", "<key=value"),
    ],
)
def test_a_slip_is_named_and_costs_no_other_call(tmp_path, call, column, message, hint):
    document = read(paper(tmp_path, f"{call}\n{REAL}"))
    [error] = errors(document)
    assert (error.span.line, error.span.column) == (5, column)
    assert message in error.message
    assert hint in error.hint
    assert arguments(document) == ["f=real"]


def test_calls_without_the_package_draw_a_warning(tmp_path):
    [warning] = read(paper(tmp_path, REAL, packages="amsmath")).diagnostics
    assert r"\usepackage{texham}" in warning.hint


PIECES = r"""\hamsection \hamvalue < > { } [ ] % # #1 $ & \\ \ | = , * x 0 \x \y
\ifx \iffalse \iftrue \foreach in
\else \or \fi \unless \newif \ifa \atrue \def \let \edef \global \newcommand \renewcommand
\begin{align} \end{align} \begin \end \label{a} \label \[ \] \verb \input \include{paper} \only
\begin{verbatim} \ifthenelse \AtBeginDocument \begin{document} \begingroup \endgroup \expandafter
\newenvironment \includegraphics \NewDocumentCommand \subimport \usepackage \endinput \ifnum"""


@settings(max_examples=600)
@given(pieces=st.lists(st.sampled_from([*PIECES.split(), " ", "\n"]), max_size=30))
def test_any_text_gives_calls_or_diagnostics(tmp_path, pieces):
    document = read(paper(tmp_path, "".join(pieces)))
    assert all(call.span.text.startswith("\\" + call.macro) for call in document.calls)
    assert all(found.span and found.hint for found in document.diagnostics)
