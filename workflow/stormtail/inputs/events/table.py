"""Events from a user's own table, and events as a table for users."""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr

from stormtail.config.names import UNITS, canonical_calendar
from stormtail.config.space import Domain
from stormtail.config.timeline import Period
from stormtail.config.tracks import Variable
from stormtail.core.errors import InputError
from stormtail.inputs.events.build import Selection, select_events
from stormtail.inputs.events.ensemble import select_ensemble_events
from stormtail.inputs.events.members import member_names
from stormtail.inputs.reading.calendars import DAY, parse_times
from stormtail.inputs.tracks.membership import member_label, number_members, with_member

_BOUNDS = {"lon": 720, "lat": 90, "value": 1e19}


def events_from_table(
    table: pd.DataFrame,
    period: Period,
    domain: Domain,
    variable: Variable,
    *,
    calendar: str = "standard",
    block_days: int = 5,
) -> Selection:
    """A row per storm: `time` (text, datetime or cftime), `lon`, `lat`, `value`.

    `track_id` and `member` are optional.
    """

    def where(row: int) -> str:
        return f"The table of events, row {table.index[row]}"

    if absent := [name for name in ("time", *_BOUNDS) if name not in table]:
        raise InputError(
            f"The table of events has no column {', '.join(absent)}. It needs time, lon, lat, value."
        )
    if table.empty:
        raise InputError("The table of events has no rows.")
    calendar = canonical_calendar(getattr(table["time"].iloc[0], "calendar", None) or calendar)
    nadirs = pd.DataFrame(
        {
            "track_id": np.asarray(table.get("track_id", table.index), dtype=str).astype(object),
            "seconds": parse_times([str(time) for time in table["time"]], calendar, where=where),
        }
    )
    for name, bound in _BOUNDS.items():
        numbers = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
        if (wrong := ~(np.abs(numbers) <= bound)).any():
            row = int(np.argmax(wrong))
            raise InputError(
                f"{where(row)}: {name} cannot be {table[name].iloc[row]}. Correct or drop the row."
            )
        nadirs[name] = numbers
    if "member" not in table:
        return select_events(nadirs, calendar, period, domain, variable, block_days=block_days)
    if (blank := table["member"].isna().to_numpy()).any():
        raise InputError(f"{where(int(np.argmax(blank)))}: member is blank. Give every row its member.")
    labels = [member_label(member) for member in table["member"]]
    names, nadirs["member"] = number_members(labels)
    nadirs["track_id"] = with_member(nadirs["track_id"], labels)
    days = {
        name: own.to_numpy() // DAY
        for name, (_, own) in zip(names, nadirs.groupby("member")["seconds"], strict=True)
    }
    return select_ensemble_events(
        nadirs, calendar, period, domain, variable, track_days=days, block_days=block_days
    )


def nadirs_table(events: xr.Dataset) -> pd.DataFrame:
    """With longitudes in -180..180, and the variable under its own name."""
    internal = ("day_number", "block", "depth")
    columns = {
        str(name): values.values
        for name, values in events.variables.items()
        if values.dims == ("event",) and name not in internal
    }
    table = pd.DataFrame(
        {name: columns.pop(name) for name in ("track_id", "time", "lon", "lat", "value")} | columns
    )
    table["lon"] -= 360 * np.floor((table["lon"] + 180) / 360)
    if names := member_names(events):
        table["member"] = np.array(names, dtype=object)[table["member"]]
    name = events.attrs["variable"]
    if name in UNITS:  # the same numbers as `value`, though maybe in other units
        table = table.drop(columns=name, errors="ignore")
    return table.rename(columns={"value": name} if name not in table else {})
