"""Simulated storms as one of the fit's draws has them, so that years can carry the fit's uncertainty."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stormtail.hazard.fit import marks, tail
from stormtail.hazard.observed.record import runs_of
from stormtail.hazard.storms.sampling import box_of
from stormtail.hazard.storms.storm_set import StormSet
from stormtail.hazard.storms.tracks import Tracks


def _yearly_depths(tracks: Tracks, years: float) -> NDArray:
    """At each point: the depth that real storms pass once a year in its box, or else the least of them."""
    points = pd.DataFrame({"box": box_of(tracks.place), "storm": tracks.owner, "depth": tracks.depth})
    passages = points.groupby(["box", "storm"])["depth"].max().sort_values(ascending=False)
    deepest = passages.groupby("box").head(max(round(years), 1))
    return deepest.groupby("box").min()[points["box"]].to_numpy()


def _read_off(values: NDArray, grid: NDArray, tables: NDArray, table: NDArray) -> NDArray:
    """Each value in its own one of the `tables`, which are on the evenly spaced `grid`."""
    place = ((values - grid[0]) / (grid[1] - grid[0])).clip(0, len(grid) - 1.001)
    below = place.astype(int)
    return tables[table, below] + (place - below) * (tables[table, below + 1] - tables[table, below])


class FitDraws:
    def __init__(self, storms: StormSet) -> None:
        self._storms = storms
        self._yearly = _yearly_depths(storms.tracks, storms.model.attrs["n_years"])

    def weights(self, draws: NDArray) -> NDArray:
        """Over (draw, real storm): the factor on the fit's rate."""
        fields = self._storms.fields
        every = np.arange(self._storms.model.sizes["storm"])
        return fields.weights_in(draws, every) / np.maximum(fields.fitted.weight, 1e-30)

    def _rarity(self, real: NDArray, deepening: NDArray) -> NDArray:
        """By how much each storm passes the yearly depth, where it does so most."""
        tracks = self._storms.tracks
        lengths = np.diff(tracks.bounds)[real]
        points = runs_of(tracks.bounds[real], lengths)
        depth = tracks.depth[points] + tracks.response[points] * deepening.repeat(lengths)
        return np.maximum.reduceat(depth - self._yearly[points], lengths.cumsum() - lengths).clip(min=0)

    def deepening(self, real: NDArray, noise: NDArray, draw: NDArray) -> NDArray:
        """As `StormSet.deepening`, for each storm in its own draw."""
        storms, model = self._storms, self._storms.model
        fields = storms.fields.in_draws(real, draw)
        score = storms.copy_scores(fields.score, noise)
        residual = _read_off(score, tail.SCORES, model["quantiles"].to_numpy(), draw)
        free = fields.location + fields.scale * marks.skewed(residual, fields.skewness)
        real_depth = storms.tracks.depth[storms.tracks.nadir[real]]
        # A query raises an area's rates below 1 to the draw's steepness. In an exponential tail that is the
        # same as stretching the depths that are so rare.
        free += self._rarity(real, free - real_depth) * (1 / model["steepness"].to_numpy()[draw] - 1)
        depths, shifts, _ = storms.reshaping
        free = np.minimum(free, depths[-1])
        return (free + _read_off(free, depths, shifts, draw) - real_depth).astype(np.float32)
