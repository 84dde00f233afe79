"""How many storms each season has, real or simulated."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from stormtail.hazard.observed.record import months_studied, yearly_rates
from stormtail.inputs.events.days import first_month

# A season counts as whole if its time observed is within this share of its length.
_SLACK = 0.03


def season_start(model: xr.Dataset) -> int:
    """In a study of the whole year it is the calmest month, so that no stormy season is cut in two."""
    if len(months := months_studied(model)) < 12:
        return first_month(months)
    nadir_depth = np.maximum.reduceat(
        model["path_depth"].to_numpy(), (model["points"].cumsum() - model["points"]).to_numpy()
    )
    is_deep = nadir_depth >= np.median(nadir_depth)
    return 1 + int(np.bincount(model["month"].to_numpy() - 1, yearly_rates(model) * is_deep, 12).argmin())


def real_season_counts(model: xr.Dataset, start: int) -> NDArray:
    """The storms of each season that was observed whole, in any member."""
    month = model["block_month"].to_numpy()
    member = model["block_member"].to_numpy()
    has_begun = np.diff((month - start) % 12, prepend=0) < 0
    if len(months_studied(model)) < 12:
        has_begun = np.diff(model["block_year"].to_numpy(), prepend=0) != 0
    season = np.cumsum(has_begun | (np.diff(member, prepend=0) != 0))
    observed = np.bincount(season, model["block_weight"].to_numpy())
    counts = np.bincount(season[model["storm_block"].to_numpy()], minlength=len(observed))
    return counts[np.abs(observed - 1) <= _SLACK]


def simulated_season_counts(year: NDArray, month: NDArray, start: int, years: int) -> NDArray:
    if start == 1:
        return np.bincount(year - 1, minlength=years)
    # The first season and the last lie partly outside the years.
    return np.bincount(year - 1 + (month >= start), minlength=years + 1)[1:-1]
