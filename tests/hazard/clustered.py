"""The made-up climate's storms, dealt anew to its years, so that its seasons differ in a known way."""

import numpy as np

from hazard.climate import STEPS, YEARS

BLOCKS_A_YEAR = 72
# Of the log of a year's factor on the rate.
SD = 0.5


def dealt(record, kind):
    """With each storm's true factor in each year. It is `poisson`, or moves `everywhere`, or as a `seesaw`
    between west and east, or everywhere with the year's mean `index`."""
    rng = np.random.default_rng(3)
    climate = rng.standard_normal(YEARS)
    climate = (climate - climate.mean()) / climate.std()
    lon = record["path_lon"].to_numpy()[len(STEPS) // 2 :: len(STEPS)] % 360
    loading = np.sign(lon - 190) if kind == "seesaw" else np.full(len(lon), kind != "poisson")
    factors = np.exp(SD * np.outer(loading, climate))
    factors /= factors.mean(axis=1, keepdims=True)
    year = (factors.cumsum(axis=1) < rng.uniform(0, YEARS, (len(lon), 1))).sum(axis=1).clip(max=YEARS - 1)
    block = year * BLOCKS_A_YEAR + record["storm_block"].to_numpy() % BLOCKS_A_YEAR
    index = record["at_block"].to_numpy() + (kind == "index") * climate.repeat(BLOCKS_A_YEAR)[:, None]
    index /= index.std()
    changed = record.assign(
        year=("storm", year),
        storm_block=("storm", block),
        at_block=(("block", "index"), index),
        at_storm=(("storm", "index"), index[block]),
    )
    return changed, factors
