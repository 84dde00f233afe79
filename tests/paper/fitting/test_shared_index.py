from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from stormtail.config.schema import Config
from stormtail.config.terms import Terms
from stormtail.paper.fitting.assemble import assemble
from stormtail.paper.fitting.chains import run_chain
from stormtail.paper.fitting.diagnostics import summarise
from stormtail.paper.fitting.table import printed_table
from stormtail.stats.evt.likelihood import log_likelihood

CONFIG = Config(priors={"intercept_means": (-980, 2, -0.15)}, mcmc={"warmup": 150, "iterations": 400})


@pytest.fixture(scope="module")
def fit(era5_fit_data):
    data = replace(era5_fit_data, shared=frozenset({"nao"}))
    chains = [run_chain(data, Terms.from_key("lat+nao~1"), CONFIG, number) for number in (1, 2)]
    return data, assemble(chains, data, "nao")


def test_a_shared_index_has_one_effect_and_no_variance(fit):
    _, posterior = fit
    assert "phi2" not in {*posterior.draws, *posterior.table_names}
    cells, place = [10, 80], (-20.0, 60.0)
    shift = posterior.gev(cells, *place, {"nao": 2.0}).mu - posterior.gev(cells, *place).mu
    np.testing.assert_allclose(shift.T, [2 * posterior.pooled("nu")] * 2, rtol=1e-6)
    row = pd.DataFrame([{"parameter": "nu", **summarise(posterior.draws["nu"].to_numpy())}])
    assert "shared by all cells" in printed_table(row, posterior, {"nao": "NAO"})["Meaning"].item()


def test_the_shared_effect_is_where_the_plain_likelihood_puts_it(fit):
    data, posterior = fit
    used = np.flatnonzero(data.fitted[data.cell_of_event])
    cells, index = data.cell_of_event[used], data.indices["nao"].at_event[used]
    draws = posterior.thinned(10)
    at, by_cell = draws.gev(cells, data.lon[used], data.lat[used]), [cells == c for c in np.unique(cells)]

    def best_given_the_rest(mu, sigma, xi):
        def deviance(nu):
            parts = (data.depth[used], data.thresholds[cells], mu + nu * index, sigma, xi)
            value = sum(log_likelihood(*(part[own] for part in parts), data.n_years) for own in by_cell)
            return min(-2 * value, 1e9 * (1 + abs(nu - posterior.pooled("nu").mean())))

        return minimize_scalar(deviance, bounds=(-10, 10), options={"xatol": 0.02}).x

    # Given the other parameters, a draw is within a few posterior s.d. of the likelihood's peak.
    peaks = np.array([best_given_the_rest(*draw) for draw in list(zip(*at, strict=True))[:3]])
    assert abs(peaks - draws.pooled("nu")[:3]).max() < 4 * posterior.pooled("nu").std()
    assert peaks.min() > 4 * posterior.pooled("nu").std()
