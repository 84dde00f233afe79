"""The National Hurricane Center's HURDAT2: `AL012021, ANA, 17,` and then that many points."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pandas as pd

from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.inputs.tracks.formats.blocks import track_blocks
from stormtail.inputs.tracks.source import TRACK, Source

_STORM = re.compile(r"\s*([A-Z]{2}\d{6})\s*,[^,]*,\s*(\d+)[\s,]*$")
_is_point = re.compile(r"\d{8}\s*,").match
_ALWAYS = ["date", "clock", "record", "status", "lat", "lon", "wind", "pressure"]
_RADII = [f"r{knots}_{quadrant}" for knots in (34, 50, 64) for quadrant in ("ne", "se", "sw", "nw")]
_NAMES = [*_ALWAYS, *_RADII, "rmw"]


def recognises(head: list[str]) -> bool:
    return any(_STORM.match(line) for line in head[:20])


def _header(line: str) -> tuple[str, int]:
    if match := _STORM.match(line):
        return match[1], int(match[2])
    raise ValueError(line)


def _parse(lines: list[str], where: Callable[[int], str]) -> pd.DataFrame:
    rows = [[cell.strip() for cell in line.rstrip(", ").split(",")] for line in lines]
    for row, cells in enumerate(rows):
        # Older releases end before the radius of maximum wind.
        if len(cells) not in (len(_NAMES) - 1, len(_NAMES)) and not len(_ALWAYS) <= len(cells) == len(
            rows[0]
        ):
            raise InputError(f"{where(row)}: {len(cells)} values, so the line is cut off or lacks a comma.")
    table = pd.DataFrame([(cells + [""] * len(_NAMES))[: len(_NAMES)] for cells in rows], columns=_NAMES)
    return table.assign(clock=table["clock"].str.zfill(4))


@contextmanager
def open_source(path: PathLike, reading: Reading) -> Iterator[Source]:
    labels: list[str] = []
    yield Source(
        path,
        _NAMES,
        lambda *_: track_blocks(path, reading, _is_point, _header, _parse, labels),
        roles={"track_id": [TRACK], "time": ["date", "clock"]},
        units={"wind": "kt", "pressure": "hPa"},
        labels=labels,
        global_ids=True,
    )
