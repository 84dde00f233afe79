import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import genextreme, genpareto, poisson

from stormtail.stats.evt import gev
from stormtail.stats.evt.likelihood import log_likelihood

SHAPES = [-1.2, -0.6, -0.2, -1e-9, -1e-320, 0.0, 1e-14, 0.3]


@pytest.mark.parametrize("xi", SHAPES)
def test_distribution_is_scipys(xi):
    theirs = genextreme(-xi if abs(xi) > 1e-300 else 0, -980, 9)
    x, years = np.linspace(-1030, -900, 27), np.array([1.1, 2, 100, 1e6])
    np.testing.assert_allclose(
        np.exp(-gev.exceedance_rate(x, -980, 9, xi)), theirs.cdf(x), rtol=1e-10, atol=1e-300
    )
    np.testing.assert_allclose(gev.return_level(years, -980, 9, xi), theirs.isf(1 / years), rtol=1e-12)


def test_only_a_negative_shape_has_an_end_point():
    np.testing.assert_allclose(gev.end_point(-980, 10, [-0.2, 0, 0.1]), [-930, np.inf, np.inf])
    assert gev.exceedance_rate(-929, -980, 10, -0.2) == 0
    assert gev.exceedance_rate(-1100, -980, 10, 0.2) == np.inf


@given(st.floats(-0.9, 0.9), st.floats(0.1, 700), st.floats(1e-4, 1))
def test_a_longer_block_is_the_maximum_of_its_years(xi, years, rate):
    x = gev.level_at_rate(rate, 5, 2, xi)
    assert gev.exceedance_rate(x, *gev.longer_block(years, 5, 2, xi)) == pytest.approx(years * rate, rel=1e-8)


@pytest.mark.parametrize("xi", [-0.3, 0.0, 1e-12, 0.2])
def test_likelihood_is_a_poisson_count_of_pareto_excesses(xi):
    x, u, mu, sigma, n_years = np.array([0.0, 1, 1.5, 2, 4]), 1.0, 0.5, 2.0, 7.0
    mean = -n_years * genextreme.logcdf(u, -xi, mu, sigma)
    count = poisson.logpmf(3, mean) + np.log(6) - 3 * np.log(n_years)
    sizes = genpareto.logpdf(x[2:], xi, u, sigma + xi * (u - mu)).sum()
    assert log_likelihood(x, u, mu, sigma, xi, n_years) == pytest.approx(count + sizes, rel=1e-11)


def test_likelihood_at_the_edges_of_the_support():
    inside = log_likelihood([1.5], 1, 0, 1, -0.5, 10)
    assert log_likelihood([1.5, 0], 1, [0, -5], 1, -0.5, 20) == pytest.approx(inside)  # the row adds 0
    assert log_likelihood([2.5], 1, 0, 1, -0.5, 10) == -np.inf
    assert log_likelihood([2.5], 1, 0, 1, -1.5, 10) == -np.inf
    assert log_likelihood([9, 0], 1, [0, 5], 1, 0.5, 10) == -np.inf


def test_weights_count_as_repeated_rows():
    repeated = log_likelihood([2, -np.inf, -np.inf], 1, [0, 1, 1], 1, 0.5, 10)
    assert log_likelihood([2, 0, 0], 1, [0, 1, 9], 1, 0.5, 10, weights=[2, 4, 0]) == pytest.approx(repeated)
