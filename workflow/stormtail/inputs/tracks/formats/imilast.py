"""The IMILAST exchange format: `99` begins the column names, and `90 ID POINTS` each track."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from stormtail.config.names import split_unit
from stormtail.config.tracks import Reading
from stormtail.core.files import PathLike
from stormtail.core.text import read_head
from stormtail.inputs.tracks.formats.blocks import field_names, first_point, number_rows, track_blocks
from stormtail.inputs.tracks.source import TRACK, Source

_FIXED = ["code", "cyclone", "step", "date", "year", "month", "day", "hour", "lon", "lat"]
_is_point = re.compile(r"(?!99\s)\d+\s+\d+\s+\d+\s+\d{7,12}\s").match
_TRACK_HEADER = re.compile(r"\s*90\s+(\d+)\s+(\d+)(\s|$)")


def recognises(head: list[str]) -> bool:
    titled = any(re.match(r"\s*99\s.*CycloneNo", line, re.I) for line in head[:20])
    headed = any(_TRACK_HEADER.match(line) and len(line.split()) == 3 for line in head[:20])
    return titled or (headed and any(_is_point(line.strip()) for line in head))


def _header(line: str) -> tuple[str, int] | None:
    if match := _TRACK_HEADER.match(line):
        return match[1], int(match[2])
    if line.split()[0] != "99":
        raise ValueError(line)
    return None


@contextmanager
def open_source(path: PathLike, reading: Reading) -> Iterator[Source]:
    head = read_head(path, reading.encoding)
    count = max(len(first_point(path, head, _is_point).split()) - len(_FIXED), 1)
    title = next((line for line in head if re.match(r"\s*99\s.*Lat", line, re.I)), "")
    titled = [name.strip() for name in title.strip(" ,").split(",")][len(_FIXED) :]
    usable = len(set(titled) - set(_FIXED)) == len(titled) == count
    fields = field_names(path, reading.names or (titled if usable else []), count)
    names = _FIXED + fields
    labels: list[str] = []
    yield Source(
        path,
        names,
        lambda *_: track_blocks(
            path, reading, _is_point, _header, lambda lines, where: number_rows(lines, names, where), labels
        ),
        roles={"track_id": [TRACK], "time": _FIXED[4:8], "lon": ["lon"], "lat": ["lat"]},
        unnamed=fields,
        units={name: split_unit(name)[1] for name in fields},
        labels=labels,
    )
