import pandas as pd
import pytest

from inputs.events.test_members import merged, selected, tracks, write
from stormtail.config.load import validate
from stormtail.config.schema import Config
from stormtail.config.timeline import Span
from stormtail.core.errors import InputError
from stormtail.inputs.events.catalogue import catalogue_dataset
from stormtail.inputs.events.period_ends import unused_fields, unused_files
from stormtail.paper.robustness.later import later_events


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    """A file for each of 2000 to 2003, each of which begins ten days early."""
    folder, table = tmp_path_factory.mktemp("years"), tracks(1, 2000)
    shifted = table.groupby("track_id")["time"].transform("first") + pd.Timedelta(days=10)
    write(folder, {f"{year}.csv": part for year, part in table.groupby(shifted.dt.year.clip(upper=2003))})
    return merged(folder, "*.csv")


@pytest.mark.parametrize(
    ("period", "unused"),
    [
        ({}, []),
        ({"end": 2002}, [2003]),
        ({"start": 2001, "end": 2001}, [2000, 2002, 2003]),
        ({"end": "2003-02"}, []),
    ],
)
def test_files_outside_the_period_are_named_though_some_storms_spill_into_it(catalogue, period, unused):
    said = " ".join(unused_files(catalogue_dataset(catalogue), selected(catalogue, **period).events))
    assert [year for year in range(2000, 2004) if f"{year}.csv" in said] == unused


@pytest.mark.parametrize(("period", "warnings"), [({}, 0), ({"end": 2002}, 1), ({"start": 2001}, 1)])
def test_fields_that_reach_beyond_the_period_get_a_warning(catalogue, period, warnings):
    assert len(unused_fields(catalogue_dataset(catalogue), selected(catalogue, **period).events)) == warnings


def test_a_period_that_follows_the_data_leaves_none_to_hold_out(catalogue):
    events, config = selected(catalogue, end="auto").events, Config.model_construct()
    config = config.model_copy(update={"period": config.period.model_copy(update={"end": "auto"})})
    with pytest.raises(InputError, match="overlaps the period fitted, 1979-01-01 to 2003-12-31"):
        later_events(catalogue_dataset(catalogue), events, [], Span(start=2003, end=2010), config)


@pytest.mark.parametrize("source", ["simulated", "ncep"])
def test_an_end_cannot_follow_data_that_it_decides(source):
    with pytest.raises(InputError, match=r"period\.end: give a date"):
        validate({"study": "mine", "tracks": {"source": source}, "period": {"end": "auto"}})
