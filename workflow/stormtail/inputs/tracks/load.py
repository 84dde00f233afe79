"""The one entry point for reading a track file, whatever its format."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from stormtail.config.names import UNITS
from stormtail.config.tracks import Reading, Variable
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.logs import log
from stormtail.inputs.reading.calendars import format_times
from stormtail.inputs.tracks import tidy
from stormtail.inputs.tracks.collect import Points, collect
from stormtail.inputs.tracks.columns import Selection, has_usual_name, select_columns
from stormtail.inputs.tracks.formats.registry import FORMATS, detect_format
from stormtail.inputs.tracks.quantities import Floats, convert, other_variable, to_standard
from stormtail.inputs.tracks.source import TRACK, Findings, Source


@dataclass(frozen=True)
class TrackFile:
    """`points` has a row for each point with a value, sorted by track and time.

    Its columns are track_id, time (seconds of `calendar`), lon (-180 to 180), lat and value (the analysed
    variable, in its units), then pressure (hPa) and wind (m/s) and member (text) where the file has them.
    """

    points: pd.DataFrame
    calendar: str
    report: dict[str, Any]


def _first_available(candidates: dict[str, Floats], points: Points, findings: Findings) -> Floats:
    """Each track takes all its values from one column, so that agencies are not mixed within a storm."""
    (first, values), *others = candidates.items()
    track = points.arrays["track"]
    for column, other in others:
        lacking = ~np.isin(track, track[~np.isnan(values)]) & ~np.isnan(other)
        if lacking.any():
            findings.notes.append(
                f"{len(np.unique(track[lacking])):,} tracks have no {first}, and take {column}"
            )
            values = np.where(lacking, other, values)
    return values


def _standardise(
    points: Points,
    source: Source,
    selection: Selection,
    reading: Reading,
    variable: Variable,
    findings: Findings,
) -> None:
    """Replace the columns as read by value, pressure and wind."""
    arrays = points.arrays
    raw = {key.removeprefix("column:"): arrays.pop(key) for key in list(arrays) if key.startswith("column:")}

    def where(row: int) -> str:
        return f"{source.path}, {points.row_name} {arrays['line'][row]}"

    for name, columns in selection.quantities.items():
        analysed = name == variable.name
        if name not in UNITS:
            column, is_pressure = columns[0], has_usual_name(columns[0], "pressure")
            arrays["value"] = other_variable(
                raw[column], column, variable.shown_units, is_pressure, source, reading, findings
            )
            continue
        try:
            candidates = {
                column: to_standard(raw[column], name, column, source, reading, findings, where, analysed)
                for column in columns
            }
        except InputError as error:
            if analysed:
                raise
            findings.warnings.append(f"{name} is left out: {error}")
            continue
        values = _first_available(candidates, points, findings)
        if analysed:
            arrays["value"] = convert(values, name, next(iter(UNITS[name])), variable.shown_units)
        if not np.isnan(values).all():
            arrays[name] = values


def _drop_missing(points: Points, path: PathLike, columns: list[str], findings: Findings) -> None:
    missing = np.isnan(points.arrays["value"])
    if missing.all():
        raise InputError(f"{path}: every value of {' and '.join(columns)} is missing. Check reading.columns.")
    findings.drop(f"no value of {' or '.join(columns)} (blank or a fill value)", missing.sum())
    points.keep(~missing)


def read_tracks(
    path: PathLike, reading: Reading | None = None, variable: Variable | None = None
) -> TrackFile:
    reading, variable, findings = reading or Reading(), variable or Variable(), Findings()
    name = detect_format(path, reading)
    with FORMATS[name].open_source(path, reading) as source:
        selection = select_columns(source, reading, variable)
        points = collect(source, selection, reading, findings)
    _standardise(points, source, selection, reading, variable, findings)
    tidy.separate_members(points)
    tracks_read = len(np.unique(points.arrays["track"]))
    tidy.sort_points(points)
    ids_are_trusted = selection.track_id == [TRACK] or source.global_ids
    if not ids_are_trusted:
        tidy.split_at_gaps(points, reading.max_gap_days, findings)
        tracks_read = len(points.labels)
    _drop_missing(points, path, selection.quantities[variable.name], findings)
    tidy.drop_repeats(points, path, not ids_are_trusted, findings)
    tidy.separate_labels(points, findings)

    arrays = points.arrays
    tracks, count = len(tidy.run_starts(arrays["track"])), len(arrays["track"])
    if tracks == count > 20 and selection.track_id and not ids_are_trusted:
        findings.warnings.append(
            f"every track has one point. Check that {selection.track_id[0]} names the storm."
        )
    start, end = format_times([arrays["time"].min(), arrays["time"].max()], points.calendar).tolist()
    report = {
        "file": str(path),
        "format": name,
        "columns": selection.described(),
        "calendar": points.calendar,
        "start": start,
        "end": end,
        "tracks": tracks,
        "points": count,
        "tracks_read": tracks_read,
        "points_read": count + sum(findings.dropped.values()),
        "global_ids": source.global_ids,
        **asdict(findings),
    }
    for warning in findings.warnings:
        log.warning(f"{path}: {warning}")
    columns = {"track_id": pd.Series(points.labels, dtype=str).array.take(arrays["track"])}
    columns |= {key: arrays[key] for key in ("time", "lon", "lat", "value", *UNITS) if key in arrays}
    if points.members:
        columns["member"] = pd.Series(points.members, dtype=str).array.take(arrays["member"])
    if columns.get(variable.name) is columns["value"]:
        columns["value"] = arrays["value"].copy()
    return TrackFile(pd.DataFrame(columns, copy=False), points.calendar, report)
