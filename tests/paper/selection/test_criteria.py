import numpy as np
import pytest
from scipy.special import logsumexp

from stormtail.paper.selection.criteria import cell_parameters, dic, waic
from stormtail.stats.calibration.generate import PRIOR, generate, plain_deviance
from stormtail.stats.evt.gev import exceedance_rate
from stormtail.stats.evt.likelihood import log_intensity
from stormtail.stats.sampler.run import Run, RunLength


@pytest.fixture(scope="module")
def problem():
    prior = PRIOR._replace(intercept_mean=np.zeros(3), intercept_variance=np.array([0.16, 0.04, 1e-4]))
    return generate(np.random.default_rng(1), prior)[0]


def fit(problem, seed):
    run = Run.start(problem, RunLength(warmup=150, draws=400), np.random.default_rng(seed)).finish()
    return run, cell_parameters(problem, run.draws), run.draws["deviance"]


def test_dic_is_its_definition_and_its_error_is_the_scatter_of_repeats(problem):
    results = []
    for seed in range(16):
        run, parameters, deviance = fit(problem, seed)
        results.append(dic(run.chain.target, parameters, deviance))
        centre = {name: run.draws[name].astype(float).mean(axis=0) for name in ("cells", "means")}
        assert results[-1]["dic"] == pytest.approx(2 * deviance.mean() - plain_deviance(problem, centre))
    scatter = np.std([result["dic"] for result in results], ddof=1)
    # The s.d. of 16 repeats is itself uncertain by 18%: this allows three times that.
    assert scatter == pytest.approx(np.mean([result["dic_mcse"] for result in results]), rel=0.55)


def test_waic_is_the_limit_of_the_textbook_sum_over_short_instants(problem):
    _, parameters, deviance = fit(problem, 1)
    instants = 1e6
    events, empty = [], []
    for cells in parameters:
        mu, log_sigma, xi = problem.at_exceedances(cells)
        events.append(
            [log_intensity(*row) for row in zip(problem.values, mu, np.exp(log_sigma), xi, strict=True)]
        )
        own = cells[problem.node_cells]
        shifts = own[:, 3:] * problem.node_covariates
        sigma = np.exp(own[:, 1] + shifts[:, 1::2].sum(axis=1))
        rates = exceedance_rate(0, own[:, 0] + shifts[:, ::2].sum(axis=1), sigma, own[:, 2])
        empty.append(-problem.node_weights * rates / instants)

    def elpd(logs):
        return np.sum(logsumexp(logs, axis=0) - np.log(len(logs)) - np.var(logs, axis=0, ddof=1))

    assert waic(problem, parameters, deviance)["waic"] == pytest.approx(
        -2 * (elpd(events) + instants * elpd(empty)), abs=0.01
    )
