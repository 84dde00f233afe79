"""Look in the tracks for storms that are known to have happened."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.inputs.events.quality import some_of
from stormtail.inputs.reading.calendars import DAY, parse_times
from stormtail.inputs.reading.tables import read_table

# Enough for a position known to a degree or two, and for 12-hourly tracks.
NEAR_KM = 500
NEAR_HOURS = 6
_EARTH_RADIUS_KM = 6371
_COLUMNS = {
    "name": ("name", "storm"),
    "time": ("time", "date", "datetime"),
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
}


def read_known_storms(path: PathLike, calendar: str) -> pd.DataFrame:
    """name, time, lon and lat, and the `start` and `end` of the time in which to look, in seconds."""
    table = read_table(path)
    found = {role: column for role, names in _COLUMNS.items() if (column := table.find(*names))}
    if absent := [role for role in _COLUMNS if role not in found]:
        raise InputError(
            f"{path} has no column {', '.join(absent)}. known_storms needs name, time, lon, lat."
        )
    storms = pd.DataFrame({role: table.texts(found[role]).to_numpy() for role in ("name", "time")})
    for role, hemispheres, limit in (("lon", "ew", 360), ("lat", "ns", 90)):
        storms[role] = table.numbers(found[role], hemispheres)
        if (wrong := ~(storms[role].abs() <= limit)).any():
            raise InputError(f"{table.where(int(wrong.argmax()))}: {role} must be in degrees. Correct it.")
    seconds = parse_times(storms["time"], calendar, where=table.where)
    whole_day = (seconds % DAY == 0) & ~storms["time"].str.contains(r":|[T ]00(?:00)?Z?$|^\d{10,}$")
    reach = NEAR_HOURS * 3600
    return storms.assign(start=seconds - reach * ~whole_day, end=seconds + np.where(whole_day, DAY, reach))


def _distance_km(lon: float, lat: float, lons: NDArray, lats: NDArray) -> NDArray:
    a, b = np.radians(lat), np.radians(lats, dtype=float)
    cosine = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(np.radians(lons - lon, dtype=float))
    return _EARTH_RADIUS_KM * np.arccos(cosine.clip(-1, 1))


class Search:
    """The track that comes nearest to each storm, among the files shown so far."""

    def __init__(self, storms: pd.DataFrame) -> None:
        self.storms = storms
        self._km = np.full(len(self.storms), np.inf)
        self._tracks: list[tuple[int, str] | None] = [None] * len(self.storms)
        self._first, self._last = np.inf, -np.inf

    def look_in(self, file: xr.Dataset, source: int) -> None:
        time = file["path_time"].to_numpy()
        first, last = time.min(), time.max()
        self._first, self._last = min(self._first, first), max(self._last, last)
        due = self.storms[(self.storms["start"] <= last) & (self.storms["end"] >= first)]
        for number, start, end, lon, lat in due[["start", "end", "lon", "lat"]].itertuples():
            if not len(rows := np.flatnonzero((time >= start) & (time <= end))):
                continue
            km = _distance_km(lon, lat, file["path_lon"].to_numpy()[rows], file["path_lat"].to_numpy()[rows])
            if km.min() < self._km[number]:
                track = file["points"].to_numpy().cumsum().searchsorted(rows[km.argmin()], side="right")
                self._km[number], self._tracks[number] = (
                    km.min(),
                    (source, str(file["track_id"].values[track])),
                )

    def results(self) -> list[dict[str, Any]]:
        """`found` is None for a storm before the first track or after the last."""
        rows = []
        for storm, km, track in zip(self.storms.to_dict("records"), self._km, self._tracks, strict=True):
            in_record = self._first <= storm["end"] and storm["start"] <= self._last
            source, label = track if track and km <= NEAR_KM else (None, None)
            rows.append(
                {
                    **{role: storm[role] for role in _COLUMNS},
                    "found": bool(km <= NEAR_KM) if in_record else None,
                    "nearest_track_km": round(km) if track else None,
                    "source": source,
                    "source_track_id": label,
                }
            )
        return rows


def missing_warning(results: list[dict[str, Any]]) -> list[str]:
    sought = [storm for storm in results if storm["found"] is not None]
    if not sought:
        return ["No storm of known_storms lies in the time of the tracks, so none was looked for."]
    if not (missing := [storm["name"] for storm in sought if not storm["found"]]):
        return []
    return [
        f"The tracks lack {len(missing)} of {len(sought)} known storms: {some_of(missing, 10)}. A catalogue "
        "that misses extreme storms makes them seem rarer than they are, and its return levels too mild."
    ]
