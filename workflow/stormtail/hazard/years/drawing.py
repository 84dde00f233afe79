"""Which storms come in each simulated year: the real storm that each copies, its date and its depth."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stormtail.hazard.observed.record import months_studied
from stormtail.hazard.storms.sampling import shifted_seasons
from stormtail.hazard.storms.storm_set import StormSet


class Drawn(NamedTuple):
    """For each storm, in any order."""

    year: NDArray
    real_storm: NDArray
    # The nadir's date, as a share of its year.
    season: NDArray
    # What is added to the real nadir's depth.
    deepening: NDArray

    def rows(self, rows: NDArray) -> "Drawn":
        return Drawn(*(values[rows] for values in self))


def draw_storms(storms: StormSet, years: NDArray, rng: np.random.Generator) -> Drawn:
    """All storms of these years, whatever is later kept of them."""
    model = storms.model
    rates = storms.storm_rates.astype(float)
    year = years.repeat(rng.poisson(rates.sum(), len(years)))
    real = rng.choice(len(rates), len(year), p=rates / rates.sum())
    real_season = model["season"].to_numpy()[real]
    season = shifted_seasons(real_season, months_studied(model), model.attrs["shift_days"], rng)
    deepening = storms.deepening(real, storms.on_course(real, rng.standard_normal(len(real))))
    return Drawn(year, real, season, deepening)
