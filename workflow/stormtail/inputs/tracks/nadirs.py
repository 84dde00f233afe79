"""The nadirs of one file, and the catalogue of many."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from stormtail.config.names import UNITS
from stormtail.config.tracks import Variable
from stormtail.core.errors import InputError
from stormtail.core.logs import log
from stormtail.inputs.reading.calendars import DAY
from stormtail.inputs.tracks.load import TrackFile
from stormtail.inputs.tracks.overlap import Paths, storm_of_track


@dataclass(frozen=True)
class Catalogue:
    """One nadir per storm, sorted by time, and the day numbers on which any file has a point.

    `nadirs` has track_id, time, lon, lat, value, source (its file's position) and source_track_id, then the
    pressure and wind at the nadir where a file has them.
    """

    nadirs: pd.DataFrame
    calendar: str
    days: NDArray[np.int64]
    report: dict[str, Any]


def file_nadirs(track_file: TrackFile, variable: Variable) -> xr.Dataset:
    """Each track's most extreme point, the earliest on a tie, and its path, by which other files know it."""
    points = track_file.points
    ids = points["track_id"].array
    starts = np.flatnonzero(np.concatenate([[True], ids[1:] != ids[:-1]]))
    lengths = np.diff(starts, append=len(points))
    depth = variable.sign * points["value"].to_numpy()
    deepest = np.flatnonzero(depth == np.repeat(np.maximum.reduceat(depth, starts), lengths))
    rows = deepest[np.searchsorted(deepest, starts)]
    nadirs = points.iloc[rows]
    time = points["time"].to_numpy()
    return xr.Dataset(
        {
            "track_id": ("track", nadirs["track_id"].to_numpy(dtype=object)),
            **{name: ("track", nadirs[name].to_numpy()) for name in points.columns[1:]},
            "points": ("track", lengths),
            "nadir_point": ("track", rows - starts),
            "path_time": ("point", time),
            **{
                f"path_{name}": ("point", points[name].to_numpy(np.float32))
                for name in ("lon", "lat", "value")
            },
            "days": ("day", np.sort(pd.unique(time // DAY))),
        },
        attrs={
            "calendar": track_file.calendar,
            "sign": variable.sign,
            "report": json.dumps(track_file.report),
        },
    )


def _overlap_warning(datasets: list[xr.Dataset], reports: list[dict[str, Any]], copies: NDArray) -> list[str]:
    """Ensemble members, or seasons given one start, would pile many years' storms on the same days."""
    days = [dataset["days"].to_numpy() for dataset in datasets]
    distinct, files_on = np.unique(np.concatenate(days), return_counts=True)
    piled = [
        report["file"]
        for own, report, copied in zip(days, reports, copies, strict=True)
        if np.mean(files_on[np.searchsorted(distinct, own)] > 1) > 0.6
        and copied == 0
        and report["tracks"] > 1
    ]
    if len(piled) < 2:
        return []
    return [
        f"{len(piled)} files, such as {piled[0]} and {piled[1]}, hold different storms on the same days. "
        "That is right for regions of one record. For ensemble members, or step numbers given one start, "
        "the time observed is too short and return levels are too extreme: give each file its own years."
    ]


def _prefixes(reports: list[dict[str, Any]]) -> list[str]:
    """What sets one file's IDs apart: its name, which lasts when files are added, or else its number."""
    paths = [Path(re.sub(r"\.(gz|bz2|xz)$", "", report["file"]).replace(":", "_")) for report in reports]
    for names in (
        [p.stem for p in paths],
        [p.name for p in paths],
        [f"{p.parent.name}/{p.name}" for p in paths],
    ):
        if len(set(names)) == len(names):
            return [f"{name}:" for name in names]
    return [f"file{number}:" for number in range(1, len(paths) + 1)]


def merge_nadirs(datasets: Iterable[xr.Dataset]) -> Catalogue:
    """A storm that several files hold counts once, at the deepest of its copies."""
    files = list(datasets)
    if not files:
        raise InputError("There are no track files. Set tracks.files.")
    reports = [json.loads(file.attrs["report"]) for file in files]
    for report in reports:
        if report["calendar"] != reports[0]["calendar"]:
            raise InputError(
                f"{reports[0]['file']} has the {reports[0]['calendar']} calendar and {report['file']} the "
                f"{report['calendar']} one. Analyse them apart, or set reading.calendar."
            )

    def joined(name: str) -> NDArray:
        return np.concatenate(
            [f[name].to_numpy() if name in f else np.full(f.sizes["track"], np.nan) for f in files]
        )

    source = np.repeat(np.arange(len(files)), [file.sizes["track"] for file in files])
    labels = [str(label) for label in joined("track_id")]
    nadirs = pd.DataFrame(
        {
            "track_id": labels,
            **{name: joined(name) for name in ("time", "lon", "lat", "value")},
            "source": source,
            "source_track_id": labels,
            **{name: joined(name) for name in UNITS if any(name in file for file in files)},
        }
    )
    warnings: list[str] = []
    storm = np.arange(len(nadirs))
    if len(files) > 1:
        bounds = np.concatenate([[0], np.cumsum(joined("points"))])
        time, lon, lat, value = (joined(f"path_{name}") for name in ("time", "lon", "lat", "value"))
        paths = Paths(time, lon, lat, value, bounds, source, labels)
        global_ids = np.array([report["global_ids"] for report in reports])
        storm, doubtful = storm_of_track(paths, bounds[:-1] + joined("nadir_point"), global_ids)
        if doubtful:
            one, other = (f"{labels[track]} of {reports[source[track]]['file']}" for track in doubtful[0])
            warnings.append(
                f"{len(doubtful):,} pairs of tracks mostly share a path, yet differ, and count as two "
                "storms, such "
                f"as {one} and {other}. If the files are versions of one catalogue, keep only one."
            )
        copied = np.bincount(storm)[storm] > 1
        warnings += _overlap_warning(files, reports, np.bincount(source[copied], minlength=len(files)))
    depth = files[0].attrs["sign"] * nadirs["value"].to_numpy()
    best_first = np.lexsort((nadirs["time"], -depth))
    kept = np.sort(best_first[np.unique(storm[best_first], return_index=True)[1]])
    nadirs = nadirs.iloc[kept].sort_values("time", kind="stable", ignore_index=True)
    if not nadirs["track_id"].is_unique:
        nadirs["track_id"] = nadirs["source"].map(dict(enumerate(_prefixes(reports)))) + nadirs["track_id"]
    for warning in warnings:
        log.warning(warning)
    report = {
        "files": reports,
        "tracks": len(source),
        "points": sum(report["points"] for report in reports),
        "duplicates": len(source) - len(nadirs),
        "nadirs": len(nadirs),
        "warnings": warnings,
    }
    return Catalogue(nadirs, reports[0]["calendar"], np.unique(joined("days")), report)
