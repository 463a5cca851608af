"""texham as a user installs it: in a fresh environment, with only what it declares.

The libraries are linked in from this environment, so that the tests need no network.
"""

import os
import shutil
import sys
import venv
from importlib import metadata

import pytest
from packaging.requirements import Requirement

from tests.building.papers import ROOT, Paper
from tests.support import tex


class Environment:
    def __init__(self, folder):
        venv.create(folder, symlinks=True)
        self.folder = folder
        self.python = folder / "bin/python"
        (self.packages,) = folder.glob("lib/python*/site-packages")

    def link(self, requirements):
        for requirement in map(Requirement, requirements or ()):
            if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
                library = metadata.distribution(requirement.name)
                assert library.version in requirement.specifier
                for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
                    if not (self.packages / top).exists():
                        (self.packages / top).symlink_to(library.locate_file(top))
                self.link(library.requires)

    def install(self, what):
        options = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
        pip = [sys.executable, "-m", "pip", "--python", self.python]
        tex.run([*pip, "install", *options, what], self.folder)
        (installed,) = metadata.distributions(name="texham", path=[str(self.packages)])
        self.link(installed.requires)

    def texham(self, folder, *words):
        return tex.run([self.folder / "bin/texham", *words], folder).stderr


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A copy of the checkout, which each test removes before it runs texham."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    folder = tmp_path / "source"
    for part in ("texham", "sty"):
        shutil.copytree(ROOT / part, folder / part)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def test_the_wheel_builds_an_example_outside_the_checkout(source, tmp_path, original):
    tex.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], source)
    shutil.rmtree(source)
    environment = Environment(tmp_path / "environment")
    environment.install(*tmp_path.glob("texham-*.whl"))

    example = Paper(tmp_path / "example", "demo.tex")
    example.folder.mkdir()
    shutil.copy(ROOT / "examples/demo.tex", example.path)
    assert " 0 cached" in environment.texham(example.folder, "demo.tex")
    assert "texham Warning" not in tex.typeset(example.path, passes=2)
    assert tex.ink(tex.pages(example.path.with_suffix(".pdf"))[0]).mean() > 0.02

    # A co-author with the wheel takes over the results of one with a checkout.
    clone = original.copy(tmp_path / "clone", [".texham-cache"])
    assert "0 computed" in environment.texham(clone.folder, "paper.tex")
    assert clone.files() == original.files()


def test_a_git_url_installs_and_gives_the_bytes_of_the_checkout(source, tmp_path, original, paper):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    hermetic = ["-c", "commit.gpgsign=false", "-c", f"core.hooksPath={os.devnull}"]
    for words in (["init"], ["add", "."], [*author, *hermetic, "commit", "-m", "Add texham"]):
        tex.run(["git", *words], source)
    environment = Environment(tmp_path / "environment")
    environment.link(["hatchling"])
    environment.install(f"git+{source.as_uri()}")
    shutil.rmtree(source)

    shutil.copy(original.path, paper.path)
    assert "3 computed" in environment.texham(paper.folder, "paper.tex")
    assert paper.files() == original.files()
