"""Functions of release 2 that nothing here calls any more, made of today's. core/moved.py hands them out."""

import numpy as np
from numpy.typing import NDArray

from stormtail.hazard.answers.draws import LOCATION, SCALE, count_by_draw
from stormtail.hazard.fit.ceiling import squeezed
from stormtail.hazard.fit.reshaping import Promised, fit_reshaping

EXPECTED = 80 / 2 ** np.arange(9)
LEAST_GAIN = 2
# The ceilings are tabulated to so many scales from the locations.
_REACH = 20


def fit_ceilings(
    synthetic: NDArray, counts: NDArray, real: NDArray, draws: int, rng: np.random.Generator
) -> NDArray:
    return fit_reshaping(Promised.of(synthetic, counts), real, draws, np.inf, rng).ceilings


def rates_by_draw(
    fields: NDArray,
    storm: NDArray,
    passages: NDArray,
    quantiles: NDArray,
    ceilings: NDArray,
    rank_noise: float,
    levels: NDArray,
) -> NDArray:
    location, scale = fields[:, LOCATION], fields[:, SCALE]
    depths = np.linspace(
        location.min() - scale.max(), location.max() + _REACH * scale.max(), 4096, dtype=float
    )
    shifts = (squeezed(depths, *ceilings[:, :, None]) - depths).astype(np.float32)
    return count_by_draw(fields, storm, passages, quantiles, depths, shifts, rank_noise, levels)
