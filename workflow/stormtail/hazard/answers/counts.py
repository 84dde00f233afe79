"""From the mean number of passages in a year to the chance that a year has some, when storms cluster.

A year's count is Poisson, with its mean multiplied by a lognormal factor that the season's climate gives.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike, NDArray

# The factor's variance is worked out at these yearly rates, and is interpolated in their logs.
RUNGS = np.geomspace(0.1, 1000, 9)
_NODES, _WEIGHTS = hermegauss(21)
_WEIGHTS /= _WEIGHTS.sum()
_TABULATED = np.log(np.concatenate([[1e-15, 1e-4], np.geomspace(1e-3, 30, 46), [1e6]]))


def rate_of(years: ArrayLike) -> NDArray:
    """The yearly rate of Poisson passages at which a year has one with probability 1 / `years`."""
    return -np.log1p(-1 / np.asarray(years, float))


def _means(rates: NDArray, variances: NDArray) -> NDArray:
    """The Poisson means of years with climates at the nodes of a quadrature, along a new last axis."""
    sd = np.sqrt(variances)[..., None]
    return rates[..., None] * np.exp(sd * _NODES - sd**2 / 2)


class Clustering(NamedTuple):
    """At each of some rising log rates: the variance of the log factor, and the log of the Poisson rate that
    leaves as many years without a passage."""

    log_rates: NDArray
    variances: NDArray
    log_equivalents: NDArray

    @classmethod
    def with_variances(cls, rates: NDArray, variances: NDArray) -> "Clustering":
        variances = np.interp(_TABULATED, np.log(rates), variances)
        means = _means(np.exp(_TABULATED), variances)
        # Taken from the calmest year's, so that neither a rare passage nor a sure one is lost to rounding.
        least = means[:, 0]
        equivalents = least - np.log1p(np.expm1(least[:, None] - means) @ _WEIGHTS)
        return cls(_TABULATED, variances, np.maximum.accumulate(np.log(equivalents)))

    @classmethod
    def of_passages(cls, rates: NDArray, loadings: NDArray, season: NDArray) -> "Clustering":
        """In order from the deepest. Passages of one `season` share a climate, and those of -1 have none."""
        totals = rates.cumsum()
        ends = np.unique(totals.searchsorted(RUNGS).clip(max=len(rates) - 1))
        shares = (np.arange(len(rates)) <= ends[:, None]) * rates / totals[ends, None]
        relative_variances = np.zeros(len(ends))
        for number in range(season.max() + 1):
            own = season == number
            # Two passages' factors have the covariance exp(product of their loadings) - 1. Its mean over the
            # pairs is taken to second order, in which the loadings' spread is taken to be that of all rungs.
            means = shares[:, own] @ loadings[own]
            first = (means**2).sum(axis=1)
            relative_variances += first + first**2 / 2
        return cls.with_variances(totals[ends], np.log1p(relative_variances))

    def rate_for(self, years: ArrayLike) -> NDArray:
        """The rate at which a year has a passage with probability 1 / `years`."""
        return np.exp(np.interp(np.log(rate_of(years)), self.log_equivalents, self.log_rates))

    def chance(self, rate: ArrayLike, count: int = 1) -> NDArray:
        """That a year has at least `count` passages. For one, it is the inverse of `rate_for`."""
        rate = np.asarray(rate, float)
        log_rate = np.log(np.maximum(rate, 1e-300))
        if count == 1:
            return -np.expm1(-np.exp(np.interp(log_rate, self.log_rates, self.log_equivalents, left=-np.inf)))
        from scipy.special import gammainc

        return gammainc(count, _means(rate, np.interp(log_rate, self.log_rates, self.variances))) @ _WEIGHTS


POISSON = Clustering(_TABULATED, np.zeros(len(_TABULATED)), _TABULATED)
