"""Stream a file's blocks into one array per quantity, in the file's order."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stormtail.config.names import plain
from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.inputs.reading.calendars import Integers, canonical, stamp_seconds
from stormtail.inputs.reading.dates import Stamps, settle_order
from stormtail.inputs.reading.tables import Table
from stormtail.inputs.tracks.columns import Selection
from stormtail.inputs.tracks.quantities import Floats, is_fill
from stormtail.inputs.tracks.source import TRACK, Findings, Source, check_size
from stormtail.inputs.tracks.times import TimeReader

_SLICE = 2**19
_AXES = {"longitude": (720, "ew", "west"), "latitude": (90, "ns", "south")}


@dataclass
class Points:
    """`arrays` has `line`, `track` (a position in `labels`), `time`, `lon`, `lat` and the quantities.

    In an ensemble it also has `member`, a position in `members`.
    """

    arrays: dict[str, NDArray]
    labels: list[str]
    calendar: str
    row_name: str
    members: list[str] = field(default_factory=list)

    def keep(self, rows: NDArray) -> None:
        if rows.dtype != bool or not rows.all():
            for name, values in self.arrays.items():
                self.arrays[name] = values[rows]


class _Store:
    """Arrays that grow in place. Joining a list of blocks would need the memory twice."""

    def __init__(self) -> None:
        self._buffers: dict[str, tuple[bytearray, np.dtype]] = {}

    def add(self, name: str, values: NDArray) -> None:
        self._buffers.setdefault(name, (bytearray(), values.dtype))[0].extend(values.tobytes())

    def take(self) -> dict[str, NDArray]:
        return {name: np.frombuffer(*self._buffers.pop(name)) for name in list(self._buffers)}


def _coordinate(table: Table, column: str, axis: str, source: Source, fills: Sequence[float]) -> Floats:
    limit, hemispheres, negative = _AXES[axis]
    values = table.numbers(column, hemispheres)
    impossible = ~(np.abs(values) <= limit)
    # 99.9W is a place, so only a value off the globe can be a fill.
    wrong = impossible & ~is_fill(values, [*fills, -99, 99.9, 999, 999.9, 9999, 9999.9, 99999])
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"{table.where(row)}: {values[row]:g} in {column} is no {axis} in degrees. Check that longitude "
            "and latitude are not swapped; if it marks a missing value, add it to reading.fill_values."
        )
    unit = plain(source.units.get(column, ""))
    if unit.startswith("rad"):
        values = np.degrees(values)
    if unit.removeprefix("degrees").removeprefix("degree").removeprefix("deg") in (negative, negative[0]):
        values = -values
    if axis == "longitude":
        outside = ~impossible & ((values >= 180) | (values < -180))
        values[outside] = np.round((values[outside] + 180) % 360 - 180, 10)
    return np.where(impossible, np.nan, values)


def _position(table: Table, columns: Sequence[str], source: Source, reading: Reading) -> list[Floats]:
    return [
        _coordinate(table, *pair, source, reading.fill_values) for pair in zip(columns, _AXES, strict=True)
    ]


def _filtered(table: Table, source: Source, selection: Selection, findings: Findings) -> Table:
    for column, values in selection.where.items():
        keep = table.texts(column).str.lower().isin([value.lower() for value in values]).to_numpy()
        findings.drop(f"{column} is not {' or '.join(values)} (reading.where)", np.sum(~keep))
        table = table.rows(keep)
    if source.excluded and source.excluded[0] not in selection.where:
        column, word, reason = source.excluded
        excluded = table.texts(column).str.lower().str.contains(word).to_numpy(dtype=bool)
        findings.drop(reason, excluded.sum())
        table = table.rows(~excluded)
    return table


def _tracks(table: Table, columns: list[str], known: dict[str, int]) -> NDArray[np.int32]:
    if columns == [TRACK]:
        return table.cells[TRACK].to_numpy(dtype=np.int32)
    parts = [table.texts(column) for column in columns] or [table.cells.index.to_series().astype(str)]
    for part, column in zip(parts, columns, strict=False):
        blank = part.isin(["", "NaN", "nan", "#N/A"] + ["NA"] * (len(columns) == 1)).to_numpy()
        if blank.any():
            raise InputError(
                f"{table.where(int(np.argmax(blank)))}: {column} is blank. Give every row its ID."
            )
    codes, labels = pd.factorize(parts[0].str.cat(parts[1:], sep="-") if parts[1:] else parts[0])
    return np.array([known.setdefault(label, len(known)) for label in labels.tolist()], np.int32)[codes]


def _seconds(
    stamps: Stamps, points: Points, source: Source, reading: Reading, findings: Findings
) -> Integers:
    def where(row: int, offset: int = 0) -> str:
        return f"{source.path}, {points.row_name} {points.arrays['line'][offset + row]}"

    if order := settle_order(stamps, reading.date_order, where):
        findings.notes.append(
            f"dates are {order} ({'set' if reading.date_order else 'a day past 12 shows it'})"
        )
    seconds = np.empty(len(stamps), np.int64)
    for start in range(0, len(stamps), _SLICE):
        part = slice(start, start + _SLICE)
        seconds[part] = stamp_seconds(stamps[part], points.calendar, lambda row: where(row, start))  # noqa: B023
    return seconds


def collect(source: Source, selection: Selection, reading: Reading, findings: Findings) -> Points:
    """Each quantity's column is stored as read, under `column:` and its name."""
    times = TimeReader(source, selection.time, reading, findings)
    analysed, *extra = selection.quantities.values()
    columns = list(dict.fromkeys(analysed + [name for names in extra for name in names]))
    numeric = {*columns, selection.lon, selection.lat, *selection.own_position, *times.numeric}
    texts = {*selection.track_id, *selection.member, *selection.where, *(source.excluded or ())[:1]}
    store = _Store()
    known: dict[str, int] = {}
    members: dict[str, int] = {}
    count, at_centre, row_name = 0, 0, "line"
    for block in source.blocks({*numeric, *texts, *selection.time}, numeric - texts):
        table, row_name = _filtered(block, source, selection, findings), block.row_name
        lon, lat = _position(table, (selection.lon, selection.lat), source, reading)
        if selection.own_position:
            own_lon, own_lat = _position(table, selection.own_position, source, reading)
            has_own = ~np.isnan(own_lon + own_lat)
            at_centre += int(np.sum(~has_own))
            lon, lat = np.where(has_own, own_lon, lon), np.where(has_own, own_lat, lat)
        placed = ~np.isnan(lon + lat)
        findings.drop("no position", np.sum(~placed))
        if not len(table := table.rows(placed)):
            continue
        check_size(count := count + len(table), source.path)
        store.add("line", table.cells.index.to_numpy(dtype=np.int32))
        store.add("track", _tracks(table, selection.track_id, known))
        if selection.member:
            store.add("member", _tracks(table, selection.member, members))
        store.add("time", times.read(table))
        store.add("lon", lon[placed])
        store.add("lat", lat[placed])
        for column in columns:
            try:
                values = table.numbers(column)
            except InputError as error:
                if column in analysed:
                    raise
                values = np.full(len(table), np.nan)
                findings.warnings.append(f"part of {column} is left out: {error}")
            store.add(f"column:{column}", values)
    if not count:
        causes = "; ".join(f"{number:,}: {reason}" for reason, number in findings.dropped.items())
        raise InputError(
            f"{source.path} has no track points{causes and f' left ({causes})'}. Check the file."
        )
    if selection.own_position:
        findings.notes.append(
            f"positions are those of {analysed[0]} ({', '.join(selection.own_position)})"
            + (f", or the track's at {at_centre:,} points that have none" if at_centre else "")
        )
    arrays = store.take()
    labels = source.labels if selection.track_id == [TRACK] else None
    points = Points(arrays, list(labels or known), canonical(times.calendar), row_name, list(members))
    if arrays["time"].dtype.names:
        arrays["time"] = _seconds(arrays["time"], points, source, reading, findings)
    return points
