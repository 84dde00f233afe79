"""ERA5's real winters, each at its own mean NAO: how often they pass the levels stated for such a winter.

    STORMTAIL_DATA=... python benchmarks/hazard_winters.py [--months 12 1 2]

The fit is of 1979-2009. Each figure is the count of passages over the count stated, with a 95% interval from
resampling winters. The rival holds the index at the winter's mean.
"""

import numpy as np
import xarray as xr
from hazard_era5 import PERIODS, busy_circles, passes
from numpy.typing import NDArray
from records import Study, hazard_parser

from stormtail.hazard.answers.curves import interval
from stormtail.hazard.areas.circles import Circle
from stormtail.hazard.fit.model import fit_hazard
from stormtail.hazard.observed.seasons import Seasons
from stormtail.hazard.storms.storm_set import StormSet


def winter_means(record: xr.Dataset, model: xr.Dataset, months: list[int]) -> NDArray:
    """Of the NAO, in the model's standard deviations of five-day values."""
    own = Seasons.of(record, months).index_means(record)[:, 0]
    raw = record["index_mean"][0].item() + record["index_sd"][0].item() * own
    return (raw - model["index_mean"][0].item()) / model["index_sd"][0].item()


def trial(storms: StormSet, circles: list[Circle], record: xr.Dataset, in_winter: NDArray) -> NDArray:
    """The passages that came and those stated, over (2, period)."""
    curves = [storms.curve(circle, draws=False) for circle in circles]
    levels = np.array([curve.level(PERIODS) for curve in curves])
    stated = np.array([curve.clustering.rate_for(PERIODS) for curve in curves]) * np.isfinite(levels)
    own = record.isel(storm=in_winter, point=in_winter.repeat(record["points"].to_numpy()))
    return np.array([passes(own, circles, levels).sum(axis=0), stated.sum(axis=0)])


def show(title: str, trials: NDArray) -> None:
    """`trials` is over (winter, 2, period)."""
    came, stated = trials.sum(axis=0)
    resampled = trials[np.random.default_rng(0).integers(len(trials), size=(4000, len(trials)))].sum(axis=1)
    ratios = zip(came / stated, *interval(resampled[:, 0] / resampled[:, 1]), strict=True)
    print(f"{title:36}", *("{:.2f} ({:.2f}-{:.2f})".format(*own) for own in ratios), flush=True)


def main() -> None:
    parser = hazard_parser(__doc__)
    parser.add_argument("--months", type=int, nargs="+", default=[10, 11, 12, 1, 2, 3])
    parser.add_argument("--places", type=int, default=200, help="circles tried, on a lattice")
    parser.add_argument("--every", type=int, default=1, help="take only every so many winters")
    options = parser.parse_args()
    study, months = Study("era5"), sorted(options.months)
    model = fit_hazard(study.record(), 2014, options.storms)
    record = study.record(period={"end": 2020})
    circles = busy_circles(StormSet(model), options.places)
    fitted, means = winter_means(model, model, months), winter_means(record, model, months)
    winter = Seasons.of(record, months).of_storm
    chosen = np.arange(len(means))[:: options.every]
    print(f"{len(circles)} circles. Levels of {PERIODS} winters.")
    conditions = {
        "Season's mean": lambda mean: {"season_means": {"nao": (mean - fitted.mean()) / fitted.std(ddof=1)}},
        "Held": lambda mean: {"held": {"nao": mean}},
    }
    for name, given in conditions.items():
        trials = np.array(
            [
                trial(StormSet(model, months=months, **given(means[k])), circles, record, winter == k)
                for k in chosen
            ]
        )
        show(f"{name}, all winters", trials)
        show(f"{name}, fitted winters", trials[chosen < len(fitted)])
        show(f"{name}, later winters", trials[chosen >= len(fitted)])
        show(f"{name}, NAO above average", trials[means[chosen] > fitted.mean()])
        show(f"{name}, NAO below average", trials[means[chosen] <= fitted.mean()])


if __name__ == "__main__":
    main()
