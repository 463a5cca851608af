"""Python must give a call the hash that TeX gives it, or the result is never found."""

import random
import re
import shutil

import pytest

from tests.document.sources import document_text, read, write
from tests.document.typesetting import ENGINES
from tests.support.tex import typeset
from texham._document.detokenize import call_digests
from texham._files import sty_folder

CHARACTERS = "xH10=,.+-*/()[]^_&~$#|!?:;'`\"@<éλ−\u00a0断²\u0301"
COMMANDS = r"\frac \alpha \E \par \\ \, \{ \} \% \# \> \& \@ \a@b \iffy \é"
BLANKS = [" ", "  ", "\t", "\n", "\n\n", " \n\t ", "\r\n", "\\ ", "\\\t", "\\\n", "\\ \n"]
PIECES = [*CHARACTERS, *COMMANDS.split(), *BLANKS, "% comment > }\n", "%\n", "%\n\n", "{>}"]


def random_argument(generator, depth=0):
    pieces = [
        f"{{{random_argument(generator, depth + 1)}}}"
        if depth < 2 and generator.random() < 0.1
        else generator.choice(PIECES)
        for _ in range(generator.randrange(12))
    ]
    # A parameter makes a template, and a double caret is TeX's notation for a character code.
    return re.sub(r"#(?=#*\d|%)|\^(?=\^)", "x", "".join(pieces))


def random_call(generator):
    argument = f"k={random_argument(generator)}"
    return rf"\hamsystem<{argument}>" if generator.random() < 0.7 else rf"\hamsystem{{{argument}}}"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("preamble", ["", r"\usepackage[french,spanish]{babel}"])
def test_python_and_tex_agree_on_random_calls(tmp_path, engine, preamble):
    generator = random.Random(engine + preamble)
    calls = [random_call(generator) for _ in range(500)]
    write(tmp_path, {"paper.tex": document_text("\n".join(calls), preamble)})
    shutil.copy(sty_folder() / "texham.sty", tmp_path)
    typeset(tmp_path / "paper.tex", engine)

    record = (tmp_path / "paper.hamcalls").read_text(errors="replace")
    by_tex = re.findall(r"^call (\w+)", record, re.MULTILINE)
    document = read(tmp_path / "paper.tex")
    assert len(by_tex) == len(document.calls) == len(calls)
    differing = [
        call.argument.text
        for call, digest in zip(document.calls, by_tex, strict=True)
        if digest not in call_digests(call, document.file_of(call.span))
    ]
    assert differing == []
