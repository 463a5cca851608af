import os
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def texham_on_the_path(monkeypatch):
    """The hook runs `texham` by name."""
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
