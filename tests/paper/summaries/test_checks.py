import numpy as np
import pytest
from scipy.stats import beta, genextreme, kstest

from paper.summaries.known_truth import PRESSURE, world
from stormtail.paper.summaries.checks import maxima_table, pit_table, predictive_checks
from stormtail.paper.summaries.maxima import maxima_tally, predictive_maxima
from stormtail.paper.summaries.pit import exceedances, pit, pp_points
from stormtail.stats.evt.gev import level_at_rate


def simulated_maxima(posterior, observed, integral, repeats):
    """Cell 0's yearly maxima over (sample, year), from every storm or every block, with no shortcut."""
    rng = np.random.default_rng(1)
    if integral == "nadirs":
        events = observed.members[0]
        year, time = observed.of_events("year", events), observed.n_years / len(events)
        at = observed.gev_at_events(posterior, events)
    else:
        year, time = np.repeat(observed.events["block_year"].to_numpy(), 6), 1 / 73 / 6
        lat = np.tile(-50 + 15 * (np.arange(6) + 0.5) / 6, len(year) // 6)
        at = posterior.gev(
            0, 160, lat, {"sam": np.repeat(observed.covariates["sam"]["at_block"].to_numpy(), 6)}
        )
    starts = np.searchsorted(year, observed.years)
    deepest = (level_at_rate(rng.exponential(1 / time, at.mu.shape), *at) for _ in range(repeats))
    return np.vstack([np.maximum.reduceat(sample, starts, axis=1) for sample in deepest])


@pytest.mark.parametrize("integral", ["nadirs", "time"])
def test_predictive_maxima_match_brute_force(integral):
    posterior, observed = world(years=6, draws=100)
    cell = predictive_maxima(posterior, observed, integral).sel(cell=0)
    yearly = simulated_maxima(posterior, observed, integral, repeats=100 if integral == "nadirs" else 40)
    cases = [("period", cell, yearly.max(1))]
    cases += [("yearly", cell.isel(year=year), sample) for year, sample in enumerate(yearly.T)]
    compared = 0
    for span, ours, sample in cases:
        passed = sample > float(cell["threshold"])
        assert float(ours[f"{span}_p_exceed"]) == pytest.approx(
            passed.mean(), abs=4 * 0.5 / len(sample) ** 0.5
        )
        if ours[f"{span}_observed"] <= cell["threshold"]:
            assert np.isnan(ours[f"{span}_mean"])
            continue
        sample, compared = sample[passed], compared + 1
        assert float(ours[f"{span}_mean"]) == pytest.approx(
            sample.mean(), abs=4 * sample.std() / len(sample) ** 0.5
        )
        for name, p in (("lower", 0.025), ("upper", 0.975), ("observed", float(ours[f"{span}_pit"]))):
            below = (sample <= float(ours[f"{span}_{name}"])).mean()
            assert below == pytest.approx(p, abs=4 * (p * (1 - p) / len(sample)) ** 0.5)
    assert compared >= 3


@pytest.mark.parametrize("xi", [-0.7, -0.2, 0, 0.3])
def test_period_maximum_without_covariates_is_scipys(xi):
    posterior, observed = world(index=False, spread=0, draws=2)
    posterior.draws["beta1_mu"][:], posterior.draws["theta_xi"][:] = 0, xi
    cell = predictive_maxima(posterior, observed, "time").sel(cell=0)
    rises = genextreme(-xi, -980, 10).ppf(np.exp(-1 / 30))
    period = genextreme(-xi, rises, 10 * 30**xi)
    ours = [float(cell[f"period_{name}"]) for name in ("mean", "lower", "upper")]
    np.testing.assert_allclose(ours, [period.mean(), *period.interval(0.95)], atol=0.05 * period.std())


def test_checks_pass_the_truth_and_fail_a_wrong_scale():
    posterior, observed = world(spread=0, years=150, draws=2)
    checks = predictive_checks(posterior, observed, PRESSURE, "nadirs")
    assert kstest(checks["pit"], "uniform").pvalue > 0.001
    assert kstest(maxima_table(checks)["pit"], "uniform").pvalue > 0.001
    chance = checks["yearly_p_exceed"]
    assert abs(checks.attrs["yearly_above"] - chance.sum()) < 4 * np.sqrt((chance * (1 - chance)).sum())
    assert len(pit_table(checks, observed)) == observed.cells["exceedances"].sum()
    assert maxima_table(checks).eval("lower_hpa < mean_hpa < upper_hpa").all()

    posterior.draws["theta_sigma"][:] += np.log(0.6)  # also puts some storms past the end point
    wrong = predictive_checks(posterior, observed, PRESSURE, "nadirs")
    assert kstest(wrong["pit"], "uniform").pvalue < 1e-6
    assert wrong["pit"].max() == 1
    assert wrong.attrs["yearly_covered"] < 0.9 * wrong.attrs["yearly_above"]


def test_a_threshold_at_the_last_exceedance_gives_it_no_pit_of_zero():
    posterior, observed = world(spread=0, years=10, draws=2, placement="last_exceedance")
    checks = predictive_checks(posterior, observed, PRESSURE, "nadirs")
    least = pit_table(checks, observed).groupby("cell")["pit"].agg(["min", "count"])
    assert least["count"].sum() == observed.cells["exceedances"].sum()
    # The least of n uniform values is Beta(1, n).
    assert kstest(beta(1, least["count"]).cdf(least["min"]), "uniform").pvalue > 0.001


@pytest.mark.parametrize("integral", ["nadirs", "time"])
def test_every_cell_year_is_accounted_for(integral):
    posterior, observed = world(per_year=1, draws=5)
    maxima = predictive_maxima(posterior, observed, integral)
    tally, empty = maxima_tally(maxima), maxima["yearly_observed"].isnull().to_numpy()
    assert tally["yearly_empty"] > 0
    assert tally["yearly_empty"] + tally["yearly_below"] + tally["yearly_above"] == 5 * 30
    assert (maxima["yearly_p_exceed"].to_numpy()[empty] == 0).all() == (integral == "nadirs")


def test_a_cell_without_exceedances_has_no_pit():
    posterior, observed = world()
    values = pit(posterior, observed, exceedances(observed, np.array([5])))
    assert all(len(column) == 0 for column in pp_points(values).values())


def test_bands_are_those_of_uniform_order_statistics():
    points = pp_points(np.array([0.9, 0.1, 0.5]))
    np.testing.assert_allclose([points["lower"], points["upper"]], beta([1, 2, 3], [3, 2, 1]).interval(0.95))
    assert points["pit"].tolist() == [0.1, 0.5, 0.9]
