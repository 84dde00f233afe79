"""How the counts of deep storms vary between winters, in simulated years and in real ones.

    STORMTAIL_DATA=... python benchmarks/years_clustering.py [era5] [poisson] [cesm]

A count is of the storms of October to March that pass a circle at the level passed three times a winter.
  era5     seven circles, against the 41 real winters, with 95% intervals from resampling those
  poisson  the same storms, each dealt to a random year, so that they truly do not cluster
  cesm     fits of 32 years, against the other members' winters, and against Poisson counts
"""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from records import REFERENCE, Study, hazard_parser

from stormtail.hazard.answers.curves import interval
from stormtail.hazard.areas.circles import Circle
from stormtail.hazard.fit.model import fit_hazard
from stormtail.hazard.observed.record import of_members
from stormtail.hazard.observed.seasons import Seasons
from stormtail.hazard.storms.storm_set import StormSet
from stormtail.hazard.storms.tracks import Copies, Tracks
from stormtail.hazard.years.simulated_years import simulate_years

SEED = 2014
WINTER = [10, 11, 12, 1, 2, 3]
A_WINTER, MANY = 3, 7
CIRCLES = [
    Circle(-4, 56, 600),
    Circle(8, 63, 600),
    Circle(-19, 64, 600),
    Circle(5, 56, 500),
    Circle(-8, 46, 600),
    Circle(-55, 48, 600),
    Circle(20, 59, 500),
]


def real_counts(record: xr.Dataset, circles: list[Circle]) -> NDArray:
    """Over (circle, winter)."""
    winters, tracks = Seasons.of(record, WINTER), Tracks.of(record)
    counts = []
    for circle in circles:
        found = circle.passages(tracks, Copies.real(record.sizes["storm"]))
        found = found.rows(winters.of_storm[found.copy] >= 0)
        counts.append(winters.counts(found.copy[np.argsort(-found.depth)[: A_WINTER * winters.number]]))
    return np.array(counts)


def simulated_counts(model: xr.Dataset, years: int) -> NDArray:
    storms = StormSet(model, months=WINTER)
    counts = []
    for circle in CIRCLES:
        curve = storms.curve(circle, draws=False)
        batches = simulate_years(storms, years, SEED, curve.depths[curve.first_at(A_WINTER)], circle)
        seasons = np.concatenate([batch.simulated_season for batch in batches])
        counts.append(np.bincount(seasons - 1, minlength=years))
    return np.array(counts)


def dispersion(counts: NDArray) -> NDArray:
    return counts.var(axis=-1, ddof=1) / counts.mean(axis=-1)


def described(counts: NDArray, winters: int) -> str:
    each = " ".join(f"{own:.2f}" for own in dispersion(counts))
    many = winters * (counts >= MANY).mean(axis=1).sum()
    return (
        f"variance over mean {dispersion(counts).mean():.2f} ({each}); {many:.1f} winters with {MANY} or more"
    )


def era5(storms: int, years: int) -> None:
    study = Study("era5")
    real = real_counts(study.record(period={"end": 2020}), CIRCLES)
    winters = real.shape[1]
    resampled = real[:, np.random.default_rng(0).integers(winters, size=(4000, winters))]
    print(f"{winters} real winters: {described(real, winters)}")
    ends = *interval(dispersion(resampled).mean(axis=0)), *interval((resampled >= MANY).sum(axis=(0, 2)))
    print("  intervals: {:.2f} to {:.2f}, and {:.0f} to {:.0f}".format(*ends))
    for name, changes in {
        "1979-2009": {},
        "1979-2020": {"period": {"end": 2020}},
        "1979-2009, no index": {"indices": []},
    }.items():
        model = fit_hazard(study.record(**changes), SEED, storms)
        print(f"Fitted on {name}: {described(simulated_counts(model, years), winters)}", flush=True)


def dealt_anew(record: xr.Dataset, rng: np.random.Generator) -> xr.Dataset:
    """Each storm goes to a random block of its own month."""
    block = record["storm_block"].to_numpy().copy()
    for month in range(1, 13):
        own = record["month"].to_numpy() == month
        block[own] = rng.choice(np.flatnonzero(record["block_month"] == month), own.sum())
    return record.assign(
        storm_block=("storm", block),
        year=("storm", record["block_year"].to_numpy()[block]),
        at_storm=(("storm", "index"), record["at_block"].to_numpy()[block]),
    )


def poisson(storms: int, years: int, fits: int) -> None:
    record = Study("era5").record()
    for seed in range(fits):
        model = fit_hazard(dealt_anew(record, np.random.default_rng(seed)), SEED, storms)
        print(f"Poisson catalogue {seed}: {described(simulated_counts(model, years), 41)}", flush=True)


def stated_dispersion(storms: StormSet, circle: Circle) -> float:
    """As a query has it, with which the tests hold simulated years to agree."""
    clustering = storms.curve(circle, draws=False).clustering
    return 1 + A_WINTER * np.expm1(np.interp(np.log(A_WINTER), clustering.log_rates, clustering.variances))


def cesm(storms: int, fits: int) -> None:
    record = Study("cesm_past").record()
    places = pd.read_csv(REFERENCE / "cesm_places.csv")
    circles = [Circle(lon, lat, 600) for lon, lat in zip(places.lon, places.lat, strict=True)]
    members = np.arange(record.sizes["ensemble"])
    rows = []
    for pair in members[: 2 * fits].reshape(-1, 2):
        truth = dispersion(real_counts(of_members(record, np.setdiff1d(members, pair)), circles))
        fitted = StormSet(fit_hazard(of_members(record, pair), SEED, storms), months=WINTER)
        stated = np.array([stated_dispersion(fitted, circle) for circle in circles])
        errors = {"error": np.abs(stated - truth).mean(), "Poisson's error": np.abs(1 - truth).mean()}
        rows.append({"truth": truth.mean(), "model": stated.mean(), **errors})
    table = pd.DataFrame(rows)
    table.loc["mean"] = table.mean()
    print(f"CESM: variance over mean in {len(circles)} circles", table.round(3), sep="\n")


def main() -> None:
    parser = hazard_parser(__doc__)
    parser.add_argument("parts", nargs="*", default=["era5", "poisson", "cesm"])
    parser.add_argument("--years", type=int, default=2000)
    parser.add_argument("--fits", type=int, default=8, help="of CESM, and half as many of Poisson catalogues")
    options = parser.parse_args()
    if "era5" in options.parts:
        era5(options.storms, options.years)
    if "poisson" in options.parts:
        poisson(options.storms, options.years, max(options.fits // 2, 1))
    if "cesm" in options.parts:
        cesm(options.storms, options.fits)


if __name__ == "__main__":
    main()
