"""Whatever happens to a run or its files, the next one gives the bytes of a clean build."""

import errno
import itertools
import json
import os
import random
import resource
import shutil
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.building.papers import ENVIRONMENT, NORMAL_FORM, Paper, errors_of, section
from texham._build.cache import Cache
from texham._build.receipt import replay

DAMAGES = {
    "deleted": Path.unlink,
    "emptied": lambda path: path.write_bytes(b""),
    "halved": lambda path: os.truncate(path, path.stat().st_size // 2),
    "clipped": lambda path: os.truncate(path, max(0, path.stat().st_size - 2)),
}


def made_files(paper):
    return sorted(path for path in paper.folder.rglob("*") if path.is_file() and path != paper.path)


@pytest.mark.parametrize("damage", DAMAGES)
def test_any_one_file_may_be_damaged(built, original, damage):
    built.build()
    paths = [path for path in made_files(built) if path.suffix != ".result"]
    assert len(paths) > 15
    for path in paths:
        DAMAGES[damage](path)
        if built.cache not in path.parents:
            assert replay(built.path, []) is None, path
        assert built.build().computed == 0, path
        assert built.files() == original.files(), path


@pytest.mark.parametrize("damage", DAMAGES)
def test_all_files_may_be_damaged_at_once(built, original, damage):
    for path in made_files(built):
        DAMAGES[damage](path)
    assert built.build().computed == 3
    assert built.files() == original.files()


def test_a_damaged_result_is_computed_again_and_no_other(built, original):
    shutil.rmtree(built.out)
    DAMAGES["clipped"](built.results()[0])
    assert built.build().computed == 1
    assert built.files() == original.files()


def test_a_result_under_the_name_of_another_is_a_miss(built, original):
    shutil.rmtree(built.out)
    shutil.copy(*built.results()[:2])
    assert built.build().computed == 1
    assert built.files() == original.files()


def test_a_merge_conflict_in_the_index_heals_and_leaves_no_orphans(built, original, tmp_path):
    theirs = original.copy(tmp_path / "theirs")
    theirs.edit("1/12", "1/10").build()
    index = "texham-out/paper.tex.index"
    sides = built.files()[index], theirs.files()[index]
    shutil.copytree(theirs.out, built.out, dirs_exist_ok=True)
    shutil.copy(theirs.folder / "data/points.csv", built.folder / "data")
    (built.folder / index).write_bytes(b"<<<<<<< ours\n%s=======\n%s>>>>>>> theirs\n" % sides)
    built.build()
    assert built.files() == original.files()


@pytest.fixture
def moments(built, tmp_path, monkeypatch):
    """The folder as a kill would leave it, before each rename or removal of a second build."""
    copies = []

    def after_copying(operation):
        def step(path, *arguments, **settings):
            if path.exists():
                copies.append(built.copy(tmp_path / f"moment{len(copies)}"))
            return operation(path, *arguments, **settings)

        return step

    built.edit("1/12", "1/10")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", after_copying(Path.replace))
        patch.setattr(Path, "unlink", after_copying(Path.unlink))
        built.build()
    assert len(copies) > 8
    return copies


def test_a_kill_between_any_two_writes(built, moments):
    for moment in moments:
        finished = len(moment.results())
        assert moment.build().computed == 4 - finished
        assert moment.files() == built.files()
        assert not list(moment.cache.glob(".*.part"))


def test_a_kill_between_any_two_writes_and_then_the_edit_is_undone(original, moments):
    for moment in moments:
        assert moment.edit("1/10", "1/12").build().computed == 0
        assert moment.files() == original.files()


def test_kills_at_random_moments(tmp_path):
    energies = ", ".join(f"1/{n}" for n in range(8, 14))
    calls = section(f"energy={{{energies}}}, data=a.csv", orbits=8, crossings=800), NORMAL_FORM
    clean = Paper(tmp_path / "clean").write(*calls)
    began = time.monotonic()
    assert clean.report()["computed"] == 7
    duration, chance = time.monotonic() - began, random.Random(2026)
    for number in range(8):
        paper = Paper(tmp_path / str(number)).write(*calls)
        with paper.running():
            time.sleep(duration * (number + chance.random()) / 8)
        finished = len(paper.results())
        assert paper.build().computed == 7 - finished
        assert paper.files() == clean.files()


def test_a_disk_that_fills_up_at_any_write(original, tmp_path, monkeypatch):
    write_bytes = Path.write_bytes
    expected = original.copy(tmp_path / "expected").edit("1/12", "1/10")
    expected.build()
    for room in itertools.count():
        paper = original.copy(tmp_path / str(room)).edit("1/12", "1/10")
        writes = itertools.count()

        def fill(path, contents, writes=writes, room=room):
            if next(writes) < room:
                return write_bytes(path, contents)
            write_bytes(path, contents[: len(contents) // 2])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_bytes", fill)
            outcome = paper.attempt()
        if outcome.ok:
            break
        assert "No space left on device" in errors_of(outcome)[0].message
        assert paper.build().computed == (1 if room == 0 else 0)
        assert paper.files() == expected.files()
    assert room > 5


def test_a_quota_set_by_the_system(built, original):
    shutil.rmtree(built.out)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    # Bytecode is subject to the limit too, and Python does not notice when it is cut short.
    environment = ENVIRONMENT | {"PYTHONDONTWRITEBYTECODE": "1"}
    failed = built.run("paper.tex", status=1, preexec_fn=limit, env=environment)
    assert "File too large" in failed.stderr
    assert built.report()["computed"] == 0
    assert built.files() == original.files()


def test_two_runs_at_once_compute_each_job_once(paper, original):
    shutil.copy(original.path, paper.path)
    with paper.running("--json") as first, paper.running("--json") as second:
        reports = [json.loads(run.communicate()[0]) for run in (first, second)]
    assert sorted(report["computed"] for report in reports) == [0, 3]
    assert paper.files() == original.files()


def test_a_run_says_that_it_waits_and_then_reads_the_latest_source(built):
    with ExitStack() as other_run:
        other_run.enter_context(Cache(built.folder).locked())
        with built.running("--json") as run:
            assert "waiting for another run" in run.stderr.readline()
            built.edit("1/12", "1/10")
            other_run.close()
            assert json.loads(run.communicate()[0])["computed"] == 1
