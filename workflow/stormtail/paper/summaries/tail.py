"""Return levels and limits when the covariates vary: the rate of exceedance is averaged, never the level."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stormtail.paper.model.posterior import Gev
from stormtail.stats.evt import gev

# In units of the scale, and so far below any posterior s.d.
_TOLERANCE = 1e-8


class Tail(NamedTuple):
    """One cell's storms in each draw, at points in covariate space that each hold for a share of the time."""

    at: Gev  # broadcast over (draw, point); a draw has one shape
    shares: NDArray

    def rate(self, depth: NDArray | float, draws: NDArray | slice = slice(None)) -> NDArray:
        """The mean number of storms a year beyond `depth`."""
        at = (values[draws] for values in self.at)
        return gev.exceedance_rate(np.reshape(depth, (-1, 1)), *at) @ self.shares

    def chance(self, depth: float) -> NDArray:
        """The probability that a year has a storm beyond `depth`."""
        return -np.expm1(-self.rate(depth))

    def level(self, years: float) -> NDArray:
        """The depth that a year's maximum passes with probability 1 / `years`."""
        each = gev.return_level(years, *self.at)
        if len(self.shares) == 1:
            return each[:, 0]
        from scipy.optimize.elementwise import find_root

        shape, scale = self.at.xi[:, 0], self.at.sigma.min()
        wanted = gev.return_level(years, 0, 1, shape)

        def miss(depth: NDArray, draws: NDArray) -> NDArray:
            """On the scale that makes one point's rate a straight line, so that a few steps do."""
            rate = np.maximum(self.rate(depth, draws), np.finfo(float).tiny)
            return gev.level_at_rate(rate, 0, 1, shape[draws]) - wanted[draws]

        # The level of the average lies among the points' own. The margin is for points that are all alike.
        margin = 1e-3 * scale + 1e-9 * np.abs(each).max(1)
        bracket = each.min(1) - margin, each.max(1) + margin
        tolerances = {"xatol": _TOLERANCE * scale, "fatol": _TOLERANCE}
        found = find_root(miss, bracket, args=(np.arange(len(each)),), tolerances=tolerances)
        return found.x.clip(each.min(1), each.max(1))

    def limit(self) -> NDArray:
        """The depth at which the rate reaches 0: the farthest of the points' end points."""
        return gev.end_point(*self.at).max(1)
