"""Events from a user's own table, and events as a table for users."""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from stormtail.config.names import UNITS, canonical_calendar
from stormtail.config.space import Domain
from stormtail.config.timeline import Period
from stormtail.config.tracks import Reading, Variable
from stormtail.core.errors import InputError
from stormtail.inputs.events.build import Selection, select_events
from stormtail.inputs.events.ensemble import select_ensemble_events
from stormtail.inputs.events.members import member_names
from stormtail.inputs.reading.calendars import DAY, by_calendar
from stormtail.inputs.reading.tables import frame_table
from stormtail.inputs.tracks.membership import member_label, number_members, with_member
from stormtail.inputs.tracks.placed_rows import PlacedRows

_LARGEST_VALUE = 1e19
_ORIGIN = "The table of events"


def events_from_table(
    table: pd.DataFrame,
    period: Period,
    domain: Domain,
    variable: Variable,
    *,
    calendar: str = "standard",
    block_days: int = 5,
    reading: Reading | None = None,
) -> Selection:
    """A row per storm: `time` (text, datetime or cftime), `lon`, `lat`, `value`.

    `track_id` and `member` are optional. The time and the position may be named as in a file of tracks.
    """

    def where(row: int) -> str:
        return f"{_ORIGIN}, row {table.index[row]}"

    if "value" not in table:
        raise InputError(f"{_ORIGIN} has no column value. It needs time, lon, lat, value.")
    if table.empty:
        raise InputError(f"{_ORIGIN} has no rows.")
    # A `time` beside a `date` may be the clock.
    exact = [role for role in ("lon", "lat", *["time"] * ("date" not in table)) if role in table]
    roles = {role: [role] for role in exact}
    rows = PlacedRows(frame_table(_ORIGIN, table), roles)
    stated = [getattr(time, "calendar", None) or calendar for time in table.get("time", table.index)]
    calendars = pd.Series(stated).map({name: canonical_calendar(name) for name in set(stated)}).to_numpy(str)

    def seconds(own: NDArray, its_calendar: str) -> NDArray:
        return PlacedRows(frame_table(_ORIGIN, table.iloc[own]), roles).seconds(
            its_calendar, reading or Reading()
        )

    nadirs = pd.DataFrame(
        {
            "track_id": np.asarray(table.get("track_id", table.index), dtype=str).astype(object),
            "seconds": by_calendar(seconds, calendars, np.arange(len(table))),
            **{role: rows.degrees(role, strict=False) for role in ("lon", "lat")},
            "value": pd.to_numeric(table["value"], errors="coerce").to_numpy(float, na_value=np.nan),
        }
    )
    for name in ("lon", "lat", "value"):
        if (wrong := ~(nadirs[name].abs() <= _LARGEST_VALUE)).any():
            raise InputError(f"{where(int(np.argmax(wrong)))}: {name} is missing. Correct or drop the row.")
    of_members = pd.Series(calendars).groupby(
        np.asarray(table.get("member", np.zeros(len(table))), dtype=str)
    )
    if of_members.nunique().max() > 1:
        raise InputError(f"{_ORIGIN} mixes calendars in one record. Tell its runs apart in a column member.")
    if "member" not in table:
        return select_events(nadirs, str(calendars[0]), period, domain, variable, block_days=block_days)
    if (blank := table["member"].isna().to_numpy()).any():
        raise InputError(f"{where(int(np.argmax(blank)))}: member is blank. Give every row its member.")
    labels = [member_label(member) for member in table["member"]]
    names, nadirs["member"] = number_members(labels)
    nadirs["track_id"] = with_member(nadirs["track_id"], labels)
    days = {
        name: own.to_numpy() // DAY
        for name, (_, own) in zip(names, nadirs.groupby("member")["seconds"], strict=True)
    }
    own_calendars = pd.Series(calendars).groupby(nadirs["member"]).first().tolist()
    return select_ensemble_events(
        nadirs,
        own_calendars[0],
        period,
        domain,
        variable,
        track_days=days,
        block_days=block_days,
        member_calendars=own_calendars,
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
