"""IBTrACS gives several agencies' values for one storm, and they average wind over different times."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stormtail.config.names import AGENCIES, plain, split_unit
from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.inputs.reading.tables import Table
from stormtail.inputs.tracks.points import Points
from stormtail.inputs.tracks.quantities import Floats
from stormtail.inputs.tracks.source import Findings, Source

SUFFIXES = {"pressure": "pres", "wind": "wind"}
# By the agency that the WMO holds responsible, or else by the basin that it watches.
_MINUTES = {
    **AGENCIES,
    **dict.fromkeys(["hurdat_atl", "hurdat_epa", "atcf", "cphc", "na", "ep", "sa"], 1),
    **{"ni": 3, "wp": 10, "si": 10, "sp": 10},
}
# Half the usual step of six hours: IBTrACS interpolates some agencies in between.
_COVERED_SECONDS = 3 * 3600


def agency_column(source: Source, agency: str, role: str) -> str | None:
    """`USA_PRES`, or `Pres(WMO)` as version 3 has it."""
    spellings = (agency + SUFFIXES[role], SUFFIXES[role] + agency)
    found = (name for name in source.names if {plain(name), plain(split_unit(name)[0])} & {*spellings})
    return next(found, source.aliases.get(spellings[0]))


def agency_of(source: Source, column: str) -> str | None:
    return next((agency for agency in AGENCIES if agency_column(source, agency, "wind") == column), None)


def agency_columns(source: Source, reading: Reading, role: str, needed: bool) -> list[str] | None:
    """The chosen agency's column; by default the WMO's and the US one. None if the file has no agencies."""
    present = {agency: column for agency in AGENCIES if (column := agency_column(source, agency, role))}
    if not present:
        return None
    if not reading.agency:
        # The responsible agency's values come a year or two late; until then there are only the US ones.
        usual = [present[agency] for agency in ("wmo", "usa") if agency in present]
        if usual or len(present) == 1:
            return usual or list(present.values())
    if reading.agency in present:
        return [present[reading.agency]]
    if needed:
        raise InputError(
            f"{source.path} has the {role} of {', '.join(present)} only. Set reading.agency to one of these, "
            "or use a file that has all agencies, such as IBTrACS' own CSV."
        )
    return []


def minutes_of_agencies(table: Table, columns: list[str]) -> NDArray[np.int8]:
    """By the first of these columns that tells; 0 where none does."""
    minutes = np.zeros(len(table), np.int8)
    for column in columns:
        codes, names = table.distinct(column)
        own = np.array([_MINUTES.get(name.lower(), 0) for name in names], np.int8)[codes]
        minutes = np.where(minutes > 0, minutes, own)
    return minutes


def _misses_the_peak(first: Floats, other: Floats, points: Points) -> NDArray[np.intp]:
    """Tracks on which `other` is largest at a time for which `first` has no value, and exceeds all of it."""
    rows = pd.DataFrame(
        {"track": points.arrays["track"], "time": points.arrays["time"], "first": first, "other": other}
    )
    rows = rows.sort_values("time", kind="stable")
    known = rows.loc[rows["first"].notna(), ["track", "time"]].assign(covered=True)
    rows = pd.merge_asof(rows, known, on="time", by="track", direction="nearest", tolerance=_COVERED_SECONDS)
    covered = rows["covered"].notna()
    peaks = rows.assign(inside=rows["other"].where(covered), outside=rows["other"].mask(covered))
    peaks = peaks.groupby("track")[["first", "inside", "outside"]].max()
    missed = (peaks["outside"] > peaks[["first", "inside"]].max(axis=1)) & peaks["first"].notna()
    return peaks.index[missed].to_numpy()


def takes_second(
    candidates: dict[str, Floats], sign: int, points: Points, findings: Findings
) -> NDArray[np.bool_]:
    """Which points take the second column: whole tracks do, so that agencies are not mixed within a storm.

    `sign` times a value is larger for a stronger storm, or is 0 if the peak is not analysed.
    """
    (first, values), (second, others) = candidates.items()
    track = points.arrays["track"]
    lacking = np.setdiff1d(track[~np.isnan(others)], track[~np.isnan(values)])
    if len(lacking):
        findings.notes.append(f"{len(lacking):,} tracks have no {first}, and take {second}")
    partial = _misses_the_peak(sign * values, sign * others, points) if sign else lacking[:0]
    if len(partial):
        names = ", ".join(points.labels[code] for code in partial[:5]) + ", ..." * (len(partial) > 5)
        findings.warnings.append(
            f"{first} has no value at the peak of {len(partial):,} storms, which take {second}: {names}. "
            "To take every storm from one agency, set reading.agency to usa."
        )
    return np.isin(track, np.concatenate([lacking, partial]))


def wind_minutes(source: Source, column: str, points: Points) -> NDArray[np.int8]:
    """The time over which this column's wind is averaged at each point, or 0."""
    agency = agency_of(source, column)
    if agency == "wmo" and "minutes" in points.arrays:
        return points.arrays["minutes"]
    return np.full(len(points), AGENCIES[agency] if agency else source.wind_minutes, np.int8)


def count_periods(minutes: NDArray[np.int8]) -> dict[str, int]:
    counts = np.bincount(minutes)
    return {f"{n} minute{'s' * (n > 1)}": int(count) for n, count in enumerate(counts) if n and count}


def mixed_periods(periods: Mapping[str, int]) -> list[str]:
    if len(periods) < 2:
        return []
    mix = ", ".join(f"{period} ({count:,} storms)" for period, count in periods.items())
    return [
        f"winds are averaged over different times: {mix}. A longer time gives a weaker peak, so they cannot "
        "be compared. With IBTrACS, set reading.agency to usa, for 1 minute throughout; otherwise analyse "
        "each agency's storms apart."
    ]


def mixed_winds(reports: Iterable[Mapping[str, Any]]) -> list[str]:
    """A warning if files define wind differently, unless one of them has warned already."""
    periods = [Counter(report.get("wind_periods", {})) for report in reports]
    return [] if any(len(own) > 1 for own in periods) else mixed_periods(sum(periods, Counter()))
