import tarfile

import pytest

import stormtail
from stormtail.interface.cli import main


@pytest.fixture(scope="module")
def results(request, tmp_path_factory):
    """The stored run of the test module's `RELEASE`."""
    folder = tmp_path_factory.mktemp(request.module.RELEASE.name)
    with tarfile.open(request.module.RELEASE / "simulated_results.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder / "results"


@pytest.fixture(scope="module")
def fit(results):
    return stormtail.open_results(results)


@pytest.fixture
def printed(capsys):
    def run(*words):
        assert main([str(word) for word in words]) == 0
        return capsys.readouterr().out

    return run
