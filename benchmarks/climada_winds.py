"""Exported hurricanes in the real CLIMADA.

    python benchmarks/climada_winds.py FOLDER CLIMADA_PYTHON [page] [frequencies] [cities] [--years 450]

FOLDER is where the study runs, and CLIMADA_PYTHON is the Python of an environment that has CLIMADA.
  page         runs the commands of docs/how-to/climada.md, which leave its pictures in FOLDER
  frequencies  checks each event's frequency, in whole and filtered files of up to 10,000 years
  cities       compares the 10-year wind at twelve cities with that of the real tracks
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from records import REFERENCE

import stormtail
from stormtail.inputs.tracks.bundled import ibtracs_path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs/how-to/climada.md"
CITIES = REFERENCE / "hurricane_cities.csv"
REAL_YEARS = np.arange(1980, 2025)
PERIOD = 10
RESAMPLES = 2000
# In degrees of latitude, a little over the 300 km that CLIMADA's winds reach.
REACH = 2.9
MIAMI = {"lon": -80.2, "lat": 25.8, "radius": 50}
FILES = [
    (1, {}),
    (20, {}),
    (300, MIAMI | {"beyond": 950}),
    (9999, MIAMI | {"beyond": 915}),
    (10_000, MIAMI | {"beyond": 915}),
    (10_000, {"months": [12, 1], "beyond": 950}),
]


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGE.read_text("utf-8"))


def run_commands(lines):
    for line in lines:
        subprocess.run([sys.executable, "-m", *shlex.split(line)], check=True, stdout=subprocess.DEVNULL)


def in_climada(python, *words):
    done = subprocess.run([python, *map(str, words)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def winds_of(tracks, python):
    in_climada(python, HERE / "in_climada/city_winds.py", tracks, CITIES, "winds.csv")
    return pd.read_csv("winds.csv", index_col="event")


def page(python, _):
    run_commands(blocks("sh")[0].splitlines())
    printed = in_climada(python, "-c", "\n".join(blocks("python")))
    print(*re.findall(r"(?m)^(?:Each|The) .*", printed), sep="\n")


def frequencies(python, _):
    fit = stormtail.open_results("results/hurricanes")
    for years, filters in FILES:
        count = fit.write_events("years.h5", years, **filters)
        winds = winds_of("years.h5", python)
        calm = winds.index.str.startswith("calm")
        is_right = np.allclose(winds["frequency"], 1 / years, rtol=1e-12, atol=0) and (~calm).sum() == count
        calm_wind = winds[calm].drop(columns=["frequency", "year"]).to_numpy().max()
        print(
            f"{years:6} years, {count:4} storms of years {winds['year'][~calm].min()} to "
            f"{winds['year'][~calm].max()}: once in {1 / winds['frequency'].max():g} years, "
            f"{'right' if is_right else 'WRONG'}. Calm tracks bring {calm_wind:g} m/s. {filters or ''}"
        )


def level(winds, frequency):
    """For each column, the wind that is passed once in `PERIOD` years. `frequency` is each event's."""
    levels = []
    for wind in winds.T:
        order = np.argsort(-wind)
        order = order[frequency[order] > 0]
        # Each event stands at the middle of its own share of the rate.
        levels.append(np.interp(1 / PERIOD, frequency[order].cumsum() - frequency[order] / 2, wind[order]))
    return np.array(levels)


def compared(real, exported):
    """The real levels' intervals come from resampling whole seasons. The last row is the cities' mean."""
    names = real.columns.drop(["frequency", "year"])
    season = real["year"].to_numpy() - REAL_YEARS[0]
    even = np.full(len(REAL_YEARS), 1 / len(REAL_YEARS))
    resamples = np.random.default_rng(0).multinomial(len(REAL_YEARS), even, RESAMPLES)
    draws = [
        level(real[names].to_numpy(), real["frequency"].to_numpy() * times[season]) for times in resamples
    ]
    draws = pd.DataFrame(draws, columns=names).assign(Mean=np.mean(draws, axis=1))
    table = pd.DataFrame(
        {
            source: level(winds[names].to_numpy(), winds["frequency"].to_numpy())
            for source, winds in (("exported", exported), ("real", real))
        },
        names,
    )
    table.loc["Mean"] = table.mean()
    table = table.assign(lower=draws.quantile(0.025), upper=draws.quantile(0.975))
    return table.assign(inside=table["exported"].between(table["lower"], table["upper"]))


def cities(python, years):
    places = pd.read_csv(CITIES)
    across = REACH / np.cos(np.radians(places["lat"] + REACH))
    boxes = shapely.box(
        places["lon"] - across, places["lat"] - REACH, places["lon"] + across, places["lat"] + REACH
    )
    fit = stormtail.open_results("results/hurricanes")
    count = fit.write_events("years.h5", years, region=shapely.union_all(boxes))
    points = pd.read_csv(ibtracs_path(), keep_default_na=False, na_values=[""])
    points = points[(points["basin"] == "NA") & points["season"].isin(REAL_YEARS)]
    points.dropna(subset=["wind", "slp"]).to_csv("real.csv", index=False)
    table = compared(winds_of("real.csv", python), winds_of("years.h5", python))
    print(f"The {PERIOD}-year wind in m/s, from {count:,} storms of {years} years, and from 1980-2024:")
    print(table.round(1).to_string())


def main():
    parts = {part.__name__: part for part in (page, frequencies, cities)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("python", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", default=list(parts))
    parser.add_argument("--years", type=int, default=450, help="for the cities")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    python = options.python.absolute()
    options.folder.mkdir(parents=True, exist_ok=True)
    os.chdir(options.folder)
    run_commands(blocks("sh")[0].splitlines()[:1])
    for name in options.parts:
        parts[name](python, options.years)


if __name__ == "__main__":
    main()
