"""Small documents in folders of their own, and ways to build and compare them."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from texham._build import pipeline
from texham._build.options import Options

ROOT = Path(__file__).parents[2]

HH = r"\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3"
NORMAL_FORM = r"\hamnormalform<H={(p^2+q^2)/2+q^4/4}, degree=4, data=form.json>"
ENDLESS_FORM = rf"\hamnormalform<id=endless-form, H={{{HH}}}, degree=150>"


def section(keys="energy=1/8", orbits=3, crossings=20):
    start = rf"{{x=0, y=j/{5 * orbits}, p_y=0, p_x>0, j=1..{orbits}}}"
    return rf"\hamsection<H={{{HH}}}, plane={{x=0}}, start={start}, crossings={crossings}, {keys}>"


# The orbit crosses the plane at every turn, but the side condition lets no crossing count.
ENDLESS_SECTION = (
    rf"\hamsection<id=endless-section, H={{{HH}}}, plane={{x=0, y>5}}, time=10^{{12}},"
    " start={x=0, y=0.1, p_x=0.3, p_y=0}>"
)

# Without bytecode, every run would spend most of its time compiling texham.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
ENVIRONMENT["PYTHONPATH"] = str(ROOT)
COMMAND = [sys.executable, "-m", "texham"]


class Paper:
    def __init__(self, folder, name="paper.tex"):
        self.folder = folder
        self.path = folder / name
        self.out = folder / "texham-out"
        self.cache = folder / ".texham-cache"

    def write(self, *lines, preamble=""):
        """The first of the lines is line 3 of the file."""
        self.folder.mkdir(parents=True, exist_ok=True)
        head = [rf"\documentclass{{article}}\usepackage{{texham}}{preamble}", r"\begin{document}"]
        self.path.write_text("\n".join([*head, *lines, r"\end{document}", ""]), encoding="utf-8")
        return self

    def edit(self, old, new):
        text = self.path.read_text(encoding="utf-8")
        assert old in text
        self.path.write_text(text.replace(old, new), encoding="utf-8")
        return self

    def attempt(self, **options):
        return pipeline.build(self.path, Options(**options))

    def build(self, **options):
        outcome = self.attempt(**options)
        assert outcome.ok, "\n".join(map(str, outcome.diagnostics))
        return outcome

    def run(self, *words, status=0, **settings):
        """The command, in a process of its own."""
        settings = {"cwd": self.folder, "env": ENVIRONMENT, "timeout": 300} | settings
        done = subprocess.run([*COMMAND, *words], capture_output=True, text=True, **settings)
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done

    def report(self, *words, **settings):
        return json.loads(self.run(self.path.name, "--json", *words, **settings).stdout)

    @contextmanager
    def running(self, *words, **settings):
        settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings
        command = [*COMMAND, self.path.name, *words]
        with subprocess.Popen(
            command, cwd=self.folder, env=ENVIRONMENT, text=True, **settings
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def copy(self, folder, without=()):
        ignore = shutil.ignore_patterns(*without)
        shutil.copytree(self.folder, folder, symlinks=True, ignore=ignore)
        return Paper(folder, self.path.name)

    def files(self):
        """The contents of everything but the cache, by name."""
        return {
            path.relative_to(self.folder).as_posix(): path.read_bytes()
            for path in self.folder.rglob("*")
            if path.is_file() and self.cache not in path.parents
        }

    def stamps(self):
        """What changes if any file, in the cache or not, is written again."""
        files = (path for path in self.folder.rglob("*") if path.is_file() and path.name != "lock")
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in files}

    def results(self):
        return sorted(self.cache.glob("*.result"))


def errors_of(outcome):
    return [found for found in outcome.diagnostics if found.severity == "error"]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return answer
