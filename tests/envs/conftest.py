from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    """Imports a module of envs/, which is no package."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "envs")
    return import_module
