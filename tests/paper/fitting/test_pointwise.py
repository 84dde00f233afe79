"""The log likelihood in parts, against the sampler's own deviance and against a year's plain formula."""

import numpy as np
import pytest

from hazard import made_up_members as made_up
from stormtail.config.schema import Config
from stormtail.config.terms import Terms
from stormtail.paper.fitting.assemble import assemble
from stormtail.paper.fitting.chains import run_chain
from stormtail.paper.grid.thresholds import cells_dataset
from stormtail.paper.model.data import FitData, IndexValues
from stormtail.paper.model.pointwise import with_log_likelihood
from stormtail.stats.evt.likelihood import log_likelihood


def groups_of(model, integral):
    events, study = made_up.events(1, 2), made_up.CONFIG
    data = FitData.of(events, cells_dataset(events, study.domain, study.grid, study.threshold))
    index = np.random.default_rng(0).normal(size=events.sizes["block"])
    data.indices["nao"] = IndexValues(index[events["block"]], index)
    config = Config(likelihood={"integral": integral}, mcmc={"warmup": 100, "iterations": 40})
    posterior = assemble([run_chain(data, Terms.from_key(model), config, 1)], data, "nao")
    return events, data, posterior, with_log_likelihood(posterior, data, events)


@pytest.mark.parametrize("integral", ["nadirs", "time"])
def test_the_parts_add_up_to_the_samplers_deviance(integral):
    *_, groups = groups_of("lat+nao~lat", integral)
    total = groups["log_likelihood"]["exceedances"].sum("cell_year")
    assert total.size == 20
    # The sampler's quadrature may miss the log likelihood by 0.01.
    np.testing.assert_allclose(total, -groups["posterior"]["deviance"] / 2, atol=0.02)


def test_a_part_is_the_likelihood_of_that_members_year_in_that_cell():
    events, data, posterior, groups = groups_of(Terms().key, "time")
    parts = groups["log_likelihood"]["exceedances"].isel(chain=0, draw=0)
    assert len(parts) == 2 * made_up.YEARS * data.fitted.sum()
    member = events["member_name"].to_numpy()[events["member"]]
    for part in parts:
        cell = part["cell"].item()
        own = (
            (data.cell_of_event == cell)
            & (events["year"] == part["year"])
            & (member == part["member"].item())
        )
        mu, sigma, xi = (values[0] for values in posterior.gev(cell, 0, 0))
        depths = np.append(data.depth[own], -np.inf)
        # A block of five days can reach over New Year, so a year's length is 1 to within that.
        rate = -log_likelihood(-np.inf, data.thresholds[cell], mu, sigma, xi, 1)
        expected = log_likelihood(depths, data.thresholds[cell], mu, sigma, xi, 1)
        assert part.item() == pytest.approx(expected, abs=rate * 5 / 365)
