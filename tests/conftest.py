import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real data and reference results, none of which is in the repository."""
    folder = os.environ.get("STORMTAIL_DATA")
    if not folder or not (Path(folder) / "era5_reference").is_dir():
        pytest.skip("needs the reference data: set STORMTAIL_DATA to its folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def era5_fit_data(shared_data):
    """The ERA5 events of 1979-2009 on the paper's grid, with the NAO."""
    from stormtail.config.schema import Config
    from stormtail.inputs.events.catalogue import catalogue_dataset, events_of_catalogue
    from stormtail.inputs.indices.covariate import make_covariate
    from stormtail.inputs.indices.read import read_index
    from stormtail.inputs.tracks.load import read_tracks
    from stormtail.inputs.tracks.nadirs import file_nadirs, merge_nadirs
    from stormtail.paper.grid.thresholds import cells_dataset
    from stormtail.paper.model.data import FitData

    config = Config()
    files = sorted((shared_data / "era5_tracks").iterdir())[:32]
    nadirs = [
        file_nadirs(read_tracks(path, config.reading, config.variable), config.variable) for path in files
    ]
    catalogue = catalogue_dataset(merge_nadirs(nadirs), False)
    events, _ = events_of_catalogue(
        catalogue, config.period, config.domain, config.variable, config.block_days
    )
    daily = shared_data / "indices" / "norm.daily.nao.cdas.z500.19500101_current.csv"
    nao = make_covariate(read_index(daily, config.indices[0]), config.indices[0], events)
    return FitData.of(events, cells_dataset(events, config.domain, config.grid, config.threshold), [nao])
