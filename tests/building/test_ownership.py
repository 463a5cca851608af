"""texham changes only what it wrote, and only inside the document's folder."""

import shutil

import pytest

from tests.building.papers import Paper, errors_of, section
from texham._build.cleaning import clean, clean_all
from texham._build.digests import output_digest, seal, unseal
from texham._build.options import Options
from texham._diagnostics import TexhamError

WITH_DATA = section("energy=1/8, data=points.csv")


@pytest.fixture
def outside(tmp_path):
    """A folder that must stay as it is."""
    other = Paper(tmp_path / "outside")
    other.folder.mkdir()
    (other.folder / "precious.csv").write_text("precious")
    yield other.folder
    assert other.files() == {"precious.csv": b"precious"}


@pytest.mark.parametrize("force", [False, True])
def test_an_authors_file_is_not_overwritten_by_data(paper, force):
    (paper.folder / "points.csv").write_text("my measurements")
    outcome = paper.write(WITH_DATA).attempt(force=force)
    (error,) = errors_of(outcome)
    assert "`points.csv` was not written by texham" in error.message
    assert error.span.text == "points.csv"
    assert paper.files()["points.csv"] == b"my measurements"
    (paper.folder / "points.csv").unlink()
    assert paper.build().computed == 0


def test_a_data_file_that_was_edited_is_neither_overwritten_nor_removed(built):
    edited = built.files()["form.json"] + b"my note"
    (built.folder / "form.json").write_bytes(edited)
    assert "has been edited" in errors_of(built.attempt())[0].message
    clean_all(built.path)
    assert built.files().keys() == {"paper.tex", "form.json"}
    assert built.files()["form.json"] == edited


def test_a_clone_may_replace_the_data_that_its_index_vouches_for(original, tmp_path):
    clone = original.copy(tmp_path / "clone", [".texham-cache"])
    clone.edit("1/12", "1/10").build()
    assert clone.files()["data/points.csv"] != original.files()["data/points.csv"]


def test_an_authors_own_package_and_attributes_stay(paper):
    own = {"texham.sty": b"% patched", "texham-out/.gitattributes": b"*.pdf filter=lfs"}
    paper.out.mkdir()
    for name, contents in own.items():
        (paper.folder / name).write_bytes(contents)
    for _ in range(2):
        (warning,) = paper.write(section()).build().diagnostics
        assert "texham.sty` was not written by texham" in warning.message
    paper.build(check=True)
    clean_all(paper.path)
    assert paper.files() == own | {"paper.tex": paper.path.read_bytes()}


def test_strangers_in_texhams_own_folders_stay(built):
    stem = built.build().placements[0].output
    names = ["notes.txt", "0123456789abcdef0123.tex", f"{stem}-mine.pdf", "book.index"]
    strangers = [built.out / name for name in names] + [built.cache / "notes.txt"]
    for path in strangers:
        path.write_text("mine")
    built.edit("9cm", "8cm").build()
    clean(built.path, Options())
    clean_all(built.path)
    assert {path.read_text() for path in strangers} == {"mine"}


@pytest.mark.parametrize("name", ["texham-out", ".texham-cache"])
@pytest.mark.parametrize("inward", [False, True])
def test_texhams_folders_may_not_be_links(paper, outside, name, inward):
    (paper.folder / ".gitignore").write_text("*.aux")
    (paper.folder / name).symlink_to(paper.folder if inward else outside)
    before = paper.write(section()).path.read_bytes()
    (error,) = errors_of(paper.attempt())
    assert f"{name}` is a symbolic link" in error.message
    assert paper.files() == {"paper.tex": before, ".gitignore": b"*.aux"}


@pytest.mark.parametrize(
    ("link", "target", "data"),
    [
        ("sub", ".", "sub/new.csv"),
        ("a.csv", "precious.csv", "a.csv"),
        ("a.csv", "new.csv", "a.csv"),
    ],
)
def test_data_is_not_written_through_a_link(paper, outside, link, target, data):
    (paper.folder / link).symlink_to(outside / target)
    (error,) = errors_of(paper.write(section(f"energy=1/8, data={data}")).attempt())
    assert "symbolic link" in error.message


@pytest.mark.parametrize(
    "name", ["paper.tex/a.csv", "x" * 300 + ".csv", "folder.csv", "loop/a.csv"]
)
def test_an_impossible_data_file_fails_only_its_own_call(paper, name):
    (paper.folder / "folder.csv").mkdir()
    (paper.folder / "loop").symlink_to("loop")
    outcome = paper.write(section(f"energy=1/8, data={name}"), WITH_DATA).attempt()
    assert [error.span.text for error in errors_of(outcome)] == [name]
    assert "points.csv" in paper.files()


def test_no_file_of_texhams_is_written_through_a_link(built, outside):
    for path in [*built.out.iterdir(), *built.cache.iterdir(), built.folder / "texham.sty"]:
        path.unlink()
        path.symlink_to(outside / "precious.csv")
    assert "is a symbolic link" in errors_of(built.attempt())[0].message
    clean_all(built.path)


def test_an_index_cannot_claim_sources_or_files_elsewhere(built, outside):
    index = built.out / "paper.tex.index"
    record = unseal(index.read_bytes())
    for name in ["paper.tex", "../outside/precious.csv", str(outside / "precious.csv")]:
        record["files"][name] = output_digest(name, (built.folder / name).read_bytes())
    index.write_bytes(seal(record))
    clean_all(built.path)
    assert built.files().keys() == {"paper.tex"}


def test_two_calls_may_share_a_data_file_only_if_they_agree(paper):
    paper.write(WITH_DATA, WITH_DATA.replace("data=", "color=red, data=")).build()
    before = paper.files()["points.csv"]
    outcome = paper.write(WITH_DATA, WITH_DATA.replace("1/8", "1/9")).attempt()
    assert [error.span.line for error in errors_of(outcome)] == [3, 4]
    assert paper.files()["points.csv"] == before


def test_documents_in_one_folder_share_results_and_spare_each_others_files(built):
    talk = Paper(built.folder, "talk.tex")
    shutil.copy(built.path, talk.path)
    assert talk.build().computed == 0
    built.write(section("energy=1/9")).build()
    talk.build(check=True)
    clean_all(built.path)
    talk.build(check=True)
    assert talk.edit("9cm", "8cm").build().computed == 0
    clean_all(talk.path)
    assert built.files().keys() == {"paper.tex", "talk.tex"}


def test_a_document_does_not_overwrite_the_data_of_another(paper):
    paper.write(WITH_DATA).build()
    talk = Paper(paper.folder, "talk.tex").write(WITH_DATA.replace("1/8", "1/9"))
    assert "holds the data of `paper.tex`" in errors_of(talk.attempt())[0].message
    paper.build(check=True)


def test_a_renamed_document_keeps_its_results_and_leaves_nothing_behind(built, paper):
    renamed, fresh = Paper(built.folder, "final.tex"), Paper(paper.folder, "final.tex")
    shutil.copy(built.path.rename(renamed.path), fresh.path)
    assert (renamed.build().computed, fresh.build().computed) == (0, 3)
    assert renamed.files() == fresh.files()


def test_clean_removes_only_what_is_no_longer_used(built):
    first = built.path.read_text().splitlines()[2]
    built.write(first).build()
    assert "form.json" in built.files() and len(built.results()) == 3
    assert clean(built.path, Options()) == ["form.json"]
    assert len(built.results()) == 2
    built.build(check=True)


def test_clean_removes_nothing_while_errors_hide_what_is_used(built):
    before = built.edit("energy", "enrgy").files()
    with pytest.raises(TexhamError, match="nothing was removed"):
        clean(built.path, Options())
    assert built.files() == before and len(built.results()) == 3


def test_clean_all_leaves_the_source_alone_in_its_folder(built):
    built.run("export", "paper.tex", "-o", "../exported")
    clean_all(built.path)
    assert [path.name for path in built.folder.rglob("*") if path.name != "data"] == ["paper.tex"]
