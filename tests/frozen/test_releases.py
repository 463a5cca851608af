"""Each folder here is a document as a release left it. Never regenerate one; add another."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.support.papers import complaints, publish, warnings
from tests.support.reference import ROOT
from tests.support.tex import pages, text_of, typeset

RELEASES = sorted(Path(__file__).parent.glob("format-*"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request):
    return request.param


def assert_whole(source):
    text = text_of(source.with_suffix(".pdf"))
    assert all(words in text for words in ["There are 80 points", "3456", "unstable", "chaotic"])
    coloured = [(np.ptp(page, axis=2) > 60).sum() for page in pages(source.with_suffix(".pdf"))]
    assert coloured[0] > 500 and coloured[-1] > 5000


@pytest.mark.parametrize("package", ["stored", "current"])
def test_stored_results_typeset_with_no_computing(stored, package, tmp_path):
    source = shutil.copytree(stored, tmp_path / "clone") / "paper.tex"
    if package == "current":
        shutil.copy(ROOT / "sty" / "texham.sty", source.parent)
    assert complaints(typeset(source, passes=2)) == []
    assert_whole(source)


def test_the_document_still_builds_to_the_same_data(stored, tmp_path):
    source = shutil.copytree(stored, tmp_path / "clone") / "paper.tex"
    assert warnings(publish(source, options=["--force"])) == []
    assert_whole(source)
    folders = stored, source.parent
    for name in ("form.json", "equations.json"):
        before, now = (json.loads((folder / name).read_text()) for folder in folders)
        assert now.items() >= before.items()
    before, now = (np.genfromtxt(x / "points.csv", delimiter=",", names=True) for x in folders)
    assert now.dtype.names == before.dtype.names
    assert np.array(now.tolist()) == pytest.approx(np.array(before.tolist()), abs=1e-10)
