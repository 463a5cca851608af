"""Whole documents, built as an author builds them."""

import json
import re
import shutil
import sys

from tests.support.tex import run, typeset


def texham(source, *options, check=True):
    """Run the command on a document, and return its report."""
    command = [sys.executable, "-m", "texham", "--json", *options, source.name]
    return json.loads(run(command, source.parent, check).stdout)


def copied(source, folder):
    return folder / shutil.copy(source, folder)


def complaints(log):
    """What TeX and texham.sty have to say against a finished document."""
    return re.findall(r"^(?:Overfull \\hbox|Package texham Warning|.*undefined).*", log, re.M)


def publish(source, passes=2, options=()):
    """From source to PDF, with no complaint from TeX. Returns texham's report."""
    report = texham(source, *options)
    assert complaints(typeset(source, passes=passes)) == []
    return report


def warnings(report):
    return [found["message"] for found in report["diagnostics"] if found["severity"] != "note"]
