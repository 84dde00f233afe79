"""Each event's wind at some cities, with its frequency. climada_winds.py runs this in CLIMADA's Python.

    python city_winds.py TRACKS CITIES.csv OUTPUT.csv

TRACKS is a file of `stormtail events`, or a CSV of real points, which reaches CLIMADA without stormtail.
"""

import sys
import warnings

import numpy as np
import pandas as pd
import xarray as xr
from climada.hazard import Centroids, TCTracks, TropCyclone


def real_track(name, points):
    hours = points["time"].diff().bfill().dt.total_seconds() / 3600
    along = {
        "time_step": hours,
        "max_sustained_wind": points["wind"],
        "central_pressure": points["slp"],
        "environmental_pressure": 1010.0,
        "radius_max_wind": 0.0,
        "radius_oci": 0.0,
    }
    return xr.Dataset(
        {name: ("time", np.full(len(points), values, float)) for name, values in along.items()}
        | {"basin": ("time", np.full(len(points), "NA"))},
        coords={"time": points["time"].to_numpy()}
        | {name: ("time", points[name].to_numpy()) for name in ("lat", "lon")},
        attrs={
            "sid": name,
            "name": name,
            "max_sustained_wind_unit": "kn",
            "central_pressure_unit": "mb",
            "orig_event_flag": True,
            "category": 0,
            "simulated_year": points["season"].iloc[0],
        },
    )


def read(path):
    if not path.endswith(".csv"):
        return TCTracks.from_hdf5(path)
    storms = pd.read_csv(path, parse_dates=["time"]).groupby("track_id")
    return TCTracks([real_track(name, points) for name, points in storms if len(points) > 1])


def main():
    warnings.filterwarnings("ignore", "rename 'step' to 'time'")
    tracks = read(sys.argv[1])
    cities = pd.read_csv(sys.argv[2], index_col="name")
    tracks.equal_timestep(1)
    places = Centroids(lat=cities["lat"].to_numpy(), lon=cities["lon"].to_numpy())
    hazard = TropCyclone.from_tracks(tracks, places, ignore_distance_to_coast=True, intensity_thres=0)
    hazard.check()
    columns = [
        np.hypot(hazard.centroids.lon - x, hazard.centroids.lat - y).argmin()
        for x, y in places.coord[:, ::-1]
    ]
    winds = pd.DataFrame(hazard.intensity.toarray()[:, columns], hazard.event_name, cities.index)
    years = [track.attrs["simulated_year"] for track in tracks.data]
    winds.assign(frequency=hazard.frequency, year=years).to_csv(sys.argv[3], index_label="event")


if __name__ == "__main__":
    main()
