import numpy as np
import pytest
import xarray as xr
from scipy import stats

from stormtail.config.hazard import Skill
from stormtail.core.errors import InputError
from stormtail.stats.skill.plain import plain_levels
from stormtail.stats.skill.plan import plan_fits
from stormtail.stats.skill.scores import Levels, over_fits, score_fit, truth_of

PERIODS, PLACES = [10, 100], 400
TRUE = stats.gumbel_r.isf(1 / np.array(PERIODS))
EXTREMES = np.random.default_rng(1).gumbel(size=(1000, PLACES))


def levels(shift=0.0, reach=1e-9, limit=np.nan):
    level = np.tile(TRUE + shift, (PLACES, 1))
    return Levels(level, level - reach, level + reach, np.full_like(level, limit), level * np.nan)


def scored(method, extremes=EXTREMES):
    return score_fit({"one": method}, extremes, PERIODS).isel({"method": 0})


@pytest.mark.parametrize(
    ("years", "skill", "groups", "longest"),
    [
        ([16] * 35, Skill(fits=2), [[0, 1], [2, 3]], 100),
        ([10] * 35, Skill(fits=1), [[0, 1, 2]], 50),
        ([100, 0, 100, 100], Skill(), [[0], [2], [3]], 20),
        ([10] * 7, Skill(members_per_fit=4), [[0, 1, 2, 3]], 5),
    ],
)
def test_fits_share_no_member_and_only_resolved_periods_are_scored(years, skill, groups, longest):
    plan = plan_fits(np.repeat(np.arange(len(years)), years), skill)
    assert (plan.groups, plan.periods[-1]) == (groups, longest)


@pytest.mark.parametrize(
    ("years", "size", "words"),
    [
        ([500], None, "only one record"),
        ([30] * 3, 3, "none of the 3 members"),
        ([8] * 3, None, "16 whole years"),
    ],
)
def test_too_few_members_are_refused(years, size, words):
    with pytest.raises(InputError, match=words):
        plan_fits(np.repeat(np.arange(len(years)), years), Skill(members_per_fit=size))


def test_the_true_levels_score_as_the_truths_noise_says():
    own = scored(levels())
    # The mean of 400 absolute errors is good to 4%, and resampling 10 values beyond a level to about 10%.
    np.testing.assert_allclose(own["mean_error"], own["truth_noise"], rtol=0.2)
    np.testing.assert_allclose(own["times_passed"], 1, atol=0.05)
    np.testing.assert_array_equal(own["coverage"], 0)
    np.testing.assert_allclose(own["coverage_with_noise"], 0.95, atol=0.08)


def test_levels_that_are_too_mild_are_passed_too_often_and_do_not_cover():
    own = scored(levels(shift=-1, reach=0.3))
    np.testing.assert_allclose(own["bias"], -1, atol=0.1)
    np.testing.assert_allclose(own["times_passed"], stats.gumbel_r.sf(TRUE - 1) * PERIODS, rtol=0.04)
    assert (own["coverage"] < 0.05).all()
    assert (scored(levels(shift=-1, reach=3))["coverage"] == 1).all()


def test_a_limit_is_broken_where_any_year_passes_it():
    own = scored(levels(limit=8))
    np.testing.assert_allclose(own["limit_broken"], 1 - stats.gumbel_r.cdf(8) ** 1000, atol=0.07)
    assert own["far_limit_broken"].isnull().all()


def test_every_place_is_accounted_for():
    method, extremes = levels(), EXTREMES.copy()
    method.level[:3] = np.nan
    extremes[50:, 3], extremes[:, 4] = -np.inf, -np.inf
    own = scored(method, extremes)
    assert own["without_number"].values.tolist() == [3, 3]
    assert own["without_truth"].values.tolist() == [2, 1]
    assert own["scored"].values.tolist() == [PLACES - 5, PLACES - 4]
    assert truth_of(extremes, PERIODS).level[3, 1] == np.quantile(extremes[:, 3], 0.99)


def test_fits_are_pooled_by_their_places():
    few = levels(shift=10)
    few.level[100:] = np.nan
    fits = [scored(method) for method in (levels(), few, Levels.unknown(PLACES, 2))]
    np.testing.assert_allclose(over_fits(xr.concat(fits, "fit"))["bias"], 10 * 100 / 500, atol=0.1)


def test_the_plain_fit_agrees_with_scipy_and_covers():
    samples = stats.genpareto.rvs(-0.1, size=(60, 900), random_state=2)
    found = plain_levels([*samples, samples[0, :5]], 300, [20])
    rate, peaks = -np.log1p(-1 / 20), np.sort(samples[0])[-301:]
    fit = stats.genpareto.fit(peaks[1:], floc=peaks[0])
    assert found.level[0, 0] == pytest.approx(stats.genpareto.isf(rate, *fit), rel=1e-3)
    true = stats.genpareto.isf(rate / 3, -0.1)
    assert np.mean((found.lower < true)[:-1] & (true < found.upper)[:-1]) > 0.85
    assert np.isnan(found.level[-1]).all()
