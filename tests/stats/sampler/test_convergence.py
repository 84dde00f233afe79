import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from stormtail.stats.sampler.convergence import convergence


@pytest.mark.parametrize(("chains", "draws"), [(2, 10), (3, 11), (3, 501), (4, 200)])
def test_the_diagnostics_equal_arvizs(chains, draws):
    rng = np.random.default_rng(draws)
    series = [lfilter([1], [1, -memory], rng.normal(size=(chains, draws))) for memory in (-0.7, 0, 0.6, 0.99)]
    tied, apart, stuck = series[2].round(), series[1] + np.arange(chains)[:, None], series[1].copy()
    stuck[0] = 0.3
    values = np.array([*series, tied, apart, stuck, np.exp(3 * series[2])])
    expected = {
        "mcse_mean": array_stats.mcse(values, method="mean"),
        "ess_bulk": array_stats.ess(values, method="bulk"),
        "ess_tail": array_stats.ess(values, method="tail", prob=(0.05, 0.95)),
        "r_hat": array_stats.rhat(values, method="rank"),
    }
    for name, found in convergence(values).items():
        np.testing.assert_allclose(found, expected[name], rtol=1e-9, err_msg=name)


def test_chains_that_never_move_have_no_r_hat():
    assert np.isnan(convergence(np.ones((1, 3, 50)))["r_hat"]).all()
