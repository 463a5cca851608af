"""A real Dask scheduler and its workers, each a process of this test, on the loopback interface."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest
from distributed import Client

from tests.building.papers import (
    ENDLESS_FORM,
    ENDLESS_SECTION,
    ENVIRONMENT,
    NORMAL_FORM,
    ROOT,
    Paper,
    errors_of,
    section,
    wait_until,
)

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
BIG = section("energy=1/8, data=points.csv", orbits=64, crossings=40)
# Skipped crossings take time to compute, and none to draw.
LONG = section("energy=1/8, data=points.csv, skip=30000", orbits=64)


class Dask(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.workers = {}

    def start_scheduler(self):
        contact = self.folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", contact)

        def address():
            with suppress(OSError, ValueError):
                return json.loads(contact.read_text())["address"]

        self.address = wait_until(address)
        self.client = self.enter_context(Client(self.address, set_as_default=False))

    def have_workers(self, count, environment=ENVIRONMENT):
        for name in list(self.workers)[count:]:
            self.kill(name)
        while len(self.workers) < count:
            name = os.urandom(4).hex() + "w"
            options = ["--name", name, "--nthreads", "1", "--no-nanny"]
            self.workers[name] = self._start("worker", self.address, *options, env=environment)
        wait_until(lambda: len(self.client.nthreads()) == count)

    def kill(self, name):
        self.workers.pop(name).kill()

    def ask(self, question):
        """Each worker's answer, by its name."""
        answers = self.client.run(lambda dask_worker: (dask_worker.name, question(dask_worker)))
        return dict(answers.values())

    def busy(self):
        return [name for name, n in self.ask(lambda w: len(w.state.executing)).items() if n]

    def _start(self, *words, env=ENVIRONMENT):
        command = [sys.executable, "-m", "dask", *map(str, words), *ON_LOOPBACK]
        env = env | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = subprocess.Popen(command, cwd=self.folder, env=env, stderr=subprocess.DEVNULL)
        self.callback(process.wait)
        self.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with Dask(tmp_path_factory.mktemp("dask")) as started:
        started.start_scheduler()
        yield started


def test_a_big_section_is_split_by_orbits_and_gives_the_bytes_of_a_local_run(dask, paper, tmp_path):
    dask.have_workers(2)
    local = Paper(tmp_path / "local").write(BIG)
    local.build()
    before = dask.ask(lambda worker: worker.state.executed_count)
    assert paper.write(BIG).build(scheduler=dask.address).computed == 1
    after = dask.ask(lambda worker: worker.state.executed_count)
    assert all(after[name] > before[name] for name in dask.workers)
    assert paper.files() == local.files()


def test_the_command_sends_panels_and_formulas(dask, paper, original):
    dask.have_workers(2)
    shutil.copy(original.path, paper.path)
    done = paper.run("paper.tex", "--scheduler", dask.address)
    assert done.stderr == "paper.tex: 3 computed, 0 cached\n"
    assert paper.files() == original.files()


def test_an_error_on_a_worker_reads_as_it_does_at_home(dask, paper):
    dask.have_workers(2)
    paper.write(r"\hamnormalform<H={(p^2+q^2)/2+q}, degree=4>")
    remote, local = (errors_of(paper.attempt(scheduler=at)) for at in (dask.address, None))
    assert remote and list(map(str, remote)) == list(map(str, local))


def test_a_timeout_frees_the_workers(dask, paper):
    dask.have_workers(2)
    outcome = paper.write(ENDLESS_SECTION, ENDLESS_FORM).attempt(scheduler=dask.address, timeout=2)
    assert ["timed out" in error.message for error in errors_of(outcome)] == [True, True]
    wait_until(lambda: not dask.busy())


def test_a_worker_is_killed_midway(dask, paper, tmp_path):
    dask.have_workers(2)
    with paper.write(LONG, NORMAL_FORM).running("--scheduler", dask.address) as run:
        dask.kill(wait_until(dask.busy)[0])
        assert run.communicate()[1] == "paper.tex: 2 computed, 0 cached\n"
    local = Paper(tmp_path / "local").write(LONG, NORMAL_FORM)
    local.build()
    assert paper.files() == local.files()


def test_a_scheduler_without_workers(dask, paper):
    dask.have_workers(0)
    (error,) = errors_of(paper.write(section()).attempt(scheduler=dask.address, timeout=2))
    assert "has no workers" in error.message


def test_a_worker_with_another_version(dask, paper, tmp_path):
    other = tmp_path / "other"
    for part in ("texham", "sty"):
        shutil.copytree(ROOT / part, other / part)
    (other / "texham/_version.py").write_text('__version__ = "0.0.1"\n')
    dask.have_workers(0)
    dask.have_workers(1, ENVIRONMENT | {"PYTHONPATH": str(other)})
    try:
        (error,) = errors_of(paper.write(section()).attempt(scheduler=dask.address))
    finally:
        dask.have_workers(0)
    assert "has texham 0.0.1" in error.message and "install the same texham" in error.hint
    assert not paper.results()


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler(built, listening):
    before = built.edit("1/12", "1/10").files()
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        done = built.run("paper.tex", "--scheduler", address, "--timeout", "1", status=1)
    assert done.stderr.startswith(f"texham: error: cannot reach a Dask scheduler at `{address}`")
    assert len(done.stderr.splitlines()) == 3 and built.files() == before


def test_without_dask_the_error_names_the_extra(dask, paper, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    (error,) = errors_of(paper.write(section()).attempt(scheduler=dask.address))
    assert "the extra `cluster`" in error.hint
