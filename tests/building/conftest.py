import pytest

from tests.building.papers import NORMAL_FORM, Paper, section


@pytest.fixture
def paper(tmp_path):
    """An empty folder."""
    (tmp_path / "paper").mkdir()
    return Paper(tmp_path / "paper")


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A clean build of three jobs: two panels and a normal form. Not to be changed."""
    made = Paper(tmp_path_factory.mktemp("original"))
    made.write(section("energy={1/8, 1/12}, width=9cm, data=data/points.csv"), NORMAL_FORM)
    assert made.build().computed == 3
    return made


@pytest.fixture
def built(original, tmp_path):
    return original.copy(tmp_path / "built")
