"""Small documents, written to a folder and read back."""

from texham._document.cursor import without_comments
from texham._document.reading import read_document
from texham._macros.catalogue import MACROS


def document_text(body, preamble="", packages="texham", kind="{article}"):
    lines = [rf"\documentclass{kind}", rf"\usepackage{{{packages}}}", preamble]
    return "\n".join([*lines, r"\begin{document}", body, r"\end{document}", ""])


def write(folder, files):
    for name, contents in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())


def paper(folder, body, preamble="", name="paper.tex", **options):
    write(folder, {name: document_text(body, preamble, **options)})
    return folder / name


def edit(path, old, new):
    contents = path.read_bytes()
    assert old.encode() in contents
    path.write_bytes(contents.replace(old.encode(), new.encode()))


def read(path):
    return read_document(path, MACROS)


def arguments(document):
    return [call.argument.text for call in document.calls]


def errors(document):
    return [found for found in document.diagnostics if found.severity == "error"]


def squeezed(span):
    return "".join(without_comments(span.text).split())
