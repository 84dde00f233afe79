"""The output of TempestExtremes' StitchNodes, as text or CSV.

In the text, `start POINTS year month day hour` begins a track. A point has its grid indices (one on an
unstructured grid), the columns of --in_fmt, which the file does not name, and the date.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd

from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.text import read_head
from stormtail.inputs.tracks.formats import table
from stormtail.inputs.tracks.formats.blocks import field_names, first_point, number_rows, track_blocks
from stormtail.inputs.tracks.source import TRACK, Source

_START = re.compile(r"\s*start\s+(\d+)(\s+\d+){4}\s*$")
_CSV_HEADER = re.compile(r"track_id, *year, *month, *day, *hour, *i,")
_is_point = re.compile(r"\d+\s+[-\d]").match
_DATE = ["year", "month", "day", "hour"]


def recognises(head: list[str]) -> bool:
    return bool(_CSV_HEADER.match(head[0])) or any(_START.match(line) for line in head[:20])


def _names(path: PathLike, cells: list[str], given: list[str]) -> list[str]:
    indices = ["i", "j"] if cells[1].isdigit() else ["i"]
    count = len(cells) - len(indices) - len(_DATE)
    if count < 3:
        raise InputError(
            f"{path}: its points hold positions only, or are cut off. Add --outputcmd to DetectNodes."
        )
    if "lon" in given and "lat" in given:
        return indices + field_names(path, given, count) + _DATE
    return [*indices, "lon", "lat", *field_names(path, given, count - 2), *_DATE]


@contextmanager
def open_source(path: PathLike, reading: Reading) -> Iterator[Source]:
    head = read_head(path, reading.encoding)
    if any(_CSV_HEADER.match(line) for line in head):
        with table.open_source(path, reading) as source:
            yield replace(source, wind_unit="m/s")
    else:
        yield _text_source(path, reading, head)


def _text_source(path: PathLike, reading: Reading, head: list[str]) -> Source:
    names = _names(path, first_point(path, head, _is_point).split(), reading.names)
    labels: list[str] = []

    def header(line: str) -> tuple[str, int] | None:
        if match := _START.match(line):
            return str(len(labels)), int(match[1])
        if labels:
            raise ValueError(line)
        return None

    def parse(lines: list[str], where: Callable[[int], str]) -> pd.DataFrame:
        cells = number_rows(lines, names, where)
        # --out_seconds writes the second of the day in place of the hour.
        return cells.assign(hour=cells["hour"] / 3600) if cells["hour"].max() >= 600 else cells

    return Source(
        path,
        names,
        lambda *_: track_blocks(path, reading, _is_point, header, parse, labels),
        roles={"track_id": [TRACK], "time": _DATE, "lon": ["lon"], "lat": ["lat"]},
        unnamed=[name for name in names if name not in ("i", "j", "lon", "lat", *_DATE)],
        wind_unit="m/s",
        labels=labels,
    )
