"""Thirty years of one run, relabelled as three members of ten, are the same thirty years."""

import numpy as np
import pytest

from paper.summaries.known_truth import world
from stormtail.paper.summaries.maxima import predictive_maxima
from stormtail.paper.summaries.observed import Observed


@pytest.mark.parametrize("integral", ["nadirs", "time"])
def test_yearly_extremes_are_per_member(integral):
    posterior, run = world(draws=10)
    year, block_year = run.events["year"] - 1980, run.events["block_year"] - 1980
    events = run.events.assign(
        member=year // 10,
        year=year % 10,
        block_member=block_year // 10,
        block_year=block_year % 10,
        member_name=("ensemble", ["a", "b", "c"]),
    )
    ensemble = Observed(events, run.cells, run.covariates)
    found, expected = (predictive_maxima(posterior, observed, integral) for observed in (ensemble, run))
    for name in expected:
        np.testing.assert_array_equal(found[name], expected[name])
    assert (found["member"].values[12], found["year"].values[12]) == ("b", 2)
